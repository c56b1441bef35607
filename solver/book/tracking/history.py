"""What an export leaves unsaid of work that has begun or ended: when, where and by whom.

The plan that the floor had fills that in, for as long as nothing better is known.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from solver.book.book import Book
from solver.book.compiling.compiler import compile_book
from solver.book.editing.changes import StepName, step_name, with_marks
from solver.book.names import step_key
from solver.book.records import Moment, Status
from solver.book.routing.progress import BEGUN, end_of
from solver.book.times import CellFault, moment_of, ticks_of
from solver.book.tracking.recording import StepState
from solver.model import NOBODY, Clock, Instance, Mode, Schedule

States = Mapping[str, list[StepState]]


class Planned(NamedTuple):
    machine: str
    operator: str
    start: int
    end: int


def planned_steps(plan: Schedule) -> dict[StepName, Planned]:
    instance = plan.instance
    return {
        step_name(instance, op): Planned(
            instance.machines[machine].name,
            plan.needs(op).get("operator", ""),
            plan.starts[op],
            plan.ends[op],
        )
        for op, machine in enumerate(plan.machines)
    }


class Chronicle:
    """Notes what has happened between two values of "now", `then` and `now`, in ticks."""

    def __init__(self, plan: Schedule | None, clock: Clock, then: int, now: int) -> None:
        self.clock, self.then, self.now = clock, then, now
        self.planned = planned_steps(plan) if plan else {}
        self.has_times = plan is not None and plan.instance.clock == clock

    def noted(self, book: Book, before: States, after: States) -> Book:
        """Only what was known as open can be dated. An order that is new brings no history."""
        marks: dict[StepName, dict[str, Any]] = {}
        for job, route in after.items():
            olds = {step_key(state.work.step): state for state in before.get(job, ())}
            latest = self.now
            for state in reversed(route):
                old = olds.get(step_key(state.work.step))
                if fields := self._news(state, old.status if old else None, latest):
                    marks[state.name] = fields
                latest = min(latest, self._begun_by(state, fields))
        return with_marks(book, marks) if marks else book

    def _news(self, state: StepState, was: Status | None, latest: int) -> dict[str, Any]:
        told = state.progress
        if state.status is was or (told.closed is not None and state.status is not Status.DONE):
            return {}
        if state.status is Status.DONE:
            return self._ended(state, latest) if was else {}
        if state.status is Status.RUNNING:
            since = moment_of(self.clock, self.now) if told.actual_start is None else None
            return {"since": since, "ran_on": ""}
        has_stopped = was is Status.RUNNING and told.pinned_start is None
        fields = {"pinned_machine": "", "pinned_operator": ""} if has_stopped else {}
        return fields | {"since": None, "ran_on": ""} if was in BEGUN else {}

    def _ended(self, state: StepState, latest: int) -> dict[str, Any]:
        """It ended as planned if it can have, and else just now. Its wait counts from then."""
        told, planned = state.progress, self.planned.get(state.name)
        is_as_planned = planned and self.has_times and self.then <= planned.end <= latest
        end = planned.end if planned and is_as_planned else latest
        machine = told.pinned_machine or (planned.machine if planned else state.work.machine)
        # An order that just leaves the export may have been deleted, and never run.
        is_ahead = not (planned and self.has_times) or planned.start >= self.now
        has_run = told.status is Status.DONE or state.order.closed is None or not is_ahead
        needs_time = told.actual_end is None or told.closed is not None
        since = moment_of(self.clock, end) if needs_time else None
        return {"since": since, "ran_on": machine * has_run}

    def _begun_by(self, state: StepState, fields: Mapping[str, Any]) -> int:
        told = state.progress._replace(**fields)
        moment: Moment | None = end_of(told) if told.actual_start is None else told.actual_start
        with suppress(CellFault):
            if moment is not None and state.status in BEGUN:
                return max(self.then, ticks_of(self.clock, moment, "actual_start"))
        return self.now

    def staffed(self, book: Book) -> Book:
        """Running work keeps its planned machine and person, unless other running work has them."""
        compiled = compile_book(book)
        if compiled.instance is None:
            return book
        marks: dict[StepName, dict[str, Any]] = {}
        for field, names in _choices(compiled.instance, compiled.running):
            taken = {n for able in names.values() if len(able) == 1 for n in able if able[n]}
            for step, able in names.items():
                name = getattr(self.planned.get(step), field, "")
                if len(able) > 1 and name in able and name not in taken:
                    taken.update([name] * able[name])
                    marks.setdefault(step, {})[f"pinned_{field}"] = name
        return with_marks(book, marks) if marks else book


def _choices(
    instance: Instance, running: Mapping[StepName, tuple[Mode, ...]]
) -> Iterator[tuple[str, dict[StepName, dict[str, bool]]]]:
    """Yield who could do each running step, and whether it would then have them to itself."""
    machines, people = instance.machines, instance.operators
    yield (
        "machine",
        {
            step: {machines[w.machine].name: not machines[w.machine].is_unlimited for w in modes}
            for step, modes in running.items()
        },
    )
    yield (
        "operator",
        {
            step: {
                people[w.operator].name: w.attended == w.duration
                for w in modes
                if w.operator != NOBODY
            }
            for step, modes in running.items()
        },
    )
