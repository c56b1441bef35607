"""The planner's workbook: its sheets and columns, and an instance laid out in them."""

from collections import defaultdict
from datetime import datetime
from itertools import groupby

from solver.formats.dates import WEEKDAYS
from solver.formats.project import Tables
from solver.formats.text import Cell, text_of
from solver.model import Calendar, Clock, Instance, Operation, to_units

# Each sheet's columns: the role that a column plays, and the header that we write for it.
SHEETS = {
    "Operations": {
        "job": "Job",
        "step": "Step",
        "machine": "Machine",
        "duration": "Duration",
        "family": "Family",
        "pinned_machine": "Pinned machine",
        "pinned_start": "Pinned start",
    },
    "Jobs": {"job": "Job", "release": "Release", "due": "Due", "weight": "Weight"},
    "Machines": {"machine": "Machine", "work_centre": "Work centre", "calendar": "Calendar"},
    "Setups": {"machine": "Machine", "from": "From", "to": "To", "duration": "Duration"},
    "Shifts": {"calendar": "Calendar", "day": "Day", "from": "From", "to": "To"},
    "Downtime": {"machine": "Machine", "from": "From", "to": "To"},
    "Plan": {"start": "Start", "unit": "Unit", "now": "Now", "name": "Name"},
}

Rows = list[list[Cell]]


def moment_cell(clock: Clock, ticks: int) -> Cell:
    """Return a date where one says it exactly, and otherwise a number."""
    date: datetime | None = clock.date(ticks) if clock.start else None
    return date if date and date.year > 1900 and clock.ticks(date) == ticks else to_units(ticks)


def lay_out(instance: Instance) -> dict[str, Rows]:
    """Return the rows of every sheet, without the headers."""
    clock, machines = instance.clock, instance.machines
    calendars = dict.fromkeys(machine.calendar for machine in machines if machine.calendar)
    return {
        "Operations": _operations(instance),
        "Jobs": [
            [
                job.name,
                moment_cell(clock, job.release) if job.release else "",
                "" if job.due is None else moment_cell(clock, job.due),
                job.weight,
            ]
            for job in instance.jobs
        ],
        "Machines": [
            [m.name, m.work_centre, m.calendar.name if m.calendar else ""] for m in machines
        ],
        "Setups": [
            ["" if machine is None else machines[machine].name, before, after, to_units(duration)]
            for machine, before, after, duration in instance.setups
        ],
        "Shifts": [row for calendar in calendars for row in _shifts(calendar)],
        "Downtime": [
            [machine.name, moment_cell(clock, start), moment_cell(clock, end)]
            for machine in machines
            for start, end in machine.downtime
        ],
        "Plan": [
            [
                clock.start or "",
                clock.unit,
                moment_cell(clock, instance.now) if instance.now else "",
                instance.name,
            ]
        ],
    }


def tables_of(instance: Instance) -> Tables:
    """Return the sheets as text, for editing."""
    sheets = lay_out(instance).items()
    return {name: tuple(tuple(map(text_of, row)) for row in rows) for name, rows in sheets}


def _operations(instance: Instance) -> Rows:
    names, members = [machine.name for machine in instance.machines], defaultdict(list)
    for index, machine in enumerate(instance.machines):
        members[machine.work_centre].append(index)
    centres = {tuple(ops): name for name, ops in members.items() if name and name not in names}

    def choices(operation: Operation) -> list[tuple[str, int]]:
        if len(operation.options) > 1:
            machines, durations = zip(*operation.options, strict=True)
            if machines in centres and len(set(durations)) == 1:
                return [(centres[machines], durations[0])]
        return [(names[machine], duration) for machine, duration in operation.options]

    rows: Rows = []
    for job in instance.jobs:
        for step, operation in enumerate(job.operations, 1):
            pin: list[Cell] = ["", ""]
            if operation.pin:
                pin = [
                    names[operation.pin.machine],
                    moment_cell(instance.clock, operation.pin.start),
                ]
            rows += [
                [job.name, step, machine, to_units(duration), operation.family, *pin]
                for machine, duration in choices(operation)
            ]
    return rows


def _shifts(calendar: Calendar) -> Rows:
    """Write the same hours on consecutive days as one row."""
    rows: Rows = []
    runs = groupby(enumerate(calendar.shifts), lambda each: (each[1].day - each[0], *each[1][1:]))
    for (_, *minutes), run in runs:
        days = [WEEKDAYS[shift.day] for _, shift in run]
        clocks = [f"{minute // 60}:{minute % 60:02}" for minute in minutes]
        rows.append([calendar.name, "-".join(dict.fromkeys((days[0], days[-1]))), *clocks])
    return rows
