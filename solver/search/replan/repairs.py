"""Staying close to an earlier schedule, wherever that costs nothing."""

from collections.abc import Callable

import numpy as np

from solver.kernels.arrays import NONE, Plan
from solver.kernels.construct.dispatch import Policy
from solver.kernels.relink import settle
from solver.search.construct.builder import FIRST_OF_ALL, Builder
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.replan.earlier import Earlier

MAX_GIVING_WAY = 30_000  # operations; the latest starts of more take too long to work out
SETTLE_WORK = 1_000_000  # operations retimed, at most, between two readings of the clock


def starts_from(problem: Problem, earlier: Earlier) -> list[Plan]:
    """Return the earlier plan with new work last and, if the shop has changed, some repairs."""
    builder, pin = Builder(problem), problem.rules.pin
    order = earlier.order(np.where(pin >= 0, pin, earlier.start))
    plans = [builder.in_order(order, earlier.layout)]
    return plans + _repairs(builder, earlier) if earlier.news else plans


def _repairs(builder: Builder, earlier: Earlier) -> list[Plan]:
    """New work goes in at once. Other work slides, or is dispatched, or gives way if it is late."""
    problem, pin, layout = builder.problem, builder.problem.rules.pin, earlier.layout
    arrivals = problem.passed_on(problem.shop.operations["release"], problem.shortest)
    times = np.where(earlier.is_new, arrivals, earlier.start)
    order = earlier.order(np.where(pin >= 0, pin, times))
    plans = [
        builder.in_order(order, layout),
        builder.simulate(Policy(np.where(earlier.is_new, FIRST_OF_ALL, earlier.start))),
    ]
    if problem.size <= MAX_GIVING_WAY:
        plans.append(builder.in_order(order, layout, earlier.latest_starts))
    if not problem.is_plain:  # work that slides past the end of a shift may go to somebody else
        plans.append(builder.in_order(order, layout._replace(units=NONE)))
    return plans


def settle_back(timer: Timer, plan: Plan, guide: Plan, go_on: Callable[[], bool]) -> Plan:
    """Undo each difference from the guide that the score does not need."""
    problem, plan, places = timer.problem, plan.copy(), np.argsort(guide.order)
    batch, moved = max(1, SETTLE_WORK // problem.size), True
    while moved:
        moved = False
        for first in range(0, problem.size, batch):
            if not go_on():
                return plan
            ops = guide.order[first : first + batch]
            moved |= settle(timer.timing, plan, guide, places, ops) > 0
    return plan
