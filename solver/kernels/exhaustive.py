"""Branch and bound over every plan of a tiny shop, under all of its rules.

A branch appends the next step of some job to one of its machines. Every plan can be built in the
order of its starts, so no branch starts before the last one did.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint32

from solver.kernels.arrays import NEVER, Array, Rules, Shop, record
from solver.kernels.hours import end_time, setup_time, time_of, worked_by
from solver.kernels.jit import inline, kernel
from solver.kernels.score import with_job

PAUSED, FOUND, EXHAUSTED = range(3)

# The option that is being tried at a depth, its start, and what it replaced.
BRANCH = record(i8="option start is_taken ready free", u4="last")
ROUTE = record(i8="next ready")
STATION = record(i8="free", u4="last")  # `free` is in worked time


class Tree(NamedTuple):
    depth: Array
    branches: Array
    routes: Array
    stations: Array
    op_of: Array  # each option's operation


def new_tree(shop: Shop) -> Tree:
    size = len(shop.job_of)
    tree = Tree(
        np.zeros(1, np.int64),
        np.zeros(size, BRANCH),
        np.zeros(len(shop.jobs), ROUTE),
        np.zeros(shop.machine_count, STATION),
        np.repeat(np.arange(size, dtype=np.uint32), np.diff(shop.option_start)),
    )
    tree.branches["option"], tree.stations["last"] = -1, size + np.arange(shop.machine_count)
    tree.routes["next"], tree.routes["ready"] = shop.jobs["first"], shop.jobs["release"]
    return tree


@inline
def _take(shop: Shop, rules: Rules, tree: Tree, depth: int) -> bool:
    """Append a branch's option, unless it is out of turn or misses its pin."""
    branch, calendars = tree.branches[depth], rules.calendars
    op, option = tree.op_of[branch.option], shop.options[branch.option]
    route, station = tree.routes[shop.job_of[op]], tree.stations[option.machine]
    if route.next != op:
        return False
    setup, pin = setup_time(rules.setups, option.machine, station.last, op), rules.pin[op]
    floor = worked_by(calendars, option.machine, pin if pin >= 0 else rules.now)
    arrival = worked_by(calendars, option.machine, route.ready)
    start = max(station.free + setup, arrival, floor if pin >= 0 else floor + setup)
    branch.start = time_of(calendars, option.machine, start)
    if (pin >= 0 and start > floor) or (depth and branch.start < tree.branches[depth - 1].start):
        return False
    branch.ready, branch.free, branch.last = route.ready, station.free, station.last
    station.free, station.last = start + option.duration, op
    route.next = op + 1
    route.ready = end_time(calendars, option.machine, station.free, option.duration)
    return True


@inline
def _take_back(shop: Shop, tree: Tree, depth: int) -> None:
    branch = tree.branches[depth]
    op, station = tree.op_of[branch.option], tree.stations[shop.options[branch.option].machine]
    route = tree.routes[shop.job_of[op]]
    route.next, route.ready, station.free, station.last = op, branch.ready, branch.free, branch.last


@inline
def _earliest_end(shop: Shop, rules: Rules, tree: Tree, op: int, time: int) -> int:
    earliest = NEVER
    for index in range(shop.option_start[op], shop.option_start[op + 1]):
        machine, duration = shop.options[index].machine, shop.options[index].duration
        start = max(worked_by(rules.calendars, machine, time), tree.stations[machine].free)
        earliest = min(earliest, end_time(rules.calendars, machine, start + duration, duration))
    return earliest


@inline
def _bound(shop: Shop, rules: Rules, tree: Tree, now: int) -> tuple[float, int, int]:
    """Return the value, no disturbance and the makespan, if each job went on alone."""
    value, longest = 0.0, 0
    for index in range(len(shop.jobs)):
        job, time = shop.jobs[index], tree.routes[index].ready
        for op in range(tree.routes[index].next, int64(job.last + 1)):
            if 0 <= rules.pin[op] < max(time, now):
                return np.inf, 0, NEVER
            time = _earliest_end(shop, rules, tree, uint32(op), max(time, now, rules.pin[op]))
        value, longest = with_job(rules.objective, value, job, time), max(longest, time)
    return value, 0, longest


@kernel
def explore(shop: Shop, rules: Rules, tree: Tree, best: tuple[float, int, int], work: int) -> int:
    """Look for a plan that may beat `best`: a cost, disturbance and makespan. It can be resumed."""
    for _ in range(work):
        depth = tree.depth[0]
        if depth < 0:
            return EXHAUSTED
        branch = tree.branches[depth]
        if branch.is_taken:
            _take_back(shop, tree, depth)
        branch.option, branch.is_taken = branch.option + 1, False
        if branch.option == len(shop.options):
            branch.option, tree.depth[0] = -1, depth - 1
            continue
        branch.is_taken = _take(shop, rules, tree, depth)
        if branch.is_taken and _bound(shop, rules, tree, branch.start) < best:
            if depth + 1 == len(tree.branches):
                return FOUND
            tree.depth[0] = depth + 1
    return PAUSED
