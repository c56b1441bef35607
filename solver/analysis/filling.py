"""Filling idle time: work moves up into any gap where it ends sooner and delays nothing."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator

from solver.analysis.open_plan import NO_OP, Bookings, Gap, OpenPlan, Place, in_the_way
from solver.analysis.order import order_in_time
from solver.model import Mode, Schedule, Work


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
    fixed = {*frozen, *schedule.held_starts}
    movable = [op for op in order if not (schedule.instance.operations[op].pin or op in fixed)]
    has_changed = False
    while sum(board.move_up(op, may_jump) for op in movable if go_on()):
        has_changed = True
        movable.sort(key=board.starts.__getitem__)
    return board.schedule() if has_changed else schedule


class _Filler(OpenPlan):
    def move_up(self, op: int, may_jump: Callable[[int], bool]) -> bool:
        """Move an operation to the place where it ends soonest, and say if that is another."""
        instance, mode = self.instance, self.modes[op]
        arrival = max(instance.arrival(op, self.ends), instance.now)
        choices = instance.operations[op].modes
        if arrival + min(each.duration for each in choices) >= self.ends[op]:
            return False
        best = old = self.place_of(op)
        home = old.gap
        self.take_out(op)
        best = in_place = self._sooner(op, mode, home, arrival, best)
        if mode.duration and self.closes_up(mode.machine, home):
            saved = self.added_setup(op, mode.machine, home)
            for other in (each for each in choices if each.duration):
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
        work = self.instance.work(op, mode)
        if not work.is_possible:
            return best
        set_up = self.setup_end(mode.machine, gap.before, op, self.free_after(gap.before))
        person = self.bookings_of(mode.operator)
        for copy in self.copies_for(op):
            start = _first_start(work, max(arrival, set_up), person, copy or [], best.end)
            end = work.end(start)
            if end < best.end and self.is_in_time(mode.machine, op, end, gap.after):
                best = Place(end, start, mode, gap, copy)
        return best


def _first_start(work: Work, time: int, person: Bookings, copy: Bookings, limit: int) -> int:
    """Return the first start from `time` on at which both are free, or give up at `limit`."""
    start = work.next_start(time)
    while (person or copy) and start < limit:
        taken = in_the_way(person, start, work.freed(start))
        if not (taken := taken or in_the_way(copy, start, work.end(start))):
            break
        start = work.next_start(taken[1])
    return start
