"""What would help? The likely remedies for late orders, each tried out."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import partial
from itertools import count, islice
from typing import NamedTuple

from solver.analysis import repair, tree_of
from solver.book import Book, Period, with_another_copy, with_another_machine, with_another_operator
from solver.model import NOBODY, Instance, Machine, Operator, Schedule
from solver.planning.comparing import Punctuality, punctuality
from solver.planning.plans import aim_of
from solver.project import NamedSchedule, Project
from solver.search import solve

CENTRES = 3
SHORTAGES = 2  # of people, and of tools
EXTRA_HOURS = 2
EXTRA_DAYS = 5
SECONDS_EACH = 1.0
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

Worker = Machine | Operator


class Remedy(NamedTuple):
    title: str
    apply: Callable[[Book], Book]


class Trial(NamedTuple):
    """`saved` and `gain` are orders and ticks, against the same search with no remedy."""

    title: str
    project: Project
    outcome: Punctuality
    saved: int
    gain: int
    share: float  # of all the trials, done with this one


def try_remedies(
    project: Project, stop: threading.Event | None = None, seconds: float = SECONDS_EACH
) -> Iterator[Trial]:
    """The first trial changes nothing, so that no remedy gets the credit for more search alone."""
    start = project.plan
    params = replace(project.params, method="grasp-pr", objective=aim_of(project), target=None)
    params = replace(params, time_limit=None if params.iterations else seconds)

    def replanned(instance: Instance, start: Schedule | None) -> Schedule:
        return solve(instance, params, start=start, calm=bool(start), stop=stop).schedule

    def having(variant: Project, plan: Schedule) -> Project:
        named = NamedSchedule("Replan 1", plan, params.objective, stem="Replan")
        return replace(variant, schedules=(named,), current=0)

    as_it_is = replanned(project.instance, start)
    base, remedies = punctuality(as_it_is), list(remedies_for(as_it_is))
    yield Trial("Only a replan", having(project, as_it_is), base, 0, 0, 1 / (len(remedies) + 1))
    for number, (title, apply) in enumerate(remedies, 2):
        variant = project.with_book(apply(project.data))
        # More capacity harms no order, if the old order of work is kept.
        plans = replanned(variant.instance, start or as_it_is), repair(as_it_is, variant.instance)
        if stop and stop.is_set():
            return
        outcome = punctuality(plan := min(filter(None, plans), key=_lateness))
        saved, gain = outcome.on_time - base.on_time, base.delay - outcome.delay
        yield Trial(
            title, having(variant, plan), outcome, saved, gain, number / (len(remedies) + 1)
        )


def _lateness(plan: Schedule) -> tuple[int, int]:
    outcome = punctuality(plan)
    return -outcome.on_time, outcome.delay


def remedies_for(plan: Schedule) -> Iterator[Remedy]:
    instance = plan.instance
    centres = _tightest_centres(plan)
    for centre, machines in centres.items():
        yield Remedy(
            f"One more machine like {machines[0].name}",
            partial(with_another_machine, like=machines[0].name),
        )
        yield from _overtime(plan, f"at {centre}", machines)
    yield from _shortages(plan)
    if centres and len(instance.machines) > 1:
        yield from _overtime(plan, "in the whole shop", list(instance.machines))


def _late_work(plan: Schedule) -> Iterator[tuple[int, int, int]]:
    """Yield each operation of a late order or its parts, with its time in queue and at work."""
    instance = plan.instance
    for job in sorted(tree_of(instance, filter(plan.tardiness, range(len(instance.jobs))))):
        for op in instance.route(job):
            work, ready = plan.work(op), max(instance.now, instance.arrival(op, plan.ends))
            queued = work.together.worked(plan.starts[op]) - work.together.worked(ready)
            yield op, max(0, queued), work.duration


def _shortages(plan: Schedule) -> Iterator[Remedy]:
    """Yield more of the people and the tools whose work for late orders queues longest."""
    waits = {"operator": Counter[str](), "tool": Counter[str]()}
    for op, queued, _ in _late_work(plan):
        for kind, name in plan.needs(op).items():
            waits[kind][name] += queued
    for name, _ in (+waits["operator"]).most_common(SHORTAGES):
        yield Remedy(f"One more person like {name}", partial(with_another_operator, like=name))
    for name, _ in (+waits["tool"]).most_common(SHORTAGES):
        yield Remedy(f"One more copy of {name}", partial(with_another_copy, tool=name))


def _tightest_centres(plan: Schedule) -> dict[str, list[Machine]]:
    """Return where late orders spend most working time, each with its tightest machine first."""
    instance, spent = plan.instance, Counter[int]()
    for op, queued, working in _late_work(plan):
        if not instance.machines[plan.machines[op]].is_unlimited:
            spent[plan.machines[op]] += queued + working
    centres, totals = dict[str, list[Machine]](), Counter[str]()
    for index in sorted(range(len(instance.machines)), key=lambda index: -spent[index]):
        machine = instance.machines[index]
        centres.setdefault(name := machine.work_centre or machine.name, []).append(machine)
        totals[name] += spent[index]
    return {name: centres[name] for name, total in totals.most_common(CENTRES) if total}


def _overtime(plan: Schedule, where: str, machines: list[Machine]) -> Iterator[Remedy]:
    """Those who work at these machines stay too."""
    instance, here = plan.instance, {machine.name for machine in machines}
    busy = (
        ops
        for machine, ops in zip(instance.machines, plan.sequences, strict=True)
        if machine.name in here
    )
    people = sorted({plan.operator_of(op) for ops in busy for op in ops} - {NOBODY})
    workers: list[Worker] = [*machines, *(instance.operators[person] for person in people)]
    on_shifts = [worker for worker in workers if worker.calendar]
    longer = [period for machine in on_shifts for period in _longer_days(instance, machine)]
    if longer:
        title = f"{EXTRA_HOURS} h of overtime on the next {EXTRA_DAYS} working days {where}"
        yield Remedy(title, partial(with_overtime, periods=longer))
    days = [day for machine in on_shifts if (day := next_day_off(instance, machine))]
    first = days[0].start if days else None
    if isinstance(first, datetime) and first < instance.clock.date(plan.finish):
        title = f"Work on {WEEKDAYS[first.weekday()]} {where}"
        yield Remedy(title, partial(with_overtime, periods=days))


def with_overtime(book: Book, periods: list[Period]) -> Book:
    return replace(book, overtime=(*book.overtime, *periods))


def _days(instance: Instance, machine: Worker) -> Iterator[tuple[datetime, list[tuple[int, int]]]]:
    """Yield each midnight from today on, with that day's shifts in minutes."""
    assert machine.calendar is not None
    today = datetime.combine(instance.clock.date(instance.now).date(), time())
    for day in (today + timedelta(days=n) for n in count()):
        shifts = (s for s in machine.calendar.shifts if s.day == day.weekday())
        yield day, sorted((shift.start, shift.start + shift.minutes) for shift in shifts)


def _longer_days(instance: Instance, machine: Worker) -> list[Period]:
    now, periods = instance.clock.date(instance.now), list[Period]()
    for day, shifts in _days(instance, machine):
        end = day + timedelta(minutes=max((stop for _, stop in shifts), default=0))
        if shifts and end >= now:
            periods.append(Period(machine.name, end, end + timedelta(hours=EXTRA_HOURS)))
        if len(periods) == EXTRA_DAYS:
            break
    return periods


def next_day_off(instance: Instance, machine: Worker) -> Period | None:
    """Return the hours of a machine's first shift, on the next day that has none."""
    if machine.calendar is None:
        return None
    week = list(islice(_days(instance, machine), 1, 8))
    first, last = next(shifts for _, shifts in week if shifts)[0]
    last = max(last, first + 8 * 60)
    if (day := next((day for day, shifts in week if not shifts), None)) is None:
        return None
    return Period(machine.name, day + timedelta(minutes=first), day + timedelta(minutes=last))
