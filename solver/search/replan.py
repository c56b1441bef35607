"""Staying close to an earlier schedule, wherever that costs nothing."""

from collections.abc import Callable

import numpy as np

from solver.kernels.arrays import Plan
from solver.kernels.dispatch import Policy
from solver.kernels.relink import settle
from solver.search.construct import FIRST_OF_ALL, Builder
from solver.search.earlier import Earlier
from solver.search.problem import Problem, Timer

MAX_GIVING_WAY = 30_000  # operations; the latest starts of more take too long to work out
SETTLE_WORK = 1_000_000  # operations retimed, at most, between two looks at the clock


def starts_from(problem: Problem, earlier: Earlier) -> list[Plan]:
    """Return the earlier plan with new work last and, if the shop has changed, some repairs."""
    plans = [] if problem.is_frozen else [problem.plan_from(earlier.schedule)]
    if problem.is_frozen or earlier.schedule.instance != problem.instance:
        plans += _repairs(problem, earlier)
    return plans


def _repairs(problem: Problem, earlier: Earlier) -> list[Plan]:
    """New work goes in at once. Other work slides, or is dispatched, or gives way if it is late."""
    builder, rules = Builder(problem), problem.rules
    release = np.maximum(problem.shop.jobs["release"], rules.now)[problem.shop.job_of]
    times = np.where(earlier.is_new, release + problem.work_before, earlier.start)
    order = earlier.order(np.where(rules.pin >= 0, rules.pin, times))
    plans = [
        builder.in_order(order, earlier.usable_machine),
        builder.simulate(Policy(np.where(earlier.is_new, FIRST_OF_ALL, earlier.start))),
    ]
    if problem.size <= MAX_GIVING_WAY:
        plans.append(builder.in_order(order, earlier.usable_machine, earlier.latest_starts))
    return plans


def settle_back(timer: Timer, plan: Plan, guide: Plan, go_on: Callable[[], bool]) -> Plan:
    """Undo each difference from the guide that the score does not need."""
    problem, plan, places = timer.problem, plan.copy(), guide.places()
    batch, moved = max(1, SETTLE_WORK // problem.size), True
    while moved:
        moved = False
        for first in range(0, problem.size, batch):
            if not go_on():
                return plan
            ops = guide.order[first : first + batch]
            moved |= settle(timer.timed, plan, guide, places, ops) > 0
    return plan
