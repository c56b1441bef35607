"""Starting just in time: each order's work moves back into the last gaps before its deadline."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Sequence

from solver.analysis.filling import with_gaps_filled
from solver.analysis.open_plan import NO_OP, Gap, OpenPlan, Place
from solver.analysis.order import order_in_time
from solver.analysis.timing import closed_up
from solver.model import Mode, Schedule, overlap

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
        if instance.job_of[op] in waiting
        and not (instance.operations[op].pin or op in frozen or op in plan.loaded)
    ]
    for op in sorted(
        movable, key=lambda op: (-deadlines[instance.job_of[op]], instance.job_of[op])
    ):
        if go_on():
            plan.move_back(op)
    late = plan.schedule()
    return closed_up(late, {op: late.starts[op] for op in instance.opening_steps}, True)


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
        self.deadlines = deadlines

    def _needed_by(self, op: int) -> int:
        """A part with no due date of its own is needed only when its assembly takes it."""
        instance, job = self.instance, self.instance.job_of[op]
        times = [
            overlap.latest_end(instance, link, self.modes.__getitem__, self.starts[link.after])
            for link in self.links_from[op]
        ]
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
            is_overlapped = op in self.sent or self.instance.arrival(op, self.ends) > old.start
            for mode in (
                [old.mode] if is_overlapped else self.choices(op, limit - old.mode.duration)
            ):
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
        """Yield the operation's last place in a gap, if it has one."""
        machine, work = mode.machine, self.instance.work(op, mode)
        set_up = self.setup_end(machine, gap.before, op, self.free_after(gap.before))
        first = max(set_up, self.opens[machine], self.starts[op])
        if gap.after != NO_OP:
            start, setup = self.starts[gap.after], self.setup(machine, op, gap.after)
            hours = self.instance.working_times[machine]
            limit = min(limit, hours.latest_start(start, setup) if setup else start)
        claims, freed = self.claims(op, mode), limit
        while work.is_possible and first + work.duration < limit:
            if (start := work.latest_start(limit, freed)) <= first:
                return
            if not (found := self.in_the_way(claims, work, start)):
                yield Place(work.end(start), start, mode, gap)
                return
            if found[0].is_person:
                freed = min(found[1].start, freed - 1)
            else:
                limit = min(found[1].start, limit - 1)
