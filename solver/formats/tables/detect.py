"""Finding the instances in a file's sheets, whichever layout they are in."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from solver.formats import numbered
from solver.formats.reading import ReadError, Reading, ReadOptions, choose
from solver.formats.tables import long
from solver.formats.tables.draft import Draft, listing
from solver.formats.tables.grid import Block, blocks, spots
from solver.formats.tables.matrices import find_matrices, read_matrices
from solver.formats.tables.pairs import find_pairs, read_pairs
from solver.formats.tables.route_cells import read_routes, route_table
from solver.formats.tables.sheets import Sheet
from solver.formats.tables.table import ROLES, Table, find_table
from solver.formats.tables.vocabulary import sheet_kind
from solver.formats.tables.workbook import AddOperations, add_long, assemble, side_tables
from solver.formats.values import Values
from solver.model import InputError, check_size

NAME_ROLES = ("job", "step", "machine", "family")


class SheetReader:
    """Reads the sheets of one file. The long layout is looked for first, as it is the surest."""

    def __init__(
        self,
        sheets: list[Sheet],
        path: PurePath,
        options: ReadOptions,
        notices: list[str],
        semicolons: bool = False,
    ) -> None:
        self.sheets = [sheet for sheet in sheets if sheet.filled]
        self.path, self.options, self.notices = path, options, notices
        self.values = Values(options, notices, self._texts, semicolons)
        self.is_single = True
        self.shown: Table | None = None

    def _texts(self) -> Iterator[str]:
        """Yield the texts that may show how numbers are written. A step "1.10" shows nothing."""
        main = self.shown
        for sheet in self.sheets:
            columns: Iterable[int] = range(len(sheet.rows[0]))
            if main and main.sheet is sheet and "machine" in main.roles:
                columns = [at for role, at in main.roles.items() if role not in NAME_ROLES]
            cells = (row[column] for row in sheet.rows for column in columns)
            yield from (cell for cell in cells if isinstance(cell, str))

    def read(self) -> Reading:
        if not self.sheets:
            raise ReadError("It is empty. Save or export it again.")
        try:
            tables = self._tables()
            found = self._long(tables) or self._wide(tables)
            if not found:
                raise self._ask_for_mapping(tables)
            self.is_single = len(found) == 1
            return choose(found, self.options.instance)
        except InputError as error:
            if not isinstance(error, ReadError):
                error = ReadError(*error.faults)
            error.table = self.shown.preview("long") if self.shown else None
            raise error from None

    def _tables(self) -> list[Table]:
        tables, errors = [], []
        for sheet in self.sheets:
            try:
                tables.append(find_table(sheet, ROLES, self.options.columns))
            except ReadError as error:
                errors.append(error)
        if not tables:
            self.shown = find_table(self.sheets[0], ROLES)
            raise errors[0]
        return tables

    def _long(self, tables: list[Table]) -> list[tuple[str, Callable[[], Reading]]]:
        if self.options.layout not in (None, "long"):
            return []
        complete = [table for table in tables if not long.missing_roles(table)]
        ours = [table for table in complete if sheet_kind(table.sheet.name) == "Operations"]
        complete = [table for table in ours or complete if not self._has_pairs(table)]
        return [(self._label(table.sheet), partial(self._read_long, table)) for table in complete]

    def _has_pairs(self, table: Table) -> bool:
        repeated = table.headers.count(table.headers[table.roles["machine"]]) > 1
        return repeated and any(map(find_pairs, self._blocks(table.sheet)))

    def _read_long(self, table: Table) -> Reading:
        self.shown = table
        long.settle_roles(table)
        return self._finish(table, partial(add_long, table), [table.sheet], table.unused_columns)

    def _blocks(self, sheet: Sheet) -> list[Block]:
        check_size(sum(len(row) - row.count("") for row in sheet.rows) // 5, 0)
        return blocks(spots(sheet), sheet.name)

    def _wide(self, tables: list[Table]) -> list[tuple[str, Callable[[], Reading]]]:
        if self.options.layout == "long" or any(self.options.columns.values()):
            return []
        by_sheet = [self._blocks(table.sheet) for table in tables]
        if matrices := find_matrices([block for each in by_sheet for block in each]):
            return [(self.path.stem, partial(self._read_matrices, *matrices))]
        readers = [self._reader_of(*each) for each in zip(tables, by_sheet, strict=True)]
        return [
            (self._label(t.sheet), reader)
            for t, reader in zip(tables, readers, strict=True)
            if reader
        ]

    def _reader_of(self, table: Table, found: list[Block]) -> Callable[[], Reading] | None:
        sheet = table.sheet
        routes, columns = route_table(table)
        if columns:

            def add_routes(draft: Draft, _: Table) -> str:
                read_routes(draft, routes, columns)
                return "routes"

            return partial(
                self._finish, routes, add_routes, [sheet], lambda: routes.unused_columns(columns)
            )
        if matrices := find_matrices(found):
            return partial(self._read_matrices, *matrices)
        if sheet.name and _begins_with_a_size(sheet):
            return partial(self._read_numbered, sheet)
        if (
            len(found) == 1
            and (pairs := find_pairs(found[0]))
            and (len(found[0].rows) > 1 or pairs.is_named)
        ):
            bare = Table(sheet, -1, {})
            return partial(
                self._finish, bare, lambda draft, _: read_pairs(draft, pairs), [sheet], list
            )
        return None

    def _read_numbered(self, sheet: Sheet) -> Reading:
        text = "\n".join(" ".join(sheet.texts(row)) for row in range(len(sheet.rows)))
        path = self.path if self.is_single else PurePath(f"{sheet.name}.sheet")
        instance = numbered.read(text, path, replace(self.options, instance=None), self.notices)
        self._list("Sheets", [other.name for other in self.sheets if other is not sheet])
        return Reading(instance, tuple(self.notices))

    def _read_matrices(self, machines: Block, times: Block) -> Reading:
        def add(draft: Draft, _: Table) -> str:
            read_matrices(draft, machines, times)
            return "matrices"

        names = [block.rows[0][0].place[0] for block in (machines, times)]
        used = [next(sheet for sheet in self.sheets if sheet.name == name) for name in names]
        return self._finish(Table(used[0], -1, {}), add, used, list)

    def _label(self, sheet: Sheet) -> str:
        return sheet.name or self.path.stem

    def _finish(
        self, main: Table, add: AddOperations, used: list[Sheet], unused: Callable[[], list[str]]
    ) -> Reading:
        self.shown = main
        name = self.path.stem if self.is_single else self._label(main.sheet)
        others = [sheet for sheet in self.sheets if not any(sheet is each for each in used)]
        parts = side_tables(others)
        instance, layout = assemble(Draft(name, self.values), parts, main, add)
        if not instance.jobs:
            raise ReadError("It has no operations. Add a row for each under the header.")
        read = {table.sheet.name for table in parts.values()}
        self._list("Sheets", [sheet.name for sheet in others if sheet.name not in read])
        self._list("Columns", unused())
        for table in parts.values():
            self._list(f"Columns of {table.sheet.name!r}", table.unused_columns())
        if main.skipped:
            rows = ", ".join(str(row + 1) for row in main.skipped[:12])
            self.notices.append(f"Rows of totals or headers were left out: {rows}.")
        return Reading(instance, tuple(self.notices), main.preview(layout))

    def _list(self, things: str, names: list[str]) -> None:
        if names:
            self.notices.append(f"{things} that were not used: {listing(names)}.")

    def _ask_for_mapping(self, tables: list[Table]) -> ReadError:
        self.shown = table = max(tables, key=lambda each: (len(each.roles), len(each.body)))
        sheet = f"sheet {table.sheet.name!r}, " if table.sheet.name else ""
        headers = listing([header for header in table.headers if header]) or "no headers"
        missing = long.missing_roles(table) or ["job", "machine", "duration"]
        return ReadError(
            f"{sheet}row {max(table.header, 0) + 1}: No column was recognised as the "
            f"{' or the '.join(missing)}; the table has {headers}. Name the columns with "
            f"--columns {','.join(f'{role}=…' for role in missing)}."
        )


def _begins_with_a_size(sheet: Sheet) -> bool:
    """Was a benchmark file pasted in? Its first row is two numbers, above longer rows."""
    first = sheet.texts(sheet.filled[0])
    return len(first) > 3 and not any(first[3:]) and all(text.isdecimal() for text in first[:2])
