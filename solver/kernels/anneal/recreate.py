"""Finding the cheapest places for a run of a job's steps, by dynamic programming.

A label is one way to place the steps so far: when the last one ends, and what pushing other work
aside has cost. A step keeps its labels sorted by time, each ranked better than all earlier ones.
"""

from typing import NamedTuple

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.anneal.chain import MAX_LABELS, Chain, seek
from solver.kernels.arrays import FULL, NEVER, NONE, Array
from solver.kernels.jit import apart, inline, inner, part
from solver.kernels.rng import spread
from solver.kernels.timing.changes import last_in_load, regroup, relocate
from solver.kernels.timing.evaluator import Timing
from solver.kernels.timing.graph import fill_of
from solver.kernels.timing.hours import end_time, setup_time, worked_by
from solver.kernels.timing.modes import expected_start, twin_of
from solver.kernels.timing.prices import asked_of, delay_cost
from solver.kernels.timing.score import disturbance_of, penalty

LOADS_TRIED = 24  # on a machine, from an arrival on


class Urgency(NamedTuple):
    """What lateness costs the step that is being placed. The first five are as in an aim."""

    due: int
    lead: int
    reach: int
    weight: float
    jump: float
    haste: float  # the price of its time, even while it is punctual
    overrun_price: float  # and of pushing other work past a latest start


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
def _disturbance(timing: Timing, op: int, machine: int, before: int) -> int:
    """Return what putting `op` after a node adds, for itself and for the operation after it."""
    baseline, links = timing.rules.baseline, timing.graph.up.machine
    if len(baseline) == 0 or baseline[op].price == 0:
        return 0
    added = disturbance_of(baseline, op, machine, links, before)
    after = timing.graph.down.machine[before]
    if after < len(baseline):
        added += disturbance_of(baseline, after, machine, links, op)
        added -= timing.slots[after].disturbance
    return added


@inline
def _push_cost(
    timing: Timing, chain: Chain, overrun_price: float, after: int, ready: int, idle: int
) -> float:
    """Estimate the cost if the machine is ready for the next node only then, and has stood idle."""
    if after >= len(timing.graph.order):
        return 0.0
    start = max(ready, timing.slots[after].start)
    wasted = chain.settings[0].idle * min(idle, start - timing.slots[after].start)
    return delay_cost(timing, chain.prices, overrun_price, after, start) + wasted


@inline
def _terms(timing: Timing, op: int, step: int) -> tuple[int, int]:
    """Return the lag after the run's previous step, and when all else lets `op` start."""
    shop, lag = timing.shop, 0
    ready, first = shop.operations[op].release, int64(shop.into.start[op])
    if step:
        lag, first = shop.into.arcs[first].lag, first + 1
    for index in range(first, shop.into.start[op + 1]):
        arc = shop.into.arcs[index]
        ready = max(ready, timing.graph.up.path[arc.other] + arc.lag)
    return lag, ready


@inner
def _extend(
    timing: Timing, chain: Chain, op: int, mode: int, step: int, counts: tuple, urgency: Urgency
) -> int:
    """Add the labels that put `op` on one machine, and return how many its step then has.

    The previous step's labels and the machine's gaps are walked through together, by time.
    """
    rules, graph, slots, settings = timing.rules, timing.graph, timing.slots, chain.settings[0]
    machine, duration = timing.shop.modes[mode].machine, timing.shop.modes[mode].duration
    arrivals, labels, (arrival_count, count) = chain.labels[step], chain.labels[step + 1], counts
    lag, ready = _terms(timing, op, step)
    for index in range(arrival_count):
        time = max(arrivals[index].time + lag, ready)
        arrivals[index].worked = worked_by(rules.calendars, machine, time)
    arrivals[arrival_count].worked = NEVER
    opens = worked_by(rules.calendars, machine, rules.now)
    due = worked_by(rules.calendars, machine, max(urgency.due, 0)) + min(urgency.due, 0)
    before, parent, cheapest = seek(timing, chain, machine, arrivals[0].worked), 0, np.inf
    while True:
        after = graph.down.machine[before]
        is_last = after >= len(graph.order)
        setup_in = setup_time(rules.setups, machine, before, op)
        setup_out = setup_time(rules.setups, machine, op, after)
        free = max(slots[before].end, opens) + setup_in
        closes = NEVER if is_last else slots[after].end
        while arrivals[parent + 1].worked <= min(free, closes - 1):
            parent += 1
        start = expected_start(free, arrivals[parent].worked, timing.shop.operations[op].scatter)
        busy_until = start + duration + setup_out
        cost = _push_cost(timing, chain, urgency.overrun_price, after, busy_until, start - free)
        cost += settings.work_price * (setup_in + duration + setup_out - slots[after].setup)
        cost += settings.calm_price * _disturbance(timing, op, machine, before)
        cost += arrivals[parent].cost
        is_open = is_last or (rules.follows[after] < 0 and graph.leader[after] == after)
        if cost < cheapest and is_open:
            cheapest, end = cost, end_time(rules.calendars, machine, start + duration, duration)
            rank = cost + penalty(urgency, end) + urgency.haste * end
            index, count = _add_label(labels, count, end, rank)
            if index >= 0:
                label = labels[index]
                label.cost, label.parent, label.before, label.joins = cost, parent, before, False
        if arrivals[parent + 1].worked < closes:
            parent += 1
            continue
        least = arrivals[arrival_count - 1].cost + urgency.haste * arrivals[parent].time
        least += urgency.weight * min(max(0, closes + duration - due), urgency.reach)
        if is_last or (count and least >= labels[count - 1].rank):
            return count
        before = after


@apart
def _extend_by_joining(
    timing: Timing, chain: Chain, op: int, mode: int, step: int, counts: tuple, urgency: Urgency
) -> int:
    """Add the labels that put `op` into a load on the machine that `_extend` has just looked at.

    A load may wait for it, and may take longer for it.
    """
    shop, graph, slots, calendars = timing.shop, timing.graph, timing.slots, timing.rules.calendars
    arrivals, labels, (arrival_count, count) = chain.labels[step], chain.labels[step + 1], counts
    machine, parent = shop.modes[mode].machine, 0
    leader = graph.down.machine[seek(timing, chain, machine, arrivals[0].worked)]
    for _ in range(LOADS_TRIED):
        if leader >= len(graph.order):
            break
        last = last_in_load(graph, leader)
        twin = twin_of(shop, op, shop.modes[graph.mode[leader]].load_kind, boolean(True))
        twin = twin if timing.rules.follows[leader] < 0 else NONE
        while parent + 1 < arrival_count and arrivals[parent + 1].worked <= slots[leader].start:
            parent += 1
        is_roomy = twin != NONE and fill_of(shop, graph, last) + shop.modes[twin].fill <= FULL
        for index in range(parent, min(parent + 2, arrival_count) if is_roomy else 0):
            duration = max(shop.modes[twin].duration, graph.duration[leader])
            start = max(slots[leader].start, arrivals[index].worked)
            if start >= slots[leader].end:
                break
            delayed = start + duration - graph.duration[leader]
            cost = delay_cost(timing, chain.prices, urgency.overrun_price, leader, delayed)
            cost += chain.settings[0].idle * (delayed - slots[leader].start) + arrivals[index].cost
            cost += chain.settings[0].calm_price * _disturbance(timing, op, machine, last)
            end = end_time(calendars, machine, start + duration, duration)
            place, count = _add_label(
                labels, count, end, cost + penalty(urgency, end) + urgency.haste * end
            )
            if place >= 0:
                label = labels[place]
                label.cost, label.parent, label.before, label.joins = cost, index, last, True
        leader = graph.down.machine[last]
    return count


@inline
def _urgency(timing: Timing, chain: Chain, last: int) -> Urgency:
    """A run that nothing follows has its job's aim. Any other must be in time for what follows."""
    shop, settings = timing.shop, chain.settings[0]
    noise = spread(chain.rng, settings.noise)
    overrun_price = settings.overrun_price * spread(chain.rng, settings.noise)
    if timing.graph.down.job[last] < len(timing.graph.order):
        needed, price = asked_of(timing, chain.prices, settings, uint32(last))
        haste = settings.haste + noise * price
        return Urgency(needed, int64(0), NEVER, overrun_price, 0.0, haste, overrun_price)
    aim = timing.aims[shop.job_of[last]]
    due, weight = aim.due - shop.operations[last].wait, noise * aim.weight
    return Urgency(
        due, aim.lead, aim.reach, weight, noise * aim.jump, settings.haste, overrun_price
    )


@inline
def _foreseen(urgency: Urgency, work_left: int, heed: float) -> Urgency:
    due, lead, reach, weight, jump, haste, price = urgency
    return Urgency(due - work_left, lead, reach, heed * weight, heed * jump, heed * haste, price)


@part
def insert(timing: Timing, chain: Chain, first: int, last: int) -> bool:
    """Bring a run of steps back from limbo. False if the places found would close a cycle."""
    shop, graph, work_left = timing.shop, timing.graph, 0
    urgency, origin, count = _urgency(timing, chain, last), chain.labels[0, 0], int64(1)
    origin.time, origin.cost = timing.slots[first].ready, 0.0
    for op in range(first, last + 1):
        work_left += graph.duration[op] + _terms(timing, uint32(op), op - first)[0]
    for op in range(first, last + 1):
        work_left -= graph.duration[op] + _terms(timing, uint32(op), op - first)[0]
        own = _foreseen(urgency, work_left, 1.0 if op == last else chain.settings[0].foresight)
        counts = count, int64(0)
        for mode in range(int64(shop.mode_start[op]), int64(shop.mode_start[op + 1])):
            if shop.modes[mode].is_quickest:
                count = _extend(timing, chain, uint32(op), mode, op - first, counts, own)
                counts = counts[0], count
                if shop.modes[mode].load_kind:
                    count = _extend_by_joining(
                        timing, chain, uint32(op), mode, op - first, counts, own
                    )
                    counts = counts[0], count
    index = count - 1
    for op in range(last, first - 1, -1):
        label = chain.labels[op - first + 1, index]
        if not relocate(timing, uint32(op), label.before):
            return False
        if label.joins and not regroup(timing, uint32(op), boolean(True)):
            return False
        index = label.parent
    return True
