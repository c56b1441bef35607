"""Bounds on makespan from the work that a set of resources has to share."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from solver.kernels.arrays import NEVER, Array
from solver.model import WorkingTime
from solver.search.problem.problem import Problem

MAX_POOLS = 50


def capacity_bound(
    problem: Problem, hours: Sequence[WorkingTime], heads: Array, work: int, tails: Array
) -> int:
    """All the work lies between the first heads and the last tails, within the working time."""
    count, grain, kinds = min(len(hours), len(heads)), problem.grain, Counter(hours)
    firsts, lasts = (np.sort(each)[:count].tolist() for each in (heads, tails))
    bound = -(-(sum(firsts) + work + sum(lasts)) // count)  # Carlier 1987
    if all(each.always for each in kinds):
        return bound

    def worked(time: int) -> int:
        return sum(each.worked(time * grain) * many for each, many in kinds.items())

    done = bisect_left(range(NEVER // grain), work * grain + worked(firsts[0]), key=worked)
    return max(bound, done + lasts[0])


def unit_bounds(problem: Problem, heads: Array) -> Iterator[int]:
    """Yield a bound for all people together, and one for each pool that some work needs."""
    shop, instance = problem.shop, problem.instance
    modes, firsts, always = shop.modes, shop.mode_start[:-1], WorkingTime(instance.clock, None, ())

    def bound(units: Sequence[int], spans: Array, seats: Array | int = 1) -> int:
        """An operation that takes several of the units counts as so many."""
        work = np.minimum.reduceat(spans, firsts)
        counts = np.minimum.reduceat(seats * (spans > 0), firsts)
        people, ops = problem.person_of[units].tolist(), np.repeat(np.arange(problem.size), counts)
        hours = [instance.operator_times[each] if each >= 0 else always for each in people]
        if not len(ops):
            return 0
        return capacity_bound(
            problem, hours, heads[ops], int(work[ops].sum()), problem.work_after[ops]
        )

    if people := np.flatnonzero(problem.person_of >= 0).tolist():
        yield bound(people, modes["attended"] * (modes["is_joining"] == 0))
    for pool in np.unique(shop.uses)[:MAX_POOLS]:
        so_far = np.append(0, np.cumsum(shop.uses == pool))
        seats = so_far[modes["uses_stop"]] - so_far[modes["uses"]]
        spans = modes["attended" if pool["is_attended"] else "duration"]
        yield bound(range(pool["first"], pool["stop"]), spans, seats)
