"""Branch and bound over every plan of a tiny shop, under all of its rules.

A branch appends an operation to the floor, in one of its modes. Every plan can be built in the
order of its starts, so no branch starts before the last one did.
"""

from typing import NamedTuple

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.arrays import NEVER, Array, Rules, Shop, copy_into, record
from solver.kernels.construct.floor import STATION, Floor, clear, fit, new_floor, place
from solver.kernels.jit import inline, kernel
from solver.kernels.timing.modes import arrival_of, completion_of, ready_in, run_from, sent_from
from solver.kernels.timing.score import with_job

PAUSED, FOUND, EXHAUSTED = range(3)
BRANCH = record(i8="mode start is_taken")


class Tree(NamedTuple):
    floor: Floor
    depth: Array
    branches: Array
    stations: Array  # at each depth, as they were before its branch
    is_placed: Array
    op_of: Array  # each mode's operation
    order: Array  # that keeps the precedences


def new_tree(shop: Shop, order: Array) -> Tree:
    branches, stations = np.zeros(len(order), BRANCH), (len(order), shop.resource_count)
    branches["mode"], is_placed = -1, np.zeros(len(order), bool)
    state = np.zeros(1, np.int64), branches, np.zeros(stations, STATION), is_placed
    return Tree(new_floor(shop), *state, shop.op_of_mode, order)


@inline
def _take(shop: Shop, rules: Rules, tree: Tree, depth: int) -> bool:
    """Append a branch's mode, unless it is out of turn or misses its pin."""
    branch, floor = tree.branches[depth], tree.floor
    op, is_due = tree.op_of[branch.mode], True
    for index in range(shop.into.start[op], shop.into.start[op + 1]):
        is_due &= tree.is_placed[shop.into.arcs[index].other]
    if tree.is_placed[op] or not is_due:
        return False
    arrival = arrival_of(shop, floor.end, floor.sent, op)
    found = fit(shop, rules, floor, op, shop.modes[branch.mode], arrival, boolean(False))
    if 0 <= rules.pin[op] < found.start or (depth and found.start < tree.branches[depth - 1].start):
        return False
    copy_into(tree.stations[depth], floor.stations)
    place(shop, floor, op, branch.mode, found)
    floor.plan.order[depth], tree.is_placed[op], branch.start = op, True, found.start
    return True


@inline
def _bound(shop: Shop, rules: Rules, tree: Tree, now: int) -> tuple[float, int, int]:
    """Return the value, no disturbance and the makespan, if the rest never had to queue."""
    ends, sent, calendars, value, longest = tree.floor.end, tree.floor.sent, rules.calendars, 0.0, 0
    for op in tree.order:
        if not tree.is_placed[op]:
            time, ends[op], sent[op] = max(now, arrival_of(shop, ends, sent, op)[0]), NEVER, NEVER
            if 0 <= rules.pin[op] < time:
                return np.inf, 0, NEVER
            for index in range(shop.mode_start[op], shop.mode_start[op + 1]):
                mode = shop.modes[index]
                ready = max(time, tree.floor.stations[mode.machine].free)
                ready = ready_in(shop, calendars, ends, op, mode, ready)
                start, _, end = run_from(calendars, mode, ready)
                ends[op], sent[op] = (
                    min(ends[op], end),
                    min(sent[op], sent_from(calendars, mode, start, end)),
                )
        longest = max(longest, ends[op])
    for job in range(len(shop.jobs)):
        value = with_job(rules.objective, value, shop.jobs[job], completion_of(shop, ends, job))
    return value, 0, longest


@kernel
def explore(shop: Shop, rules: Rules, tree: Tree, best: tuple[float, int, int], work: int) -> int:
    """Look for a plan that may beat `best`: a cost, disturbance and makespan. It can be resumed."""
    if tree.depth[0] == 0 and tree.branches[0].mode < 0:
        clear(tree.floor)
    for _ in range(work):
        depth = tree.depth[0]
        if depth < 0:
            return EXHAUSTED
        branch = tree.branches[depth]
        if branch.is_taken:
            copy_into(tree.floor.stations, tree.stations[depth])
            tree.is_placed[tree.op_of[uint32(branch.mode)]] = False
        branch.mode, branch.is_taken = branch.mode + 1, False
        if branch.mode == len(shop.modes):
            branch.mode, tree.depth[0] = -1, depth - 1
            continue
        branch.is_taken = _take(shop, rules, tree, int64(depth))
        if branch.is_taken and _bound(shop, rules, tree, branch.start) < best:
            if depth + 1 == len(tree.branches):
                return FOUND
            tree.depth[0] = depth + 1
    return PAUSED
