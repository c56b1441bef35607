"""Building a plan by simulation: a machine that falls free takes its most urgent waiting job."""

from typing import NamedTuple

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.arrays import NEVER, NONE, Array, Rules, Shop, record
from solver.kernels.construct.floor import (
    Floor,
    best_mode,
    open_floor,
    pass_pin,
    place,
    reach_pin,
    try_mode,
)
from solver.kernels.construct.loading import join
from solver.kernels.heap import ENTRY, push, remove
from solver.kernels.jit import inline, kernel, part
from solver.kernels.timing.hours import setup_time, time_of, worked_by
from solver.kernels.timing.modes import arrival_of, twin_of

LOOK_AHEAD = 511  # how many of the first entries of a queue compete on more than their key
LOAD_TRIES = 200

# A machine's heap begins at `first`. While it is `awake`, an event is due for it when it `wakes`.
QUEUE = record(i8="first waiting wakes awake")


class Policy(NamedTuple):
    """A waiting operation's key is its priority, plus its arrival and its duration there, weighted.

    A machine adds the weighted setup, and the time since the operation became `urgent`. So
    priorities that hold a due date stop counting it once no slack is left.
    """

    priority: Array
    arrival_weight: int = 0
    setup_weight: float = 0.0
    duration_weight: float = 0.0
    urgent: Array = np.zeros(0)  # may be empty
    tolerance: int = 0  # a machine declines work that another would end sooner by more than this


class Queues(NamedTuple):
    """A queue's items are modes. An event's is an operation that arrives, or size + machine."""

    machines: Array
    entries: Array
    events: Array
    op_of: Array  # each mode's operation
    rival: Array  # the mode that was an operation's quickest when that was last worked out
    offers: Array  # how many queues an operation still waits in; 0 once it is placed
    awaited: Array  # how many of its predecessors are still to be placed


def new_queues(shop: Shop) -> Queues:
    size, machines = len(shop.job_of), np.zeros(shop.machine_count, QUEUE)
    lengths = np.bincount(shop.modes["machine"], minlength=shop.machine_count)
    machines["first"] = lengths.cumsum() - lengths
    return Queues(
        machines,
        entries=np.zeros(len(shop.modes), ENTRY),
        events=np.zeros(size + shop.machine_count, ENTRY),
        op_of=shop.op_of_mode,
        rival=shop.mode_start[:-1].astype(np.int64),
        offers=np.zeros(size, np.int64),
        awaited=np.diff(shop.into.start),
    )


@inline
def _end_in(shop: Shop, floor: Floor, queues: Queues, mode: int, time: int) -> int:
    machine, duration = shop.modes[mode].machine, shop.modes[mode].duration
    return max(time, floor.stations[machine].free, queues.machines[machine].wakes) + duration


@inline
def _is_quicker_elsewhere(shop: Shop, floor: Floor, queues: Queues, op: int, span: tuple) -> bool:
    """Every machine of a work centre asks this, so the last answer is tried before all others."""
    time, end = span
    quickest = _end_in(shop, floor, queues, queues.rival[op], time)
    if quickest >= end:
        for other in range(int64(shop.mode_start[op]), int64(shop.mode_start[op + 1])):
            if _end_in(shop, floor, queues, other, time) < quickest:
                queues.rival[op], quickest = other, _end_in(shop, floor, queues, other, time)
    return quickest < end


@inline
def _most_urgent(
    rules: Rules, floor: Floor, queues: Queues, policy: Policy, machine: int, time: int
) -> int:
    queue, best, lowest = queues.machines[machine], 0, np.inf
    is_by_key = policy.setup_weight == 0 and len(policy.urgent) == 0
    for index in range(0 if is_by_key else min(queue.waiting, LOOK_AHEAD)):
        entry = queues.entries[uint32(queue.first + index)]
        if entry.key < lowest:
            op = queues.op_of[entry.item]
            setup = setup_time(rules.setups, machine, floor.stations[machine].last, op)
            key = entry.key + policy.setup_weight * setup
            key += max(0.0, time - policy.urgent[op]) if len(policy.urgent) else 0.0
            if key < lowest:
                best, lowest = index, key
    return best


@part
def _serve(
    shop: Shop, rules: Rules, floor: Floor, queues: Queues, policy: Policy, machine: int, time: int
) -> int:
    """Let a free machine start work. Returns the operation, or NONE."""
    queue = queues.machines[machine]
    entries = queues.entries[queue.first :]
    while queue.waiting and floor.stations[machine].free <= time:
        index = _most_urgent(rules, floor, queues, policy, machine, time)
        op = queues.op_of[entries[index].item]
        span = time, time + shop.modes[entries[index].item].duration - policy.tolerance
        if queues.offers[op] > 1 and _is_quicker_elsewhere(shop, floor, queues, op, span):
            queues.offers[op] -= 1
        elif queues.offers[op]:
            mode = entries[index].item
            if not shop.modes[mode].is_plain:
                mode = best_mode(shop, rules, floor, op, int64(machine), time)
            found, blocked = try_mode(shop, rules, floor, op, mode, time, boolean(False))
            if blocked != NONE:
                pass_pin(floor, uint32(blocked))
                continue
            place(shop, floor, op, mode, found)
            queues.offers[op] = 0
            return int64(op)
        remove(entries, queue.waiting, index)
        queue.waiting -= 1
    return int64(NONE)


@part
def _fill_load(
    shop: Shop, rules: Rules, floor: Floor, queues: Queues, machine: int, placed: int
) -> int:
    """Add what waits to the load that has just begun, by its keys. Returns how many are placed."""
    queue, tried = queues.machines[machine], (-NEVER, int64(0))
    load = shop.modes[floor.plan.mode[floor.stations[machine].last]].load_kind
    for _ in range(LOAD_TRIES if load else 0):
        best = NEVER, int64(NONE)
        for entry in queues.entries[queue.first : queue.first + min(queue.waiting, LOOK_AHEAD)]:
            op, rank = queues.op_of[entry.item], (entry.key, int64(entry.item))
            if (
                tried < rank < best
                and queues.offers[op]
                and twin_of(shop, op, load, boolean(True)) >= 0
            ):
                best = rank
        if best[1] == NONE:
            break
        op, tried = queues.op_of[best[1]], best
        if join(shop, rules, floor, op, int64(machine), boolean(True)):
            floor.plan.order[placed], placed, queues.offers[op] = op, placed + 1, 0
    return placed


@inline
def _wake(rules: Rules, floor: Floor, queues: Queues, events: int, machine: int, time: int) -> int:
    queue = queues.machines[machine]
    if queue.awake or not queue.waiting:
        return events
    worked = worked_by(rules.calendars, machine, max(time, floor.stations[machine].free))
    queue.awake, queue.wakes = 1, time_of(rules.calendars, machine, worked)
    push(queues.events, events, queue.wakes, len(floor.start) + machine)
    return events + 1


@inline
def _enqueue(shop: Shop, queues: Queues, policy: Policy, op: int, mode: int, time: int) -> None:
    queue = queues.machines[shop.modes[mode].machine]
    extra = int64(min(policy.duration_weight * shop.modes[mode].duration, 2.0**60))
    key = policy.priority[op] + policy.arrival_weight * time + extra
    push(queues.entries[queue.first :], queue.waiting, key, mode)
    queue.waiting, queues.offers[op] = queue.waiting + 1, queues.offers[op] + 1


@inline
def _expect(shop: Shop, floor: Floor, queues: Queues, events: int, op: int) -> int:
    """Add the event of an operation's arrival, once all its predecessors are placed."""
    if queues.awaited[op]:
        return events
    push(queues.events, events, arrival_of(shop, floor.end, floor.sent, op)[0], int64(op))
    return events + 1


@kernel
def dispatch(
    shop: Shop, rules: Rules, floor: Floor, queues: Queues, policy: Policy, stop: Array
) -> None:
    """Place every operation on the floor, unless stopped."""
    size, events, placed = len(floor.start), int64(0), int64(0)
    open_floor(shop, rules, floor)
    for op in range(size):
        events = _expect(shop, floor, queues, events, uint32(op))
    while events and not stop[0]:
        time, item, first = queues.events[0].key, queues.events[0].item, placed
        remove(queues.events, events, int64(0))
        events -= 1
        if item >= size:
            machine = uint32(item - size)
            queues.machines[machine].awake = 0
            done = _serve(shop, rules, floor, queues, policy, machine, time)
            if done != NONE:
                floor.plan.order[placed], placed = done, placed + 1
                if shop.has_loads:
                    placed = _fill_load(shop, rules, floor, queues, machine, placed)
            events = _wake(rules, floor, queues, events, machine, time)
        elif rules.pin[item] >= 0:
            reach_pin(floor, item, time)
            floor.plan.order[placed], placed = item, placed + 1
        else:
            for mode in range(int64(shop.mode_start[item]), int64(shop.mode_start[item + 1])):
                if shop.modes[mode].is_quickest:
                    _enqueue(shop, queues, policy, item, mode, time)
                    events = _wake(rules, floor, queues, events, shop.modes[mode].machine, time)
        for begun in floor.plan.order[first:placed]:
            for index in range(shop.out.start[begun], shop.out.start[begun + 1]):
                queues.awaited[shop.out.arcs[index].other] -= 1
                events = _expect(shop, floor, queues, events, shop.out.arcs[index].other)
