"""The rules of a valid schedule, in plain Python that shares nothing with the kernels."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.model.instance import Instance

Sequences = Sequence[Sequence[int]]


class Violation(NamedTuple):
    """A broken rule: the operation at fault, and a sentence for the planner."""

    op: int
    message: str


def verify(
    instance: Instance, sequences: Sequences, starts: Sequence[int], ends: Sequence[int]
) -> list[Violation]:
    """List every rule that is broken. `sequences` holds each machine's operations in order."""
    checker = _Checker(instance, sequences, starts, ends)
    return [
        Violation(op, f"{instance.label(op)} {problem}.")
        for rule in (checker.coverage, checker.placements, checker.routes, checker.machines)
        for op, problem in rule()
    ]


class _Checker:
    def __init__(
        self, instance: Instance, sequences: Sequences, starts: Sequence[int], ends: Sequence[int]
    ) -> None:
        self.instance, self.sequences, self.starts, self.ends = instance, sequences, starts, ends
        self.count = Counter(op for sequence in sequences for op in sequence)
        self.time = instance.clock.format_time
        self.duration = instance.clock.format_duration

    def coverage(self) -> Iterator[tuple[int, str]]:
        for op in range(len(self.instance.operations)):
            if (count := self.count[op]) != 1:
                yield op, f"is scheduled {count} times" if count else "is not scheduled"

    def placements(self) -> Iterator[tuple[int, str]]:
        """Each operation by itself: its machine, length, working time, pin and "now"."""
        instance, time = self.instance, self.time
        for machine, sequence in enumerate(self.sequences):
            name, hours = instance.machines[machine].name, instance.working_times[machine]
            for op in sequence:
                operation, start, end = instance.operations[op], self.starts[op], self.ends[op]
                duration = operation.duration_on(machine)
                if duration is None:
                    yield op, f"is on {name}, which cannot do it"
                elif end != hours.end(start, duration):
                    needs = f"its {self.duration(duration)} on {name}"
                    due = time(hours.end(start, duration))
                    yield op, f"ends at {time(end)}, but from {time(start)} {needs} end at {due}"
                if not hours.always and hours.next_start(start) != start:
                    yield op, f"starts at {time(start)}, when {name} is not working"
                if (pin := operation.pin) and pin != (machine, start):
                    pinned = f"{instance.machines[pin.machine].name} at {time(pin.start)}"
                    yield op, f"is on {name} at {time(start)}, but is pinned to {pinned}"
                if not pin and instance.now and start < instance.now:
                    yield op, f'starts at {time(start)}, before "now" ({time(instance.now)})'

    def routes(self) -> Iterator[tuple[int, str]]:
        instance, time = self.instance, self.time
        for index, job in enumerate(instance.jobs):
            route = [op for op in instance.route(index) if op in self.count]
            if route and (start := self.starts[route[0]]) < job.release:
                yield (
                    route[0],
                    f"starts at {time(start)}, before its release at {time(job.release)}",
                )
            for before, op in pairwise(route):
                if self.starts[op] < self.ends[before]:
                    earlier = f"step {instance.step_of(before)} ends at {time(self.ends[before])}"
                    yield op, f"starts at {time(self.starts[op])}, before {earlier}"

    def machines(self) -> Iterator[tuple[int, str]]:
        instance, time = self.instance, self.time
        for machine, sequence in enumerate(self.sequences):
            name = instance.machines[machine].name
            busy = sequence[0] if sequence else 0  # the operation that ends last so far
            for before, op in pairwise(sequence):
                if self.starts[op] < self.ends[busy]:
                    other = f"{instance.label(busy)} runs there until {time(self.ends[busy])}"
                    yield op, f"starts on {name} at {time(self.starts[op])}, while {other}"
                elif instance.setups and (problem := self._setup(machine, before, op)):
                    yield op, problem
                if self.ends[op] >= self.ends[busy]:
                    busy = op

    def _setup(self, machine: int, before: int, op: int) -> str:
        instance = self.instance
        needed, hours = instance.setup_time(machine, before, op), instance.working_times[machine]
        free = self.ends[before]
        if not instance.operations[op].pin:
            free = max(free, min(instance.now, self.starts[op]))
        room = hours.worked(self.starts[op]) - hours.worked(free)
        if room >= needed:
            return ""
        return (
            f"needs a setup of {self.duration(needed)} on {instance.machines[machine].name} "
            f"after {instance.label(before)}, but has only {self.duration(room)}"
        )
