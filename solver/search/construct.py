"""Building plans from nothing: dispatching rules, and the greedy randomised starts of GRASP."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from solver.kernels.arrays import NEVER, Array, Plan
from solver.kernels.dispatch import Policy, dispatch
from solver.kernels.floor import Floor, new_floor
from solver.kernels.follow import follow
from solver.search.problem import Problem

FLOWING = 0.15  # where machines' stages spread more than this, work flows one way through the shop
SLOPE_WEIGHTS = (30.0, 8.0, 100.0)
PIN_LEAD = 2**16  # horizons by which a step that leads up to a pin outranks all others
FIRST_OF_ALL = -(2.0**60)

Opening = Callable[[float], Plan]  # builds a plan, with so much noise


class Stopped(Exception):
    """The run was stopped while a plan was half built."""


class Builder:
    """Priorities are floats on the scale of times, and the lowest goes first."""

    def __init__(self, problem: Problem, stop_flag: Array | None = None) -> None:
        self.problem, self.shop = problem, problem.shop
        self.stop_flag = np.zeros(1, np.uint8) if stop_flag is None else stop_flag

    @cached_property
    def floor(self) -> Floor:
        """Where `follow` leaves its times."""
        return new_floor(self.shop, self.problem.rules)

    def rule(self, name: str) -> Plan:
        problem = self.problem
        priority = {
            "spt": problem.shortest,
            "lpt": -problem.shortest,
            "fifo": 0 * problem.shortest,
            "mwr": -problem.work_after - problem.shortest,
            "edd": self._due,
        }[name]
        return self.simulate(Policy(priority, arrival_weight=int(name == "fifo")))

    def simulate(self, policy: Policy) -> Plan:
        """Dispatch without delay. Steps that lead up to a pin go before all others."""
        floor = new_floor(self.shop, self.problem.rules)
        keys = np.clip(policy.priority, FIRST_OF_ALL, -FIRST_OF_ALL)
        policy = policy._replace(priority=keys.astype(np.int64))
        dispatch(self.shop, self.problem.rules, floor, self._pins_first(policy), self.stop_flag)
        self._heed_stop()
        order = np.argsort(floor.start + floor.end, kind="stable").astype(np.uint32)
        self._heed_stop()
        return Plan(order, floor.machine.copy())

    def _pins_first(self, policy: Policy) -> Policy:
        if not len(self.problem.rules.pinned):
            return policy
        ahead = min(policy.priority.min(), 0) - min(PIN_LEAD * self.problem.horizon, 2**61)
        waste = np.minimum(policy.duration_weight * self.problem.shortest, -FIRST_OF_ALL)
        keys = ahead + self._pin_deadline - waste.astype(np.int64)
        urgent = (
            np.where(self._leads_to_pin, np.inf, policy.urgent)
            if len(policy.urgent)
            else policy.urgent
        )
        return policy._replace(
            priority=np.where(self._leads_to_pin, keys, policy.priority), urgent=urgent
        )

    def follow(self, ops: Array, machines: Array, limits: Array | int = NEVER) -> None:
        """Time these operations in their order, round the pins. A machine of -1 is the quickest.

        One that cannot start by its limit goes last, with the rest of its job.
        """
        limits = np.where(self._leads_to_pin, NEVER, limits)
        follow(self.shop, self.problem.rules, self.floor, ops, machines, limits)

    def sequences(self, ops: Array) -> Array:
        """List what has been followed, and every pin, by time. Ties are in the order of `ops`."""
        ops = np.concatenate([np.setdiff1d(self.problem.rules.pinned, ops), ops])
        return ops[np.lexsort((self.floor.end[ops], self.floor.start[ops]))]

    def in_order(self, order: Array, machines: Array, limits: Array | int = NEVER) -> Plan:
        """Keep to an order and to machines, except where work would run into a pin."""
        self.follow(order, machines, limits)
        return Plan(self.problem.in_job_order(self.sequences(order)), self.floor.machine.copy())

    def _heed_stop(self) -> None:
        if self.stop_flag[0]:
            raise Stopped

    def in_step(self, rng: np.random.Generator, noise: float) -> Plan:
        """Let all jobs advance together, each by the share of its work that is done.

        Unlike dispatching, this keeps a machine idle for work that is about to arrive, which
        is what shops of long jobs need.
        """
        problem, job_of = self.problem, self.shop.job_of
        done = (problem.work_before + problem.shortest / 2) / np.maximum(problem.job_work, 1)[
            job_of
        ]
        lead = noise * rng.random(len(self.shop.jobs))[job_of]
        order = np.argsort(done + lead, kind="stable").astype(np.uint32)
        return Plan(order, self.rule("mwr").machine)

    def openings(self, rng: np.random.Generator) -> list[Opening]:
        """Return the ways to start on makespan without setups."""
        problem, job_of = self.problem, self.shop.job_of
        scale = float(problem.job_work.mean())

        def dispatching(priority: Array) -> Opening:
            return lambda noise: self.simulate(
                Policy(priority + noise * scale * rng.standard_normal(len(self.shop.jobs))[job_of])
            )

        ways = [dispatching(priority) for priority in self.priorities]
        if not len(problem.rules.pinned):
            ways.insert(1, lambda noise: self.in_step(rng, noise))
        return ways

    def quick(self) -> Plan:
        """Return a fair plan for makespan, at the cost of one simulation."""
        return self.simulate(Policy(self.priorities[0]))

    @cached_property
    def priorities(self) -> list[Array]:
        weights = SLOPE_WEIGHTS if self._is_flowing else (0.0,)
        slope = self._slope[self.shop.job_of]
        return [-self.problem.work_after - weight * slope for weight in weights]

    @cached_property
    def _stage(self) -> Array:
        """For each operation, how late in their routes jobs tend to visit its machine: -½ to ½."""
        first, last = (
            self.shop.jobs[end][self.shop.job_of].astype(float) for end in ("first", "last")
        )
        position = (np.arange(self.problem.size) - (first + last) / 2) / (last - first + 1)
        machine = self.shop.options["machine"][self.shop.option_start[:-1]]
        return (np.bincount(machine, position) / np.maximum(np.bincount(machine), 1))[machine]

    @property
    def _is_flowing(self) -> bool:
        return bool(self._stage.std() > FLOWING)

    @property
    def _slope(self) -> Array:
        """Palmer's index. A job whose work is on late machines should go first, to feed them."""
        return np.bincount(self.shop.job_of, self._stage * self.problem.shortest)

    @cached_property
    def _due(self) -> Array:
        return self.shop.jobs["due"][self.shop.job_of]

    @cached_property
    def _leads_to_pin(self) -> Array:
        return self._pin_deadline < NEVER

    @cached_property
    def _pin_deadline(self) -> Array:
        """The latest start that lets each operation's job reach its next pin."""
        problem, deadline = self.problem, np.full(self.problem.size, NEVER)
        first = 0
        for op in np.sort(problem.rules.pinned).tolist():
            first = max(first, int(self.shop.jobs["first"][self.shop.job_of[op]]))
            lead_time = problem.work_before[op] - problem.work_before[first:op]
            deadline[first:op], first = np.maximum(problem.rules.pin[op] - lead_time, 0), op + 1
        return deadline
