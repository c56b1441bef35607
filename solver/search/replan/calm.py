"""A calm replan: what it costs to take an operation from its machine, predecessor or person."""

import numpy as np

from solver.kernels.arrays import BASELINE, Array, Calm
from solver.model import Objective, Schedule
from solver.search.problem.problem import Problem
from solver.search.replan.earlier import Earlier
from solver.search.tuning import CALM

NEAR_PRICE = 1_000  # prices are whole numbers, so that their sums are exact
JUMP = 3  # operations that a jump disturbs: itself, and those after its old and its new place


def calmed(problem: Problem, earlier: Earlier, unavoidable: float) -> Problem:
    """Return the problem with a charge for disturbance. No plan's value is below `unavoidable`."""
    baseline, near = np.zeros(problem.size, BASELINE), _near(earlier)
    far, whole = ~near & ~earlier.is_new, NEAR_PRICE * max(int(near.sum()), CALM.least_operations)
    far_price = _far_share(earlier) * whole / max(problem.size, CALM.least_operations)
    baseline["price"] = NEAR_PRICE * near + np.clip(round(far_price), 1, NEAR_PRICE) * far
    baseline["machine"], baseline["person"] = earlier.machine, earlier.person
    baseline["before"] = _predecessors(problem, earlier)
    rates = CALM.rate / whole, CALM.steep_rate / whole
    spared = JUMP * NEAR_PRICE * CALM.free_fills * (problem.size > CALM.small_shop)
    calm = Calm(*rates, int(CALM.allowance * whole) - spared, unavoidable)
    if _has_drifted(earlier):
        calm = Calm(CALM.drifted_rate / whole, 0.0, whole, unavoidable)
    return problem.changed(problem.shop, problem.usual_units, baseline=baseline, calm=calm)


def _has_drifted(earlier: Earlier) -> bool:
    """Where times vary, a plan has lost its fit once each machine has done a step or so."""
    instance = earlier.problem.instance
    has_worked = earlier.gone >= CALM.drifting_steps * len(instance.machines)
    return has_worked and "variation" in instance.features


class Allowance:
    """What is left of a calm replan's allowance, for work that jumps ahead into idle time."""

    def __init__(self, problem: Problem, earlier: Earlier, disturbance: int) -> None:
        prices, near = problem.rules.baseline["price"], _near(earlier)
        self.left = max(0, problem.rules.calm.allowance - disturbance)
        self.free = np.inf if problem.size <= CALM.small_shop else CALM.free_fills
        self.far_price = int(prices[~near].max(initial=0))
        self.horizon = int(earlier.start[near].max(initial=0)) * problem.grain

    def pays(self, start: int) -> bool:
        price = JUMP * (NEAR_PRICE if start <= self.horizon else self.far_price)
        if self.free:
            self.free -= 1
        elif price <= self.left:
            self.left -= price
        else:
            return False
        return True


def is_worth_telling(before: Schedule, after: Schedule, objective: Objective) -> bool:
    """Is a plan so much better that it should replace one for which nothing has changed?"""
    gains = objective.exact_value(after) <= (1 - CALM.least_gain) * objective.exact_value(before)
    late = Objective.LATE_JOBS.exact_value
    return objective.exact_value(before) > 0 and (
        gains or late(after) < (1 - CALM.least_gain) * late(before)
    )


def _far_share(earlier: Earlier) -> float:
    """The more has changed in the shop, the less it costs to change its later work.

    Where times vary, later work is too uncertain to be kept in the way of a new order.
    """
    if earlier.is_new.any() and "variation" in earlier.problem.instance.features:
        return CALM.least_far_share
    share = CALM.most_far_share * (CALM.little_news / max(earlier.news, CALM.little_news)) ** 2
    return max(share, CALM.least_far_share)


def _near(earlier: Earlier) -> Array:
    """Mark the work of the next days or, where time has no unit, the first part of the work."""
    if earlier.problem.instance.clock.unit or earlier.is_new.all():
        return earlier.start < earlier.horizon(CALM.near_hours)
    return earlier.start <= np.quantile(earlier.start[~earlier.is_new], CALM.near_share)


def _predecessors(problem: Problem, earlier: Earlier) -> Array:
    """Return the node that each operation followed, among those that both plans have."""
    before = problem.size + earlier.machine
    ops = earlier.by_machine()
    follows = earlier.machine[ops[1:]] == earlier.machine[ops[:-1]]
    before[ops[1:][follows]] = ops[:-1][follows]
    return before
