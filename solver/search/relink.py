"""Path relinking job by job: each job goes its own share of the way from one plan to another."""

import numpy as np

from solver.kernels.arrays import Array, Plan, new_graph
from solver.kernels.relink import measure_paths
from solver.search.problem import Problem
from solver.search.tuning import RELINKING_REACH


class Relinker:
    """A local search is slow to move a whole job earlier or later, so its starts do that."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem, self.rng, self.graph = problem, rng, new_graph(problem.shop)
        pace, half = problem.paces.min(), problem.shortest / 2
        release = problem.shop.jobs["release"][problem.shop.job_of]
        self.head = release + pace * (problem.work_before + half)
        self.tail = pace * (problem.work_after + half)

    def child(self, origin: Plan, guide: Plan) -> Plan:
        """Order the operations by times that lie between the parents', or a little beyond."""
        if origin is guide:
            return origin
        problem, job_of = self.problem, self.problem.shop.job_of
        (times, length), (goals, other_length) = self._middles(origin), self._middles(guide)
        reach = RELINKING_REACH
        shares = self.rng.uniform(0.5 - reach, 0.5 + reach, len(problem.shop.jobs))[job_of]
        machine = np.where(shares < 0.5, origin.machine, guide.machine)
        if problem.is_calm or problem.is_frozen:  # one share keeps each order that both agree on
            shares.fill(0.5)
        latest = max(length, other_length) - self.tail
        times = np.clip(times + shares * (goals - times), self.head, latest)
        return Plan(problem.in_job_order(np.argsort(times, kind="stable")), machine)

    def _middles(self, plan: Plan) -> tuple[Array, float]:
        """Return the middle of each operation's window of time, and the plan's length."""
        measure_paths(self.problem.shop, self.graph, plan, self.problem.paces)
        ends, tails = (side.path[: self.problem.size] for side in (self.graph.up, self.graph.down))
        length = float(ends.max())
        return (ends - tails + length) / 2, length
