"""A plan as a graph: what each operation waits for, and how late it could start."""

from collections.abc import Iterator
from functools import cached_property
from heapq import heapreplace
from operator import itemgetter

from solver.analysis.causes import Cause, Hold
from solver.analysis.order import order_in_time
from solver.model import NOBODY, Schedule

NO_OP = -1


class PlanGraph:
    """Its arcs are the links, and the order on each machine, person and copy of a tool."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.instance = schedule, schedule.instance
        self._bindings: dict[int, Hold] = {}  # the chains of many operations run together

    @cached_property
    def _order(self) -> list[int]:
        return order_in_time(self.schedule)

    @cached_property
    def _person_before(self) -> dict[int, int]:
        """The operation that had an operation's person last, where there is one."""
        found, last = {}, dict[int, int]()
        for op in self._order if self.schedule.operators else ():
            if (person := self.schedule.operators[op]) in last and person != NOBODY:
                found[op] = last[person]
            last[person] = op
        return found

    @cached_property
    def _tool_before(self) -> dict[int, int]:
        """Likewise for its copy: the one free the longest, as only that one can have been late."""
        found, copies = {}, [[(0, NO_OP)] * tool.copies for tool in self.instance.tools]
        for op in self._order if copies else ():
            if (tool := self.instance.operations[op].tool) is not None:
                _, found[op] = heapreplace(copies[tool], (self.schedule.ends[op], op))
        return {op: before for op, before in found.items() if before != NO_OP}

    def binding_constraint(self, op: int) -> Hold:
        """Return what is the last to let an operation start."""
        if op not in self._bindings:
            self._bindings[op] = self._find_binding(op)
        return self._bindings[op]

    def _find_binding(self, op: int) -> Hold:
        if self.instance.operations[op].pin:
            return Hold(Cause.PIN)
        time, cause, other = max(self._constraints(op), key=itemgetter(0))
        start = self.schedule.starts[op]
        if time < start and self.schedule.work(op).next_start(time) < start:
            return Hold(Cause.JUST_IN_TIME if op in self.schedule.held_starts else Cause.CHOICE)
        return Hold(cause, other)

    def waits_for_a_stretch(self, op: int) -> bool:
        """Could the operation have begun sooner, if it were allowed to pause?"""
        if self.instance.operations[op].can_pause:
            return False
        time, work = max(time for time, *_ in self._constraints(op)), self.schedule.work(op)
        return work.together.next_start(time) < work.next_start(time)

    def _constraints(self, op: int) -> Iterator[tuple[int, Cause, int | None]]:
        """Yield when each thing lets the operation start. Of equal times the first is named."""
        schedule, instance, ends = self.schedule, self.instance, self.schedule.ends
        machine, last = schedule.machines[op], schedule.previous.get(op)
        if last is not None:
            yield instance.setup_end(machine, last, op, ends[last]), Cause.MACHINE, last
        for earlier, _, wait in instance.links_into(op):
            is_own = instance.job_of[earlier] == instance.job_of[op]
            yield ends[earlier] + wait, Cause.JOB if is_own else Cause.PART, earlier
        if (before := self._person_before.get(op)) is not None:
            yield schedule.freed(before), Cause.OPERATOR, before
        if (before := self._tool_before.get(op)) is not None:
            yield ends[before], Cause.TOOL, before
        if ready := instance.operations[op].ready:
            yield ready, Cause.WAIT, None
        if earliest := instance.operations[op].earliest_start:
            yield earliest, Cause.EARLIEST_START, None
        if release := instance.release_of(op):
            yield release, Cause.RELEASE, None
        is_idle_now = last is None or ends[last] < instance.now
        if is_idle_now and (set_up := instance.setup_end(machine, last, op, instance.now)):
            yield set_up, Cause.NOW, None
        yield 0, Cause.PLAN_START, None

    def slacks_up_to(self, latest_end: list[int]) -> list[int]:
        """Return how far each operation can slip, keeping pins, every order, and these ends."""
        schedule, operations = self.schedule, self.instance.operations
        latest_freed, slacks = latest_end.copy(), [0] * len(latest_end)
        for op in reversed(self._order):
            start = schedule.starts[op]
            if not operations[op].pin:
                start = schedule.work(op).latest_start(latest_end[op], latest_freed[op])
            slacks[op] = start - schedule.starts[op]
            self._tighten(latest_end, op, start)
            if (before := self._person_before.get(op)) is not None:
                latest_freed[before] = start
        return slacks

    def _tighten(self, latest_end: list[int], op: int, start: int) -> None:
        """Make what an operation waits for end in time for it to start then."""
        schedule, instance = self.schedule, self.instance
        for earlier, _, wait in instance.links_into(op):
            latest_end[earlier] = min(latest_end[earlier], start - wait)
        if (before := self._tool_before.get(op)) is not None:
            latest_end[before] = min(latest_end[before], start)
        if (before := schedule.previous.get(op)) is not None:
            if setup := schedule.setups.get(op):
                start = instance.working_times[schedule.machines[op]].latest_start(start, setup)
            latest_end[before] = min(latest_end[before], start)
