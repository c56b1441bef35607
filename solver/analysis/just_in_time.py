"""Starting just in time: each order's work moves back into the last gaps before its deadline."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

from solver.analysis.filling import with_gaps_filled
from solver.analysis.open_plan import NO_OP, Bookings, Gap, OpenPlan, Place, in_the_way
from solver.analysis.order import order_in_time
from solver.analysis.timing import place_in_order
from solver.model import Link, Mode, Schedule, Work

SETUP_PRICE = 8  # a changeover is only worth adding for a start that is so many times as much later


def just_in_time(
    schedule: Schedule,
    deadlines: Sequence[int],
    frozen: Collection[int] = (),
    go_on: Callable[[], bool] = lambda: True,
) -> Schedule:
    """No job ends after its deadline, unless it did. Orders that have begun are not held back.

    Only an order's first step is held back. Its other steps then move up, and last the first ones
    follow them again, which closes the gaps within the order.
    """
    deadlines = list(map(max, deadlines, schedule.completions()))
    plan = with_gaps_filled(_postponed(schedule, deadlines, frozen, go_on), frozen, go_on)
    return _postponed(plan, plan.completions(), frozen, go_on)


def _postponed(
    schedule: Schedule, deadlines: Sequence[int], frozen: Collection[int], go_on: Callable[[], bool]
) -> Schedule:
    instance, plan = schedule.instance, _Postponer(schedule, deadlines, frozen)
    waiting = {instance.job_of[op] for op in instance.opening_steps}
    movable = [
        op
        for op in reversed(order_in_time(schedule))
        if instance.job_of[op] in waiting and not (instance.operations[op].pin or op in frozen)
    ]
    for op in sorted(
        movable, key=lambda op: (-deadlines[instance.job_of[op]], instance.job_of[op])
    ):
        if go_on():
            plan.move_back(op)
    late = plan.schedule()
    held = {op: late.starts[op] for op in instance.opening_steps}
    people = list(map(late.operator_of, range(len(late.starts))))
    return place_in_order(instance, order_in_time(late), late.machines, people, held)


def releases(schedule: Schedule) -> list[int]:
    """Return the first operation of each order that is still to be released, soonest first."""
    instance, firsts = schedule.instance, dict[int, int]()
    for op in sorted(instance.opening_steps, key=schedule.starts.__getitem__):
        firsts.setdefault(instance.job_of[op], op)
    return list(firsts.values())


class _Postponer(OpenPlan):
    def __init__(
        self, schedule: Schedule, deadlines: Sequence[int], frozen: Collection[int]
    ) -> None:
        super().__init__(schedule, frozen)
        self.deadlines, self.links_from = deadlines, defaultdict[int, list[Link]](list)
        for op in range(len(self.starts)):
            for link in self.instance.links_into(op):
                self.links_from[link.before].append(link)

    def _needed_by(self, op: int) -> int:
        """A part with no due date of its own is needed only when its assembly takes it."""
        instance, job = self.instance, self.instance.job_of[op]
        times = [self.starts[after] - wait for _, after, wait in self.links_from[op]]
        if instance.jobs[job].due is not None or not times:
            times.append(self.deadlines[job] - instance.operations[op].wait)
        return min(times)

    def move_back(self, op: int) -> None:
        """Move an operation to the place where it starts latest."""
        old, limit = self.place_of(op), self._needed_by(op)
        if limit <= old.end:
            return
        self.take_out(op)
        places = [old, *self._last_places(op, old.mode, old.gap, limit)]
        if old.mode.duration and self.closes_up(old.mode.machine, old.gap):
            for mode in (each for each in self.instance.operations[op].modes if each.duration):
                places += self._last_elsewhere(op, mode, limit)

        def worth(place: Place) -> int:
            return place.start - SETUP_PRICE * self.added_setup(op, place.mode.machine, place.gap)

        best = max((each for each in places if each is old or each.start > old.start), key=worth)
        self.put(op, best)

    def _last_elsewhere(self, op: int, mode: Mode, limit: int) -> list[Place]:
        for gap in self._gaps(mode.machine, self.starts[op] + mode.duration, limit):
            if places := list(self._last_places(op, mode, gap, limit)):
                return places
        return []

    def _gaps(self, machine: int, earliest: int, limit: int) -> Iterator[Gap]:
        """Yield the gaps on a machine that reach into a span of time, from the last one back."""
        awaited = self.awaited[machine]
        yield Gap(self.last[machine], NO_OP)
        last = min(bisect_left(awaited, (limit, NO_OP)), len(awaited) - 1)
        for index in range(last, bisect_left(awaited, (earliest, NO_OP)) - 1, -1):
            yield Gap(self.before[after := awaited[index][1]], after)

    def _last_places(self, op: int, mode: Mode, gap: Gap, limit: int) -> Iterator[Place]:
        """Yield the operation's last place in a gap, with each copy of its tool that has one."""
        machine, work = mode.machine, self.instance.work(op, mode)
        set_up = self.setup_end(machine, gap.before, op, self.free_after(gap.before))
        first = max(set_up, self.opens[machine], self.starts[op])
        if gap.after != NO_OP:
            start, setup = self.starts[gap.after], self.setup(machine, op, gap.after)
            hours = self.instance.working_times[machine]
            limit = min(limit, hours.latest_start(start, setup) if setup else start)
        for copy in self.copies_for(op) if work.is_possible else ():
            last = _last_start(work, first, limit, self.bookings_of(mode.operator), copy or [])
            if last is not None:
                yield Place(work.end(last), last, mode, gap, copy)


def _last_start(work: Work, first: int, end: int, person: Bookings, copy: Bookings) -> int | None:
    """Return the last start after `first` from which both are free, and the work ends in time."""
    freed = end
    while first + work.duration < end and first < (start := work.latest_start(end, freed)):
        if taken := in_the_way(person, start, work.freed(start)):
            freed = taken[0]
        elif taken := in_the_way(copy, start, work.end(start)):
            end = taken[0]
        else:
            return start
    return None
