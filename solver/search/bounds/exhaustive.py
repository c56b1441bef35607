"""Trying every plan of a tiny shop, a few milliseconds at a time. That proves the best one."""

import math
from collections.abc import Iterator

from solver.kernels.arrays import NEVER
from solver.kernels.bounds.exhaustive import EXHAUSTED, FOUND, explore, new_tree
from solver.model import Instance
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.run import Run

MAX_JOBS, MAX_OPERATIONS = 6, 60
SLICE_WORK, SLICE_CALLS = 20_000, 20


def is_tiny(instance: Instance) -> bool:
    jobs, size = len(instance.jobs), len(instance.operations)
    return size <= 2 * MAX_JOBS or (jobs <= MAX_JOBS and size <= MAX_OPERATIONS)


def suits_exhausting(problem: Problem) -> bool:
    """It would give frozen work to other people, and it forms no loads."""
    is_covered = not problem.shop.has_loads and (problem.is_plain or not problem.frozen)
    return is_tiny(problem.instance) and is_covered


def exhaust(run: Run) -> Iterator[bool]:
    """Offer each better plan, and end the run when there is none left. Yields after each slice."""
    problem = run.problem
    tree, timer = new_tree(problem.shop, problem.order), Timer(problem)
    while True:
        for _ in range(SLICE_CALLS):
            outcome = explore(problem.shop, problem.rules, tree, _to_beat(run), SLICE_WORK)
            if outcome == EXHAUSTED:
                _conclude(run, timer)
                return
            if outcome == FOUND:
                run.offer(timer.score(tree.floor.plan), tree.floor.plan)
        yield True


def _to_beat(run: Run) -> tuple[float, int, int]:
    if run.best is None or (score := run.best.score).infeasibility:
        return math.inf, 0, NEVER
    return score.cost, score.disturbance, score.makespan


def _conclude(run: Run, timer: Timer) -> None:
    """The best plan is no bound for the shop if the problem was narrower, or hedged."""
    problem = run.problem
    is_narrower = problem.has_baseline or problem.frozen or problem.is_restricted
    is_bound = not (is_narrower or "variation" in problem.instance.features)
    if run.best and is_bound and not run.best.score.infeasibility:
        run.objective_bound = problem.objective.exact_value(timer.schedule(run.best.plan))
    run.stop()
