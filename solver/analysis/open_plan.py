"""A plan in which one operation at a time is taken out, and put back into some gap."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from solver.analysis.order import order_in_time
from solver.model import NOBODY, Mode, Schedule

NO_OP = -1
Bookings = list[tuple[int, int]]  # of one person, or one copy of a tool: from and to, in order


class Gap(NamedTuple):
    """The room between two neighbours on a machine. Either may be NO_OP."""

    before: int
    after: int


class Place(NamedTuple):
    end: int
    start: int
    mode: Mode
    gap: Gap
    copy: Bookings | None


class OpenPlan:
    """No other operation changes its times meanwhile."""

    def __init__(self, schedule: Schedule, frozen: Collection[int]) -> None:
        self.instance = instance = schedule.instance
        self.is_just_in_time = schedule.is_just_in_time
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
        gap = Gap(self.last[machine], NO_OP)
        self.put(op, Place(self.ends[op], self.starts[op], self.modes[op], gap, copy))
        if is_frozen and not self.instance.machines[machine].is_unlimited:
            self.opens[machine] = self.ends[op]

    def place_of(self, op: int) -> Place:
        gap = Gap(self.before[op], self.after[op])
        return Place(self.ends[op], self.starts[op], self.modes[op], gap, self.copy_of.get(op))

    def copies_for(self, op: int) -> Sequence[Bookings | None]:
        return self.copies.get(self.instance.operations[op].tool, [None])

    def bookings_of(self, person: int) -> Bookings:
        return [] if person == NOBODY else self.people[person]

    def closes_up(self, machine: int, gap: Gap) -> bool:
        """Is there time for the changeover between two operations that become neighbours?"""
        return self.is_in_time(machine, gap.before, self.free_after(gap.before), gap.after)

    def is_in_time(self, machine: int, op: int, end: int, after: int) -> bool:
        return after == NO_OP or self.setup_end(machine, op, after, end) <= self.starts[after]

    def setup_end(self, machine: int, before: int, after: int, free: int) -> int:
        return self.instance.setup_end(machine, None if before == NO_OP else before, after, free)

    def free_after(self, op: int) -> int:
        return self.instance.now if op == NO_OP else max(self.instance.now, self.ends[op])

    def setup(self, machine: int, before: int, after: int) -> int:
        if after == NO_OP:
            return 0
        return self.instance.setup_time(machine, None if before == NO_OP else before, after)

    def added_setup(self, op: int, machine: int, gap: Gap) -> int:
        with_it = self.setup(machine, gap.before, op) + self.setup(machine, op, gap.after)
        return with_it - self.setup(machine, *gap)

    def idle_before(self, op: int) -> int:
        machine, before = self.modes[op].machine, self.before[op]
        worked = self.instance.working_times[machine].worked
        room = worked(self.starts[op]) - worked(self.free_after(before))
        return room - self.setup(machine, before, op)

    def take_out(self, op: int) -> None:
        for bookings, span in self._bookings(op):
            del bookings[bisect_left(bookings, span)]
        machine = self.modes[op].machine
        if not self.instance.machines[machine].is_unlimited:
            self._note_waiting(machine, op, False)
            self._join(machine, self.before[op], self.after[op])

    def put(self, op: int, place: Place) -> None:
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
            self._note_waiting(machine, after, self.idle_before(after) > 0)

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
        return Schedule(
            instance, tuple(map(tuple, sequences)), *times, people, self.is_just_in_time
        )


def in_the_way(bookings: Bookings, start: int, end: int) -> tuple[int, int] | None:
    """Return the last booking that overlaps a span."""
    index = bisect_left(bookings, (end, 0))
    return bookings[index - 1] if index and bookings[index - 1][1] > start else None
