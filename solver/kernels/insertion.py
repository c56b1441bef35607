"""Finding the cheapest places for a run of a job's steps, by dynamic programming.

A label is one way to place the steps so far: when the last one ends, and what pushing other work
aside has cost. A step keeps its labels sorted by time, each ranked better than all earlier ones.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint32

from solver.kernels.arrays import NEVER, Array
from solver.kernels.chain import MAX_LABELS, Chain, seek
from solver.kernels.hours import end_time, setup_time, worked_by
from solver.kernels.jit import inline, inner, part
from solver.kernels.prices import delay_cost
from solver.kernels.rng import spread
from solver.kernels.score import disturbance_of, penalty
from solver.kernels.timing import Timed, relocate, worked_start


class Urge(NamedTuple):
    """What lateness costs the step that is being placed. The first four are as in an aim."""

    due: int
    reach: int
    weight: float
    jump: float
    haste: float  # the price of its time, even while it is punctual
    wall: float  # and of pushing other work past a latest start


@inline
def _add_label(labels: Array, count: int, time: int, rank: float) -> tuple[int, int]:
    """Make room for a label. Returns its index, or -1 if another is better, and the new count."""
    index = count
    while index and labels[index - 1].time > time:
        index -= 1
    if index and labels[index - 1].rank <= rank:
        return -1, count
    beaten = index
    while beaten < count and labels[beaten].rank >= rank:
        beaten += 1
    if beaten == index and count == MAX_LABELS:
        if index < count:
            return -1, count
        index -= 1
    if beaten == index:
        for later in range(count, index, -1):
            labels[later] = labels[later - 1]
    else:
        for later in range(beaten, count):
            labels[later - beaten + index + 1] = labels[later]
    labels[index].time, labels[index].rank = time, rank
    return index, count - beaten + index + 1


@inline
def _disturbance(timed: Timed, op: int, machine: int, before: int) -> int:
    """Return what putting `op` after a node adds, for itself and for the operation after it."""
    habits, links = timed.rules.habits, timed.graph.up.machine
    if len(habits) == 0 or habits[op].price == 0:
        return 0
    added, after = (
        disturbance_of(habits, op, machine, links, before),
        timed.graph.down.machine[before],
    )
    if after < len(habits):
        added += disturbance_of(habits, after, machine, links, op) - timed.slots[after].disturbance
    return added


@inline
def _push_cost(timed: Timed, chain: Chain, wall: float, after: int, ready: int, idle: int) -> float:
    """Estimate the cost if the machine is ready for the next node only then, and has stood idle."""
    if after >= len(timed.graph.order):
        return 0.0
    start = max(ready, worked_start(timed, after))
    wasted = min(idle, start - worked_start(timed, after))
    return delay_cost(timed, chain.outlooks, wall, after, start) + chain.settings[0].idle * wasted


@inner
def _extend(
    timed: Timed, chain: Chain, op: int, option: int, step: int, counts: tuple[int, int], urge: Urge
) -> int:
    """Add the labels that put `op` on one machine, and return how many its step then has.

    The previous step's labels and the machine's gaps are walked through together, by time.
    """
    rules, graph, slots, settings = timed.rules, timed.graph, timed.slots, chain.settings[0]
    machine, duration = timed.shop.options[option].machine, timed.shop.options[option].duration
    arrivals, labels, (arrival_count, count) = chain.labels[step], chain.labels[step + 1], counts
    for index in range(arrival_count):
        arrivals[index].worked = worked_by(rules.calendars, machine, arrivals[index].time)
    arrivals[arrival_count].worked = NEVER
    opens = worked_by(rules.calendars, machine, rules.now)
    due = worked_by(rules.calendars, machine, max(urge.due, 0)) + min(urge.due, 0)
    before, parent, cheapest = seek(timed, chain, machine, arrivals[0].worked), 0, np.inf
    while True:
        after = graph.down.machine[before]
        is_last = after >= len(graph.order)
        setup_in = setup_time(rules.setups, machine, before, op)
        setup_out = setup_time(rules.setups, machine, op, after)
        free = max(slots[before].end, opens) + setup_in
        closes = NEVER if is_last else slots[after].end
        while arrivals[parent + 1].worked <= min(free, closes - 1):
            parent += 1
        start = max(free, arrivals[parent].worked)
        cost = _push_cost(
            timed, chain, urge.wall, after, start + duration + setup_out, start - free
        )
        cost += settings.thrift * (setup_in + duration + setup_out - slots[after].setup)
        cost += settings.calm_price * _disturbance(timed, op, machine, before)
        cost += arrivals[parent].cost
        if cost < cheapest and (is_last or rules.follows[after] < 0):
            cheapest, end = cost, end_time(rules.calendars, machine, start + duration, duration)
            rank = cost + penalty(urge, end) + urge.haste * end
            index, count = _add_label(labels, count, end, rank)
            if index >= 0:
                label = labels[index]
                label.cost, label.parent, label.before = cost, parent, before
        if arrivals[parent + 1].worked < closes:
            parent += 1
            continue
        least = arrivals[arrival_count - 1].cost + urge.haste * arrivals[parent].time
        least += urge.weight * min(max(0, closes + duration - due), urge.reach)
        if is_last or (count and least >= labels[count - 1].rank):
            return count
        before = after


@inline
def _urge(timed: Timed, chain: Chain, last: int) -> Urge:
    """A run that ends its job has the job's aim. Any other must be in time for the next step."""
    step, settings = timed.graph.down.job[last], chain.settings[0]
    aim, outlook = timed.aims[timed.shop.job_of[last]], chain.outlooks[step]
    noise, wall = (
        spread(chain.rng, settings.noise),
        settings.wall * spread(chain.rng, settings.noise),
    )
    if step < len(timed.graph.order):
        return Urge(outlook.needed, NEVER, wall, 0.0, settings.haste + noise * outlook.by_job, wall)
    return Urge(aim.due, aim.reach, noise * aim.weight, noise * aim.jump, settings.haste, wall)


@inline
def _foreseen(urge: Urge, work_left: int, heed: float) -> Urge:
    due, reach, weight, jump, haste, wall = urge
    return Urge(due - work_left, reach, heed * weight, heed * jump, heed * haste, wall)


@part
def insert(timed: Timed, chain: Chain, first: int, last: int) -> bool:
    """Bring a run of steps back from limbo. False if the places found would close a cycle."""
    shop, graph, work_left = timed.shop, timed.graph, 0
    urge, origin, count = _urge(timed, chain, last), chain.labels[0, 0], int64(1)
    origin.time, origin.cost = max(graph.up.path[graph.up.job[first]], timed.rules.now), 0.0
    for op in range(first, last + 1):
        work_left += graph.duration[op]
    for op in range(first, last + 1):
        work_left -= graph.duration[op]
        own = _foreseen(urge, work_left, 1.0 if op == last else chain.settings[0].foresight)
        counts = count, int64(0)
        for option in range(int64(shop.option_start[op]), int64(shop.option_start[op + 1])):
            count = _extend(timed, chain, uint32(op), option, op - first, counts, own)
            counts = counts[0], count
    index = count - 1
    for op in range(last, first - 1, -1):
        label = chain.labels[op - first + 1, index]
        if not relocate(timed, uint32(op), label.before):
            return False
        index = label.parent
    return True
