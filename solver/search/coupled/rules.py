"""Dispatching for a coupled shop. A part is as urgent as its parent needs it to be."""

from typing import Any, NamedTuple

import numpy as np

from solver.kernels.arrays import NEVER, Array
from solver.kernels.coupled.arrays import NONE, ListPlan, new_bench
from solver.kernels.coupled.dispatch import Rule, dispatch, new_queue
from solver.model import Objective
from solver.search.construct import Stopped
from solver.search.coupled.problem import CoupledProblem
from solver.search.tuning import COUPLED

NEVER_STOPPED = np.zeros(1, np.uint8)


class Weights(NamedTuple):
    """The first four are powers. The others are logarithms of factors, which must be positive."""

    duration: float = 0.3
    work_left: float = 0.6
    weight: float = -1.0
    choice: float = 0.5  # work that can be done in fewer ways goes first
    reach: float = -1.0  # how many operations' time one unit of the above is worth waiting for
    patience: float = 3.0  # the slack, in operations, that outweighs one unit of it
    lead: float = 0.4  # what the work left is multiplied by, to allow for queues
    setup: float = -2.0
    stall: float = -2.0
    slowness: float = 0.7
    wage: float = -2.0  # how much sought-after people are kept for other work
    window: float = 0.0


FIRST_WEIGHTS = {
    Objective.MAKESPAN: Weights(duration=0, work_left=-1, weight=0),
    Objective.MAX_TARDINESS: Weights(duration=0, work_left=0, weight=0),
}
SPREAD = np.array(Weights(*[0.3] * 4, *[0.7] * 8))


class Urgency:
    """What each operation inherits from all that waits for it."""

    def __init__(self, problem: CoupledProblem) -> None:
        nodes, jobs, shortest = (
            problem.network.nodes,
            problem.network.jobs,
            problem.shortest.tolist(),
        )
        due, weight = (
            jobs[name][nodes["job"]].astype(float).tolist() for name in ("due", "weight")
        )
        tail, is_pressed = [0.0] * problem.size, (nodes["pin"] >= 0).tolist()
        for op in reversed(problem.order):
            for before, _, wait in problem.instance.links_into(op):
                tail[before] = max(tail[before], tail[op] + shortest[op] + wait / problem.grain)
                due[before], weight[before] = (
                    min(due[before], due[op]),
                    max(weight[before], weight[op]),
                )
                is_pressed[before] |= is_pressed[op]
        dues, self.is_pressed = np.array(due), np.array(is_pressed)  # by a pin
        self.work_left, floor = np.array(tail) + problem.shortest, 0.1 * problem.mean_duration
        self.due = np.minimum(dues, 2 * dues[dues < NEVER].max(initial=0) + self.work_left.max())
        shares = np.maximum(np.array(weight) / (np.mean(weight) or 1), 1e-6)
        ways = nodes["modes_stop"] - nodes["modes"]
        self.features = np.log([problem.shortest + floor, self.work_left + floor, shares, ways])
        self.demand = _demand(problem, ways)


def _demand(problem: CoupledProblem, ways: Array) -> Array:
    """Return by how much each crew is more sought after than the least, as a share of the mean.

    An operation's time is spread evenly over its modes. A setter answers for all of it.
    """
    network, demand = problem.network, np.zeros(problem.network.unit_count)
    skipped = network.nodes["modes_stop"] - ways.cumsum()  # a freeze leaves gaps among the modes
    modes = network.modes[np.arange(ways.sum()) + np.repeat(skipped, ways)]
    heads = modes["crew_stop"] - modes["crew"]
    work = modes["duration"] / np.repeat(ways, ways) / np.maximum(heads, 1)
    np.add.at(demand, modes["crew"][heads > 0], work[heads > 0])
    if len(own := demand[demand > 0]):
        demand[demand > 0] = (own - own.min()) / own.mean()
    return demand


class Dispatcher:
    def __init__(self, problem: CoupledProblem, stop: Array = NEVER_STOPPED) -> None:
        self.problem, self.stop, nodes = problem, stop, problem.network.nodes
        self.bench, self.queue = new_bench(problem.network), new_queue(problem.network)
        self.blank = Rule(
            delay=np.zeros(problem.size),
            urgent=np.zeros(problem.size),
            wished=np.full(problem.size, NONE, np.int32),
            wages=np.zeros(problem.network.unit_count),
            head=np.zeros(0, np.uint32),
            sources=np.flatnonzero(nodes["into"] == nodes["into_stop"]).astype(np.uint32),
            haste=1.0,
            ease=0.0,
            setup_price=0.0,
            stall_price=0.0,
            slowness_price=0.0,
            window=COUPLED.window,
            precision=4_096 / problem.mean_duration,
        )

    def by_weights(
        self,
        urgency: Urgency,
        weights: Array,
        shift: Array | float = 0.0,
        head: ListPlan | None = None,
    ) -> ListPlan:
        """`shift` is added to each operation's index. The list begins with `head`."""
        reach, patience, lead, setup, stall, slowness, wage, window = np.exp(weights[4:]).tolist()
        index = weights[:4] @ urgency.features + shift
        index = np.where(urgency.is_pressed, 0, index - index.min() + 0.1)
        has_slack = self.problem.objective.needs_due_dates & ~urgency.is_pressed
        return self._dispatch(
            urgency.is_pressed,
            **(self._beginning_with(head) if head else {}),
            delay=index * reach * self.problem.mean_duration,
            urgent=(urgency.due - lead * urgency.work_left) * has_slack,
            ease=min(reach / patience, 0.9),
            setup_price=setup,
            stall_price=stall,
            slowness_price=slowness,
            wages=wage * urgency.demand,
            window=max(2, int(window * COUPLED.window)),
        )

    def by_priority(self, priority: Array, urgency: Urgency) -> ListPlan:
        """Nothing waits for more urgent work that is still to come."""
        ranks = 1 + np.unique(priority, return_inverse=True)[1]
        delay = np.where(urgency.is_pressed, 0, ranks) / (2 * self.problem.size)
        return self._dispatch(urgency.is_pressed, delay=delay, precision=4.0 * self.problem.size)

    def in_turn(self, turns: Array, modes: Array) -> ListPlan:
        """Keep to an order and to modes, except where work would run into a pin."""
        wished, size = modes.astype(np.int32), self.problem.size
        return self._dispatch(
            np.zeros(size, bool),
            delay=turns.astype(float),
            wished=wished,
            haste=0.0,
            window=size,
            precision=4.0,
        )

    def _beginning_with(self, head: ListPlan) -> dict[str, Array]:
        wished, sources = self.blank.wished.copy(), self.blank.sources
        wished[head.order] = head.mode[head.order]
        return {"head": head.order, "wished": wished, "sources": sources[wished[sources] == NONE]}

    def _dispatch(self, is_pressed: Array, **changes: Any) -> ListPlan:
        """Work that a pin waits for competes from the start, or other work would take its time."""
        network, rule = self.problem.network, self.blank._replace(**changes)
        ops = rule.sources
        first = network.modes["release"][network.nodes["modes"][ops]]
        keys = (
            rule.haste * first
            + rule.delay[ops]
            + rule.ease * np.maximum(0, rule.urgent[ops] - first)
        )
        rule = rule._replace(sources=ops[np.lexsort((keys, ~is_pressed[ops]))])
        if not dispatch(network, self.bench, rule, self.queue, self.stop):
            raise Stopped
        return self.bench.plan.copy()
