"""A sheet with a header row, and the role that each of its columns plays."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from solver.formats.reading import ReadError, TablePreview, column_letter, quoted
from solver.formats.tables.sheets import Sheet
from solver.formats.tables.vocabulary import ORDER_WORDS, TOTALS, header_unit, is_unit_label, tier
from solver.formats.text import Cell, text_of, word_key
from solver.formats.values import unit_named

_PLACE = re.compile(r"\$[A-Z]+|[A-Za-z]|\d+")
HEADER_SEARCH_ROWS = 40
PREVIEW_ROWS, PREVIEW_COLUMNS = 30, 60

# The roles of a long table's columns, in the order in which they get their pick.
ROLES = {
    "job": "Job",
    "machine": "Machine",
    "duration": "Duration",
    "step": "Step",
    "quantity": "Quantity",
    "unit_time": "Time per piece",
    "start": "Start",
    "end": "End",
    "family": "Family",
    "release": "Release",
    "due": "Due",
    "weight": "Weight",
    "pinned_machine": "Pinned machine",
    "pinned_start": "Pinned start",
}


@dataclass
class Table:
    """`header` is -1 for a table with none. `rivals` are columns that fit a role just as well."""

    sheet: Sheet
    header: int
    roles: dict[str, int]
    rivals: dict[str, int] = field(default_factory=dict)
    skipped: list[int] = field(default_factory=list)

    @cached_property
    def headers(self) -> list[str]:
        if self.header < 0:
            return [""] * max(map(len, self.sheet.rows[:1]), default=0)
        return self.sheet.texts(self.header)

    @cached_property
    def body(self) -> list[int]:
        return [row for row in self.sheet.filled if row > self.header]

    def cell(self, row: int, role: str) -> Cell:
        return self.sheet.rows[row][self.roles[role]] if role in self.roles else ""

    def text(self, row: int, role: str) -> str:
        return text_of(self.cell(row, role))

    def unit(self, role: str) -> str | None:
        """Return the unit that a column's header names, or the row of units below it."""
        if role not in self.roles:
            return None
        below = self.sheet.rows[self.header + 1 : self.header + 2]
        unit = header_unit(self.headers[self.roles[role]])
        return unit or next((unit_named(text_of(row[self.roles[role]])) for row in below), None)

    def records(self, keys: Iterable[str]) -> Iterator[int]:
        """Yield the rows of data: not totals, units or a header repeated on a new page."""
        columns, headers = [self.roles[key] for key in keys if key in self.roles], self.headers
        is_timed = bool(self.roles.keys() & {"duration", "unit_time"})
        for row in self.body:
            cells = self.sheet.rows[row]
            if all(cells[column] not in ("", headers[column]) for column in columns):
                if not (is_timed and self._is_units(row)):
                    yield row
            elif self._is_total(row) or self._is_units(row) or self.sheet.texts(row) == headers:
                self.skipped.append(row)
            else:
                yield row

    def _is_total(self, row: int) -> bool:
        first = next((text for text in self.sheet.texts(row) if text), "")
        ends = first.split()[:1] + first.split()[-1:]
        return self.header >= 0 and any(word_key(text) in TOTALS for text in (first, *ends))

    def _is_units(self, row: int) -> bool:
        if row != self.header + 1 or self.header < 0:
            return False
        return all(map(is_unit_label, filter(None, self.sheet.texts(row))))

    def unused_columns(self, also_used: Iterable[int] = ()) -> list[str]:
        used = {*self.roles.values(), *also_used}
        return [
            header or f"column {column_letter(column)}"
            for column, header in enumerate(self.headers)
            if column not in used and any(self.sheet.rows[row][column] != "" for row in self.body)
        ]

    def preview(self, layout: str) -> TablePreview:
        rows = (self.sheet.texts(row)[:PREVIEW_COLUMNS] for row in self.body[:PREVIEW_ROWS])
        headers = tuple(self.headers[:PREVIEW_COLUMNS])
        return TablePreview(self.sheet.name, headers, tuple(map(tuple, rows)), self.roles, layout)


def find_table(
    sheet: Sheet, roles: Iterable[str], chosen: Mapping[str, str] | None = None
) -> Table:
    """Take as the header the row that names the most roles. `chosen` overrules the guesses."""
    roles, chosen = list(roles), chosen or {}
    # A letter or a number picks a column by its place, and may well turn up among the data.
    wanted = {word_key(name) for name in chosen.values() if not _PLACE.fullmatch(name)} - {""}

    def merit(row: int) -> tuple[int, int, int]:
        texts = sheet.texts(row)[:200]
        named = sum(any(tier(text, role) is not None for text in texts) for role in roles)
        return (
            len(wanted & set(map(word_key, texts))),
            named if sum(map(bool, texts)) > 1 else 0,
            -row,
        )

    header = max(sheet.filled[:HEADER_SEARCH_ROWS], key=merit)
    if merit(header)[:2] < (0, 2):
        header = _likely_header(sheet)
    table = Table(sheet, header, {})
    for role, name in chosen.items():
        if name:
            table.roles[role] = _column_named(table, role, name)
    for role in roles:
        if role not in chosen:
            _guess(table, role)
    return table


def _likely_header(sheet: Sheet) -> int:
    """With no known names, take the first full row, if it has no numbers."""
    rows = sheet.filled[:HEADER_SEARCH_ROWS]
    first = max(rows, key=lambda row: (sum(map(bool, sheet.texts(row))), -row))
    has_number = any(
        text.replace(".", "").replace(",", "").isdecimal() for text in sheet.texts(first)
    )
    return -1 if has_number else first


def _column_named(table: Table, role: str, name: str) -> int:
    headers = table.headers
    spellings = (
        (name, headers),
        (word_key(name) or name, [word_key(header) for header in headers]),
        (name.upper().lstrip("$"), [column_letter(column) for column in range(len(headers))]),
        (name, [str(column + 1) for column in range(len(headers))]),
    )
    for wanted, names in spellings[2 * name.startswith("$") :]:
        if wanted in names:
            return names.index(wanted)
    known = ", ".join(quoted(header) for header in headers[:20] if header)
    raise ReadError(
        f"There is no column {quoted(name)} for {role}. Use a letter, or one of {known}."
    )


def _guess(table: Table, role: str) -> None:
    ranked = sorted(
        (rank, column)
        for column, header in enumerate(table.headers[:200])
        if column not in table.roles.values() and (rank := tier(header, role)) is not None
    )
    if not ranked:
        return
    rank, column = ranked[0]
    for rival_rank, rival in ranked[1:2]:
        if role == "job" and word_key(table.headers[column]) in ORDER_WORDS:
            column = _order_or_part(table, column, rival)
        elif rival_rank == rank and role == "step":
            column = column if _is_numbered(table, column) else rival
        elif rival_rank == rank and not (
            role in ("job", "machine") and _are_aliases(table, column, rival)
        ):
            table.rivals[role] = rival
    table.roles[role] = column


def _order_or_part(table: Table, order: int, other: int) -> int:
    """An order makes one part. If "Order" does not, it may be a position in the part's route."""
    if _determines(table, order, other):
        return order
    counts_from_one = any(
        text_of(table.sheet.rows[row][order]) in ("0", "1", "10") for row in table.body
    )
    other_may_be_step = tier(table.headers[other], "step") is not None
    if counts_from_one and not other_may_be_step:
        return other
    if counts_from_one or not other_may_be_step:
        table.rivals["job"] = other
    return order


def _are_aliases(table: Table, one: int, other: int) -> bool:
    return _determines(table, one, other) and _determines(table, other, one)


def _determines(table: Table, column: int, other: int) -> bool:
    rows = [table.sheet.rows[row] for row in table.body[:5000]]
    pairs = {(row[column], row[other]) for row in rows if row[column] != "" != row[other]}
    return len(pairs) == len({value for value, _ in pairs})


def _is_numbered(table: Table, column: int) -> bool:
    return all(text_of(table.sheet.rows[row][column])[-1:].isdecimal() for row in table.body[:2])
