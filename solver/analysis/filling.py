"""Filling idle time: work moves up into any gap where it ends sooner and delays nothing."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from solver.analysis.order import order_in_time
from solver.model import NOBODY, Mode, Schedule, Work

NO_OP = -1
Bookings = list[tuple[int, int]]  # of one person, or one copy of a tool: from and to, in order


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
    board, order = _Board(schedule, frozen), order_in_time(schedule)
    movable = [op for op in order if not (schedule.instance.operations[op].pin or op in frozen)]
    has_changed = False
    while sum(board.move_up(op, may_jump) for op in movable if go_on()):
        has_changed = True
        movable.sort(key=board.starts.__getitem__)
    return board.schedule() if has_changed else schedule


class _Gap(NamedTuple):
    """The room between two neighbours on a machine. Either may be NO_OP."""

    before: int
    after: int


class _Place(NamedTuple):
    end: int
    start: int
    mode: Mode
    gap: _Gap
    copy: Bookings | None


class _Board:
    """A plan in which one operation at a time is taken out and put back."""

    def __init__(self, schedule: Schedule, frozen: Collection[int]) -> None:
        self.instance = instance = schedule.instance
        self.starts, self.ends = list(schedule.starts), list(schedule.ends)
        self.modes = list(map(schedule.mode, range(len(self.starts))))
        self.before, self.after = [NO_OP] * len(self.starts), [NO_OP] * len(self.starts)
        self.last = [NO_OP] * len(instance.machines)
        # The operations that their machine waits for, each with its start.
        self.awaited: list[list[tuple[int, int]]] = [[] for _ in instance.machines]
        self.people: list[Bookings] = [[] for _ in instance.operators]
        uses = Counter(operation.tool for operation in instance.operations)
        self.copies: dict[int | None, list[Bookings]] = {
            index: [[] for _ in range(tool.copies)]
            for index, tool in enumerate(instance.tools)
            if tool.copies < uses[index]
        }
        self.copy_of: dict[int, Bookings | None] = {}
        self.opens = [0] * len(instance.machines)  # when the frozen work is over
        for op in order_in_time(schedule):
            self._put_back(op, schedule.machines[op], op in frozen)

    def _put_back(self, op: int, machine: int, is_frozen: bool) -> None:
        copies = self.copies.get(self.instance.operations[op].tool, ())
        copy = min(copies, key=lambda bookings: bookings[-1][1] if bookings else 0, default=None)
        gap = _Gap(self.last[machine], NO_OP)
        self._put(op, _Place(self.ends[op], self.starts[op], self.modes[op], gap, copy))
        if is_frozen and not self.instance.machines[machine].is_unlimited:
            self.opens[machine] = self.ends[op]

    def move_up(self, op: int, may_jump: Callable[[int], bool]) -> bool:
        """Move an operation to the place where it ends soonest, and say if that is another."""
        instance, mode = self.instance, self.modes[op]
        arrival = max(instance.arrival(op, self.ends), instance.now)
        choices = instance.operations[op].modes
        if arrival + min(each.duration for each in choices) >= self.ends[op]:
            return False
        home = _Gap(self.before[op], self.after[op])
        best = old = _Place(self.ends[op], self.starts[op], mode, home, self.copy_of.get(op))
        self._take_out(op)
        best = in_place = self._sooner(op, mode, home, arrival, best)
        if mode.duration and self._closes_up(mode.machine, home):
            saved = self._added_setup(op, mode.machine, home)
            for other in (each for each in choices if each.duration):
                for gap in self._gaps(other, arrival, best.end):
                    if self._added_setup(op, other.machine, gap) <= saved:
                        best = self._sooner(op, other, gap, arrival, best)
        if best is not in_place and not may_jump(best.start):
            best = in_place
        self._put(op, best)
        return best is not old

    def _gaps(self, mode: Mode, arrival: int, end: int) -> Iterator[_Gap]:
        """Yield the gaps on a machine that are long enough, and that open in time."""
        machine, awaited = mode.machine, self.awaited[mode.machine]
        first = bisect_left(awaited, (max(arrival, self.opens[machine]) + mode.duration, NO_OP))
        for index in range(first, len(awaited)):
            after = awaited[index][1]
            if self._free_after(self.before[after]) + mode.duration >= end:
                return
            if self._idle_before(after) >= mode.duration:
                yield _Gap(self.before[after], after)
        yield _Gap(self.last[machine], NO_OP)

    def _sooner(self, op: int, mode: Mode, gap: _Gap, arrival: int, best: _Place) -> _Place:
        """Return the operation's first place in a gap if it fits and ends sooner, else `best`."""
        work = self.instance.work(op, mode)
        if not work.is_possible:
            return best
        set_up = self._setup_end(mode.machine, gap.before, op, self._free_after(gap.before))
        person = [] if mode.operator == NOBODY else self.people[mode.operator]
        for copy in self.copies.get(self.instance.operations[op].tool, [None]):
            start = _first_start(work, max(arrival, set_up), person, copy or [], best.end)
            end = work.end(start)
            if end < best.end and self._is_in_time(mode.machine, op, end, gap.after):
                best = _Place(end, start, mode, gap, copy)
        return best

    def _closes_up(self, machine: int, gap: _Gap) -> bool:
        """Is there time for the changeover between two operations that become neighbours?"""
        return self._is_in_time(machine, gap.before, self._free_after(gap.before), gap.after)

    def _is_in_time(self, machine: int, op: int, end: int, after: int) -> bool:
        return after == NO_OP or self._setup_end(machine, op, after, end) <= self.starts[after]

    def _setup_end(self, machine: int, before: int, after: int, free: int) -> int:
        return self.instance.setup_end(machine, None if before == NO_OP else before, after, free)

    def _free_after(self, op: int) -> int:
        return self.instance.now if op == NO_OP else max(self.instance.now, self.ends[op])

    def _setup(self, machine: int, before: int, after: int) -> int:
        if after == NO_OP:
            return 0
        return self.instance.setup_time(machine, None if before == NO_OP else before, after)

    def _added_setup(self, op: int, machine: int, gap: _Gap) -> int:
        with_it = self._setup(machine, gap.before, op) + self._setup(machine, op, gap.after)
        return with_it - self._setup(machine, *gap)

    def _idle_before(self, op: int) -> int:
        machine, before = self.modes[op].machine, self.before[op]
        worked = self.instance.working_times[machine].worked
        room = worked(self.starts[op]) - worked(self._free_after(before))
        return room - self._setup(machine, before, op)

    def _take_out(self, op: int) -> None:
        for bookings, span in self._bookings(op):
            del bookings[bisect_left(bookings, span)]
        machine = self.modes[op].machine
        if not self.instance.machines[machine].is_unlimited:
            self._note_waiting(machine, op, False)
            self._join(machine, self.before[op], self.after[op])

    def _put(self, op: int, place: _Place) -> None:
        self.ends[op], self.starts[op], self.modes[op], gap, self.copy_of[op] = place
        for bookings, span in self._bookings(op):
            insort(bookings, span)
        machine = place.mode.machine
        if self.instance.machines[machine].is_unlimited:
            self.before[op] = self.after[op] = NO_OP
        else:
            self._join(machine, gap.before, op)
            self._join(machine, op, gap.after)

    def _bookings(self, op: int) -> Iterator[tuple[Bookings, tuple[int, int]]]:
        mode, start = self.modes[op], self.starts[op]
        if mode.operator != NOBODY:
            yield self.people[mode.operator], (start, self.instance.work(op, mode).freed(start))
        if (copy := self.copy_of[op]) is not None:
            yield copy, (start, self.ends[op])

    def _join(self, machine: int, before: int, after: int) -> None:
        if before != NO_OP:
            self.after[before] = after
        if after == NO_OP:
            self.last[machine] = before
        else:
            self.before[after] = before
            self._note_waiting(machine, after, self._idle_before(after) > 0)

    def _note_waiting(self, machine: int, op: int, is_awaited: bool) -> None:
        awaited, entry = self.awaited[machine], (self.starts[op], op)
        index = bisect_left(awaited, entry)
        is_listed = awaited[index : index + 1] == [entry]
        awaited[index : index + is_listed] = [entry] * is_awaited

    def schedule(self) -> Schedule:
        instance = self.instance
        sequences: list[list[int]] = [[] for _ in instance.machines]
        for sequence, op in zip(sequences, self.last, strict=True):
            while op != NO_OP:
                sequence.append(op)
                op = self.before[op]
            sequence.reverse()
        for op in sorted(range(len(self.starts)), key=self.starts.__getitem__):
            if instance.machines[machine := self.modes[op].machine].is_unlimited:
                sequences[machine].append(op)
        people = tuple(mode.operator for mode in self.modes if "operators" in instance.features)
        times = tuple(self.starts), tuple(self.ends)
        return Schedule(instance, tuple(map(tuple, sequences)), *times, people)


def _first_start(work: Work, time: int, person: Bookings, copy: Bookings, limit: int) -> int:
    """Return the first start from `time` on at which both are free, or give up at `limit`."""
    start = work.next_start(time)
    while (person or copy) and start < limit:
        needs = (person, work.freed(start)), (copy, work.end(start))
        if (free := max(_free_from(bookings, start, end) for bookings, end in needs)) == start:
            break
        start = work.next_start(free)
    return start


def _free_from(bookings: Bookings, start: int, end: int) -> int:
    """Return the end of the last booking that is in the way of a span, or else its start."""
    index = bisect_left(bookings, (end, 0))
    return max(start, bookings[index - 1][1]) if index else start
