"""Pinning, setting "now", and finding the pins that cannot hold."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from heapq import nsmallest
from itertools import chain, pairwise, takewhile

from solver.analysis.gaps import Gaps
from solver.analysis.order import order_by
from solver.model import (
    NOBODY,
    InputError,
    Instance,
    Interval,
    Offer,
    Pin,
    Placer,
    Schedule,
    Violation,
)


class PinError(InputError):
    """Pins that cannot hold. `ops` are the pinned operations to look at."""

    ops: frozenset[int] = frozenset()

    @classmethod
    def of(cls, violations: list[Violation]) -> "PinError":
        error = cls(*(f"{violation.message} Unpin it, or make room." for violation in violations))
        error.ops = frozenset(violation.op for violation in violations)
        return error


def with_pins(
    instance: Instance, pins: Mapping[int, Pin | None], operators: Mapping[int, int] | None = None
) -> Instance:
    """Return the instance with these pins set, or taken out where they are None.

    Those that are among `operators` keep that person too.
    """
    jobs, people = list(instance.jobs), operators or {}
    for job in {instance.job_of[op] for op in pins}:
        operations = tuple(
            replace(instance.operations[op], pin=pins[op], pinned_operator=people.get(op, NOBODY))
            if op in pins
            else instance.operations[op]
            for op in instance.route(job)
        )
        jobs[job] = replace(jobs[job], operations=operations)
    return replace(instance, jobs=tuple(jobs))


def pin(schedule: Schedule, ops: Iterable[int]) -> Schedule:
    """Return the same plan with these operations pinned where they are."""
    pins = {op: Pin(schedule.machines[op], schedule.starts[op]) for op in ops}
    people = {op: schedule.operator_of(op) for op in pins}
    return replace(schedule, instance=with_pins(schedule.instance, pins, people))


def begun_before(schedule: Schedule, time: int) -> list[int]:
    """Return the operations that start, or whose setup starts, before `time`."""
    return [op for op in range(len(schedule.starts)) if schedule.setup_start(op) < time]


def set_now(schedule: Schedule, now: int) -> Schedule:
    """Return the same plan with "now" set, and finished and running work pinned."""
    pinned = pin(schedule, begun_before(schedule, now))
    return replace(pinned, instance=replace(pinned.instance, now=now))


def pin_faults(instance: Instance) -> list[Violation]:
    """Name the pins that no schedule can keep. The others may still be too tight together."""
    if "pins" not in instance.features:
        return []
    time, sequences = instance.clock.format_time, _pinned_sequences(instance)
    faults = []
    checks = _route_faults, _machine_faults, _pause_faults, _crew_faults
    for op, reason in chain(*(check(instance, sequences) for check in checks)):
        machine, start = _pin_of(instance, op)
        place = f"{instance.machines[machine].name} at {time(start)}"
        faults.append(Violation(op, f"{instance.label(op)} is pinned to {place}, but {reason}."))
    return faults


def _pin_of(instance: Instance, op: int) -> Pin:
    found = instance.operations[op].pin
    assert found is not None
    return found


def _pinned_end(instance: Instance, op: int) -> int:
    """Return the end with the quickest person."""
    start, modes = _pin_of(instance, op).start, instance.operations[op].usable_modes
    works = (instance.work(op, mode) for mode in modes)
    return min((work.end(start) for work in works if work.is_possible), default=start)


def _pinned_sequences(instance: Instance) -> list[list[int]]:
    sequences: list[list[int]] = [[] for _ in instance.machines]
    pinned = [op for op, operation in enumerate(instance.operations) if operation.pin]
    for op in sorted(
        pinned, key=lambda op: (_pin_of(instance, op).start, _pinned_end(instance, op))
    ):
        sequences[_pin_of(instance, op).machine].append(op)
    return sequences


def _route_faults(instance: Instance, sequences: list[list[int]]) -> Iterator[tuple[int, str]]:
    """Run each job alone between the pins, and see whether it reaches its own in time."""
    time = instance.clock.format_time
    gaps = [
        Gaps(
            hours, [Interval(_pin_of(instance, op).start, _pinned_end(instance, op)) for op in ops]
        )
        for hours, ops in zip(instance.working_times, instance.queues(sequences), strict=True)
    ]
    ends: dict[int, int] = {}
    for op in leading_to_pins(instance):
        operation, ready = instance.operations[op], instance.arrival(op, ends)
        if operation.pin and ready > operation.pin.start:
            yield op, f"{_last_to_come(instance, op, ends)} {time(ready)}"
        if operation.pin:
            ends[op] = _pinned_end(instance, op)
        else:
            ready = max(ready, instance.now)
            ends[op] = min(gaps[m].earliest_end(ready, ticks) for m, ticks in operation.options)


def leading_to_pins(instance: Instance) -> list[int]:
    """Return the pinned operations and all that they wait for, in an order that keeps the links."""
    ops = [op for op, operation in enumerate(instance.operations) if operation.pin]
    found = set(ops)
    for op in ops:
        ops += (new := {link.before for link in instance.links_into(op)} - found)
        found |= new
    if not instance.links:
        return sorted(ops)
    return [op for op in order_by(instance, (), range(len(instance.operations))) if op in found]


def _last_to_come(instance: Instance, op: int, ends: dict[int, int]) -> str:
    for before, _, wait in instance.links_into(op):
        if ends[before] + wait == instance.arrival(op, ends):
            step = instance.label_beside(before, op)
            return f"{step}{' with its wait' * bool(wait)} cannot end before"
    is_own = instance.release_of(op) == instance.operations[op].earliest_start
    return "its earliest start is" if is_own else "the job is not released until"


def _pause_faults(instance: Instance, sequences: list[list[int]]) -> Iterator[tuple[int, str]]:
    for op in chain.from_iterable(sequences):
        operation = instance.operations[op]
        usable = (mode for mode in operation.usable_modes if instance.is_usable(op, mode))
        if not (operation.can_pause or any(usable)):
            yield op, "it cannot pause, and from then it would have to"


def _crew_faults(instance: Instance, sequences: list[list[int]]) -> Iterator[tuple[int, str]]:
    """Pins that leave a choice of people are left to the search."""
    if not {"operators", "tools"} & set(instance.features):
        return
    placer, pinned = Placer(instance), chain.from_iterable(sequences)
    for op in sorted(
        pinned, key=lambda op: (_pin_of(instance, op).start, _pinned_end(instance, op))
    ):
        operation, (machine, start) = instance.operations[op], _pin_of(instance, op)
        works = {mode: instance.work(op, mode) for mode in operation.usable_modes}
        modes = [
            mode
            for mode, work in works.items()
            if work.is_possible and work.next_start(start) == start
        ]
        if not modes and instance.working_times[machine].next_start(start) == start:
            yield op, "its operator or its tool is not there then"
        elif operation.tool is not None and placer.tool_free(operation.tool) > start:
            yield op, f"other pinned work holds {instance.tools[operation.tool].name} then"
        elif len(modes) == 1 and placer.person_free(modes[0].operator) > start:
            yield op, f"{instance.operators[modes[0].operator].name} is at other pinned work then"
        elif modes:
            mode = modes[0] if len(modes) == 1 else modes[0]._replace(operator=NOBODY)
            placer.place(op, Offer(_pinned_end(instance, op), start, mode))


def _machine_faults(instance: Instance, sequences: list[list[int]]) -> Iterator[tuple[int, str]]:
    time, bridges = instance.clock.format_time, cache(partial(_bridges, instance))
    for machine, sequence in enumerate(sequences):
        hours = instance.working_times[machine]
        for op in sequence:
            if hours.next_start(start := _pin_of(instance, op).start) != start:
                yield op, "the machine is not working then"
        for before, op in pairwise(() if instance.machines[machine].is_unlimited else sequence):
            start, free = _pin_of(instance, op).start, _pinned_end(instance, before)
            room = hours.worked(start) - hours.worked(free)
            if start < free:
                yield op, f"{instance.label(before)} is pinned there until {time(free)}"
            elif room < instance.setup_time(machine, before, op) and not _may_bridge(
                instance, machine, (before, op), room, bridges()[machine]
            ):
                yield op, f"that leaves no time for the setup after {instance.label(before)}"


def _bridges(instance: Instance) -> list[list[tuple[int, int]]]:
    """List for each machine what could go between two pins, as duration and operation, in order.

    Three of a family are enough, since only two can be those pins themselves.
    """
    by_family = defaultdict(list)
    for op, operation in enumerate(instance.operations):
        for machine, duration in operation.options:
            if not (operation.pin and duration):
                by_family[machine, operation.family].append((duration, op))
    bridges: list[list[tuple[int, int]]] = [[] for _ in instance.machines]
    for (machine, _), members in by_family.items():
        bridges[machine] += nsmallest(3, members)
    return list(map(sorted, bridges))


def _may_bridge(
    instance: Instance,
    machine: int,
    pair: tuple[int, int],
    room: int,
    bridges: list[tuple[int, int]],
) -> bool:
    """Could another operation go between two pins, and so spare the setup between them?"""
    return any(
        op not in pair and duration + instance.setup_time(machine, pair[0], op) <= room
        for duration, op in takewhile(lambda bridge: bridge[0] <= room, bridges)
    )
