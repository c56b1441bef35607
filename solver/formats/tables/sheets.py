"""Grids of cells, out of CSV text and workbooks."""

import _csv
import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from python_calamine import CalamineWorkbook

from solver.formats.files import MAX_BYTES, MAX_ROWS, TOO_LARGE, TOO_LONG
from solver.formats.reading import ReadError
from solver.formats.text import Cell, text_of

MAX_CELLS = 20_000_000
MAX_COLUMNS = 2**14  # as in Excel
DELIMITERS = "\t;,|"
FORMULA = re.compile(r"'*[=+\-@]")  # what a spreadsheet would run, once or more often escaped
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c\s(?:[^>]*?\s)?r="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_XLSX_ERROR = re.compile(rb'<(?:\w+:)?c r="([A-Z]+\d+)"[^>]* t="e"')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
_ODS_REPEAT = re.compile(rb'-repeated="(\d{1,12})')


@dataclass(frozen=True)
class Sheet:
    """A rectangle of cells, numbered as in the file. An empty cell is ""."""

    name: str
    rows: list[list[Cell]]

    @cached_property
    def filled(self) -> list[int]:
        """The numbers of the rows that hold something."""
        return [index for index, row in enumerate(self.rows) if row.count("") < len(row)]

    def texts(self, row: int) -> list[str]:
        return [text_of(cell) for cell in self.rows[row]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_sheets(data: bytes, notices: list[str]) -> list[Sheet]:
    try:
        if data.startswith(b"PK"):
            _inspect_archive(zipfile.ZipFile(io.BytesIO(data)), notices)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {
            n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in book.sheet_names
        }
    except (ReadError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the Rust library is not an Exception
        raise ReadError(
            f"The workbook is damaged, or has a password ({error}). Save it again from Excel."
        ) from None
    return [Sheet(name, [_trimmed(row) for row in rows]) for name, rows in grids.items()]


def _trimmed(row: list) -> list[Cell]:
    return ["" if isinstance(cell, str) and cell.isspace() else cell for cell in row]


def _inspect_archive(archive: zipfile.ZipFile, notices: list[str]) -> None:
    """Refuse what would unpack, or spread over a grid, beyond the limits."""
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise ReadError(TOO_LARGE)
    cells = 0
    for member in archive.namelist():
        content = archive.read(member)  # also proves that the size in the directory is true
        if member == "content.xml":
            cells += sum(_ods_areas(content))
        elif member.endswith(".xml") and (places := _XLSX_CELL.findall(content)):
            letters = max({letters for letters, _ in places}, key=lambda text: (len(text), text))
            width = sum(26**power * (c - 64) for power, c in enumerate(reversed(letters)))
            cells += width * max(int(row) for _, row in places)
            if b't="e"' in content and (errors := _XLSX_ERROR.findall(content)):
                shown = b", ".join(errors[:5]).decode()
                notices.append(f"Cells with an error such as #N/A were read as empty: {shown}.")
    if cells > MAX_CELLS:
        raise ReadError(
            f"Its sheets spread over more than the limit of {MAX_CELLS:,} cells. "
            "Delete stray cells far below or to the right of the table."
        )


def _ods_areas(content: bytes) -> Iterator[int]:
    row = column = height = width = 0
    for kind, attributes in _ODS_TAG.findall(content):
        repeat = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
        if kind == b"table":
            yield height * width
            row = height = width = 0
        elif kind == b"table-row":
            row, column = row + repeat, 0
        else:
            column += repeat
            if b"value-type" in attributes:
                height, width = row, max(width, column)
    yield height * width


def csv_sheet(text: str) -> tuple[Sheet, str]:
    """Return the table in a text, and its delimiter."""
    if declared := re.match(r'\s*"?sep=(.)"?.*', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(DELIMITERS, key=lambda mark: _regularity(text[: 2**16], mark))
        delimiter = delimiter if delimiter in text else " "
    if text.count("\n") > MAX_ROWS or text.count(delimiter) > MAX_CELLS:
        raise ReadError(TOO_LONG)
    rows: list[list[Cell]] = []
    reader = _reader(text, delimiter)
    try:
        rows += map(_cells, reader)
    except csv.Error as error:
        raise ReadError(f"row {len(rows) + 1}: {error}. Check its quotation marks.") from None
    width = max(map(len, rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise ReadError(TOO_LONG)
    if reader.line_num > len(rows):
        _refuse_swallowed_rows(rows, delimiter, width)
    for row in rows:
        row += [""] * (width - len(row))
    return Sheet("", rows), delimiter


def _refuse_swallowed_rows(rows: list[list[Cell]], delimiter: str, width: int) -> None:
    """A quotation mark that is never closed would take the rows below it into its cell."""
    for number, row in enumerate(rows, 1):
        lines = (line for cell in row for line in str(cell).split("\n")[1:])
        if any(line.count(delimiter) >= max(2, width - 2) for line in lines):
            raise ReadError(
                f"row {number}: A quotation mark opens here and is not closed. Close or remove it."
            )


def _reader(text: str, delimiter: str) -> "_csv.Reader":
    if delimiter in '"\n':
        raise ReadError("Its 'sep=' line names no usable separator. Remove that line.")
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _cells(row: list[str]) -> list[Cell]:
    if len(row) > MAX_COLUMNS:
        raise ReadError(
            f"It has more than the limit of {MAX_COLUMNS:,} columns. Use a row for each operation."
        )
    return [_unescaped(cell) for cell in row]


def _unescaped(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _regularity(sample: str, delimiter: str) -> tuple[float, int]:
    """How many rows a delimiter splits, and alike. Among equals, the earlier in DELIMITERS wins."""
    widths = Counter(len(row) for row in _reader(sample, delimiter) if len(row) > 1)
    return widths.total() + max(widths.values(), default=0) / 2, -DELIMITERS.index(delimiter)
