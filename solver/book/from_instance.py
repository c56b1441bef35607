"""A book for an instance that came without one: from a benchmark file, a program or release 1."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

from solver.book.book import Book
from solver.book.compiling.compiler import PRODUCT, QUANTITY
from solver.book.editing.changes import step_name
from solver.book.names import name_key
from solver.book.records import (
    NO_STEP,
    UNLIMITED,
    Amount,
    Changeover,
    LinkRow,
    Order,
    Period,
    Person,
    Resource,
    Settings,
    ShiftRow,
    Status,
    Step,
    ToolRow,
)
from solver.book.times import amount_of, moment_of
from solver.model import WHOLE, Calendar, Instance, Job, Machine, Mode, Operation, Operator
from solver.model.loads import loads_for


def book_of(instance: Instance) -> Book:
    """Return a book that compiles to this instance."""
    clock, machines, centres = instance.clock, instance.machines, _centre_names(instance)
    calendars = dict.fromkeys(each.calendar for each in _workers(instance) if each.calendar)
    now = moment_of(clock, instance.now) if instance.now else None
    choices = instance.variation or None, instance.hands_over or None
    return Book(
        plan=(Settings(clock.start, clock.unit, now, instance.name, *choices),),
        orders=tuple(_order(instance, job) for job in instance.jobs),
        operations=tuple(_steps(instance, centres)),
        machines=tuple(
            Resource(m.name, centres[m.work_centre], _calendar(m), set_up_for=m.family)._replace(
                count=UNLIMITED if m.is_unlimited else None,
                variation=m.variation,
                load_capacity=m.load_capacity or None,
            )
            for m in machines
        ),
        setups=tuple(
            Changeover("" if machine is None else machines[machine].name, a, b, amount_of(ticks))
            for machine, a, b, ticks in instance.setups
        ),
        shifts=tuple(row for calendar in calendars for row in _shifts(calendar)),
        downtime=tuple(_periods(instance, "downtime")),
        overtime=tuple(_periods(instance, "overtime")),
        operators=tuple(
            Person(p.name, ", ".join(p.skills), _calendar(p)) for p in instance.operators
        ),
        tools=tuple(ToolRow(tool.name, tool.copies) for tool in instance.tools),
        links=tuple(_links(instance)),
    )


def _workers(instance: Instance) -> tuple[Machine | Operator, ...]:
    return (*instance.machines, *instance.operators)


def _calendar(worker: Machine | Operator) -> str:
    return worker.calendar.name if worker.calendar else ""


def _members(instance: Instance) -> dict[str, tuple[int, ...]]:
    members = defaultdict(list)
    for index, machine in enumerate(instance.machines):
        members[machine.work_centre].append(index)
    return {centre: tuple(machines) for centre, machines in members.items() if centre}


def _centre_names(instance: Instance) -> dict[str, str]:
    """A work centre with a machine's name gets that machine's work. Rename it if it has not."""
    by_key = {name_key(machine.name): index for index, machine in enumerate(instance.machines)}
    choices = {frozenset(m for m, _ in op.options) for op in instance.operations}
    names = {"": ""}
    for centre, members in _members(instance).items():
        namesake = by_key.get(name_key(centre))
        clashes = namesake not in members or any(
            namesake in each and not each.issuperset(members) for each in choices
        )
        names[centre] = f"{centre} (centre)" if namesake is not None and clashes else centre
    return names


def _order(instance: Instance, job: Job) -> Order:
    details, quantity = dict(job.details), None
    with suppress(KeyError, ValueError):
        quantity = float(details[QUANTITY])
        del details[QUANTITY]
    return Order(
        job.name,
        details.pop(PRODUCT, ""),
        int(quantity) if quantity and quantity.is_integer() else quantity,
        moment_of(instance.clock, job.release) if job.release else None,
        None if job.due is None else moment_of(instance.clock, job.due),
        None if job.weight == 1 else job.weight,
        details=tuple(details.items()),
    )


def _steps(instance: Instance, renamed: dict[str, str]) -> Iterator[Step]:
    spelt = _Names(instance, renamed)
    for op, operation in enumerate(instance.operations):
        job, origin = instance.jobs[instance.job_of[op]], instance.origin(op)
        for machine, operator, mode, crew in spelt.rows(operation):
            loads = loads_for(operation, instance.machines[mode.machine])
            ticks, attended = mode.duration // loads, mode.attended // loads
            run = min(ticks, dict(operation.run_times).get(mode.machine, ticks))
            row = Step(
                job.name,
                origin.step,
                machine,
                duration=amount_of(ticks) if run == ticks else None,
                setup_time=amount_of(ticks - run) or None,
                run_time=amount_of(run) if run < ticks else None,
                family=operation.family,
                operator=operator,
                attended=amount_of(attended) if operator and attended < ticks else None,
                tool=" + ".join(instance.tools[tool].name for tool in operation.tools),
                wait=amount_of(operation.wait) if operation.wait else None,
                follows=NO_STEP * operation.is_branch,
                details=origin.details,
                can_pause=None if operation.can_pause else False,
                send_ahead=float(share) if (share := operation.send_ahead) and share < 1 else None,
                crew=crew,
                load_size=None if operation.load_size == 1 else operation.load_size,
            )
            if operation.earliest_start:
                row = row._replace(
                    earliest_start=moment_of(instance.clock, operation.earliest_start)
                )
            if pin := operation.pin:
                start = None if origin.running else moment_of(instance.clock, pin.start)
                row = row._replace(
                    pinned_machine=spelt.machines[pin.machine],
                    pinned_operator=spelt.people[operation.pinned_operator],
                    pinned_start=start,
                )
            yield row._replace(status=Status.RUNNING) if origin.running else row


class _Names:
    """Names a whole work centre or skill, where an operation takes as long with any of it."""

    def __init__(self, instance: Instance, renamed: dict[str, str]) -> None:
        self.machines = [machine.name for machine in instance.machines]
        self.centres = {members: renamed[centre] for centre, members in _members(instance).items()}
        self.people = [*(operator.name for operator in instance.operators), ""]  # NOBODY is last
        able = defaultdict(list)
        for person, operator in enumerate(instance.operators):
            for name in {name_key(n): n for n in (*operator.skills, operator.name)}:
                able[name].append(person)
        skills = (skill for operator in instance.operators for skill in operator.skills)
        self.skills = {tuple(able[name_key(skill)]): skill for skill in skills}

    def rows(self, operation: Operation) -> list[tuple[str, str, Mode, Amount | None]]:
        """Return each row's machine, operator and crew, with a mode that has its times."""
        modes = operation.modes
        if len(modes) > 1 and len({(mode[2:], operation.crew_in(mode)) for mode in modes}) == 1:
            machines, people = (tuple(dict.fromkeys(mode[n] for mode in modes)) for n in (0, 1))
            where = self.centres.get(machines) if machines[1:] else self.machines[machines[0]]
            who = self.skills.get(people) if people[1:] else self.people[people[0]]
            if where and who is not None and len(modes) == len(machines) * len(people):
                return [self._row(operation, modes[0], where, who)]
        return [self._row(operation, m, self.machines[m[0]], self.people[m[1]]) for m in modes]

    def _row(
        self, operation: Operation, mode: Mode, where: str, who: str
    ) -> tuple[str, str, Mode, Amount | None]:
        if (crew := operation.crew_in(mode)) is None:
            return where, who, mode, None
        names = [who, *map(self._any_of, crew.places[1:])]
        if crew.share < WHOLE:
            return where, " + ".join(names), mode, crew.share / WHOLE
        is_alike = len(names) > 1 and len(set(names)) == 1
        return (
            (where, who, mode, len(names)) if is_alike else (where, " + ".join(names), mode, None)
        )

    def _any_of(self, people: tuple[int, ...]) -> str:
        skill = self.skills.get(people) if people[1:] else ""
        return skill or " or ".join(map(self.people.__getitem__, people))


def _links(instance: Instance) -> Iterator[LinkRow]:
    for before, after, wait in instance.links:
        (job, step), (later_job, later_step) = (step_name(instance, op) for op in (before, after))
        yield LinkRow(job, later_job, step, later_step, amount_of(wait) or None)


def _shifts(calendar: Calendar) -> Iterator[ShiftRow]:
    """The same hours on consecutive days are one row."""
    runs = groupby(enumerate(calendar.shifts), lambda each: (each[1].day - each[0], *each[1][1:]))
    for (_, start, end), run in runs:
        yield ShiftRow(calendar.name, tuple(shift.day for _, shift in run), start, end)


def _periods(instance: Instance, kind: str) -> Iterator[Period]:
    """Periods that every machine and person has alike are the whole shop's."""
    lists = [(each.name, getattr(each, kind)) for each in _workers(instance)]
    if len(lists) > 1 and all(periods == lists[0][1] for _, periods in lists):
        lists = [("", lists[0][1])]
    lists += ((tool.name, tool.downtime) for tool in instance.tools if kind == "downtime")
    for name, periods in lists:
        for start, end in periods:
            yield Period(name, moment_of(instance.clock, start), moment_of(instance.clock, end))
