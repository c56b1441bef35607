"""Putting an instance together from its operations and the sheets that go with them."""

from collections.abc import Callable
from functools import partial

from solver.formats.project import Tables
from solver.formats.reading import ReadError, ReadOptions
from solver.formats.tables import long, side_sheets
from solver.formats.tables.draft import Draft
from solver.formats.tables.layout import SHEETS
from solver.formats.tables.sheets import Sheet
from solver.formats.tables.table import Table, find_table
from solver.formats.tables.vocabulary import sheet_kind, tier
from solver.formats.text import Cell, text_of
from solver.formats.values import Values
from solver.model import Instance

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
    return assemble(draft, parts, parts["Operations"], partial(add_long, parts["Operations"]))[0]


def assemble(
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


def add_long(table: Table, draft: Draft, jobs: Table) -> str:
    quantities = {}
    if "unit_time" in table.roles and "quantity" in jobs.roles:
        quantities = {jobs.text(row, "job"): jobs.cell(row, "quantity") for row in jobs.body}
    else:
        jobs.roles.pop("quantity", None)
    if table.body:
        long.read_operations(draft, table, quantities)
    return "long"


def side_tables(sheets: list[Sheet]) -> dict[str, Table]:
    return {kind: _side_table(kind, sheets) for kind in REQUIRED}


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
            is_one_row_a_job = len(set(names) - {""}) == len(names)
            if is_one_row_a_job and table.roles.keys() & {"release", "due", "weight"}:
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
