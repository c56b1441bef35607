"""A table with one row for each job, and its route written out: `Saw[5] -> Mill[12]`."""

import re
from collections.abc import Iterator

from solver.formats.dates import BadValue
from solver.formats.reading import quoted
from solver.formats.tables.draft import Draft
from solver.formats.tables.grid import machine_name
from solver.formats.tables.side_sheets import read_job_fields
from solver.formats.tables.table import Table
from solver.formats.text import text_of

_TIME = r"-?\d+(?:[.:]\d+|,\d+(?=\s*(?:[^\W\d]+\s*)?(?:[)\];|>→]|-+>|$)))?(?:\s?(?:min|h|s)\b)?"
_NAME = r"[^\s\[\](),;:=|>→][^\[\](),;:=|>→]{0,80}?"
_STEP = re.compile(
    rf"[(\[]\s*['\"]?({_NAME})['\"]?\s*[,;:]\s*({_TIME})\s*[)\]]"  # (Saw, 5)
    rf"|({_NAME})\s*[(\[]\s*({_TIME})\s*[)\]]"  # Saw[5]
    rf"|((?=\d*[^\W\d]){_NAME})\s*[:=]\s*({_TIME})"  # Saw: 5
)
_BETWEEN = re.compile(r"(?:[\s,;|→>/\]]|[-=–]+>?|\[(?=\s*[(\[]))*")


def _steps(text: str) -> Iterator[tuple[str, str]]:
    position = 0
    while (gap := _BETWEEN.match(text, position)) and gap.end() < len(text):
        if not (step := _STEP.match(text, gap.end())):
            rest = quoted(text[gap.end() :])
            raise BadValue(f"{rest} is not a step. Write routes like Saw[5] -> Mill[12].")
        machine, duration = (part for part in step.groups() if part is not None)
        yield machine, duration
        position = step.end()


def _is_route(text: str) -> bool:
    try:
        return bool(next(_steps(text), None))
    except BadValue:
        return False


def route_table(table: Table) -> tuple[Table, list[int]]:
    """Return the table, with no header if its first row is a job, and its columns of steps."""
    columns = _route_columns(table)
    if columns and not table.roles and _is_route(table.headers[columns[0]]):
        table = Table(table.sheet, -1, {})
    return table, columns


def _route_columns(table: Table) -> list[int]:
    rows = [table.sheet.texts(row) for row in table.body[:50]]
    columns = [[text for text in column if text] for column in zip(*rows, strict=True)]
    found = [i for i, texts in enumerate(columns) if 2 * sum(map(_is_route, texts)) > len(texts)]
    # A long route in a CSV file may spill over into columns with no header.
    spill = [i for i, header in enumerate(table.headers) if found and i > found[0] and not header]
    return sorted({*found, *spill})


def read_routes(draft: Draft, table: Table, columns: list[int]) -> None:
    for role in table.roles.keys() - {"job", "release", "due", "weight"}:
        del table.roles[role]
    if columns[0] > 0:
        table.roles.setdefault("job", 0)
    for number, row in enumerate(table.records(["job"]), 1):
        job = draft.required(table, row, "job") if "job" in table.roles else f"J{number}"
        sheet, count = table.sheet.name, 0
        if job in draft.routes:
            draft.fault((sheet, row, 0), f"The job {quoted(job)} has two rows. Keep one.")
            continue
        for column in columns:
            place, text = (sheet, row, column), text_of(table.sheet.rows[row][column])
            for machine, time in draft.parse(place, lambda cell: list(_steps(cell)), text) or ():
                duration = draft.parse(place, draft.values.duration, time)
                draft.add(place, job, count := count + 1, machine_name(machine), duration or 0)
        if all(table.sheet.rows[row][column] == "" for column in columns):
            draft.fault((sheet, row, columns[0]), "The route is missing. Fill it in.")
        read_job_fields(draft, table, row, job)
