"""Recording what happened on the floor."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from solver.book.book import Book
from solver.book.compiling.compiler import compile_book
from solver.book.editing.changes import StepName, step_name, with_marks, with_names_listed
from solver.book.faults import Faults, without_unread
from solver.book.fields import NO_HISTORY, NO_PROGRESS, UNPINNED
from solver.book.names import step_key
from solver.book.records import Amount, Moment, Order, Status, Step
from solver.book.routing.progress import (
    BEGUN,
    children_of,
    pieces_through,
    progress_of,
    reached,
    status_of,
)
from solver.book.routing.routes import Route, Routes
from solver.book.times import amount_of, moment_of
from solver.model import NOBODY, Instance, Mode, Pin, Schedule

_UNTOLD = Step()


class Report(NamedTuple):
    """What the floor says of a step. All but the status may be unknown."""

    status: Status
    machine: str = ""
    actual_start: Moment | None = None
    actual_end: Moment | None = None
    quantity_done: Amount | None = None
    remaining: Amount | None = None
    operator: str = ""


class StepState(NamedTuple):
    """A step of an order, with the rows that tell its work and its progress."""

    order: Order
    work: Step
    progress: Step
    status: Status
    follows: list[int]  # places in its route
    alternatives: tuple[Step, ...] = ()  # all the rows of its work

    @property
    def name(self) -> StepName:
        return self.order.job, self.work.step


def step_states(book: Book) -> dict[str, list[StepState]]:
    """Return every job's whole route, with the steps that are done or held."""
    book = without_unread(book, Faults())
    return {route.order.job: _states(book, route) for route in Routes(book, Faults())}


def _states(book: Book, route: Route) -> list[StepState]:
    told, statuses, parents, _ = progress_of(book, route, route.order.quantity, Faults())
    sheet = book.rows(route.sheet)
    works = (tuple(map(sheet.__getitem__, indices)) for indices in route.steps.values())
    return [
        StepState(route.order, rows[0], row or _UNTOLD, status, follows, rows)
        for rows, row, status, follows in zip(works, told, statuses, parents, strict=True)
    ]


def with_reports(book: Book, reports: Mapping[StepName, Report]) -> Book:
    """A report is fact, so the job's other steps are made to agree with it."""
    states, marks = step_states(book), dict[StepName, dict[str, Any]]()
    by_key = {(job, step_key(label)): report for (job, label), report in reports.items()}
    jobs = {job for job, _ in reports} & states.keys()
    for job in sorted(jobs):
        own = [by_key.get((job, step_key(state.work.step))) for state in states[job]]
        marks |= _marks(states[job], own, book.settings.now or 0)
    reopened = (o._replace(status=None, closed=None) if o.job in jobs else o for o in book.orders)
    return with_marks(replace(book, orders=tuple(reopened)), marks)


def _marks(
    states: list[StepState], reports: list[Report | None], now: Moment
) -> Iterator[tuple[StepName, dict[str, Any]]]:
    told = [(index, report.status) for index, report in enumerate(reports) if report]
    parents, done = [state.follows for state in states], {i for i, s in told if s is Status.DONE}
    behind = reached((index for index, status in told if status in BEGUN), parents)
    ahead = reached({index for index, _ in told} - done, children_of(parents))
    holds = states[0].order.status is Status.HELD and all(s is not Status.OPEN for _, s in told)
    for index, (state, report) in enumerate(zip(states, reports, strict=True)):
        if report is None and state.status is not Status.CANCELLED:
            if index in behind or (index not in ahead and state.status is Status.DONE):
                report = Report(Status.DONE)
            elif index in ahead and state.status in BEGUN:
                report = Report(Status.OPEN)
            elif holds:
                report = Report(Status.HELD)
        if report:
            yield state.name, _fields(state.progress, report) | _history(state, report, now)


def _fields(row: Step, report: Report) -> dict[str, Any]:
    """What was known stays, unless the report outdates it."""
    given = {f: v for f, v in report._asdict().items() if f in NO_PROGRESS and v is not None}
    if report.status is Status.OPEN:
        was_held = row.status is Status.HELD  # then the pieces that were done still are
        kept = {"quantity_done": row.quantity_done, "scrap": row.scrap} if was_held else {}
        return NO_PROGRESS | kept | given | (UNPINNED if row.pinned_start is None else {})
    if report.status is Status.DONE:
        return {"remaining": None} | given
    outdated = ["actual_end", "remaining", *["quantity_done"] * (row.status is Status.DONE)]
    is_elsewhere = report.machine not in ("", row.pinned_machine)
    where = UNPINNED | {"pinned_machine": report.machine} if is_elsewhere else {}
    who = {"pinned_operator": report.operator} if report.operator else {}
    return dict.fromkeys(outdated) | given | where | who


def _history(state: StepState, report: Report, now: Moment) -> dict[str, Any]:
    """Where a report gives no time, its status holds from now."""
    row, is_done = state.progress, report.status is Status.DONE
    if report.status is state.status and status_of(row, None) in (state.status, Status.OPEN):
        return {"ran_on": report.machine} if is_done and report.machine else {}
    times = (
        (report.actual_end, row.actual_end) if is_done else (report.actual_start, row.actual_start)
    )
    is_dateless = report.status in BEGUN and times == (None, None)
    return {
        "since": now if is_dateless else None,
        "ran_on": report.machine * is_done,
        "closed": None,
    }


def with_status_dated(old: Step, new: Step, now: Moment) -> Step:
    """A status that is typed holds from now, and opens a step that an update has closed."""
    if new.status is old.status:
        return new
    return new._replace(**NO_HISTORY)._replace(since=now if new.status in BEGUN else None)


def with_order_status(book: Book, jobs: Iterable[str], status: Status | None) -> Book:
    """Hold, cancel or release whole orders. Their steps keep their progress."""
    book, jobs = with_names_listed(book), set(jobs)
    orders = (
        order._replace(status=status) if order.job in jobs else order for order in book.orders
    )
    return replace(book, orders=tuple(orders))


def as_planned(plan: Schedule, until: int) -> dict[StepName, Report]:
    """Return what the floor would report if it had followed the plan."""
    begun = {op: (plan.mode(op), start) for op, start in enumerate(plan.starts) if start < until}
    return _reports(plan.instance, begun, until)


def _reports(
    instance: Instance, begun: Mapping[int, tuple[Mode, int]], until: int
) -> dict[StepName, Report]:
    reports, clock = {}, instance.clock
    for op, (mode, start) in begun.items():
        work = instance.work(op, mode)
        began = None if instance.origin(op).running else moment_of(clock, start)
        machine = instance.machines[mode.machine].name
        if (end := work.end(start)) <= until:
            report = Report(Status.DONE, machine, began, moment_of(clock, end))
        else:
            left = amount_of(work.left(start, until))
            person = "" if mode.operator == NOBODY else instance.operators[mode.operator].name
            report = Report(Status.RUNNING, machine, began, remaining=left, operator=person)
        reports[step_name(instance, op)] = report
    return reports


def _history_pins(instance: Instance) -> dict[int, Pin]:
    """Release 1 kept what had begun before "now" as pins."""
    pins = enumerate(operation.pin for operation in instance.operations)
    return {op: pin for op, pin in pins if pin and pin.start < instance.now}


def with_history_recorded(book: Book) -> Book:
    """Turn such pins into progress, which can conflict with nothing."""
    instance = compile_book(book).instance
    if instance is None or not (pins := _history_pins(instance)):
        return book
    begun = {op: (instance.operations[op].usable_modes[0], pin.start) for op, pin in pins.items()}
    reports = _reports(instance, begun, instance.now)
    return with_reports(with_marks(book, dict.fromkeys(reports, UNPINNED)), reports)


def without_pins(book: Book) -> Book:
    """Running work stays on its machine."""
    book = with_history_recorded(book)
    pinned = (row for row in book.operations if row.pinned_start is not None or row.pinned_machine)
    return with_marks(
        book,
        {
            row[:2]: {"pinned_start": None} if status_of(row, None) in BEGUN else UNPINNED
            for row in pinned
        },
    )


def without_idle_pins(book: Book) -> Book:
    """Take out the pinned machines that have no start, where the work has not begun."""

    def is_idle(row: Step) -> bool:
        is_open = row.status in (None, Status.OPEN, Status.HELD) and not row.quantity_done
        return is_open and (row.pinned_start, row.actual_start, row.actual_end) == (None,) * 3

    rows = (
        r._replace(pinned_machine="") if r.pinned_machine and is_idle(r) else r
        for r in book.operations
    )
    return replace(book, operations=tuple(rows))


def with_pins_tracked(book: Book) -> Book:
    """Note pinned steps as open, so that a pin which "now" passes is not taken for history."""
    rows = (
        row._replace(status=status_of(row, None))
        if row.pinned_start is not None and not pieces_through(row) and row.closed is None
        else row
        for row in book.operations
    )
    return replace(book, operations=tuple(rows))


def with_now(book: Book, now: Moment) -> Book:
    """Work that is running with no known start has run at least since the last "now"."""
    book, then = with_pins_tracked(with_history_recorded(book)), book.settings.now or 0
    rows = (
        row._replace(since=then)
        if row.status is Status.RUNNING
        and row.actual_start is None
        and row.since is None
        and row.closed is None
        else row
        for row in book.operations
    )
    return replace(book, operations=tuple(rows)).with_settings(now=now)
