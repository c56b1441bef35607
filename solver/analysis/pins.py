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
    overlap,
)
from solver.model.claims import claims_of, name_of
from solver.model.data import Times
from solver.model.loads import why_not_together
from solver.model.teams import all_manned, can_do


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
    """Return the same plan with these operations pinned where they are, each with its load."""
    loaded = (each for op in ops for each in schedule.load_of(op))
    pins = {op: Pin(schedule.machines[op], schedule.starts[op]) for op in loaded}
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
    teamed = all_manned(instance, op, modes)
    return min((instance.work(op, mode).end(start) for mode in teamed), default=start)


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
    time, queues = instance.clock.format_time, zip(instance.machines, sequences, strict=True)
    exclusive = [() if m.is_unlimited or m.load_capacity else ops for m, ops in queues]
    gaps = [
        Gaps(
            hours, [Interval(_pin_of(instance, op).start, _pinned_end(instance, op)) for op in ops]
        )
        for hours, ops in zip(instance.working_times, exclusive, strict=True)
    ]
    ends, sent = dict[int, int](), dict[int, int]()
    for op in leading_to_pins(instance):
        operation, ready = instance.operations[op], instance.arrival(op, ends, sent)
        if operation.pin and ready > operation.pin.start:
            yield op, f"{_last_to_come(instance, op, ends, sent)} {time(ready)}"
        ready = operation.pin.start if operation.pin else max(ready, instance.now)
        if operation.pin:
            ends[op] = _pinned_end(instance, op)
        else:
            ends[op] = min(gaps[m].earliest_end(ready, ticks) for m, ticks in operation.options)
        if operation.send_ahead:
            sent[op] = ready + min(overlap.lead(instance, op, mode) for mode in operation.modes)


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


def _last_to_come(instance: Instance, op: int, ends: Times, sent: Times) -> str:
    for link in instance.links_into(op):
        times, event = (sent, "send pieces") if instance.is_overlap(link) else (ends, "end")
        if times[link.before] + link.wait == instance.arrival(op, ends, sent):
            step = instance.label_beside(link.before, op)
            return f"{step}{' with its wait' * bool(link.wait)} cannot {event} before"
    is_own = instance.release_of(op) == instance.operations[op].earliest_start
    return "its earliest start is" if is_own else "the job is not released until"


def _pause_faults(instance: Instance, sequences: list[list[int]]) -> Iterator[tuple[int, str]]:
    for op in chain.from_iterable(sequences):
        operation = instance.operations[op]
        usable = (mode for mode in operation.usable_modes if can_do(instance, op, mode))
        if not (operation.can_pause or any(usable)):
            yield op, "it cannot pause, and from then it would have to"


def _crew_faults(instance: Instance, sequences: list[list[int]]) -> Iterator[tuple[int, str]]:
    """Pins that leave a choice of people are left to the search."""
    if not {"operators", "tools"} & set(instance.features):
        return
    placer, loads = Placer(instance), set[Pin]()
    for op in sorted(
        chain.from_iterable(sequences),
        key=lambda op: (_pin_of(instance, op).start, _pinned_end(instance, op)),
    ):
        machine, start = pin = _pin_of(instance, op)
        teamed = all_manned(instance, op, instance.operations[op].usable_modes)
        modes = [mode for mode in teamed if instance.work(op, mode).next_start(start) == start]
        if not modes and instance.working_times[machine].next_start(start) == start:
            yield op, "its operator or its tool is not there then"
        elif modes:
            is_certain = len({each.operator for each in modes}) == 1 and pin not in loads
            mode = min(modes, key=lambda each: instance.work(op, each).freed(start))
            mode = mode if is_certain and not mode.has_team else mode.with_team(())
            yield from _taken(placer, op, Offer(_pinned_end(instance, op), start, mode))
        if instance.machines[machine].load_capacity:
            loads.add(pin)


def _taken(placer: Placer, op: int, offer: Offer) -> Iterator[tuple[int, str]]:
    """Place a pin, unless other pins have what it needs."""
    claims = claims_of(placer.instance, op, offer.mode)
    if not (taken := [claim for claim in claims if placer.free_from(claim) > offer.start]):
        placer.place(op, offer)
    elif taken[-1].is_person:
        yield op, f"{name_of(placer.instance, taken[-1].resource)} is at other pinned work then"
    else:
        yield op, f"other pinned work holds {name_of(placer.instance, taken[-1].resource)} then"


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
            if (
                start == _pin_of(instance, before).start < free
                and instance.machines[machine].load_capacity
            ):
                load = [
                    each
                    for each in sequence
                    if _pin_of(instance, each).start == start < _pinned_end(instance, each)
                ]
                if op == load[-1] and (reason := why_not_together(instance, machine, load)):
                    yield op, f"so is {instance.label(before)}, and {reason}"
            elif start < free:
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
