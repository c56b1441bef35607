"""The dispatching rule for shops whose people or tools are short."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import NEVER, Array, Plan, new_plan
from solver.kernels.construct.list_dispatch import Backlog, ListPolicy, dispatch_list
from solver.kernels.heap import ENTRY
from solver.model import Objective
from solver.search.construct.builder import Builder
from solver.search.construct.fitting import FittedRule
from solver.search.problem.problem import Problem
from solver.search.run import Run
from solver.search.tuning import LISTS


class ListWeights(NamedTuple):
    """The first four are powers. The others are logarithms of factors, which must be positive."""

    duration: float = 0.3
    work_left: float = 0.6
    weight: float = -1.0
    choice: float = 0.5  # work that can be done in fewer modes goes first
    reach: float = -1.0  # how many operations' time one unit of the above is worth waiting for
    patience: float = 3.0  # the slack, in operations, that outweighs one unit of it
    lead: float = 0.4  # what the work left is multiplied by, to allow for queues
    setup: float = -2.0
    stall: float = -2.0
    slowness: float = 0.7
    wage: float = -2.0  # how much sought-after people are kept for other work
    window: float = 0.0


FIRST_WEIGHTS = {
    Objective.MAKESPAN: ListWeights(duration=0, work_left=-1, weight=0),
    Objective.LATE_JOBS: ListWeights(weight=0),
    Objective.MAX_TARDINESS: ListWeights(duration=0, work_left=0, weight=0),
}
SPREAD = np.array(ListWeights(*[0.3] * 4, *[0.7] * 8))


class ListRule(FittedRule):
    def __init__(self, run: Run) -> None:
        problem, first = run.problem, FIRST_WEIGHTS.get(run.problem.objective, ListWeights())
        super().__init__(run, np.array(first, float), SPREAD)
        self.work_left, floor = problem.work_after + problem.shortest, 0.1 * problem.mean_duration
        latest = 2 * problem.due[problem.due < NEVER].max(initial=0) + self.work_left.max()
        self.due, self.demand = np.minimum(problem.due, latest), _demand(problem)
        shares = np.maximum(problem.weight / (problem.weight.mean() or 1), 1e-6)
        modes = np.diff(problem.shop.mode_start)
        self.features = np.log([problem.shortest + floor, self.work_left + floor, shares, modes])

    def plan(
        self, builder: Builder, weights: Array, shift: Array | float = 0.0, head: Plan | None = None
    ) -> Plan:
        """The list begins with `head`."""
        reach, patience, lead, setup, stall, slowness, wage, window = np.exp(weights[4:]).tolist()
        problem, index = self.problem, weights[:4] @ self.features + shift
        index = np.where(builder.leads_to_pin, 0, index - index.min() + 0.1)
        has_slack = problem.objective.needs_due_dates & ~builder.leads_to_pin
        policy = ListPolicy(
            delay=index * reach * problem.mean_duration,
            urgent=(self.due - lead * self.work_left) * has_slack,
            wages=wage * self.demand,
            window=max(2, int(window * LISTS.window)),
            precision=4_096 / problem.mean_duration,
            ease=min(reach / patience, 0.9),
            setup_price=setup,
            stall_price=stall,
            slowness_price=slowness,
        )
        return _dispatch(builder, policy, head)


def list_by_rule(builder: Builder, rule: str) -> Plan:
    """Nothing waits for more urgent work that is still to come."""
    problem, size = builder.problem, builder.problem.size
    arrivals = problem.passed_on(problem.shop.operations["release"], problem.shortest)
    keys = arrivals if rule == "fifo" else builder.priority(rule)
    ranks = np.unique(keys, return_inverse=True)[1]
    delay = np.where(builder.leads_to_pin, 0, 1 + ranks) / (2 * size)
    wages = np.zeros(problem.shop.resource_count)
    return _dispatch(builder, ListPolicy(delay, np.zeros(size), wages, LISTS.window, 4.0 * size))


def _dispatch(builder: Builder, policy: ListPolicy, head: Plan | None = None) -> Plan:
    """Work that a pin waits for competes from the start, or other work would take its time."""
    problem, shop = builder.problem, builder.shop
    head = head or new_plan(shop)._replace(order=problem.order[:0])
    floor = builder.follow(head.order, builder.layout_of(head))
    floor.plan.order[: len(head.order)], is_open = head.order, np.ones(problem.size, bool)
    is_open[head.order], arcs = False, np.diff(shop.into.start)
    owners = np.repeat(np.arange(problem.size), arcs)
    awaited = np.bincount(owners[is_open[shop.into.arcs["other"]]], minlength=problem.size)
    ops = np.flatnonzero(is_open & (awaited == 0))
    first, is_pressing = shop.operations["release"][ops], arcs[ops] > 0
    keys = first + policy.delay[ops] + policy.ease * np.maximum(0, policy.urgent[ops] - first)
    is_pressing |= builder.leads_to_pin[ops] | (problem.rules.pin[ops] >= 0)
    sources, heap = ops[np.lexsort((keys, ~is_pressing))], np.zeros(problem.size, ENTRY)
    backlog = Backlog(heap, awaited, sources, int(is_pressing.sum()), len(head.order))
    dispatch_list(shop, problem.rules, floor, policy, backlog, builder.stop_flag)
    plan = builder.plan_on(floor)
    has_pins = len(problem.rules.pinned) > 0
    return plan._replace(order=problem.in_precedence_order(plan.order)) if has_pins else plan


def _demand(problem: Problem) -> Array:
    """Return by how much each pool is more sought after than the least, as a share of the mean.

    An operation's time is spread evenly over its modes. A setter answers for all of it.
    """
    shop, counts = problem.shop, np.diff(problem.shop.mode_start)
    is_staffed = (shop.modes["attended"] > 0) & (shop.modes["is_joining"] == 0)
    pools = shop.uses[shop.modes["uses"][is_staffed]]
    work = (shop.modes["duration"] / np.repeat(counts, counts))[is_staffed]
    demand = np.zeros(shop.resource_count)
    np.add.at(demand, pools["first"], work / (pools["stop"] - pools["first"]))
    if len(own := demand[demand > 0]):
        demand[demand > 0] = (own - own.min()) / own.mean()
    return demand
