"""Recording what happened on the floor."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from typing import Any, NamedTuple

from solver.book.book import Book
from solver.book.compiling.compiler import compile_book
from solver.book.compiling.resources import Plant
from solver.book.editing.changes import StepName, step_name, with_marks, with_names_listed
from solver.book.faults import Faults, without_unread
from solver.book.fields import NO_HISTORY, NO_PROGRESS, UNPINNED, values_of
from solver.book.names import step_key, whole_and_part
from solver.book.records import Amount, Moment, Order, Status, Step
from solver.book.routing.progress import (
    BEGUN,
    children_of,
    pieces_through,
    reached,
    status_of,
)
from solver.book.routing.routes import Route, Routes
from solver.book.routing.splitting import (
    has_splits,
    in_parts,
    pieces_done,
    progress_in_parts,
    row_of_part,
)
from solver.book.times import amount_of, moment_of
from solver.model import Clock, Instance, Mode, Pin, Schedule, Work
from solver.model.teams import stints_of

_UNTOLD = Step()
_OF_A_PART = (*NO_PROGRESS, *UNPINNED)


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


def step_states(book: Book, by_part: bool = False) -> dict[str, list[StepState]]:
    """Return every job's whole route, with the steps that are done or held.

    With `by_part`, a split step comes as its parts, as it does in a plan.
    """
    book = without_unread(book, Faults())
    routes: Iterable[Route] = Routes(book, Faults())
    if by_part and has_splits(book):
        plant = Plant(book, Clock(), Faults(), ())
        routes = (in_parts(book, route, plant.called, Faults()) for route in routes)
    return {route.order.job: _states(book, route) for route in routes}


def _states(book: Book, route: Route) -> list[StepState]:
    told, statuses, parents, _ = progress_in_parts(book, route, route.order.quantity, Faults())
    sheet = book.rows(route.sheet)
    works = [tuple(map(sheet.__getitem__, indices)) for indices in route.steps.values()]
    for place, key in enumerate(route.steps if route.parts else ()):
        if key in route.parts:
            works[place] = tuple(row_of_part(row, route.parts[key]) for row in works[place])
    return [
        StepState(route.order, rows[0], row or _UNTOLD, status, follows, rows)
        for rows, row, status, follows in zip(works, told, statuses, parents, strict=True)
    ]


def with_reports(book: Book, reports: Mapping[StepName, Report]) -> Book:
    """A report is fact, so the job's other steps are made to agree with it."""
    if has_splits(book):
        book, reports = _with_parts_reported(book, reports)
    states, marks = step_states(book), dict[StepName, dict[str, Any]]()
    by_key = {(job, step_key(label)): report for (job, label), report in reports.items()}
    jobs = {job for job, _ in reports} & states.keys()
    for job in sorted(jobs):
        own = [by_key.get((job, step_key(state.work.step))) for state in states[job]]
        sending = {at for at, state in enumerate(states[job]) if _sends_ahead(state)}
        marks |= _marks(states[job], own, sending, book.settings.now or 0)
    reopened = (o._replace(status=None, closed=None) if o.job in jobs else o for o in book.orders)
    return with_marks(replace(book, orders=tuple(reopened)), marks)


def _sends_ahead(state: StepState) -> bool:
    own = state.progress.send_ahead
    return bool(state.work.send_ahead if own is None else own)


def _with_parts_reported(
    book: Book, reports: Mapping[StepName, Report]
) -> tuple[Book, dict[StepName, Report]]:
    """Note the reports of parts, and put one of the whole step in their place.

    A report of a whole step takes the place of what was known of its parts.
    """
    marks, wholes, now = dict[StepName, dict[str, Any]](), dict(reports), book.settings.now or 0
    for job, states in step_states(book, by_part=True).items():
        for step, group in groupby(states, lambda state: whole_and_part(state.work.step)[0]):
            parts = [state for state in group if state.work.step != step]
            if (job, step) in reports:
                marks |= {state.name: NO_PROGRESS | UNPINNED for state in parts}
            elif any(state.name in reports for state in parts):
                rows = [_part_told(state, wholes.pop(state.name, None), now) for state in parts]
                marks |= {
                    s.name: values_of(r, _OF_A_PART) for s, r in zip(parts, rows, strict=True)
                }
                wholes[job, step] = _summary(rows)
    return with_marks(book, marks), wholes


def _part_told(state: StepState, report: Report | None, now: Moment) -> Step:
    row = state.progress._replace(quantity=state.work.quantity)
    if report is None:
        return row._replace(status=state.status if state.status in BEGUN else None)
    return row._replace(**_fields(row, report) | _history(state, report, now))


def _summary(parts: list[Step]) -> Report:
    statuses = {status_of(part, part.quantity) for part in parts}
    starts, ends = [p.actual_start for p in parts], [p.actual_end for p in parts]
    start = min((each for each in starts if isinstance(each, datetime)), default=None)
    if statuses == {Status.DONE}:
        end = max((each for each in ends if isinstance(each, datetime)), default=None)
        return Report(Status.DONE, actual_start=start, actual_end=end)
    if statuses.isdisjoint(BEGUN):
        return Report(Status.HELD if Status.HELD in statuses else Status.OPEN)
    return Report(Status.RUNNING, "", start, quantity_done=sum(map(pieces_done, parts)))


def _marks(
    states: list[StepState], reports: list[Report | None], sending: set[int], now: Moment
) -> Iterator[tuple[StepName, dict[str, Any]]]:
    """A step that is `sending` pieces ahead may still be running while the next one is."""
    told = [(index, report.status) for index, report in enumerate(reports) if report]
    parents, done = [state.follows for state in states], {i for i, s in told if s is Status.DONE}
    running = {index for index, status in told if status is Status.RUNNING}
    feeding = reached(running, [[p for p in each if p in sending] for each in parents])
    behind = reached(done | {p for index in feeding for p in parents[index]} - feeding, parents)
    ahead = reached({index for index, _ in told} - done, children_of(parents))
    fed = reached(running, [each * (at in sending) for at, each in enumerate(children_of(parents))])
    holds = states[0].order.status is Status.HELD and all(s is not Status.OPEN for _, s in told)
    for index, (state, report) in enumerate(zip(states, reports, strict=True)):
        if report is None and state.status is not Status.CANCELLED:
            if index in behind or (index not in ahead and state.status is Status.DONE):
                report = Report(Status.DONE)
            elif index in feeding | fed and state.status is Status.RUNNING:
                continue
            elif index in feeding:
                report = Report(Status.RUNNING)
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
    begun = (op for op, start in enumerate(plan.starts) if start < until)
    runs = {op: (plan.mode(op), plan.work(op), plan.starts[op]) for op in begun}
    return _reports(plan.instance, runs, until)


def _reports(
    instance: Instance, begun: Mapping[int, tuple[Mode, Work, int]], until: int
) -> dict[StepName, Report]:
    reports, clock = {}, instance.clock
    for op, (mode, work, start) in begun.items():
        began = None if instance.origin(op).running else moment_of(clock, start)
        machine = instance.machines[mode.machine].name
        if (end := work.end(start)) <= until:
            report = Report(Status.DONE, machine, began, moment_of(clock, end))
        else:
            turns = (stints_of(instance, work, relay, start) for relay in mode.team)
            there = ([each for each in stints if each.start <= until][-1] for stints in turns)
            people = " + ".join(instance.operators[each.operator].name for each in there)
            left = amount_of(work.left(start, until))
            report = Report(Status.RUNNING, machine, began, remaining=left, operator=people)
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
    modes = {op: instance.operations[op].usable_modes[0] for op in pins}
    begun = {op: (mode, instance.work(op, mode), pins[op].start) for op, mode in modes.items()}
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
