"""The rules of a valid schedule, in plain Python that shares nothing with the kernels."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import chain, pairwise
from typing import NamedTuple

from solver.model.instance import Instance
from solver.model.parts import NOBODY
from solver.model.work import Work

Sequences = Sequence[Sequence[int]]
Problems = Iterator[tuple[int, str]]


class Violation(NamedTuple):
    """A broken rule: the operation at fault, and a sentence for the planner."""

    op: int
    message: str


def verify(
    instance: Instance,
    sequences: Sequences,
    starts: Sequence[int],
    ends: Sequence[int],
    operators: Sequence[int] = (),
) -> list[Violation]:
    """List every rule that is broken. `sequences` holds each machine's operations in order."""
    checker = _Checker(instance, sequences, starts, ends, operators)
    return [
        Violation(op, f"{instance.label(op)} {problem}.")
        for rule in checker.rules()
        for op, problem in rule()
    ]


class _Checker:
    def __init__(
        self,
        instance: Instance,
        sequences: Sequences,
        starts: Sequence[int],
        ends: Sequence[int],
        operators: Sequence[int],
    ) -> None:
        self.instance, self.sequences, self.starts, self.ends = instance, sequences, starts, ends
        self.operators = operators or [NOBODY] * len(instance.operations)
        self.time, self.duration = instance.clock.format_time, instance.clock.format_duration
        self.machine_of: list[int | None] = [None] * len(instance.operations)
        for machine, sequence in enumerate(sequences):
            for op in sequence:
                self.machine_of[op] = machine

    def rules(self) -> list[Callable[[], Problems]]:
        if len(self.operators) != len(self.machine_of):
            return [lambda: iter([(0, "is in a plan that lists operators for other work")])]
        return [self.coverage, self.placements, self.links, self.machines, self.people, self.tools]

    def _placed(self) -> Iterator[tuple[int, int]]:
        return ((op, machine) for op, machine in enumerate(self.machine_of) if machine is not None)

    def coverage(self) -> Problems:
        if None in self.machine_of or sum(map(len, self.sequences)) != len(self.machine_of):
            counts = Counter(chain.from_iterable(self.sequences))
            for op in range(len(self.machine_of)):
                if (times := counts[op]) != 1:
                    yield op, f"is scheduled {times} times" if times else "is not scheduled"

    def placements(self) -> Problems:
        rows = zip(self.machine_of, self.starts, self.ends, strict=True)
        for op, (machine, start, end) in enumerate(rows):
            if machine is not None and not self._is_plainly_right(op, machine, start, end):
                yield from self._placement(op, machine, start, end)

    def _is_plainly_right(self, op: int, machine: int, start: int, end: int) -> bool:
        """Most operations of a classic shop need no closer look."""
        operation = self.instance.operations[op]
        return (
            self.instance.working_times[machine].always
            and operation.is_simple
            and self.operators[op] == NOBODY
            and (machine, end - start) in operation.options
            and start >= self.instance.now
        )

    def _placement(self, op: int, machine: int, start: int, end: int) -> Problems:
        """One operation by itself: its machine, length, working time, pin and "now"."""
        instance, time, operation = self.instance, self.time, self.instance.operations[op]
        name = instance.machines[machine].name
        if work := self._work(op, machine):
            yield from self._hours(op, work, name)
        elif operation.duration_on(machine) is None:
            yield op, f"is on {name}, which cannot do it"
        elif 0 <= (person := self.operators[op]) < len(instance.operators):
            yield op, f"is given to {instance.operators[person].name}, who cannot do it on {name}"
        else:
            yield op, "has no operator"
        if (pin := operation.pin) and pin != (machine, start):
            pinned = f"{instance.machines[pin.machine].name} at {time(pin.start)}"
            yield op, f"is on {name} at {time(start)}, but is pinned to {pinned}"
        if pin and operation.pinned_operator not in (NOBODY, self.operators[op]):
            yield op, f"is pinned to {instance.operators[operation.pinned_operator].name}"
        if not pin and instance.now and start < instance.now:
            yield op, f'starts at {time(start)}, before "now" ({time(instance.now)})'

    def _work(self, op: int, machine: int) -> Work | None:
        mode = self.instance.operations[op].mode_with(machine, self.operators[op])
        work = mode and self.instance.work(op, mode)
        return work if work and work.together.weekly_work else None

    def _hours(self, op: int, work: Work, name: str) -> Problems:
        time, start, end = self.time, self.starts[op], self.ends[op]
        if end != (due := work.end(start)):
            needs = f"its {self.duration(work.duration)} on {name}"
            yield op, f"ends at {time(end)}, but from {time(start)} {needs} end at {time(due)}"
        if work.together.next_start(start) != start:
            absent = self._absent(op, work) or name
            yield op, f"starts at {time(start)}, when {absent} is not working"
        elif due - start > work.duration and not self.instance.operations[op].can_pause:
            yield op, f"cannot pause, but from {time(start)} it would have to"

    def _absent(self, op: int, work: Work) -> str:
        """Name the person or the tool, unless it is the machine that does not work."""
        instance, start, tool = self.instance, self.starts[op], self.instance.operations[op].tool
        if work.alone.next_start(start) == start:
            return instance.operators[self.operators[op]].name
        is_at_work = instance.working_times[self.machine_of[op] or 0].next_start(start) == start
        return instance.tools[tool].name if is_at_work and tool is not None else ""

    def links(self) -> Problems:
        instance, time = self.instance, self.time
        for op, _ in self._placed():
            start = self.starts[op]
            if start < (release := instance.release_of(op)):
                is_own = release == instance.operations[op].earliest_start
                what = "earliest start" if is_own else "release"
                yield op, f"starts at {time(start)}, before its {what} at {time(release)}"
            for before, _, wait in instance.links_into(op):
                if start < self.ends[before] + wait and self.machine_of[before] is not None:
                    ends = f"{instance.label_beside(before, op)} ends at {time(self.ends[before])}"
                    then = f" and its wait of {self.duration(wait)} is over" * bool(wait)
                    yield op, f"starts at {time(start)}, before {ends}{then}"

    def machines(self) -> Problems:
        instance, time, starts, ends = self.instance, self.time, self.starts, self.ends
        for machine, sequence in enumerate(instance.queues(self.sequences)):
            name = instance.machines[machine].name
            busy = sequence[0] if sequence else 0  # the operation that ends last so far
            if sequence:
                yield from self._setup(machine, None, sequence[0])
            for before, op in pairwise(sequence):
                if starts[op] < ends[busy]:
                    other = f"{instance.label(busy)} runs there until {time(ends[busy])}"
                    yield op, f"starts on {name} at {time(starts[op])}, while {other}"
                elif instance.setups:
                    yield from self._setup(machine, before, op)
                if ends[op] >= ends[busy]:
                    busy = op

    def _setup(self, machine: int, before: int | None, op: int) -> Problems:
        instance, free = self.instance, 0 if before is None else self.ends[before]
        needed, hours = instance.setup_time(machine, before, op), instance.working_times[machine]
        if not instance.operations[op].pin:
            free = max(free, min(instance.now, self.starts[op]))
        if needed and (room := hours.worked(self.starts[op]) - hours.worked(free)) < needed:
            setup = f"a setup of {self.duration(needed)} on {instance.machines[machine].name}"
            last = instance.machines[machine].family if before is None else instance.label(before)
            yield op, f"needs {setup} after {last}, but has only {self.duration(room)}"

    def people(self) -> Problems:
        stays = defaultdict(list)
        for op, machine in self._placed() if self.instance.operators else ():
            if self.operators[op] != NOBODY and (work := self._work(op, machine)):
                stays[self.operators[op]].append((self.starts[op], work.freed(self.starts[op]), op))
        for person, spans in stays.items():
            yield from self._overlaps(spans, 1, self.instance.operators[person].name)

    def tools(self) -> Problems:
        uses = defaultdict(list)
        for op, _ in self._placed() if self.instance.tools else ():
            if (tool := self.instance.operations[op].tool) is not None:
                uses[self.instance.tools[tool].name, tool].append(
                    (self.starts[op], self.ends[op], op)
                )
        for (name, tool), spans in uses.items():
            copies = self.instance.tools[tool].copies
            yield from self._overlaps(
                spans, copies, f"the last copy of {name}" if copies > 1 else name
            )

    def _overlaps(self, spans: list[tuple[int, int, int]], room: int, name: str) -> Problems:
        busy: list[tuple[int, int]] = []
        for start, end, op in sorted(spans):
            while busy and busy[0][0] <= start:
                heappop(busy)
            if len(busy) >= room:
                until, other = busy[0]
                held = f"{name} is with {self.instance.label(other)} until {self.time(until)}"
                yield op, f"starts at {self.time(start)}, while {held}"
            heappush(busy, (end, op))
