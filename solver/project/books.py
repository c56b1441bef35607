"""The book as JSON: for each sheet, the columns that hold something."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from itertools import islice, repeat
from typing import Any

from solver.book import BOOK_SHEETS, Book, Kind, Status, Unread
from solver.book.sheets import BookSheet
from solver.model import SECONDS_PER_UNIT, Details
from solver.project.json_values import amount_from, amount_json, index_in, typed

MAX_BLANK_ROWS = 1_000  # in a sheet that holds nothing else, where only their number is stored


def dump(book: Book) -> dict[str, Any]:
    return {
        name: _dump_sheet(sheet, rows)
        for name, sheet in BOOK_SHEETS.items()
        if (rows := book.rows(name))
    }


def dump_beside(book: Book, other: Book) -> dict[str, Any]:
    """Store a book that has most of its rows in common with another, by their places there."""
    shared, rest = {}, book
    for name in (name for name in BOOK_SHEETS if book.rows(name)):
        rows, known = book.rows(name), other.rows(name)
        numbers = {} if rows == known else {row: place for place, row in enumerate(known)}
        places = range(len(rows)) if rows == known else [numbers.get(row, -1) for row in rows]
        shared[name] = _runs(places)
        rest = rest.with_rows(name, (row for row, at in zip(rows, places, strict=True) if at < 0))
    return {"shared": shared, "rest": dump(rest)}


def _runs(places: Iterable[int]) -> list[int]:
    """Return first, count, first, count… A first of -1 stands for rows that are not shared."""
    runs: list[int] = []
    for place in places:
        if runs and (place == runs[-2] + runs[-1] if runs[-2] >= 0 else place < 0):
            runs[-1] += 1
        else:
            runs += place, 1
    return runs


def load_beside(document: dict[str, Any], other: Book, max_rows: int) -> Book:
    book = load(document["rest"], max_rows)
    for name, runs in document["shared"].items():
        rest, known, rows = iter(book.rows(name)), other.rows(name), list[Any]()
        for first, count in zip(runs[::2], runs[1::2], strict=True):
            size, first = len(rows) + typed(count, int), typed(first, int)
            rows += islice(rest, count) if first < 0 else known[first : first + count]
            if len(rows) != size or size > 2 * len(known) + len(book.rows(name)):
                raise ValueError(f"rows of {name} are out of range")
        book = book.with_rows(name, rows)
    return book


def _dump_sheet(sheet: BookSheet, rows: tuple[Any, ...]) -> dict[str, Any]:
    columns = dict(zip(sheet.record._fields, zip(*rows, strict=True), strict=True))
    entry: dict[str, Any] = {"rows": len(rows)}
    for column in sheet.columns:
        values = columns[column.field]
        if values.count(sheet.record._field_defaults[column.field]) < len(values):
            entry[column.role] = [v if type(v) in _AS_THEY_ARE else _json(v) for v in values]
    if any(columns.get("details", ())):
        numbers = {details: n for n, details in enumerate(dict.fromkeys(columns["details"]))}
        entry["details"] = list(map(numbers.__getitem__, columns["details"]))
        entry["detail_sets"] = list(map(dict, numbers))
    return entry


_AS_THEY_ARE = {str, int, float, bool, type(None), tuple, Status}


def _json(value: Any) -> Any:
    if isinstance(value, Unread):
        return value._asdict()
    return value.isoformat() if isinstance(value, date) else amount_json(value)


def load(document: dict[str, Any], max_rows: int) -> Book:
    book = Book()
    for name, entry in document.items():
        count = index_in(entry["rows"], 2 if name == "Plan" else max_rows + 1)
        lengths = {
            len(values) for key, values in entry.items() if key not in ("rows", "detail_sets")
        }
        if lengths - {count}:
            raise ValueError(f"the columns of {name} do not have its {count} rows")
        count = count if lengths else min(count, MAX_BLANK_ROWS)
        book = book.with_rows(name, _load_sheet(BOOK_SHEETS[name], entry, count))
    return book if book.plan else book.with_rows("Plan", Book().plan)


def _load_sheet(sheet: BookSheet, entry: dict[str, Any], count: int) -> "map[Any]":
    columns = {field: repeat(blank, count) for field, blank in sheet.record._field_defaults.items()}
    found: dict[str, Any] = {
        column.field: _load_column(entry[column.role], column.kind, column.word)
        for column in sheet.columns
        if column.role in entry
    }
    if "details" in entry:
        sets = list(map(_details, entry["detail_sets"]))
        found["details"] = [sets[index_in(number, len(sets))] for number in entry["details"]]
    return map(sheet.record._make, zip(*(columns | found).values(), strict=True))


def _details(entry: dict[str, Any]) -> Details:
    return tuple((header, typed(text, str)) for header, text in entry.items())


def _load_column(values: list[Any], kind: Kind, word: str) -> list[Any]:
    if kind is Kind.TEXT and set(map(type, values)) == {str}:
        return values
    read, may_be_empty = _READERS[kind], kind not in (Kind.TEXT, Kind.UNIT)

    def value_of(value: Any) -> Any:
        if isinstance(value, dict):
            return Unread(typed(value["text"], str), typed(value["message"], str))
        return value if (value is None and may_be_empty) or value == word != "" else read(value)

    return list(map(value_of, values))


def _moment(value: Any) -> Any:
    if isinstance(value, str) and value[4:5] == "-":
        return _local(value) if "T" in value else date.fromisoformat(value)
    return amount_from(value)


def _local(value: str) -> datetime:
    return datetime.fromisoformat(value).replace(tzinfo=None)


def _unit(value: Any) -> str:
    if value != "" and value not in SECONDS_PER_UNIT:
        raise ValueError(f"{value!r} is not a unit")
    return str(value)


_READERS: dict[Kind, Callable[[Any], Any]] = {
    Kind.TEXT: lambda value: typed(value, str),
    Kind.NUMBER: amount_from,
    Kind.TIME: amount_from,
    Kind.RATE: amount_from,
    Kind.SHARE: amount_from,
    Kind.PORTION: amount_from,
    Kind.MOMENT: _moment,
    Kind.DATE: _local,
    Kind.CLOCK: lambda value: index_in(value, 24 * 60 + 1),
    Kind.WEEKDAYS: lambda days: tuple(index_in(day, 7) for day in days),
    Kind.STATUS: Status,
    Kind.UNIT: _unit,
    Kind.YES_OR_NO: lambda value: typed(value, bool),
}
