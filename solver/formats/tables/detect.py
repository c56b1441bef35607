"""Finding the instances in a file's sheets, whichever layout they are in."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from solver.formats import numbered
from solver.formats.project import Tables
from solver.formats.reading import ReadError, Reading, ReadOptions, choose
from solver.formats.tables import long, side_sheets
from solver.formats.tables.draft import Draft, listing
from solver.formats.tables.grid import Block, blocks, spots
from solver.formats.tables.layout import SHEETS
from solver.formats.tables.matrices import find_matrices, read_matrices
from solver.formats.tables.pairs import find_pairs, read_pairs
from solver.formats.tables.route_cells import read_routes, route_table
from solver.formats.tables.sheets import Sheet
from solver.formats.tables.table import ROLES, Table, find_table
from solver.formats.tables.vocabulary import sheet_kind, tier
from solver.formats.text import Cell, text_of
from solver.formats.values import Values
from solver.model import InputError, Instance, check_size

# The columns without which a side sheet cannot be read.
REQUIRED = {
    "Jobs": {"job"},
    "Machines": {"machine"},
    "Setups": {"from", "to", "duration"},
    "Shifts": {"calendar", "day", "from", "to"},
    "Downtime": {"machine", "from", "to"},
    "Plan": set(),
}
# Adds the operations to a draft, given the Jobs table, and returns the name of the layout.
AddOperations = Callable[[Draft, Table], str]


def read_tables(tables: Tables) -> Instance:
    """Return the instance that the editor's tables describe. A ReadError names the faulty cells."""
    parts = {
        name: Table(
            Sheet(name, [list(row) for row in tables[name]]),
            -1,
            {role: column for column, role in enumerate(columns)} if tables[name] else {},
        )
        for name, columns in SHEETS.items()
    }
    draft = Draft("", Values(ReadOptions(), []), strict=True)
    return _assemble(draft, parts, parts["Operations"], partial(_add_long, parts["Operations"]))[0]


def _assemble(
    draft: Draft, parts: dict[str, Table], main: Table, add: AddOperations
) -> tuple[Instance, str]:
    side_sheets.read_plan(draft, parts["Plan"], main.unit("duration") or main.unit("unit_time"))
    side_sheets.read_machines(
        draft, parts["Machines"], side_sheets.read_shifts(draft, parts["Shifts"])
    )
    side_sheets.read_jobs(draft, parts["Jobs"])
    layout = add(draft, parts["Jobs"])
    side_sheets.read_setups(draft, parts["Setups"])
    side_sheets.read_downtime(draft, parts["Downtime"])
    return draft.build(), layout


def _add_long(table: Table, draft: Draft, jobs: Table) -> str:
    quantities = {}
    if "unit_time" in table.roles and "quantity" in jobs.roles:
        quantities = {jobs.text(row, "job"): jobs.cell(row, "quantity") for row in jobs.body}
    else:
        jobs.roles.pop("quantity", None)
    if table.body:
        long.read_operations(draft, table, quantities)
    return "long"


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
        rows = (row for sheet in self.sheets for row in sheet.rows)
        return (cell for row in rows for cell in row if isinstance(cell, str))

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
        return self._finish(table, partial(_add_long, table), [table.sheet], table.unused_columns)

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
        text = "\n".join(" ".join(sheet.texts(row)) for row in range(len(sheet.rows)))
        if numbered.looks_numbered(text) and len(sheet.rows[0]) > 2 and sheet.name:
            options = replace(self.options, instance=None)
            return lambda: Reading(
                numbered.read(text, self.path, options, self.notices), tuple(self.notices)
            )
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
        parts = {kind: _side_table(kind, others) for kind in REQUIRED}
        instance, layout = _assemble(Draft(name, self.values), parts, main, add)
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


def _side_table(kind: str, sheets: list[Sheet]) -> Table:
    """Find a sheet by its name, or for jobs by its columns. A missing one is an empty table."""
    roles = [*SHEETS[kind], *["quantity"] * (kind == "Jobs")]
    for sheet in sorted(sheets, key=lambda each: sheet_kind(each.name) != kind):
        if sheet_kind(sheet.name) == kind:
            table = find_table(_as_columns(sheet) if kind == "Plan" else sheet, roles)
            if not (missing := REQUIRED[kind] - table.roles.keys()):
                return table
            if kind not in ("Jobs", "Machines"):
                lacking = ", ".join(SHEETS[kind][role] for role in sorted(missing))
                raise ReadError(f"sheet {sheet.name!r}: It lacks the columns {lacking}. Add them.")
        elif kind == "Jobs" and sheet_kind(sheet.name) is None:
            table = find_table(sheet, roles)
            names = [table.text(row, "job") for row in table.body]
            if table.roles.keys() & {"release", "due", "weight"} and len(set(names) - {""}) == len(
                names
            ):
                return table
    return Table(Sheet("", []), -1, {})


def _is_plan_key(cell: Cell) -> bool:
    return any(tier(text_of(cell), role) is not None for role in SHEETS["Plan"])


def _as_columns(sheet: Sheet) -> Sheet:
    """Turn a Plan sheet that lists its settings one below the other."""
    rows = [[cell for cell in sheet.rows[row] if cell != ""] for row in sheet.filled]
    is_header = sum(_is_plan_key(cell) for cell in rows[0]) > 1 or len(rows[0]) == 1 < len(rows)
    if sum(_is_plan_key(row[0]) for row in rows) < 1 + is_header:
        return sheet
    return Sheet(sheet.name, [[row[0] for row in rows], [[*row, ""][1] for row in rows]])
