"""Building plans from nothing: dispatching rules, and the greedy randomised starts of GRASP."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import NEVER, NONE, Array, Plan, Shop
from solver.kernels.construct.dispatch import Policy, dispatch, new_queues
from solver.kernels.construct.floor import Floor, new_floor
from solver.kernels.construct.follow import WISH, follow
from solver.search.problem.problem import Problem

FLOWING = 0.15  # where machines' stages spread more than this, work flows one way through the shop
SLOPE_WEIGHTS = (30.0, 8.0, 100.0)
PIN_LEAD = 2**16  # horizons by which a step that leads up to a pin outranks all others
FIRST_OF_ALL = -(2.0**60)

Opening = Callable[[float], Plan]  # builds a plan, with so much noise


class Layout(NamedTuple):
    """Each operation's machine, each seat's unit, and a number for each operation's load.

    Any may be NONE, which leaves the choice open.
    """

    machines: Array
    units: Array | int = NONE
    loads: Array | int = NONE


class Stopped(Exception):
    """The run was stopped while a plan was half built."""


def by_time(shop: Shop, floor: Floor, ops: Array) -> Array:
    """Sort operations by their starts. What takes no time goes first, and what joins, last."""
    ties = 1 * (floor.end > floor.start) + shop.modes["is_joining"][floor.plan.mode]
    return ops[np.argsort((3 * floor.start + ties)[ops], kind="stable")]


class Builder:
    """Priorities are floats on the scale of times, and the lowest goes first."""

    def __init__(self, problem: Problem, stop_flag: Array | None = None) -> None:
        self.problem, self.shop = problem, problem.shop
        self.stop_flag = np.zeros(1, np.uint8) if stop_flag is None else stop_flag

    def new_floor(self) -> Floor:
        return new_floor(self.shop, self.problem.bookings.plan, self.problem.bookings.rows)

    def priority(self, rule: str) -> Array:
        problem = self.problem
        return {
            "spt": problem.shortest,
            "lpt": -problem.shortest,
            "fifo": 0 * problem.shortest,
            "mwr": -problem.work_after - problem.shortest,
            "edd": problem.due,
        }[rule]

    def rule(self, name: str) -> Plan:
        return self.simulate(Policy(self.priority(name), arrival_weight=int(name == "fifo")))

    def simulate(self, policy: Policy) -> Plan:
        """Dispatch without delay. Steps that lead up to a pin go before all others."""
        floor, keys = self.new_floor(), np.clip(policy.priority, FIRST_OF_ALL, -FIRST_OF_ALL)
        policy = self._pins_first(policy._replace(priority=keys.astype(np.int64)))
        queues = new_queues(self.shop)
        dispatch(self.shop, self.problem.rules, floor, queues, policy, self.stop_flag)
        return self.plan_on(floor)

    def plan_on(self, floor: Floor) -> Plan:
        """Return what has been dispatched."""
        if self.stop_flag[0]:
            raise Stopped
        return floor.plan._replace(order=by_time(self.shop, floor, floor.plan.order))

    def _pins_first(self, policy: Policy) -> Policy:
        if not len(self.problem.rules.pinned):
            return policy
        ahead = min(policy.priority.min(), 0) - min(PIN_LEAD * self.problem.horizon, 2**61)
        waste = np.minimum(policy.duration_weight * self.problem.shortest, -FIRST_OF_ALL)
        keys = ahead + self._pin_deadline - waste.astype(np.int64)
        if len(policy.urgent):
            policy = policy._replace(urgent=np.where(self.leads_to_pin, np.inf, policy.urgent))
        return policy._replace(priority=np.where(self.leads_to_pin, keys, policy.priority))

    def follow(self, ops: Array, layout: Layout, limits: Array | int = NEVER) -> Floor:
        """Time these operations in their order, round the pins.

        One that cannot start by its limit goes last, with all that follows it.
        """
        floor, is_free = self.new_floor(), self.problem.rules.pin[self.shop.op_of_seat] < 0
        floor.plan.unit[:] = np.where(is_free, layout.units, floor.plan.unit)
        wishes = np.zeros(self.problem.size, WISH)
        wishes["machine"], wishes["load"] = layout.machines, layout.loads
        wishes["limit"] = np.where(self.leads_to_pin, NEVER, limits)
        follow(self.shop, self.problem.rules, floor, ops, wishes)
        return floor

    def in_order(self, order: Array, layout: Layout, limits: Array | int = NEVER) -> Plan:
        """Keep to an order and a layout, except where work would run into a pin."""
        floor = self.follow(order, layout, limits)
        order = self.problem.in_precedence_order(by_time(self.shop, floor, order))
        return floor.plan._replace(order=order)

    def layout_of(self, plan: Plan) -> Layout:
        loads = self.problem.loads_in(plan) if self.shop.has_loads else NONE
        return Layout(self.problem.machines_in(plan.mode), plan.unit, loads)

    def staffed(self, plan: Plan) -> Plan:
        """Give people and tools to a plan that is in order of time. A calm replan keeps its own."""
        if self.problem.is_plain:
            return plan
        layout = self.layout_of(plan)
        return self.in_order(
            plan.order, layout if self.problem.is_calm else layout._replace(units=NONE)
        )

    def in_step(self, rng: np.random.Generator, noise: float) -> Plan:
        """Let all jobs advance together, each by the share of its work that is done.

        Unlike dispatching, this keeps a machine idle for work that is about to arrive, which
        is what shops of long jobs need.
        """
        problem, job_of = self.problem, self.shop.job_of
        done = (problem.work_before + problem.shortest / 2) / np.maximum(problem.work_through, 1)
        lead = noise * rng.random(len(self.shop.jobs))[job_of]
        order = np.argsort(done + lead, kind="stable").astype(np.uint32)
        return self.rule("mwr")._replace(order=problem.in_precedence_order(order))

    def openings(self, rng: np.random.Generator) -> list[Opening]:
        """Return the ways to start on makespan without setups."""
        problem, job_of = self.problem, self.shop.job_of
        scale = float(problem.work_through[self.shop.jobs["last"]].mean())

        def dispatching(priority: Array) -> Opening:
            return lambda noise: self.simulate(
                Policy(priority + noise * scale * rng.standard_normal(len(self.shop.jobs))[job_of])
            )

        openings = [dispatching(priority) for priority in self.priorities]
        if not len(problem.rules.pinned):
            openings.insert(1, lambda noise: self.in_step(rng, noise))
        return openings

    def quick(self) -> Plan:
        """Return a fair plan for makespan, at the cost of one simulation."""
        return self.simulate(Policy(self.priorities[0]))

    @cached_property
    def priorities(self) -> list[Array]:
        """By Palmer's slope, a job whose work is on late machines goes first, to feed them."""
        job_of, weights = self.shop.job_of, SLOPE_WEIGHTS if self._stage.std() > FLOWING else (0.0,)
        slope = np.bincount(job_of, self._stage * self.problem.shortest)[job_of]
        return [-self.problem.work_after - weight * slope for weight in weights]

    @cached_property
    def _stage(self) -> Array:
        """For each operation, how late in their routes jobs tend to visit its machine: -½ to ½."""
        jobs = self.shop.jobs[self.shop.job_of]
        first, last = jobs["first"].astype(float), jobs["last"].astype(float)
        position = (np.arange(self.problem.size) - (first + last) / 2) / (last - first + 1)
        machine = self.shop.modes["machine"][self.shop.mode_start[:-1]]
        return (np.bincount(machine, position) / np.maximum(np.bincount(machine), 1))[machine]

    @cached_property
    def leads_to_pin(self) -> Array:
        return self._pin_deadline < NEVER

    @cached_property
    def _pin_deadline(self) -> Array:
        """The latest start that lets each operation reach the pins that wait for it, or NEVER."""
        problem, pin = self.problem, self.problem.rules.pin
        starts = np.where(pin >= 0, -pin - problem.shortest, -NEVER)
        ends = -problem.passed_back(starts, problem.shortest)
        is_free = (pin >= 0) | (problem.passed_back(pin) < 0)
        return np.where(is_free, NEVER, np.maximum(ends - problem.shortest, 0))
