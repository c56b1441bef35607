"""Building a plan from a list: each operation goes last on its resources, round the pins."""

from numba import boolean, int64, uint32

from solver.kernels.arrays import NEVER, NONE, Array, Rules, Shop
from solver.kernels.construct.floor import Floor, best_mode, open_floor, pass_pin, place_past_pins
from solver.kernels.jit import inline, kernel, part
from solver.kernels.timing.modes import arrival_of


@inline
def _mode_with_its_unit(shop: Shop, floor: Floor, op: int, machine: int) -> int:
    """Return the mode on a machine that can keep the unit in the first seat, or NONE."""
    for index in range(int64(shop.mode_start[op]), int64(shop.mode_start[op + 1])):
        mode = shop.modes[index]
        if mode.machine == machine and mode.uses < mode.uses_stop:
            use = shop.uses[mode.uses]
            if use.first <= floor.plan.unit[shop.seat_start[op]] < use.stop:
                return index
    return int64(NONE)


@part
def _append(shop: Shop, rules: Rules, floor: Floor, op: int, machine: int, limit: int) -> None:
    arrival, floor.end[op] = arrival_of(shop, floor.end, op)[0], NEVER
    if arrival > limit or arrival >= NEVER:
        return
    mode = _mode_with_its_unit(shop, floor, op, machine)
    has_units = boolean(mode != NONE)
    if not has_units:
        mode = best_mode(shop, rules, floor, op, machine, arrival)
    place_past_pins(shop, rules, floor, op, mode, (arrival, limit), has_units)


@kernel
def follow(
    shop: Shop, rules: Rules, floor: Floor, ops: Array, machines: Array, limits: Array
) -> None:
    """Write modes, units and times for `ops`. They keep their machines and units, unless NONE.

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
            _append(shop, rules, floor, op, machines[op], limits[op] if is_first_round else NEVER)
