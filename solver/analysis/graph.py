"""A plan as a graph: what each operation waits for, and how late it could start."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from operator import itemgetter

from solver.analysis.causes import Cause, Hold
from solver.analysis.order import order_in_time
from solver.model import Schedule, overlap
from solver.model.claims import Claim, Holders, capacities, claims_of, name_of
from solver.model.loads import mates_in


class PlanGraph:
    """Its arcs are the links, and the order on each machine, person and copy of a tool."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.instance = schedule, schedule.instance
        self._bindings: dict[int, Hold] = {}  # the chains of many operations run together

    @cached_property
    def _order(self) -> list[int]:
        return order_in_time(self.schedule)

    @cached_property
    def _awaited(self) -> dict[int, list[tuple[Claim, int]]]:
        """For the first of each load, the operations that must give up a person or a tool."""
        schedule, instance = self.schedule, self.instance
        found = defaultdict[int, list[tuple[Claim, int]]](list)
        holders = list(map(Holders, capacities(instance)))
        for op in self._order if holders else ():
            first, *mates = schedule.load_of(op)
            for claim in claims_of(instance, op, schedule.mode(op), mates) if op == first else ():
                held = holders[claim.resource]
                found[op] += ((claim, other) for _, other, _ in held.awaited(claim.amount))
                held.add(op, claim.amount, self._released(claim, op))
        return dict(found)

    def _released(self, claim: Claim, op: int) -> int:
        return self.schedule.freed(op) if claim.is_person else self.schedule.ends[op]

    def awaited_name(self, op: int, cause: Cause, other: int | None) -> str:
        """Name the person or the tool for which an operation waits."""
        awaited = self._awaited[self.schedule.load_of(op)[0]]
        claim = next(c for c, o in awaited if (_cause_of(c), o) == (cause, other))
        return name_of(self.instance, claim.resource)

    def binding_constraint(self, op: int) -> Hold:
        """Return what is the last to let an operation start."""
        if op not in self._bindings:
            self._bindings[op] = self._find_binding(op)
        return self._bindings[op]

    def _find_binding(self, op: int) -> Hold:
        if any(self.instance.operations[each].pin for each in self.schedule.load_of(op)):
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

    def _constraints(
        self, op: int, with_mates: bool = True
    ) -> Iterator[tuple[int, Cause, int | None]]:
        """Yield when each thing lets the operation start. Of equal times the first is named."""
        schedule, instance, ends = self.schedule, self.instance, self.schedule.ends
        machine, last = schedule.machines[op], schedule.previous.get(op)
        if last is not None:
            yield instance.setup_end(machine, last, op, ends[last]), Cause.MACHINE, last
        for link in instance.links_into(op):
            is_own = instance.job_of[link.before] == instance.job_of[op]
            time = overlap.let_in(instance, link, schedule.mode(op), ends, schedule.sent)
            yield time, Cause.JOB if is_own else Cause.PART, link.before
        for claim, other in self._awaited.get(schedule.load_of(op)[0], ()):
            yield self._released(claim, other), _cause_of(claim), other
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
        if with_mates:
            for mate in mates_in(schedule.load_of(op), op):
                time = max(time for time, *_ in self._constraints(mate, with_mates=False))
                yield time, Cause.LOAD, mate

    def slacks_up_to(self, latest_end: list[int]) -> list[int]:
        """Return how far each operation can slip, keeping pins, every order, and these ends."""
        schedule, operations = self.schedule, self.instance.operations
        latest_freed, slacks = latest_end.copy(), [0] * len(latest_end)
        for first in reversed(self._order):
            if (load := schedule.load_of(first))[0] != first:
                continue
            start, end = schedule.starts[first], min(map(latest_end.__getitem__, load))
            if not any(operations[op].pin for op in load):
                start = max(start, schedule.work(first).latest_start(end, latest_freed[first]))
            for op in load:
                slacks[op] = start - schedule.starts[op]
                self._tighten(latest_end, op, start)
            for claim, other in self._awaited.get(first, ()):
                latest = latest_freed if claim.is_person else latest_end
                latest[other] = min(latest[other], start)
        return slacks

    def _tighten(self, latest_end: list[int], op: int, start: int) -> None:
        """Make an operation's links and its machine be in time for it to start then."""
        schedule, instance = self.schedule, self.instance
        for link in instance.links_into(op):
            needed = overlap.latest_end(instance, link, schedule.mode, start)
            latest_end[link.before] = min(latest_end[link.before], needed)
        if (before := schedule.previous.get(op)) is not None:
            if setup := schedule.setups.get(op):
                start = instance.working_times[schedule.machines[op]].latest_start(start, setup)
            latest_end[before] = min(latest_end[before], start)


def _cause_of(claim: Claim) -> Cause:
    return Cause.OPERATOR if claim.is_person else Cause.TOOL
