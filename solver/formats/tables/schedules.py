"""Reading anyone's schedule for an instance, and listing the rules that it breaks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from solver.book import Unread, name_key, natural_key, step_key
from solver.book.names import Spellings, quoted
from solver.formats.cells.fields import guarded
from solver.formats.cells.text import Cell
from solver.formats.cells.values import Values
from solver.formats.errors import BadValue, ReadError
from solver.formats.options import ReadOptions
from solver.formats.tables.grids import Sheet
from solver.formats.tables.mapping.columns import Source, find_table
from solver.formats.tables.mapping.table import Table
from solver.formats.tables.records.columns import parsed
from solver.model import NOBODY, Instance, Schedule, ScheduleError, sequences_from_times, to_ticks

NAMES, TIMES = ("job", "step", "machine", "operator"), ("start", "end", "duration")
ROLES = ("job", "machine", "step", "operator", *TIMES)


@dataclass(frozen=True)
class _Entry:
    step: str
    machine: str
    operator: str
    start: int
    end: int | None
    duration: int | None


def json_sheet(document: Any) -> Sheet:
    """Lay a list of operations out as a table."""
    entries = document.get("operations") if isinstance(document, dict) else document
    if (
        not entries
        or not isinstance(entries, list)
        or not all(isinstance(e, dict) for e in entries)
    ):
        raise ReadError("This JSON is not a schedule. It needs a list of 'operations'.")
    keys = list(dict.fromkeys(key for entry in entries for key in entry))[:50]
    rows = [[_as_cell(entry.get(key)) for key in keys] for entry in entries]
    return Sheet("operations", [keys, *rows])


def _as_cell(value: object) -> Cell:
    return value if isinstance(value, int | float) else "" if value is None else str(value)


def read_schedule(
    sheets: list[Sheet], instance: Instance, options: ReadOptions, by_position: bool = False
) -> Schedule:
    """Raises ScheduleError with every violation, or ReadError if the file cannot be understood."""
    sources = (Source(sheet, sheet.name, "", 1) for sheet in sheets if sheet.filled)
    tables = (find_table(source, "Operations", ReadOptions(), ROLES) for source in sources)
    table = next((t for t in tables if t.roles.keys() >= {"job", "machine", "start"}), None)
    if table is None:
        raise ReadError("It has no table with the columns Job, Machine and Start. Add them.")
    times = [table.cells(role) for role in TIMES]
    texts = [cell for cells in times for cell in set(cells) if isinstance(cell, str)]
    values = Values(options, [], lambda: texts, table.sheet.delimiter == ";")
    values.unit, values.start = instance.clock.unit, instance.clock.start
    return _Matcher(instance, by_position).schedule(_entries(table, instance, values))


def _entries(table: Table, instance: Instance, values: Values) -> dict[str, list[_Entry]]:
    jobs, entries = Spellings(job.name for job in instance.jobs), defaultdict(list)

    def moment(cell: Cell) -> int:
        """Unlike an instance's times, these are never rounded: that could hide an overlap."""
        if not values.date(cell):
            return to_ticks(values.span(cell))
        if values.start is None:
            raise BadValue(f"{quoted(cell)} is a date, but the instance has no plan start.")
        return values.moment(cell)

    columns = {role: table.texts(role) for role in NAMES}
    columns |= {role: parsed(table, role, table.cells(role), guarded(moment)) for role in TIMES}
    _refuse_faults(table, columns)
    for job, *fields in zip(*columns.values(), strict=True):
        entries[jobs[job]].append(_Entry(*fields))
    return entries


def _refuse_faults(table: Table, columns: dict[str, list[Any]]) -> None:
    faults = sorted(
        table.fault(entry, role, cell.message if cell else f"The {role} is missing. Fill it in.")
        for role, cells in columns.items()
        for entry, cell in enumerate(cells)
        if isinstance(cell, Unread) or (role in ("job", "machine", "start") and cell in ("", None))
    )
    if faults:
        error = ReadError(*map(str, faults[:1_000]))
        error.cells = tuple(faults)
        raise error


class _Matcher:
    def __init__(self, instance: Instance, by_position: bool) -> None:
        """`by_position` says that a step which could be a label or a position is a position."""
        self.instance, self.by_position, self.violations = instance, by_position, list[str]()
        self.people = {name_key(each.name): n for n, each in enumerate(instance.operators)}

    def _index(self, ours: list[str], theirs: set[str]) -> dict[str, int]:
        """Match names. Bare numbers may stand for J1…, M0… or M1…, counted from 0 or 1."""
        names, place = Spellings(ours), {name: index for index, name in enumerate(ours)}
        found = {name: place[known] for name in theirs if (known := names.find(name))}
        if found or not all(name.isdecimal() and len(name) < 9 for name in theirs):
            return found
        base = min(map(int, theirs), default=0) > 0 and not (
            ours[0] == "M0" and str(len(ours)) not in theirs
        )
        return {name: int(name) - base for name in theirs if int(name) - base < len(ours)}

    def schedule(self, entries: dict[str, list[_Entry]]) -> Schedule:
        instance, size = self.instance, len(self.instance.operations)
        everything = [entry for each in entries.values() for entry in each]
        jobs = self._index([job.name for job in instance.jobs], set(entries))
        index = self._index([m.name for m in instance.machines], {e.machine for e in everything})
        from_zero = any(entry.step == "0" for entry in everything)
        machines: list[int | None] = [None] * size
        starts, ends, people = [0] * size, [0] * size, [NOBODY] * size
        for name, listed in entries.items():
            if name not in jobs:
                self.violations.append(f"The instance has no job {quoted(name)}.")
                continue
            for op, entry in self._operations(jobs[name], listed, from_zero):
                if (machine := index.get(entry.machine)) is None:
                    self.violations.append(
                        f"{instance.label(op)} is on {quoted(entry.machine)}, which is no machine."
                    )
                elif machines[op] is not None:
                    self.violations.append(f"{instance.label(op)} is scheduled more than once.")
                else:
                    machines[op], starts[op], people[op] = (
                        machine,
                        entry.start,
                        self._person(op, entry),
                    )
                    ends[op] = self._end(op, machine, people[op], entry)
        sequences = sequences_from_times(instance, machines, starts, ends)
        try:
            schedule = Schedule(
                instance,
                sequences,
                tuple(starts),
                tuple(ends),
                tuple(people) if "operators" in instance.features else (),
            )
        except ScheduleError as error:
            self.violations += error.faults
        if self.violations:
            raise ScheduleError(*self.violations)
        return schedule

    def _person(self, op: int, entry: _Entry) -> int:
        if self.people and entry.operator and name_key(entry.operator) not in self.people:
            given = f"{self.instance.label(op)} is given to {quoted(entry.operator)}"
            self.violations.append(f"{given}, who is no operator.")
        return self.people.get(name_key(entry.operator), NOBODY)

    def _end(self, op: int, machine: int, person: int, entry: _Entry) -> int:
        if entry.end is not None:
            return entry.end
        way = self.instance.operations[op].mode_with(machine, person)
        if (
            way
            and entry.duration in (None, way.duration)
            and (work := self.instance.work(op, way)).is_possible
        ):
            return work.end(entry.start)
        return self.instance.working_times[machine].end(entry.start, entry.duration or 0)

    def _operations(
        self, job: int, entries: list[_Entry], from_zero: bool
    ) -> Iterator[tuple[int, _Entry]]:
        """Steps are the shop's labels or positions. A full set of others goes by its order."""
        route, labels = self.instance.route(job), sorted({e.step for e in entries}, key=natural_key)
        origins = list(map(self.instance.origin, route))
        by_label = {step_key(origin.step): place for place, origin in enumerate(origins)}
        by_position = {str(origin.position): place for place, origin in enumerate(origins)}
        keys, ways = (
            set(map(step_key, labels)),
            (by_label, by_position)[:: 1 - 2 * self.by_position],
        )
        if known := next((each for each in ways if keys <= each.keys()), None):
            places = [known[step_key(entry.step)] for entry in entries]
        elif labels == [""] or not all(label[-1:].isdecimal() for label in labels):
            entries = sorted(entries, key=lambda entry: (entry.start, entry.end or 0))
            places = list(range(len(entries)))
        elif len(labels) == len(route) and not all(
            label.isdecimal() and int(label[:9]) <= len(route) + 1 for label in labels
        ):
            places = [labels.index(entry.step) for entry in entries]
        else:
            places = [
                int(e.step[:9]) - (not from_zero) if e.step.isdecimal() else -1 for e in entries
            ]
        for place, entry in zip(places, entries, strict=True):
            if 0 <= place < len(route):
                yield route[place], entry
            else:
                name = self.instance.jobs[job].name
                self.violations.append(f"{name} has no step {entry.step or place + 1}.")
