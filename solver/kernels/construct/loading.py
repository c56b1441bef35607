"""Adding an operation to the last load of a machine, on the floor."""

from typing import Any

from numba import boolean, int64, uint32

from solver.kernels.arrays import FULL, NEVER, NONE, Rules, Shop
from solver.kernels.construct.floor import Fit, Floor, occupy, pin_in_the_way, place, unit_for
from solver.kernels.jit import apart, inline
from solver.kernels.timing.modes import arrival_of, ready_in, run_from, twin_of


@inline
def _is_in(floor: Floor, last: int, op: int) -> bool:
    while last != op and floor.mate[last] != last:
        last = floor.mate[last]
    return last == op


@inline
def _sum_up(shop: Shop, floor: Floor, last: int) -> Any:
    """Return the mode of a whole load: its leader's, with the longest times and all the fill."""
    duration = attended = 0
    fill, op = 0.0, last
    while True:
        own = shop.modes[floor.plan.mode[op]]
        duration, attended, fill = (
            max(duration, own.duration),
            max(attended, own.attended),
            fill + own.fill,
        )
        if floor.mate[op] == op:
            break
        op = floor.mate[op]
    floor.load_mode[0] = own
    mode = floor.load_mode[0]
    mode.duration, mode.attended, mode.fill = duration, attended, fill
    return mode


@inline
def _ready_to_join(shop: Shop, rules: Rules, floor: Floor, op: int, mode: Any, last: int) -> int:
    """Return when an operation and its tools are there, or NEVER if that needs the load done."""
    time, first = arrival_of(shop, floor.end, floor.sent, op)[0], shop.seat_start[op]
    time = max(floor.start[last], ready_in(shop, rules.calendars, floor.end, op, mode, time))
    for index in range(mode.uses, mode.uses_stop):
        seat = uint32(first + index - mode.uses)
        unit = unit_for(floor, shop.uses[index], floor.plan.unit[first:seat], time, mode.duration)
        floor.plan.unit[seat], time = unit, max(time, floor.stations[unit].free)
    for index in range(shop.into.start[op], shop.into.start[op + 1]):
        time = NEVER if _is_in(floor, last, shop.into.arcs[index].other) else time
    for seat in range(first, first + mode.uses_stop - mode.uses):
        time = NEVER if _is_in(floor, last, floor.stations[floor.plan.unit[seat]].last) else time
    return time


@apart
def join(shop: Shop, rules: Rules, floor: Floor, op: int, machine: int, may_delay: bool) -> bool:
    """Say whether an operation could be put into a machine's last load.

    The load may only start or end later for it while nothing else has been placed since.
    """
    last, size = floor.stations[machine].last, len(floor.start)
    if last >= size or rules.pin[last] >= 0:
        return False
    twin = twin_of(shop, op, shop.modes[floor.plan.mode[last]].load_kind, boolean(True))
    if twin == NONE:
        return False
    own, whole = shop.modes[twin], _sum_up(shop, floor, last)
    time = _ready_to_join(shop, rules, floor, op, own, last)
    is_longer = own.duration > whole.duration or own.attended > whole.attended
    is_delayed = is_longer or time > floor.start[last]
    if time >= NEVER or whole.fill + own.fill > FULL:
        return False
    if is_delayed and not (may_delay and floor.mate[size] == last):
        return False
    whole.duration, whole.attended = (
        max(whole.duration, own.duration),
        max(whole.attended, own.attended),
    )
    start, freed, end = run_from(rules.calendars, whole, time)
    found = Fit(start, freed, end, end, int64(last), int64(0), int64(0))
    if pin_in_the_way(shop, rules, floor, op, own, found) != NONE:
        return False
    member, floor.mate[op] = op, last
    while is_delayed and floor.mate[member] != member:
        member = floor.mate[member]
        floor.start[member], floor.sent[member], floor.end[member] = start, end, end
        occupy(shop, floor, member, shop.modes[floor.plan.mode[member]], freed, end)
    latest = floor.mate[size]
    place(shop, floor, op, twin, found)
    floor.mate[size] = op if latest == last else size
    return True
