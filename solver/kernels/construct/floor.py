"""A simulated shop floor, on which work is appended to its resources and goes round the pins.

The times here only steer the choices: the evaluator times the plan afterwards.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.arrays import MODE, NEVER, NONE, Array, Plan, Rules, Shop, new_plan, record
from solver.kernels.jit import inline, inner
from solver.kernels.timing.hours import setup_time, time_of, worked_by
from solver.kernels.timing.modes import (
    after_work,
    arrival_of,
    expected_start,
    ready_in,
    run_from,
    sent_from,
)

STATION = record(i8="free", u4="last next_pin")  # a resource
BOOKING = record(i8="start end", u4="op resource")  # of a resource, by a pin


class Floor(NamedTuple):
    """`bookings` are sorted by resource and start. Each resource's last one is at NEVER."""

    stations: Array
    bookings: Array
    plan: Plan
    start: Array
    sent: Array  # when the first pieces leave
    end: Array
    mate: Array  # the one before it in its load, or itself. After those, what was placed last.
    load_mode: Array  # that of the load that is being joined


class Fit(NamedTuple):
    """When an operation would run in some mode."""

    start: int
    freed: int
    sent: int
    end: int
    cause: int  # the operation that is the last to let it start, or a higher number
    setup: int
    stall: int  # how long the machine, though at work, waits for its person to come back


def new_floor(shop: Shop, pins: Plan | None = None, bookings: Array | None = None) -> Floor:
    """`pins` has the modes and the units of the operations that have `bookings`."""
    size, ends = len(shop.job_of), np.zeros(shop.resource_count, BOOKING)
    ends["start"], ends["op"], ends["resource"] = NEVER, size, range(shop.resource_count)
    bookings = ends if bookings is None else np.concatenate([bookings, ends])
    return Floor(
        np.zeros(shop.resource_count, STATION),
        bookings[np.argsort(bookings["resource"], kind="stable")],
        pins.copy() if pins else new_plan(shop),
        start=np.zeros(size, np.int64),
        sent=np.zeros(size, np.int64),
        end=np.zeros(size, np.int64),
        mate=np.arange(size + 1, dtype=np.uint32),
        load_mode=np.zeros(1, MODE),
    )


@inline
def clear(floor: Floor) -> None:
    """A machine's last work is its sentinel."""
    for index in range(len(floor.stations)):
        floor.stations[index].free, floor.stations[index].last = 0, len(floor.start) + index


@inline
def pass_pin(floor: Floor, resource: int) -> None:
    """Let a resource do its next pinned operation."""
    station = floor.stations[resource]
    booking, station.next_pin = floor.bookings[station.next_pin], station.next_pin + 1
    station.free, station.last = max(station.free, booking.end), booking.op


@inner
def open_floor(shop: Shop, rules: Rules, floor: Floor) -> None:
    """Time the pins, and make each machine free from now or from the end of its frozen work."""
    clear(floor)
    for index in range(len(floor.bookings) - 1, -1, -1):
        booking = floor.bookings[index]
        floor.stations[booking.resource].next_pin = index
        if booking.resource < shop.machine_count and booking.start < NEVER:
            op, mode = booking.op, shop.modes[floor.plan.mode[booking.op]]
            floor.start[op], floor.end[op] = booking.start, booking.end
            floor.sent[op] = sent_from(rules.calendars, mode, booking.start, booking.end)
    for machine in range(shop.machine_count):
        station = floor.stations[machine]
        station.free = rules.now
        while floor.bookings[station.next_pin].start < NEVER:
            if rules.follows[floor.bookings[station.next_pin].op] == NONE:
                break
            pass_pin(floor, uint32(machine))


@inline
def _is_among(units: Array, unit: int) -> bool:
    is_among = False
    for other in units:
        is_among |= other == unit
    return is_among


@inline
def unit_for(floor: Floor, use: Any, taken: Array, time: int, length: int) -> int:
    """Return the unit that came free last before a time, or else that comes free first after it."""
    best, least, has_pins = int64(use.first), NEVER + 1, len(floor.bookings) > len(floor.stations)
    for unit in range(int64(use.first), use.stop if use.stop > use.first + 1 else use.first):
        free = floor.stations[uint32(unit)].free
        if has_pins:
            booking = floor.bookings[floor.stations[uint32(unit)].next_pin]
            free = max(free, booking.end) if max(free, time) + length > booking.start else free
        rank = free if free > time else time - free
        if rank < least and not _is_among(taken, unit):
            best, least = unit, rank
    return best


@inner
def _hedged_start(shop: Shop, rules: Rules, floor: Floor, op: int, machine: int, free: int) -> int:
    calendars, scatter = rules.calendars, shop.operations[op].scatter
    arrival = worked_by(calendars, machine, arrival_of(shop, floor.end, floor.sent, op)[0])
    start = expected_start(worked_by(calendars, machine, free), arrival, scatter)
    return time_of(calendars, machine, start)


@inline
def fit(
    shop: Shop, rules: Rules, floor: Floor, op: int, mode: Any, arrival: tuple, has_units: bool
) -> Fit:
    """Time an operation behind all that its resources have so far. It gets units if it has none."""
    calendars, machine, (time, cause) = rules.calendars, floor.stations[mode.machine], arrival
    free, setup, time = machine.free, int64(0), ready_in(shop, calendars, floor.end, op, mode, time)
    if len(rules.setups.listed):
        setup = setup_time(rules.setups, mode.machine, machine.last, op)
        free = max(free, rules.now * (rules.pin[op] < 0))
        free = after_work(calendars, mode.machine, free, setup)
    time, cause = (free, int64(machine.last)) if free >= time else (time, cause)
    if shop.operations[op].scatter:
        time = max(time, _hedged_start(shop, rules, floor, op, mode.machine, free))
    for index in range(mode.uses, mode.uses_stop):
        seat, use = uint32(shop.seat_start[op] + index - mode.uses), shop.uses[index]
        taken, own = floor.plan.unit[shop.seat_start[op] : seat], floor.plan.unit[seat]
        if not (has_units and use.first <= own < use.stop) or _is_among(taken, own):
            length = mode.attended if use.is_attended else mode.duration
            floor.plan.unit[seat] = unit_for(floor, use, taken, time, length)
        unit = floor.stations[uint32(floor.plan.unit[seat])]
        time, cause = (unit.free, int64(unit.last)) if unit.free > time else (time, cause)
    (start, freed, end), stall = run_from(calendars, mode, time), int64(0)
    if freed - start > mode.attended and mode.together != mode.alone:
        stall = worked_by(calendars, mode.alone, freed) - worked_by(calendars, mode.alone, start)
        stall -= mode.attended
    sent = sent_from(calendars, mode, start, end) if shop.has_overlaps else end
    return Fit(start, freed, sent, end, cause, setup, stall)


@inline
def occupy(shop: Shop, floor: Floor, op: int, mode: Any, freed: int, end: int) -> None:
    floor.stations[mode.machine].free, floor.stations[mode.machine].last = end, op
    for index in range(mode.uses, mode.uses_stop):
        seat = uint32(shop.seat_start[op] + index - mode.uses)
        unit = floor.stations[uint32(floor.plan.unit[seat])]
        unit.free, unit.last = freed if shop.uses[index].is_attended else end, op


@inline
def pin_in_the_way(shop: Shop, rules: Rules, floor: Floor, op: int, mode: Any, found: Fit) -> int:
    """Return a resource whose next pin an operation would run into, or NONE."""
    if len(rules.pinned) == 0:
        return int64(NONE)
    booking = floor.bookings[floor.stations[mode.machine].next_pin]
    if booking.start < NEVER:
        setup = setup_time(rules.setups, mode.machine, op, booking.op)
        if after_work(rules.calendars, mode.machine, found.end, setup) > booking.start:
            return int64(mode.machine)
    for index in range(mode.uses, mode.uses_stop):
        unit = floor.plan.unit[uint32(shop.seat_start[op] + index - mode.uses)]
        until = found.freed if shop.uses[index].is_attended else found.end
        if until > floor.bookings[floor.stations[unit].next_pin].start:
            return int64(unit)
    return int64(NONE)


@inner
def try_mode(
    shop: Shop, rules: Rules, floor: Floor, op: int, mode: int, arrival: int, has_units: bool
) -> tuple[Fit, int]:
    """Return the fit of a mode, and the resource whose pin is then in the way."""
    found = fit(shop, rules, floor, op, shop.modes[mode], (arrival, int64(0)), has_units)
    return found, pin_in_the_way(shop, rules, floor, op, shop.modes[mode], found)


@inner
def best_mode(shop: Shop, rules: Rules, floor: Floor, op: int, machine: int, arrival: int) -> int:
    """Return the mode that ends early and wastes little, on one machine unless that is NONE."""
    best, least = int64(NONE), NEVER
    for index in range(int64(shop.mode_start[op]), int64(shop.mode_start[op + 1])):
        mode = shop.modes[index]
        if (machine != NONE and mode.machine != machine) or mode.is_joining:
            continue
        if mode.is_plain and mode.machine == machine and best == NONE:
            return index
        found, blocked = try_mode(shop, rules, floor, op, index, arrival, boolean(False))
        cost = found.end + 2 * (found.setup + found.stall) + mode.duration
        if blocked != NONE:
            cost += max(0, floor.bookings[floor.stations[blocked].next_pin].end - found.start)
        if cost < least or best == NONE:
            best, least = index, cost
    return best


@inline
def place(shop: Shop, floor: Floor, op: int, mode: int, found: Fit) -> None:
    floor.plan.mode[op], floor.start[op], floor.end[op] = mode, found.start, found.end
    floor.sent[op], floor.mate[len(floor.start)] = found.sent, op
    occupy(shop, floor, op, shop.modes[mode], found.freed, found.end)


@inner
def place_past_pins(
    shop: Shop, rules: Rules, floor: Floor, op: int, mode: int, window: tuple, has_units: bool
) -> None:
    """Append an operation after any pins that it would run into, if it can start in the window."""
    arrival, limit = window
    while True:
        found, blocked = try_mode(shop, rules, floor, op, mode, arrival, has_units)
        if found.start > limit:
            return
        if blocked == NONE:
            place(shop, floor, op, mode, found)
            return
        pass_pin(floor, uint32(blocked))


@inline
def reach_pin(floor: Floor, op: int, arrival: int) -> None:
    """A pin has its times already. If it is missed, they slide so that the order stays right."""
    floor.start[op], floor.end[op] = max(floor.start[op], arrival), max(floor.end[op], arrival)
    floor.sent[op] = max(floor.sent[op], arrival)
