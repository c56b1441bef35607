"""Building a list by a rule: next comes the operation that can start first, less its urgency."""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint32

from solver.kernels.arrays import NEVER, Array
from solver.kernels.coupled.arrays import NONE, Bench, Network
from solver.kernels.coupled.timing import Fit, after_work, alone_in, arrival_of, clear, fit, occupy
from solver.kernels.heap import ENTRY, push, remove
from solver.kernels.hours import setup_time
from solver.kernels.jit import inline, inner, kernel


class Rule(NamedTuple):
    """A key is `haste` × the start and the mode's prices, + `delay`, + `ease` × the slack."""

    delay: Array
    urgent: Array  # the time from which an operation has no slack
    wished: Array  # a mode for each operation, or NONE
    wages: Array  # for each pool of people, what its time counts in choosing a mode
    head: Array  # operations that begin the list as they are
    sources: Array  # the others that wait for nothing, in the order in which they are let in
    haste: float
    ease: float
    setup_price: float
    stall_price: float
    slowness_price: float
    window: int  # how many operations compete at a time, beside one for each pin to come
    precision: float  # keys are whole multiples of its inverse


class Queue(NamedTuple):
    heap: Array
    waiting: Array  # for each operation, how many others, or NONE once it is placed
    next_pin: Array  # for each machine and pool, where to look in `network.pinned`


def new_queue(network: Network) -> Queue:
    size = len(network.nodes)
    return Queue(
        np.zeros(size, ENTRY), np.zeros(size, np.int32), np.zeros(network.unit_count, np.int32)
    )


@inner
def _next_pin(network: Network, queue: Queue, unit: int) -> int:
    """Return the first pinned operation that is still to come on a machine or a pool, or NONE."""
    while queue.next_pin[unit] < len(network.pinned):
        op = network.pinned[queue.next_pin[unit]]
        node = network.nodes[op]
        mode = network.modes[node.modes]
        if queue.waiting[op] != NONE and (
            unit == mode.queue or unit == mode.crew or unit == node.tool
        ):
            return int64(op)
        queue.next_pin[unit] += 1
    return int64(NONE)


@inline
def _pin_in_the_way(network: Network, queue: Queue, op: int, mode: Any, found: Fit) -> int:
    if len(network.pinned) == 0 or network.nodes[op].pin >= 0:
        return int64(NONE)
    for need in range(3):
        unit = int64((mode.queue, mode.crew, network.nodes[op].tool)[need])
        pinned = _next_pin(network, queue, unit) if unit >= 0 else int64(NONE)
        if pinned >= 0:
            setup = setup_time(network.setups, uint32(unit), op, uint32(pinned)) if need == 0 else 0
            end = found.freed if need == 1 else found.end
            if (
                after_work(network.calendars, uint32(mode.machine), end, setup)
                > network.nodes[pinned].pin
            ):
                return pinned
    return int64(NONE)


@inline
def _ready(units: Array, mode: Any, arrival: int) -> int:
    """Return a time before which a mode cannot start, without a look at any calendar."""
    if mode.queue != NONE:
        arrival = max(arrival, units[uint32(mode.queue)].free)
    person = alone_in(mode.crew, mode.crew_stop)
    if person != NONE:
        arrival = max(arrival, units[uint32(person)].free)
    return arrival


@inner
def _best_mode(
    network: Network, bench: Bench, rule: Rule, queue: Queue, op: int
) -> tuple[int, int]:
    """Return the key and the mode. One that would run into a pin has to come after it."""
    node, arrival = network.nodes[op], arrival_of(network, bench.times, op)[0]
    first, stop, best, least, key = int64(node.modes), int64(node.modes_stop), 0, np.inf, 0.0
    if rule.wished[op] >= 0:
        first, stop = int64(rule.wished[op]), rule.wished[op] + 1
    for index in range(first, stop):
        mode = network.modes[index]
        price = rule.slowness_price * (mode.duration - network.modes[node.modes].duration)
        wage = rule.wages[mode.crew] * mode.attended
        if _ready(bench.units, mode, arrival) + mode.duration + price + wage >= least:
            continue
        found = fit(network, bench.units, op, mode, arrival, int64(NONE))
        price += rule.setup_price * found.setup + rule.stall_price * found.stall
        own, cost = rule.haste * (found.start + price) + rule.delay[op], found.end + price + wage
        own += rule.ease * max(0.0, rule.urgent[op] - found.start)
        pinned = _pin_in_the_way(network, queue, op, mode, found)
        if pinned >= 0:
            other = network.nodes[pinned]
            own = max(own, rule.haste * other.pin + rule.delay[pinned] + 1.5 / rule.precision)
            cost += max(0, other.pin - found.start) + network.modes[other.modes].duration
        if node.pin >= 0:
            own, cost = rule.haste * node.pin + rule.delay[op], cost + 1e6 * found.start
        if cost < least:
            best, least, key = index, cost, own
    return int64(min(key * rule.precision, 1.0 * NEVER)), int64(best)


@inner
def _place(network: Network, bench: Bench, queue: Queue, op: int, index: int) -> None:
    node, mode = network.nodes[op], network.modes[index]
    arrival = arrival_of(network, bench.times, op)[0]
    found = fit(network, bench.units, op, mode, arrival, int64(NONE))
    occupy(bench.units, op, mode.queue, found.person, found.copy, found.freed, found.end)
    bench.times[op].end, bench.plan.mode[op], queue.waiting[op] = found.end, index, NONE
    for arc in range(node.out, node.out_stop):
        queue.waiting[network.arcs[arc].other] -= 1


@inline
def _place_head(network: Network, bench: Bench, rule: Rule, queue: Queue) -> int:
    """Begin a list, and return how many operations that puts on the heap."""
    clear(bench.units)
    queue.next_pin[:], size = 0, int64(0)
    for op in range(len(network.nodes)):
        queue.waiting[op] = network.nodes[op].into_stop - network.nodes[op].into
    for place, op in enumerate(rule.head):
        _place(network, bench, queue, op, int64(rule.wished[op]))
        bench.plan.order[place] = op
    for op in range(len(network.nodes)):
        if queue.waiting[op] == 0 and network.nodes[op].into < network.nodes[op].into_stop:
            push(queue.heap, size, int64(-NEVER), int64(op))
            size += 1
    return size


@kernel
def dispatch(network: Network, bench: Bench, rule: Rule, queue: Queue, stop: Array) -> bool:
    """Build a plan on the bench, unless stopped. Keys mostly rise, so each is checked when due."""
    heap, admitted, count = queue.heap, 0, len(rule.head)
    size, room = _place_head(network, bench, rule, queue), rule.window
    for pinned in network.pinned:
        room += queue.waiting[pinned] != NONE
    while count < len(network.nodes) and not stop[0]:
        while size < room and admitted < len(rule.sources):
            push(heap, size, int64(-NEVER), int64(rule.sources[admitted]))
            size, admitted = size + 1, admitted + 1
        op, due = uint32(heap[0].item), heap[0].key
        remove(heap, size, int64(0))
        key, mode = _best_mode(network, bench, rule, queue, op)
        size -= 1
        if key > due and (due == -NEVER or (size and key > heap[0].key)):
            push(heap, size, key, int64(op))
            size += 1
            continue
        _place(network, bench, queue, op, mode)
        bench.plan.order[count], count = op, count + 1
        room -= network.nodes[op].pin >= 0
        for index in range(network.nodes[op].out, network.nodes[op].out_stop):
            after = network.arcs[index].other
            if queue.waiting[after] == 0:
                push(heap, size, int64(-NEVER), int64(after))
                size, queue.waiting[after] = size + 1, 1  # since two arcs may lead to it
    return count == len(network.nodes)
