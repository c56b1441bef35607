"""Building a list by a rule: next comes the operation that can start first, less its urgency.

All work competes in one queue, so a person who comes free goes to the most urgent machine.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.arrays import NEVER, NONE, Array, Rules, Shop
from solver.kernels.construct.floor import Floor, fit, pin_in_the_way, place_past_pins, reach_pin
from solver.kernels.construct.loading import join
from solver.kernels.heap import push, remove
from solver.kernels.jit import inline, kernel, part
from solver.kernels.timing.modes import arrival_of


class ListPolicy(NamedTuple):
    """A key is the start with the mode's prices, + `delay`, + `ease` × the slack."""

    delay: Array
    urgent: Array  # the time from which an operation has no slack
    wages: Array  # for each pool of people, what its time counts in choosing a mode
    window: int  # how many operations compete at a time, beside one for each pin to come
    precision: float  # keys are whole multiples of its inverse
    ease: float = 0.0
    setup_price: float = 0.0
    stall_price: float = 0.0
    slowness_price: float = 0.0


class Backlog(NamedTuple):
    """The work that is not yet on the floor."""

    heap: Array
    awaited: Array  # how many of an operation's predecessors are still to be placed
    sources: Array  # those that wait for nothing, in the order in which they are let in
    under_way: int  # how many of those come in at once
    placed: int


@inline
def _ready(shop: Shop, floor: Floor, mode: Any, arrival: int) -> int:
    """Return a time before which a mode cannot start, without a look at any calendar."""
    ready = max(arrival, floor.stations[mode.machine].free)
    for index in range(mode.uses, mode.uses_stop):
        if shop.uses[index].stop == shop.uses[index].first + 1:
            ready = max(ready, floor.stations[shop.uses[index].first].free)
    return ready


@part
def _best_bid(
    shop: Shop, rules: Rules, floor: Floor, policy: ListPolicy, op: int, arrival: int
) -> tuple[float, int]:
    """Return the key and the mode. One that would run into a pin has to come after it."""
    first, best, least, key = int64(shop.mode_start[op]), 0, np.inf, 0.0
    for index in range(first, int64(shop.mode_start[op + 1])):
        mode = shop.modes[index]
        price = policy.slowness_price * (mode.duration - shop.modes[first].duration)
        is_staffed = mode.attended and not mode.is_joining
        wage = policy.wages[shop.uses[mode.uses].first] * mode.attended if is_staffed else 0.0
        if (
            mode.is_joining
            or _ready(shop, floor, mode, arrival) + mode.duration + price + wage >= least
        ):
            continue
        found = fit(shop, rules, floor, op, mode, (arrival, int64(0)), boolean(False))
        price += policy.setup_price * found.setup + policy.stall_price * found.stall
        own = found.start + price + policy.delay[op]
        own += policy.ease * max(0.0, policy.urgent[op] - found.start)
        cost = found.end + price + wage
        blocked = pin_in_the_way(shop, rules, floor, op, mode, found)
        if blocked != NONE:
            booking = floor.bookings[floor.stations[blocked].next_pin]
            own, cost = max(own, booking.start), cost + max(0, booking.end - found.start)
        if cost < least:
            best, least, key = index, cost, own
    return key, int64(best)


@inline
def _joins_any(shop: Shop, rules: Rules, floor: Floor, op: int) -> bool:
    """Put an operation into a load that it does not delay, if there is one."""
    for index in range(shop.mode_start[op], shop.mode_start[op + 1]):
        mode = shop.modes[index]
        is_open = mode.load_kind and mode.is_quickest
        if is_open and join(shop, rules, floor, op, int64(mode.machine), boolean(False)):
            return True
    return False


@kernel
def dispatch_list(
    shop: Shop, rules: Rules, floor: Floor, policy: ListPolicy, backlog: Backlog, stop: Array
) -> None:
    """Place the backlog on an open floor, unless stopped. A key is renewed when it comes up."""
    heap, awaited, sources, under_way, placed = backlog
    size, admitted, room = int64(0), 0, policy.window + len(rules.pinned)
    while placed < len(floor.start) and not stop[0]:
        while admitted < len(sources) and (size < room or admitted < under_way):
            push(heap, size, int64(-NEVER), int64(sources[admitted]))
            size, admitted = size + 1, admitted + 1
        op, due = uint32(heap[0].item), heap[0].key
        remove(heap, size, int64(0))
        size, arrival = size - 1, arrival_of(shop, floor.end, floor.sent, op)[0]
        bid, mode = float(arrival), int64(NONE)
        has_joined = shop.has_loads and rules.pin[op] < 0 and _joins_any(shop, rules, floor, op)
        if rules.pin[op] < 0 and not has_joined:
            bid, mode = _best_bid(shop, rules, floor, policy, op, arrival)
        key = int64(min(bid * policy.precision, 1.0 * NEVER))
        if not has_joined and key > due and (due == -NEVER or (size and key > heap[0].key)):
            push(heap, size, key, int64(op))
            size += 1
            continue
        if rules.pin[op] >= 0:
            reach_pin(floor, op, arrival)
            room -= 1
        elif not has_joined:
            place_past_pins(shop, rules, floor, op, mode, (arrival, int64(NEVER)), boolean(False))
        floor.plan.order[placed], placed = op, placed + 1
        for index in range(shop.out.start[op], shop.out.start[op + 1]):
            after = shop.out.arcs[index].other
            awaited[after] -= 1
            if awaited[after] == 0:
                push(heap, size, int64(-NEVER), int64(after))
                size += 1
