"""Path relinking: a child has its operations in the order of times between its parents'."""

from collections.abc import Callable

import numpy as np

from solver.kernels.arrays import Array, Plan
from solver.kernels.relink import measure_paths
from solver.kernels.timing.graph import Graph, new_graph
from solver.search.construct.builder import Builder
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.tuning import RELINKING_REACH

Relinking = Callable[[Problem, Plan, Plan, np.random.Generator], Plan]


def relink_halfway(problem: Problem, origin: Plan, guide: Plan, rng: np.random.Generator) -> Plan:
    """All jobs go half-way, which keeps each order on which the parents agree."""
    timer, times = Timer(problem), np.zeros(problem.size)
    for parent in (origin, guide):
        timer.score(parent)
        times += (timer.starts + timer.ends) / 2
    child = _blend(problem, origin, guide, _draw_shares(problem, rng), times)
    return Builder(problem).staffed(child)


def relink_by_job(problem: Problem, origin: Plan, guide: Plan, rng: np.random.Generator) -> Plan:
    """Each job goes its own share, since tabu search is slow to move a whole job in time."""
    shop, shares = problem.shop, _draw_shares(problem, rng)
    graph = new_graph(shop)
    (times, length), (goals, other_length) = (_middles(problem, graph, p) for p in (origin, guide))
    pace, half = problem.paces.min(), problem.shortest / 2
    releases = shop.operations["release"][shop.jobs["first"]][shop.job_of]
    earliest = releases + pace * (problem.work_before + half)
    latest = max(length, other_length) - pace * (problem.work_after + half)
    times = np.clip(times + shares * (goals - times), earliest, latest)
    return _blend(problem, origin, guide, shares, times)


def _middles(problem: Problem, graph: Graph, plan: Plan) -> tuple[Array, float]:
    """Return the middle of each operation's window of time, and the plan's length."""
    measure_paths(problem.shop, graph, plan, problem.paces)
    ends, tails = (direction.path[: problem.size] for direction in (graph.up, graph.down))
    length = float(ends.max())
    return (ends - tails + length) / 2, length


def _draw_shares(problem: Problem, rng: np.random.Generator) -> Array:
    """Return each operation's share of the way to the guide, which is the same along a job."""
    shop, reach = problem.shop, RELINKING_REACH
    return rng.uniform(0.5 - reach, 0.5 + reach, len(shop.jobs))[shop.job_of]


def _blend(problem: Problem, origin: Plan, guide: Plan, shares: Array, times: Array) -> Plan:
    """Order the operations by `times`, each with its mode and units in the nearer parent."""
    order, is_near = problem.in_precedence_order(np.argsort(times, kind="stable")), shares < 0.5
    units = np.where(is_near[problem.shop.op_of_seat], origin.unit, guide.unit)
    return Plan(order, np.where(is_near, origin.mode, guide.mode), units)
