"""A dispatching rule whose weights are fitted to the shop, by simulating it again and again.

The rule is of the family of apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo 1997),
taken as a logarithm, so that its factors add up.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import NEVER, Array, Plan
from solver.kernels.construct.dispatch import Policy
from solver.model import Objective
from solver.search.construct.builder import Builder
from solver.search.construct.fitting import FittedRule
from solver.search.problem.problem import Problem
from solver.search.run import Run


class MachineWeights(NamedTuple):
    """The first five are powers. The others are logarithms of factors, which must be positive."""

    duration: float = 0.9
    work_left: float = 0.4
    weight: float = -1.3
    machines: float = 0.3  # work that has other machines can be left to them
    bottleneck: float = 0.0  # the share of the work left that is on busy machines
    patience: float = 2.5  # the slack, in operations, that outweighs one unit of the above
    setup: float = 1.8
    waste: float = 0.8  # the time lost by using a slower machine
    lead: float = 0.7  # what the work left is multiplied by, to allow for queues
    head_start: float = 0.0  # how much sooner a heavy job becomes urgent
    tolerance: float = 1.0  # how much sooner another machine must end work, to be left it


FIRST_WEIGHTS = {
    Objective.WEIGHTED_TARDINESS: MachineWeights(),
    Objective.WEIGHTED_FLOW_TIME: MachineWeights(duration=0.5, work_left=0.8, setup=1.0),
    Objective.LATE_JOBS: MachineWeights(weight=0),
    Objective.MAX_TARDINESS: MachineWeights(duration=0, work_left=0, weight=0),
    Objective.MAKESPAN: MachineWeights(duration=0, work_left=-1, weight=0),
}
BUSY_POWER = 4  # so that only the busiest machines count as bottlenecks
SPREAD = np.array(MachineWeights(*[0.4] * 5, *[0.7] * 6))


class MachineRule(FittedRule):
    def __init__(self, run: Run) -> None:
        super().__init__(run, np.array(FIRST_WEIGHTS[run.problem.objective]), SPREAD)
        self._features = _features(run.problem)

    def plan(self, builder: Builder, weights: Array, shift: Array | float = 0.0) -> Plan:
        problem, duration = self.problem, self.problem.mean_duration
        patience, setup, waste, lead, head_start, tolerance = np.exp(weights[5:])
        scale = patience * duration
        priority = scale * ((self._features * weights[:5, None]).sum(axis=0) + shift)
        priority -= waste * patience * problem.shortest
        urgent = np.zeros(0)
        if problem.objective.needs_due_dates:
            due = np.minimum(problem.due, problem.horizon)
            due = due - lead * (problem.work_after + problem.shortest)
            if problem.objective == Objective.WEIGHTED_TARDINESS:
                due -= head_start * duration * self._features[2]
            priority += due
            urgent = urgent if problem.objective == Objective.MAX_TARDINESS else due
        margin = int(min(tolerance * duration, NEVER))
        policy = Policy(priority, 0, setup * patience, waste * patience, urgent, margin)
        return builder.simulate(policy)


def _features(problem: Problem) -> Array:
    """Return a row for each of the weights that are powers."""
    shop, floor = problem.shop, 0.1 * problem.mean_duration
    weight, left = problem.weight, problem.work_after + problem.shortest
    busy = problem.loads / max(problem.loads.max(), 1)
    counts = np.diff(shop.mode_start)
    busy = np.add.reduceat(busy[shop.modes["machine"]], shop.mode_start[:-1]) / counts
    on_busy = problem.shortest * busy**BUSY_POWER
    total = on_busy.cumsum()
    busy_left = np.maximum(total[shop.jobs["last"]][shop.job_of] - total + on_busy, 0)
    typical = max(float(np.median(shop.jobs["weight"])), 1.0)
    share, busy = np.maximum(weight / typical, 1e-6), (busy_left + 3 * floor) / (left + 3 * floor)
    return np.log([problem.shortest + floor, left + floor, share, problem.machine_counts, busy])
