"""The sheets of the planner's workbook other than Operations."""

from dataclasses import replace
from datetime import datetime

from solver.formats.dates import BadValue, parse_clock, parse_weekdays
from solver.formats.reading import Question, quoted
from solver.formats.tables.draft import Draft, MachineDraft, is_blank, place_of
from solver.formats.tables.table import Table
from solver.formats.text import Cell, name_key, text_of
from solver.formats.values import UNIT_NAMES, Values, unit_named
from solver.model import Calendar, Interval, Shift, check_size

DAY_MINUTES = 24 * 60


def read_plan(draft: Draft, table: Table, usual_unit: str | None) -> None:
    """Settle the unit and the start, which every other time depends on."""
    values, rows = draft.values, table.body[:1]
    for row in rows:
        draft.name = table.text(row, "name") or draft.name
        if table.text(row, "unit") and not values.unit:
            values.unit = draft.read(table, row, "unit", _unit) or ""
        if table.text(row, "start") and not values.options.start:
            values.start = draft.read(table, row, "start", _date, values)
    values.unit = values.unit or usual_unit or ""
    if values.options.start:
        try:
            values.start = _date(values.options.start, values)
        except BadValue as error:
            raise Question.of(f"{error} When does the plan start?", "start", {}) from None
    if values.start and not values.unit:
        if not draft.strict:
            raise Question.of(
                "The plan has a start. What is the unit of its times?", "unit", UNIT_NAMES
            )
        draft.fault(place_of(table, rows[0], "unit"), "A start needs a unit. Use s, min, h or d.")
        draft.raise_faults()
    if rows and table.text(rows[0], "now"):
        draft.now = max(0, draft.read(table, rows[0], "now", values.moment) or 0)


def _unit(cell: Cell) -> str:
    if unit := unit_named(text_of(cell)):
        return unit
    raise BadValue(f"{quoted(text_of(cell))} is not a unit of time. Use s, min, h or d.")


def _date(cell: Cell, values: Values) -> datetime:
    if date := values.date(cell):
        return date
    raise BadValue(f"{quoted(text_of(cell))} is not a date. Write it like 2027-03-31 6:00.")


def read_shifts(draft: Draft, table: Table) -> dict[str, Calendar]:
    calendars: dict[str, Calendar] = {}
    for row in table.records(["calendar", "day"]):
        name = draft.required(table, row, "calendar")
        days = draft.read(table, row, "day", parse_weekdays)
        start, end = (draft.read(table, row, role, parse_clock) for role in ("from", "to"))
        if name and days and start is not None and end is not None:
            shifts = tuple(Shift(day, start % DAY_MINUTES, end) for day in days)
            if known := calendars.get(name_key(name)):
                calendars[name_key(name)] = replace(known, shifts=known.shifts + shifts)
            else:
                calendars[name_key(name)] = Calendar(name, shifts)
    return calendars


def read_machines(draft: Draft, table: Table, calendars: dict[str, Calendar]) -> None:
    for row in table.records(["machine"]):
        name, centre = draft.required(table, row, "machine"), table.text(row, "work_centre")
        if name in draft.machines:
            draft.fault(
                place_of(table, row, "machine"), f"{quoted(name)} is listed twice. Keep one."
            )
        elif name:
            calendar = _calendar(draft, table, row, calendars)
            draft.machines[draft.machine_names.declare(name)] = MachineDraft(centre, calendar)
            draft.centres.setdefault(name_key(centre), []).append(name)
            check_size(0, len(draft.machines))
    draft.centres.pop("", None)
    draft.listed_machines = len(draft.machines)
    used = {machine.calendar for machine in draft.machines.values()}
    for calendar in calendars.values():
        if calendar not in used:
            draft.values.notice(f"No machine has the calendar {quoted(calendar.name)}.")


def _calendar(
    draft: Draft, table: Table, row: int, calendars: dict[str, Calendar]
) -> Calendar | None:
    name, place = table.text(row, "calendar"), place_of(table, row, "calendar")
    if name and name_key(name) not in calendars:
        draft.fault(place, f"The calendar {quoted(name)} has no shifts. Add them under Shifts.")
    elif name and draft.values.start is None:
        draft.fault(place, "Shifts need a plan start, to know the day. Fill it in under Plan.")
    return calendars.get(name_key(name)) if name else None


def read_jobs(draft: Draft, table: Table) -> None:
    for row in table.records(["job"]):
        if name := draft.required(table, row, "job"):
            draft.job_fields.setdefault(draft.job_names.declare(name), {})
            read_job_fields(draft, table, row, name)


def read_job_fields(draft: Draft, table: Table, row: int, job: str) -> None:
    """Read a job's release, due date and weight, from its own row or from an operation's."""
    values = draft.values
    for role in ("release", "due", "weight"):
        if is_blank(table.cell(row, role)):
            continue
        if role == "weight":
            value = draft.read(table, row, role, values.weight)
        else:
            value = draft.read(table, row, role, values.moment, table.unit(role))
        if role == "release" and value is not None and value < 0:
            values.notice("Jobs released before the plan starts are available from its start.")
            value = 0
        fields = draft.job_fields.setdefault(draft.job_names.get(job), {})
        if value is not None and fields.setdefault(role, value) != value:
            message = f"{quoted(table.text(row, role))} differs from an earlier {role} of {job}."
            draft.fault(place_of(table, row, role), f"{message} Give each job one.")


def _known_machines(draft: Draft, table: Table, row: int) -> list[str]:
    name = draft.required(table, row, "machine")
    machines = draft.machines_called(name, add=False)
    if name and not machines:
        message = f"There is no machine {quoted(name)}. Correct it, or add it under Machines."
        draft.fault(place_of(table, row, "machine"), message)
    return machines


def read_setups(draft: Draft, table: Table) -> None:
    for row in table.records(["from", "to"]):
        before, after = (draft.required(table, row, role, "family") for role in ("from", "to"))
        duration = draft.read(table, row, "duration", draft.values.duration, table.unit("duration"))
        for name in (before, after):
            if name and draft.families.find(name) is None:
                draft.values.notice(f"No operation has the family {quoted(name)}.")
        for machine in _known_machines(draft, table, row) if table.text(row, "machine") else [None]:
            key = machine, draft.families.get(before), draft.families.get(after)
            if draft.setups.setdefault(key, duration or 0) != (duration or 0):
                message = "This setup is listed earlier with another duration. Keep one."
                draft.fault(place_of(table, row, "duration"), message)


def read_downtime(draft: Draft, table: Table) -> None:
    for row in table.records(["machine"]):
        machines = _known_machines(draft, table, row)
        start, end = (draft.read(table, row, role, draft.values.moment) for role in ("from", "to"))
        if start is None or end is None:
            continue
        if end <= start:
            draft.fault(place_of(table, row, "to"), "It must end after it starts. Correct it.")
        for machine in machines:
            draft.machines[machine].downtime.append(Interval(start, end))
