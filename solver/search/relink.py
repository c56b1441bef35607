"""Path relinking: a child has its operations in the order of times between its parents'."""

import numpy as np

from solver.kernels.arrays import Array, Plan
from solver.kernels.relink import measure_paths
from solver.search.problem import Problem, Timer
from solver.search.tuning import RELINKING_REACH


class Relinker:
    """All jobs go half-way, which keeps each order on which the parents agree."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem, self.rng, self.timer = problem, rng, Timer(problem)

    def child(self, origin: Plan, guide: Plan) -> Plan:
        """Each job draws a share of the way, and takes its machines from the nearer parent."""
        if origin is guide:
            return origin
        shop, reach = self.problem.shop, RELINKING_REACH
        shares = self.rng.uniform(0.5 - reach, 0.5 + reach, len(shop.jobs))[shop.job_of]
        order = np.argsort(self._times(origin, guide, shares), kind="stable")
        machine = np.where(shares < 0.5, origin.machine, guide.machine)
        return Plan(self.problem.in_job_order(order), machine)

    def _times(self, origin: Plan, guide: Plan, shares: Array) -> Array:
        times = np.zeros(self.problem.size)
        for parent in (origin, guide):
            self.timer.score(parent)
            times += self.timer.starts + self.timer.ends
        return times


class JobRelinker(Relinker):
    """Each job goes its own share, since tabu search is slow to move a whole job in time."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        super().__init__(problem, rng)
        pace, half = problem.paces.min(), problem.shortest / 2
        release = problem.shop.jobs["release"][problem.shop.job_of]
        self.head = release + pace * (problem.work_before + half)
        self.tail = pace * (problem.work_after + half)

    def _times(self, origin: Plan, guide: Plan, shares: Array) -> Array:
        (times, length), (goals, other_length) = self._middles(origin), self._middles(guide)
        latest = max(length, other_length) - self.tail
        return np.clip(times + shares * (goals - times), self.head, latest)

    def _middles(self, plan: Plan) -> tuple[Array, float]:
        """Return the middle of each operation's window of time, and the plan's length."""
        graph = self.timer.timed.graph
        measure_paths(self.problem.shop, graph, plan, self.problem.paces)
        ends, tails = (side.path[: self.problem.size] for side in (graph.up, graph.down))
        length = float(ends.max())
        return (ends - tails + length) / 2, length
