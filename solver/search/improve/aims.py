"""Every objective as a sum over jobs, of a penalty for ending after an aim.

Where only the worst job counts, all jobs aim a little below the best value so far. That rewards
each job that is pulled in, long before the worst one is.
"""

import numpy as np

from solver.kernels.arrays import NEVER, Array
from solver.kernels.timing.score import Score
from solver.model import Objective
from solver.search.problem.problem import Problem
from solver.search.tuning import ANNEALING


def aim_at_objective(aims: Array, problem: Problem, best: Score) -> float:
    """Set the aims, and return about how much penalty one unit of the objective is."""
    jobs, duration = problem.shop.jobs, problem.mean_duration
    aims["due"], aims["weight"], aims["jump"], aims["reach"] = jobs["due"], 1, 0, NEVER
    aims["lead"] = jobs["lead"]
    match problem.objective:
        case Objective.WEIGHTED_TARDINESS:
            aims["weight"], aims["jump"] = jobs["weight"], jobs["weight"] * jobs["risk"]
        case Objective.WEIGHTED_FLOW_TIME:
            aims["due"], aims["weight"] = jobs["release"], jobs["weight"]
        case Objective.MAKESPAN:
            aims["due"] = best.makespan - _margin(problem)
        case Objective.MAX_TARDINESS:
            aims["due"] += max(int(best.value) - _margin(problem), 0) - jobs["risk"].astype(int)
        case Objective.LATE_JOBS:
            aims["jump"] = ANNEALING.late_jump * duration
            aims["reach"] = ANNEALING.late_reach * duration
            return (ANNEALING.late_jump + ANNEALING.late_reach) * duration
    return 1.0


def aim_at_makespan(aims: Array, problem: Problem, best: Score, weight: float) -> None:
    """Makespan breaks equals, so jobs with time to spare aim at that."""
    is_free = (aims["due"] - aims["lead"] >= best.makespan) | (aims["weight"] == 0)
    share = ANNEALING.tie_weight if best.value else ANNEALING.punctual_tie_weight
    aims["due"][is_free], aims["weight"][is_free] = best.makespan - _margin(problem), share * weight
    aims["jump"][is_free], aims["reach"][is_free] = 0, NEVER


def typical(weights: Array, default: float = 1.0) -> float:
    """Return the median of the positive weights, which one very heavy order does not sway."""
    weights = np.sort(weights[weights > 0])
    return float(weights[len(weights) // 2]) if len(weights) else default


def _margin(problem: Problem) -> int:
    return max(1, round(ANNEALING.margin * problem.mean_duration))
