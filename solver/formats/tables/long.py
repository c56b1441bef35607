"""A long table: one row for each operation, or for each of its alternatives."""

from datetime import datetime
from fractions import Fraction
from typing import Any

from solver.formats.dates import BadValue
from solver.formats.reading import ReadError, column_letter, quoted
from solver.formats.tables.draft import Draft, Step, is_blank, place_of
from solver.formats.tables.side_sheets import read_job_fields
from solver.formats.tables.table import Table
from solver.formats.text import Cell, text_of
from solver.model import SECONDS_PER_UNIT


def missing_roles(table: Table) -> list[str]:
    roles = table.roles.keys()
    timed = roles & {"duration", "unit_time"} or roles >= {"start", "end"}
    return [role for role in ("job", "machine") if role not in roles] + ["duration"] * (not timed)


def settle_roles(table: Table) -> None:
    """Drop the columns that another way of giving the duration makes idle, and refuse doubts."""
    roles = table.roles
    if "unit_time" in roles and ("quantity" in roles or "duration" not in roles):
        idle = ["duration", "start", "end"]
    else:
        idle = ["unit_time", "quantity", *(["end"] if "duration" in roles else [])]
        idle += ["start"] * ("duration" in roles and ("step" in roles or "end" not in roles))
    for role in idle:
        roles.pop(role, None)
    doubts = [
        f"Both {_name(table, roles[role])} and {_name(table, rival)} could be the {role}. "
        f"Choose one with --columns {role}=NAME."
        for role, rival in table.rivals.items()
        if role in roles and (role == "job" or rival not in roles.values())
    ]
    if doubts:
        raise ReadError(*doubts)


def _name(table: Table, column: int) -> str:
    return f"{quoted(table.headers[column])} (column {column_letter(column)})"


def read_operations(draft: Draft, table: Table, quantities: dict[str, Cell]) -> None:
    _Reader(draft, table, quantities).read()


class _Reader:
    def __init__(self, draft: Draft, table: Table, quantities: dict[str, Cell]) -> None:
        self.draft, self.table, self.values = draft, table, draft.values
        self.quantities = quantities
        self.unit = table.unit("duration") or table.unit("unit_time")
        self.has_steps = any(table.cell(row, "step") != "" for row in table.body)
        self.last_label: dict[str, Any] = {}

    def read(self) -> None:
        draft, table = self.draft, self.table
        rows = list(table.records(["job", "machine"]))
        has_job_fields = table.roles.keys() & {"release", "due", "weight"}
        has_extras = table.roles.keys() & {"family", "pinned_start", "pinned_machine"}
        named = [name for row in rows if (name := table.text(row, "job"))]
        # Merged cells, or a name written only on a job's first row.
        fill_down = not draft.strict and len(set(named)) == len(named) <= 0.75 * len(rows)
        width = max(
            i for i, header in enumerate(table.headers) if header or i in table.roles.values()
        )
        job = ""
        for row in rows:
            if fill_down and job and not table.text(row, "job"):
                self.values.notice("Rows with no job were given the job above them.")
            else:
                job = draft.required(table, row, "job")
            self._check_width(row, width + 1)
            machine, duration = draft.required(table, row, "machine"), self._duration(row, job)
            if job and machine:
                place = place_of(table, row, "machine")
                step = draft.add(place, job, self._label(row, job), machine, duration or 0)
                if has_extras:
                    self._extras(row, step)
                if has_job_fields:
                    read_job_fields(draft, table, row, job)

    def _check_width(self, row: int, width: int) -> None:
        """In a CSV file, an unquoted decimal comma would otherwise lose the decimals unnoticed."""
        sheet = self.table.sheet
        if not sheet.name and self.table.header >= 0 and any(extra := sheet.rows[row][width:]):
            message = f"{quoted(next(filter(None, extra)))} stands under no header."
            self.draft.fault(("", row, width), f"{message} Put values with commas in quotes.")

    def _duration(self, row: int, job: str) -> int | None:
        draft, table = self.draft, self.table
        if "duration" in table.roles:
            return draft.read(table, row, "duration", self.values.duration, self.unit)
        if "unit_time" not in table.roles:
            return draft.read(table, row, "end", self._between, table.cell(row, "start"))
        if table.cell(row, "quantity") != "":
            self.quantities[job] = table.cell(row, "quantity")
        counted = "quantity" in table.roles or self.quantities
        place = place_of(table, row, "quantity" if "quantity" in table.roles else "job")
        count = draft.parse(place, self._quantity, self.quantities.get(job, "" if counted else 1))
        return draft.read(table, row, "unit_time", self._lot_time, count or 0)

    def _quantity(self, cell: Cell) -> Fraction:
        if cell == "" or (count := self.values.number(cell)) < 0:
            raise BadValue("The quantity is missing or negative. Use 0 or more.")
        return count

    def _lot_time(self, cell: Cell, count: Fraction) -> int:
        if (each := self.values.span(cell, self.unit)) < 0:
            raise BadValue(f"The time {quoted(text_of(cell))} is negative. Use 0 or more.")
        return self.values.ticks(count * each)

    def _between(self, end: Cell, start: Cell) -> int:
        first, last = (self._instant(cell, self.table.unit("end")) for cell in (start, end))
        span = last - first
        if span < 0 and all(
            ":" in text_of(cell) and not self.values.date(cell) for cell in (start, end)
        ):
            self.values.notice("An end before its start was read as on the next day.")
            span += self.values.from_seconds(Fraction(SECONDS_PER_UNIT["d"]))
        if span < 0 or bool(self.values.date(start)) != bool(self.values.date(end)):
            times = f"{quoted(text_of(end))} does not follow the start {quoted(text_of(start))}"
            raise BadValue(f"The end {times}. Correct one of the two.")
        return self.values.ticks(span)

    def _label(self, row: int, job: str) -> Any:
        """Return what identifies a step in its job: a number, or a word and its first row."""
        table = self.table
        if "step" not in table.roles:
            if "start" not in table.roles:
                return row
            start = self.draft.read(table, row, "start", self._instant, table.unit("start"))
            return (start or 0) + Fraction(row, 10**18)  # rows that start together stay apart
        if not (text := table.text(row, "step")):
            if self.has_steps:
                self.draft.required(table, row, "step")
            return row
        if text.isascii() and text.isdigit() and len(text) < 18:
            return int(text)
        try:
            return self.values.number(text)
        except BadValue:
            last = self.last_label.get(job)
            if not (last and last[0] == text):
                self.last_label[job] = text, (0 if text[-1].isdecimal() else row)
            return self.last_label[job]

    def _extras(self, row: int, step: Step) -> None:
        draft, table = self.draft, self.table
        if family := table.text(row, "family"):
            family = draft.families.get(family)
            if step.family not in ("", family):
                message = "Another row of this step has another family. Give the step one."
                draft.fault(place_of(table, row, "family"), message)
            step.family = family
        if is_blank(table.cell(row, "pinned_start")):
            return
        start = draft.read(table, row, "pinned_start", self.values.moment)
        name = table.text(row, "pinned_machine") or table.text(row, "machine")
        machines = draft.machines_called(name, add=not draft.listed_machines)
        if len(machines) != 1:
            message = f"{quoted(name)} is not one machine. Name the machine to pin it to."
            draft.fault(place_of(table, row, "pinned_machine"), message)
        elif start is not None:
            step.pin = machines[0], start

    def _instant(self, cell: Cell, unit: str | None) -> Fraction:
        """Return a date, a clock time or a number, on a scale that is good for differences."""
        if (date := self.values.date(cell)) and date.year > 1900:
            return self.values.from_seconds(Fraction(round((date - datetime.min).total_seconds())))
        return self.values.span(cell, unit)
