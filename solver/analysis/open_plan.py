"""A plan in which one operation at a time is taken out, and put back into some gap."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from solver.analysis.order import order_in_time
from solver.analysis.usage import Usage
from solver.model import WHOLE, Interval, Link, Mode, Schedule, Work, overlap
from solver.model.claims import Claim, capacities, claims_of
from solver.model.teams import at_work, manned

NO_OP = -1


class Gap(NamedTuple):
    """The room between two neighbours on a machine. Either may be NO_OP."""

    before: int
    after: int


class Place(NamedTuple):
    end: int
    start: int
    mode: Mode
    gap: Gap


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
        self.usages, self.sent = list(map(Usage, capacities(instance))), dict(schedule.sent)
        self.opens = [0] * len(instance.machines)  # when the frozen work is over
        self.loaded = {op for load in schedule.loads for op in load}  # which stay where they are
        for op in order_in_time(schedule):
            self._put_back(schedule, op, op in frozen)

    @cached_property
    def links_from(self) -> defaultdict[int, list[Link]]:
        links = defaultdict[int, list[Link]](list)
        for op in range(len(self.starts)):
            for link in self.instance.links_into(op):
                links[link.before].append(link)
        return links

    def _put_back(self, schedule: Schedule, op: int, is_frozen: bool) -> None:
        (first, *mates), machine = schedule.load_of(op), schedule.machines[op]
        self._link(op, machine, Gap(self.last[machine], NO_OP))
        if op == first:
            self._book(op, 1, mates)
        if is_frozen and not self.instance.machines[machine].is_unlimited:
            self.opens[machine] = self.ends[op]

    def place_of(self, op: int) -> Place:
        gap = Gap(self.before[op], self.after[op])
        return Place(self.ends[op], self.starts[op], self.modes[op], gap)

    def choices(self, op: int, time: int) -> list[Mode]:
        """Return an operation's modes that take time, with teams that are free then if any are."""

        def is_busy(person: int) -> bool:
            return bool(self.usages[person].in_the_way(time, time + self.modes[op].duration, WHOLE))

        modes = (each for each in self.instance.operations[op].modes if each.duration)
        return [each for mode in modes for each in manned(self.instance, op, mode, is_busy)]

    def claims(self, op: int, mode: Mode, mates: Sequence[int] = ()) -> list[Claim]:
        return claims_of(self.instance, op, mode, mates) if self.usages else []

    def in_the_way(
        self, claims: list[Claim], work: Work, start: int
    ) -> tuple[Claim, Interval] | None:
        """Return one of the claims that cannot be met from a start, and the time for which not."""
        for claim in claims:
            end = work.freed(start) if claim.is_person else work.end(start)
            if taken := self.usages[claim.resource].in_the_way(start, end, claim.amount):
                return claim, taken
        return None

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
        self._book(op, -1)
        machine = self.modes[op].machine
        if not self.instance.machines[machine].is_unlimited:
            self._note_waiting(machine, op, False)
            self._join(machine, self.before[op], self.after[op])

    def put(self, op: int, place: Place) -> None:
        end, start, mode, gap = place
        self.ends[op], self.starts[op] = end, start
        self.modes[op] = at_work(self.instance, op, mode, start)
        if op in self.sent:
            self.sent[op] = overlap.sent_at(self.instance, op, mode, start, end)
        self._book(op, 1)
        self._link(op, mode.machine, gap)

    def _link(self, op: int, machine: int, gap: Gap) -> None:
        if self.instance.machines[machine].is_unlimited:
            self.before[op] = self.after[op] = NO_OP
        else:
            self._join(machine, gap.before, op)
            self._join(machine, op, gap.after)

    def _book(self, op: int, sign: int, mates: Sequence[int] = ()) -> None:
        mode, start = self.modes[op], self.starts[op]
        for resource, amount, is_person in self.claims(op, mode, mates):
            end = self.instance.work(op, mode, mates).freed(start) if is_person else self.ends[op]
            self.usages[resource].add(start, end, sign * amount)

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
        teams = tuple((op, mode.team) for op, mode in enumerate(self.modes) if mode.has_team)
        queues = tuple(map(tuple, sequences))
        return Schedule(instance, queues, *times, people, self.is_just_in_time, teams)
