"""Filling idle time: work moves up into any gap where it ends sooner and delays nothing."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator

from solver.analysis.open_plan import NO_OP, Gap, OpenPlan, Place
from solver.analysis.order import order_in_time
from solver.analysis.timing import closed_up
from solver.model import Mode, Schedule, overlap


def with_gaps_filled(
    schedule: Schedule,
    frozen: Collection[int] = (),
    go_on: Callable[[], bool] = lambda: True,
    may_jump: Callable[[int], bool] = lambda start: True,
) -> Schedule:
    """No operation ends later, and changeovers take no longer. Nothing passes `frozen` work.

    The soonest work goes first, so stopping early leaves only the far future as it was. `may_jump`
    is asked before an operation leaves its place in the order, with the start that it would get.
    """
    board, order = _Filler(schedule, frozen), order_in_time(schedule)
    fixed = {*frozen, *schedule.held_starts, *board.loaded}
    movable = [op for op in order if not (schedule.instance.operations[op].pin or op in fixed)]
    has_changed = False
    while sum(board.move_up(op, may_jump) for op in movable if go_on()):
        has_changed = True
        movable.sort(key=board.starts.__getitem__)
    if not has_changed:
        return schedule
    return closed_up(board.schedule(), schedule.held_starts) if board.loaded else board.schedule()


class _Filler(OpenPlan):
    def move_up(self, op: int, may_jump: Callable[[int], bool]) -> bool:
        """Move an operation to the place where it ends soonest, and say if that is another."""
        instance, mode = self.instance, self.modes[op]
        arrival = max(instance.arrival(op, self.ends, self.sent), instance.now)
        if arrival + instance.operations[op].shortest >= self.ends[op]:
            return False
        best = old = self.place_of(op)
        home = old.gap
        self.take_out(op)
        best = in_place = self._sooner(op, mode, home, arrival, best)
        if mode.duration and self.closes_up(mode.machine, home):
            saved = self.added_setup(op, mode.machine, home)
            for other in self.choices(op, best.start):
                for gap in self._gaps(other, arrival, best.end):
                    if self.added_setup(op, other.machine, gap) <= saved:
                        best = self._sooner(op, other, gap, arrival, best)
        if best is not in_place and not may_jump(best.start):
            best = in_place
        self.put(op, best)
        return best is not old

    def _gaps(self, mode: Mode, arrival: int, end: int) -> Iterator[Gap]:
        """Yield the gaps on a machine that are long enough, and that open in time."""
        machine, awaited = mode.machine, self.awaited[mode.machine]
        first = bisect_left(awaited, (max(arrival, self.opens[machine]) + mode.duration, NO_OP))
        for index in range(first, len(awaited)):
            after = awaited[index][1]
            if self.free_after(self.before[after]) + mode.duration >= end:
                return
            if self.idle_before(after) >= mode.duration:
                yield Gap(self.before[after], after)
        yield Gap(self.last[machine], NO_OP)

    def _sooner(self, op: int, mode: Mode, gap: Gap, arrival: int, best: Place) -> Place:
        """Return the operation's first place in a gap if it fits and ends sooner, else `best`."""
        instance, work, claims = self.instance, self.instance.work(op, mode), self.claims(op, mode)
        ready = overlap.ready(instance, op, mode, self.ends, self.sent) if self.sent else arrival
        set_up = self.setup_end(mode.machine, gap.before, op, self.free_after(gap.before))
        start = work.next_start(max(arrival, ready, set_up)) if work.is_possible else best.end
        while start < best.end and (found := self.in_the_way(claims, work, start)):
            start = work.next_start(max(found[1].end, start + 1))
        if start >= best.end or (end := work.end(start)) >= best.end:
            return best
        if op in self.sent and self._sends_late(
            op, overlap.sent_at(instance, op, mode, start, end)
        ):
            return best
        is_in_time = self.is_in_time(mode.machine, op, end, gap.after)
        return Place(end, start, mode, gap) if is_in_time else best

    def _sends_late(self, op: int, sent: int) -> bool:
        overlaps = filter(self.instance.is_overlap, self.links_from[op])
        return any(sent + link.wait > self.starts[link.after] for link in overlaps)
