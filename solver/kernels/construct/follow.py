"""Building a plan from a list: each operation goes last on its resources, round the pins."""

from numba import boolean, int64, uint32

from solver.kernels.arrays import NEVER, NONE, Array, Rules, Shop, record
from solver.kernels.construct.floor import Floor, best_mode, open_floor, pass_pin, place_past_pins
from solver.kernels.construct.loading import join
from solver.kernels.jit import inline, kernel, part
from solver.kernels.timing.modes import arrival_of

WISH = record(i8="machine load limit")  # those with the same `load` want to share one


@inline
def _mode_with_its_units(shop: Shop, floor: Floor, op: int, machine: int) -> int:
    """Return the mode on a machine that best keeps the units, and surely the first. Or NONE."""
    best, most, units = int64(NONE), -NEVER, floor.plan.unit[shop.seat_start[op] :]
    for index in range(int64(shop.mode_start[op]), int64(shop.mode_start[op + 1])):
        mode, kept = shop.modes[index], 0
        if mode.machine != machine or mode.is_joining or mode.uses == mode.uses_stop:
            continue
        for seat in range(int64(mode.uses_stop - mode.uses)):
            use = shop.uses[mode.uses + seat]
            kept += 1 if use.first <= units[seat] < use.stop else -int64(use.is_attended)
        use = shop.uses[mode.uses]
        if use.first <= units[0] < use.stop and kept > most:
            best, most = index, kept
    return best


@part
def _append(shop: Shop, rules: Rules, floor: Floor, op: int, wishes: Array, limit: int) -> None:
    arrival, machine = arrival_of(shop, floor.end, floor.sent, op)[0], wishes[op].machine
    floor.sent[op] = floor.end[op] = NEVER
    if arrival > limit or arrival >= NEVER:
        return
    if shop.has_loads and machine != NONE:
        last = floor.stations[machine].last
        is_mate = last < len(wishes) and NONE != wishes[op].load == wishes[last].load
        if (is_mate or wishes[op].load == NONE) and join(shop, rules, floor, op, machine, is_mate):
            return
    mode = _mode_with_its_units(shop, floor, op, machine)
    has_units = boolean(mode != NONE)
    if not has_units:
        mode = best_mode(shop, rules, floor, op, machine, arrival)
    place_past_pins(shop, rules, floor, op, mode, (arrival, limit), has_units)


@kernel
def follow(shop: Shop, rules: Rules, floor: Floor, ops: Array, wishes: Array) -> None:
    """Write modes, units and times for `ops`. They keep their units and their wishes, unless NONE.

    An operation that cannot start by its limit waits for a second round, with all that follows it.
    """
    open_floor(shop, rules, floor)
    for index in range(2 * len(ops)):
        op, is_first_round = ops[index % len(ops)], index < len(ops)
        if rules.pin[op] >= 0:
            machine = shop.modes[floor.plan.mode[op]].machine
            station = floor.stations[machine]
            while floor.bookings[station.next_pin].start < NEVER and station.free < floor.end[op]:
                pass_pin(floor, uint32(machine))
        elif is_first_round or floor.end[op] == NEVER:
            _append(shop, rules, floor, op, wishes, wishes[op].limit if is_first_round else NEVER)
