"""The GRASP of Bissoli and Amaral: construction (their section 3.1) and descent (3.2)."""

from typing import NamedTuple

import numpy as np
from numba import int64, uint32

from solver.kernels.arrays import NEVER, Array, Plan, Shop, new_plan
from solver.kernels.jit import inline, inner, kernel
from solver.kernels.rng import below, mix
from solver.kernels.timing.graph import Graph, load, store, trace, update_ends, update_tails
from solver.kernels.timing.reorder import move


class Draft(NamedTuple):
    """One thread's arrays. Each unfinished job has a candidate, its next operation."""

    plan: Plan
    best: Plan
    candidate: Array
    ready: Array
    score: Array
    shortlist: Array
    free: Array
    path: Array
    rng: Array


def new_draft(shop: Shop) -> Draft:
    size, jobs = len(shop.job_of), len(shop.jobs)
    return Draft(
        plan=new_plan(shop),
        best=new_plan(shop),
        candidate=np.zeros(jobs, np.uint32),
        ready=np.zeros(jobs, np.int64),
        score=np.zeros(jobs, np.int64),
        shortlist=np.zeros(jobs + 1, np.uint32),
        free=np.zeros(shop.machine_count, np.int64),
        path=np.zeros(size, np.uint32),
        rng=np.zeros(1, np.uint64),
    )


@inline
def _makespan(shop: Shop, graph: Graph) -> int:
    longest = 0
    for machine in range(shop.machine_count):
        last = graph.up.machine[uint32(len(graph.order) + machine)]
        longest = max(longest, graph.up.path[last])
    return longest


@inline
def _critical_path(shop: Shop, graph: Graph, draft: Draft, length: int) -> int:
    """Write a random longest path into the draft, last operation first, and return its size."""
    size = len(graph.order)
    op, equals, no_pins = uint32(size), 0, graph.duration[:0]
    for machine in range(shop.machine_count):
        last = graph.up.machine[uint32(size + machine)]
        if graph.up.path[last] == length and last < size:
            equals += 1
            if equals == 1 or below(draft.rng, equals) == 0:
                op = last
    return trace(graph, no_pins, op, draft.rng, draft.path)


@inline
def _draw_candidate(shop: Shop, draft: Draft, count: int, alpha: float) -> int:
    """Score each candidate by its completion time, and draw from the restricted list."""
    lowest, highest, listed = NEVER, 0, 0
    for index in range(count):
        mode = shop.modes[draft.candidate[index]]
        score = max(draft.ready[index], draft.free[mode.machine]) + mode.duration
        draft.score[index], lowest, highest = score, min(lowest, score), max(highest, score)
    limit = lowest + int64(alpha * (highest - lowest))
    for index in range(count):
        draft.shortlist[uint32(listed)] = index
        listed += draft.score[index] <= limit
    return draft.shortlist[below(draft.rng, listed)]


@inner
def _construct(shop: Shop, draft: Draft, alpha: float, stop: Array) -> bool:
    """Append one candidate at a time to its machine. Returns False if it was stopped."""
    count = len(shop.jobs)
    for job in range(count):
        draft.candidate[job], draft.ready[job] = shop.jobs[job].first, 0
    for machine in range(shop.machine_count):
        draft.free[machine] = 0
    for place in range(len(shop.job_of)):
        if stop[0]:
            return False
        index = _draw_candidate(shop, draft, count, alpha)
        op = draft.plan.order[place] = draft.candidate[index]
        draft.free[shop.modes[op].machine] = draft.ready[index] = draft.score[index]
        draft.candidate[index] += 1
        if op == shop.jobs[shop.job_of[op]].last:
            count -= 1
            draft.candidate[index], draft.ready[index] = draft.candidate[count], draft.ready[count]
    return True


@inline
def _path_through_swap(graph: Graph, one: int, other: int) -> int:
    """Return the longest path through two swapped operations (Taillard 1994): a lower bound."""
    up, down, duration = graph.up, graph.down, graph.duration
    other_end = max(up.path[up.machine[one]], up.path[up.job[other]]) + duration[other]
    one_end = max(other_end, up.path[up.job[one]]) + duration[one]
    one_tail = max(down.path[down.machine[other]], down.path[down.job[one]])
    return max(other_end + down.path[down.job[other]], one_end + one_tail)


@inner
def _swap(graph: Graph, one: int, other: int) -> bool:
    first, last = move(graph, one, other)
    if first >= 0:
        update_ends(graph, first)
        update_tails(graph, last)
    return first >= 0


@inner
def _descend(shop: Shop, graph: Graph, draft: Draft, stop: Array) -> tuple[int, int]:
    """Take the best swap on a critical path while it gains. Returns the makespan and the swaps."""
    length, swaps = _makespan(shop, graph), 0
    while True:
        best, shortest = uint32(0), length
        for index in range(1, _critical_path(shop, graph, draft, length)):
            one, other = draft.path[index], draft.path[index - 1]
            if graph.down.machine[one] != other or stop[0]:
                continue
            if _path_through_swap(graph, one, other) < shortest and _swap(graph, one, other):
                if _makespan(shop, graph) < shortest:
                    best, shortest = one, _makespan(shop, graph)
                _swap(graph, other, one)
        if shortest == length:
            return length, swaps
        _swap(graph, best, graph.down.machine[best])
        length, swaps = shortest, swaps + 1


@kernel
def run_paper(
    shop: Shop,
    graph: Graph,
    draft: Draft,
    alpha: float,
    seed: int,
    iterations: tuple[int, int],
    goal: int,
    stop: Array,
) -> tuple[int, int, int, int]:
    """Run a range of iterations, each on a random stream of its own, until one meets the goal.

    Returns the best makespan, its iteration, and how many iterations and swaps were made.
    """
    best, best_iteration, done, swaps = NEVER, 0, 0, 0
    for iteration in range(iterations[0], iterations[1]):
        draft.rng[0] = mix(mix(np.uint64(seed)) + np.uint64(iteration))
        if best <= goal or not _construct(shop, draft, alpha, stop):
            break
        load(shop, graph, draft.plan)
        update_ends(graph, int64(0))
        update_tails(graph, len(graph.order) - 1)
        length, made = _descend(shop, graph, draft, stop)
        done, swaps = done + 1, swaps + made
        if length < best:
            best, best_iteration = length, iteration
            store(graph, draft.best)
    return best, best_iteration, done, swaps
