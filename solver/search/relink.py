"""Path relinking: a child has its operations in the order of times between its parents'."""

import numpy as np

from solver.kernels.arrays import Array, Plan, new_graph
from solver.kernels.relink import measure_paths
from solver.search.problem import Problem, Timer
from solver.search.tuning import RELINKING_REACH


class HalfwayRelinker:
    """All jobs go half-way, which keeps each order on which the parents agree."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem, self.rng, self.timer = problem, rng, Timer(problem)

    def child(self, origin: Plan, guide: Plan) -> Plan:
        if origin is guide:
            return origin
        times = self._middles(origin) + self._middles(guide)
        return _blend(self.problem, origin, guide, _draw_shares(self.problem, self.rng), times)

    def _middles(self, plan: Plan) -> Array:
        self.timer.score(plan)
        return (self.timer.starts + self.timer.ends) / 2


class JobRelinker:
    """Each job goes its own share, since tabu search is slow to move a whole job in time."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem, self.rng, self.graph = problem, rng, new_graph(problem.shop)
        pace, half = problem.paces.min(), problem.shortest / 2
        release = problem.shop.jobs["release"][problem.shop.job_of]
        self.head = release + pace * (problem.work_before + half)
        self.tail = pace * (problem.work_after + half)

    def child(self, origin: Plan, guide: Plan) -> Plan:
        if origin is guide:
            return origin
        shares = _draw_shares(self.problem, self.rng)
        (times, length), (goals, other_length) = self._middles(origin), self._middles(guide)
        latest = max(length, other_length) - self.tail
        times = np.clip(times + shares * (goals - times), self.head, latest)
        return _blend(self.problem, origin, guide, shares, times)

    def _middles(self, plan: Plan) -> tuple[Array, float]:
        """Return the middle of each operation's window of time, and the plan's length."""
        measure_paths(self.problem.shop, self.graph, plan, self.problem.paces)
        ends, tails = (side.path[: self.problem.size] for side in (self.graph.up, self.graph.down))
        length = float(ends.max())
        return (ends - tails + length) / 2, length


Relinker = HalfwayRelinker | JobRelinker


def _draw_shares(problem: Problem, rng: np.random.Generator) -> Array:
    """Return each operation's share of the way to the guide, which is the same along a job."""
    shop, reach = problem.shop, RELINKING_REACH
    return rng.uniform(0.5 - reach, 0.5 + reach, len(shop.jobs))[shop.job_of]


def _blend(problem: Problem, origin: Plan, guide: Plan, shares: Array, times: Array) -> Plan:
    """Order the operations by `times`, each on its machine in the nearer parent."""
    order = problem.in_job_order(np.argsort(times, kind="stable"))
    return Plan(order, np.where(shares < 0.5, origin.machine, guide.machine))
