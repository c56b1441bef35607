"""A simulated shop floor, on which work is appended to machines and goes round the pins.

The times here only steer the choices: a plan is timed exactly afterwards.
"""

from typing import NamedTuple

import numpy as np
from numba import uint32

from solver.kernels.arrays import Array, Rules, Shop, record
from solver.kernels.graph import duration_on
from solver.kernels.heap import ENTRY
from solver.kernels.hours import end_time, setup_time, time_of, worked_by
from solver.kernels.jit import inline, inner

# A machine's heap begins at `queue` in `queues`. While it is `awake`, an event is due for it at
# the working instant `wakes`. Its pins are in `rules.pinned`, which is sorted by machine and start.
STATION = record(i8="queue waiting free wakes next_pin pins_end", u4="last awake")


class Floor(NamedTuple):
    """The simulation's state. An event's item is an operation that arrives, or size + machine.

    A queue's items are options.
    """

    stations: Array
    queues: Array
    events: Array
    op_of: Array  # each option's operation
    rival: Array  # the option that was an operation's quickest when that was last worked out
    offers: Array  # how many queues an operation still waits in; 0 once it is placed
    machine: Array
    start: Array
    end: Array


def new_floor(shop: Shop, rules: Rules) -> Floor:
    size, count = len(shop.job_of), shop.machine_count
    stations = np.zeros(count, STATION)
    options = np.bincount(shop.options["machine"], minlength=count)
    pins = np.bincount(shop.options["machine"][shop.option_start[rules.pinned]], minlength=count)
    stations["queue"], stations["pins_end"] = options.cumsum() - options, pins.cumsum()
    return Floor(
        stations,
        queues=np.zeros(len(shop.options), ENTRY),
        events=np.zeros(len(shop.jobs) + count, ENTRY),
        op_of=np.repeat(np.arange(size, dtype=np.uint32), np.diff(shop.option_start)),
        rival=shop.option_start[:-1].astype(np.int64),
        offers=np.zeros(size, np.int64),
        machine=np.zeros(size, np.uint32),
        start=np.zeros(size, np.int64),
        end=np.zeros(size, np.int64),
    )


@inner
def fit(shop: Shop, rules: Rules, floor: Floor, op: int, machine: int, time: int) -> tuple:
    """Return the start and end that `op` would get, and whether it is then in a pin's way."""
    station, calendars = floor.stations[machine], rules.calendars
    setup = setup_time(rules.setups, machine, station.last, op)
    ready = worked_by(calendars, machine, station.free) + setup
    start, duration = (
        max(ready, worked_by(calendars, machine, time)),
        duration_on(shop, op, machine),
    )
    is_in_the_way = False
    if station.next_pin < station.pins_end:
        pin = rules.pinned[station.next_pin]
        ready = start + duration + setup_time(rules.setups, machine, op, pin)
        is_in_the_way = ready > worked_by(calendars, machine, rules.pin[pin])
    end = end_time(calendars, machine, start + duration, duration)
    return time_of(calendars, machine, start), end, is_in_the_way


@inner
def pinned_end(shop: Shop, rules: Rules, op: int) -> int:
    option = shop.options[shop.option_start[op]]
    start = worked_by(rules.calendars, option.machine, rules.pin[op])
    return end_time(rules.calendars, option.machine, start + option.duration, option.duration)


@inner
def pass_pin(shop: Shop, rules: Rules, floor: Floor, machine: int) -> None:
    """Let a machine do its next pinned operation."""
    station = floor.stations[machine]
    pin = rules.pinned[station.next_pin]
    station.free = max(station.free, pinned_end(shop, rules, pin))
    station.last, station.next_pin = pin, station.next_pin + 1


@inner
def open_stations(shop: Shop, rules: Rules, floor: Floor) -> None:
    """Make each machine free from now, or from the end of its frozen work."""
    pins = 0
    for machine in range(shop.machine_count):
        station = floor.stations[machine]
        station.free, station.last, station.next_pin = rules.now, len(floor.start) + machine, pins
        station.wakes, pins = 0, station.pins_end
        while station.next_pin < pins and rules.follows[rules.pinned[station.next_pin]] >= 0:
            pass_pin(shop, rules, floor, uint32(machine))


@inline
def end_on(shop: Shop, floor: Floor, option: int, time: int) -> int:
    machine, duration = shop.options[option].machine, shop.options[option].duration
    return max(time, floor.stations[machine].free, floor.stations[machine].wakes) + duration
