"""Choosing what a ruin takes off the machines: runs of steps of a few neighbouring jobs."""

from numba import int64, uint32

from solver.kernels.anneal.chain import MAX_STEPS, Chain
from solver.kernels.arrays import Array
from solver.kernels.jit import inline, part
from solver.kernels.rng import below, chance
from solver.kernels.timing.evaluator import Timing
from solver.kernels.timing.graph import walk

NEIGHBOURHOOD = 6  # places on a machine within which another job counts as a neighbour


@inline
def _draw_operation(timing: Timing, rng: Array) -> int:
    """Draw any operation, or half of the time one of a job that misses its aim."""
    jobs, index = timing.shop.jobs, below(rng, len(timing.aims))
    for _ in range(len(jobs) if chance(rng, 0.5) else 0):
        if timing.aims[index].end > timing.aims[index].due:
            break
        index = index + 1 if index + 1 < len(jobs) else 0
    return uint32(jobs[index].first + below(rng, int64(jobs[index].last - jobs[index].first + 1)))


@inline
def _may_join(timing: Timing, op: int, other: int) -> bool:
    """Is `other` unpinned, and the step right before or after `op`?"""
    job, later = timing.shop.jobs[timing.shop.job_of[op]], uint32(max(op, other))
    is_neighbour = job.first < later <= job.last and timing.graph.up.job[later] == later - 1
    return other >= 0 and is_neighbour and timing.rules.pin[other] < 0


@inline
def _add_run(timing: Timing, chain: Chain, count: int, op: int) -> int:
    """List the unpinned steps round `op`, unless its job is listed. Returns the new count."""
    pin, job_of = timing.rules.pin, timing.shop.job_of
    for index in range(count):
        if job_of[chain.runs[index].first] == job_of[op]:
            return count
    if pin[op] >= 0:
        return count
    first = last = int64(op)
    is_whole = chance(chain.rng, chain.settings[0].whole_route)
    for _ in range(MAX_STEPS if is_whole else below(chain.rng, int64(3))):
        last += last - first < MAX_STEPS - 1 and _may_join(timing, last, last + 1)
        first -= last - first < MAX_STEPS - 1 and _may_join(timing, first, first - 1)
    chain.runs[count].first, chain.runs[count].last = first, last
    return count + 1


@part
def choose_runs(timing: Timing, chain: Chain) -> int:
    """List runs of steps of some jobs that meet on a machine, and return how many."""
    graph, rng, runs = timing.graph, chain.rng, chain.runs
    op, wanted, count = _draw_operation(timing, rng), 1 + below(rng, chain.settings[0].runs), 0
    links = graph.down.machine if chance(rng, 1 / 3) else graph.up.machine
    is_one_machine = chance(rng, 0.5)
    for _ in range(4 * wanted):
        count = _add_run(timing, chain, int64(count), op)
        if count == wanted:
            break
        if count and not is_one_machine:
            op = uint32(runs[0].first + below(rng, int64(runs[0].last - runs[0].first + 1)))
        steps = 1 if is_one_machine and chance(rng, 0.5) else 1 + below(rng, int64(NEIGHBOURHOOD))
        op = walk(links, len(graph.order), op, steps)
    for index in range(count if chance(rng, 0.5) else 0):
        one, other = runs[index], runs[below(rng, index + 1)]
        one.first, one.last, other.first, other.last = other.first, other.last, one.first, one.last
    return count
