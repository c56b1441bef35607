"""A look into an xlsx or xlsb archive, for what the library that reads it does not tell."""

import html
import re
from collections.abc import Iterator
from itertools import dropwhile
from pathlib import PurePosixPath

from solver.formats.tables.grids.appearance import Appearance, Position, column_number, shows_time
from solver.formats.tables.grids.elements import Attributes, visit

# The sheets' cells are searched, not parsed: a parser calls Python for each of their elements,
# which takes over twice as long as these patterns. The small members do go to a parser.
_NAME = rb"(?:\w{1,20}:)?"
_PLACE = re.compile(
    rb"<" + _NAME + rb"""c\s(?:[^<>]*?\s)?r=["']([A-Za-z]{1,7})(\d{1,10})[^<>]*(?<!/)>"""
)
_USUAL_PLACE = re.compile(rb'<c r="([A-Za-z]{1,7})(\d{1,10})[^<>]*+(?<!/)>')  # thrice as quick
_NOT_CELLS = re.compile(rb"<c[A-Za-z]")
_TAG = re.compile(rb"<" + _NAME + rb"(row|c)(\s[^<>]*)?>")
_UNPLACED = re.compile(rb"<" + _NAME + rb"c(?![^<>]*\sr=)[\s>]")
_ERROR = re.compile(rb'r="([A-Z]+)(\d+)"[^<>]* t="e"')
_FORMULA = re.compile(
    rb'r="([A-Z]+)(\d+)"([^<>]*)><f\b[^<>]*?(?:/>|>([^<]*)</f>)\s*(?:<v ?/>|<v>(0?)</v>)?\s*</c>'
)
_HIDDEN_ROW = re.compile(rb'<row [^<>]*hidden="(?:1|true)"[^<>]*(?<!/)>')
_DATE_AND_TIME = "22"  # the one built-in number format that shows both
_BINARY_CELLS = range(2, 12)  # the kinds of record in an xlsb sheet that are cells with a value


def inspect(members: dict[str, bytes]) -> tuple[int, dict[str, Appearance]]:
    """Return the cells that the sheets spread over, and each sheet's looks by its name."""
    workbook = members.get("xl/workbook.xml", b"")
    is_stale = _is_stale(workbook)
    timed = _styles_with_time(members.get("xl/styles.xml", b""))
    areas = {name: _area(name, content) for name, content in members.items()}
    paths = list(_sheet_paths(workbook, members.get("xl/_rels/workbook.xml.rels", b"")))
    # Several sheets may name one member, and each of them is spread out.
    cells = max(sum(areas.values()), sum(areas.get(path, 0) for _, path in paths))
    appearance = {
        p: _looks(members.get(p, b""), is_stale, timed) for p in {path for _, path in paths}
    }
    return cells, {name: appearance[path] for name, path in paths}


def _elements(xml: bytes, *wanted: str) -> list[tuple[str, Attributes]]:
    """Return the elements of these names in their order. Prefixes are dropped, since they vary."""
    found = []

    def start(name: str, attributes: Attributes) -> None:
        if (name := name.rpartition(":")[2]) in wanted:
            found.append((name, {k.rpartition(":")[2]: v for k, v in attributes.items()}))

    if xml:
        visit(xml, start)
    return found


def _is_stale(workbook: bytes) -> bool:
    """Programs that do not calculate ask for that to be done on opening."""
    return any(a.get("fullCalcOnLoad") in ("1", "true") for _, a in _elements(workbook, "calcPr"))


def _sheet_paths(workbook: bytes, relations: bytes) -> Iterator[tuple[str, str]]:
    targets = {r.get("Id"): r.get("Target", "") for _, r in _elements(relations, "Relationship")}
    for _, sheet in _elements(workbook, "sheet"):
        path = PurePosixPath("/xl", targets.get(sheet.get("id"), ""))
        yield sheet.get("name", ""), str(path).lstrip("/")


def _styles_with_time(styles: bytes) -> list[int]:
    found = _elements(styles, "numFmt", "cellXfs", "xf")
    timed = {_DATE_AND_TIME} | {
        a.get("numFmtId") for _, a in found if shows_time(a.get("formatCode", ""))
    }
    # The styles of cells come last, after those that only have names.
    of_cells = [a for name, a in dropwhile(lambda e: e[0] != "cellXfs", found) if name == "xf"]
    return [n for n, xf in enumerate(of_cells) if xf.get("numFmtId") in timed]


def _position(letters: bytes, row: bytes) -> Position:
    return int(row) - 1, column_number(letters.upper())


def _looks(xml: bytes, is_stale: bool, timed: list[int]) -> Appearance:
    appearance = Appearance(has_merges=b"mergeCell" in xml)
    if b"hidden=" in xml:
        appearance.hidden_rows = len(_HIDDEN_ROW.findall(xml))
    if b't="e"' in xml:
        appearance.errors = [_position(*place) for place in _ERROR.findall(xml)]
    for letters, row, attributes, formula, zero in _FORMULA.findall(xml) if b"<f" in xml else ():
        if is_stale or not (zero or b't="str"' in attributes):
            appearance.uncalculated[_position(letters, row)] = html.unescape(formula.decode())
    if timed:
        styles = "|".join(map(str, timed[:1_000])).encode()
        midnights = re.findall(rb'r="([A-Z]+)(\d+)" s="(?:' + styles + rb')"[^<>]*><v>\d+<', xml)
        appearance.showing_time = [_position(*place) for place in midnights]
    return appearance


def _area(name: str, content: bytes) -> int:
    if name.endswith(".bin") and "sheets/" in name:
        return _binary_area(content)
    is_usual = content.count(b"<c") == content.count(b'<c r="') + len(_NOT_CELLS.findall(content))
    is_usual = is_usual and not re.search(rb":c[\s>]", content)
    if not is_usual and _UNPLACED.search(content):
        return _counted_area(content)
    if not (places := (_USUAL_PLACE if is_usual else _PLACE).findall(content)):
        return 0
    letters = max({letters for letters, _ in places}, key=lambda text: (len(text), text.upper()))
    return (column_number(letters.upper()) + 1) * max(map(int, {row for _, row in places}))


def _counted_area(content: bytes) -> int:
    """A cell that does not say where it is follows the one before it."""
    row = column = height = width = 0
    for tag in _TAG.finditer(content):
        place = re.search(rb"""\sr=["']([A-Za-z]{0,7})(\d{1,10})""", tag[2] or b"")
        if tag[1] == b"row":
            row, column = int(place[2]) if place else row + 1, 0
        else:
            column = column_number(place[1].upper()) + 1 if place else column + 1
            height, width = max(height, int(place[2]) if place else row), max(width, column)
    return height * width


def _binary_area(content: bytes) -> int:
    def number(at: int) -> tuple[int, int]:
        value = shift = 0
        while content[at] & 0x80:
            value, shift, at = value | (content[at] & 0x7F) << shift, shift + 7, at + 1
        return value | content[at] << shift, at + 1

    at = row = height = width = 0
    while at < len(content):
        kind, at = number(at)
        size, at = number(at)
        first = int.from_bytes(content[at : at + 4], "little")
        if kind == 0:
            row = first
        elif kind in _BINARY_CELLS:
            height, width = max(height, row + 1), max(width, first + 1)
        at += size
    return height * width
