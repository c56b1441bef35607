"""Moving "now" on, and forgetting what lies more than a week behind it."""

from collections.abc import Container
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import TypeVar

from solver.book import (
    Book,
    Moment,
    Provenance,
    StepState,
    compile_book,
    name_key,
    step_states,
    with_now,
    without_jobs,
)
from solver.book.routing.progress import OVER, end_of
from solver.model import Clock, Instance
from solver.planning.record.keeping import with_dues_noted, with_orders_noted
from solver.planning.record.stamps import known_ticks
from solver.project import NamedSchedule, Project

Key = TypeVar("Key")
MEMORY = timedelta(days=7)
MAX_UNNAMED_SCHEDULES = 20  # from earlier days, where a plan has no dates to tell their age by
MAX_CLOSED_ORDERS = 500  # likewise


def usual_now(instance: Instance, *known: Moment | None) -> datetime | None:
    """Return the clock's time, unless the plan or an export is ahead of it."""
    if instance.clock.start is None:
        return None
    dates = (as_instant(moment) for moment in known if isinstance(moment, date))
    clock = datetime.now().replace(second=0, microsecond=0)
    return max(clock, instance.clock.date(instance.now), *dates)


def as_instant(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime(day.year, day.month, day.day)


def rolled_on(project: Project, now: Moment) -> Project:
    return without_old_schedules(without_old_orders(project.with_book(with_now(project.data, now))))


def without_old_orders(project: Project, known: Container[str] | None = None) -> Project:
    """Forget finished orders after a week. An update says which were `known` before it.

    It forgets at once those that came in finished, or of which nothing tells when they ended.
    """
    book, record, routes = project.data, project.provenance, step_states(project.data)
    ends = {
        job: _end_of(route, project.instance.clock)
        for job, route in routes.items()
        if is_finished(route)
    }
    old = set(_long_ago({job: end for job, end in ends.items() if end is not None}, project))
    old.update(
        j for j, end in ends.items() if known is not None and (end is None or j not in known)
    )
    old -= compile_book(book).lasting | _still_exported(project) if old else set()
    project = with_dues_noted(project, routes)
    project = with_orders_noted(project, {job: routes[job] for job in old}, known)
    book = _without_old_steps(without_jobs(book, old), project)
    if record and (old or book is not project.data):
        owners = {name_key(row[0]) for row in book.rows("Jobs") + book.rows("Routings")}
        settled = frozenset(each for each in record.settled if name_key(each.job) in owners)
        record = Provenance(without_jobs(record.exported, old), settled)
    return replace(project.with_book(book), provenance=record)


def _end_of(route: list[StepState], clock: Clock) -> int | None:
    moments = [
        route[0].order.closed,
        *(m for s in route for m in (end_of(s.progress), s.progress.closed)),
    ]
    return max((t for m in moments if (t := known_ticks(clock, m)) is not None), default=None)


def _long_ago(ends: dict[Key, int], project: Project) -> list[Key]:
    """Where no time passes that could be counted in days, all but the last ones are long ago."""
    instance = project.instance
    if not (instance.clock.unit and instance.now):
        return sorted(ends, key=ends.__getitem__, reverse=True)[MAX_CLOSED_ORDERS:]
    since = instance.now - round(MEMORY.total_seconds()) * instance.clock.ticks_per_second
    return [key for key, end in ends.items() if end < since]


def _still_exported(project: Project) -> set[str]:
    """An order that the export has as open is never forgotten, or it would come back as new."""
    if project.provenance is None:
        return set(project.feed.jobs if project.feed else ())
    exported = project.provenance.exported
    done = {job for job, route in step_states(exported).items() if is_finished(route)}
    return {o.job for o in exported.orders if o.closed is None and o.status not in OVER} - done


def _without_old_steps(book: Book, project: Project) -> Book:
    """A step that has left its routing goes too, once no order or link names such a step."""
    clock = project.instance.clock
    closed = {row: t for row in book.routings if (t := known_ticks(clock, row.closed)) is not None}
    named = {row.step for row in book.operations if row.is_mark} if closed else set()
    named.update(step for row in book.links for step in row[2:4])
    old = {row for row in _long_ago(closed, project) if row.step not in named}
    return replace(book, routings=tuple(r for r in book.routings if r not in old)) if old else book


def is_finished(states: list[StepState]) -> bool:
    return bool(states) and all(s.status in OVER for s in states)


def without_old_schedules(project: Project) -> Project:
    """The one on screen stays, and so does any that the planner has named."""
    instance, shown = project.instance, project.shown
    earlier = [
        named
        for named in project.schedules
        if named is not shown and named.stem and named.schedule.instance.now < instance.now
    ]

    def is_old(named: NamedSchedule) -> bool:
        then = named.schedule.instance
        if not (then.clock.start and instance.clock.start):
            return any(named is each for each in earlier[:-MAX_UNNAMED_SCHEDULES])
        return instance.clock.date(instance.now) - then.clock.date(then.now) > MEMORY

    old = {id(named) for named in earlier if is_old(named)}
    kept = tuple(named for named in project.schedules if id(named) not in old)
    current = next((index for index, named in enumerate(kept) if named is shown), None)
    return replace(project, schedules=kept, current=current)
