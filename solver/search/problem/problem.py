"""What a search works on: a shop, its rules, and what follows from its precedences."""

import copy
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from solver.analysis import order_by
from solver.kernels.arrays import BASELINE, NEVER, NONE, Array, Calm, Plan, Precedences, Rules, Shop
from solver.kernels.timing.modes import longest_paths
from solver.kernels.timing.score import Score
from solver.model import TICKS_PER_UNIT, WEIGHT_SCALE, Instance, Objective, Work
from solver.search.problem.bookings import Bookings
from solver.search.problem.modes import ModeTable
from solver.search.problem.shop import indexed, shop_of, weight_grain
from solver.search.problem.tables import calendar_tables, setup_tables

NO_LENGTHS = np.zeros(0, np.int64)


class Problem:
    """Times are in `grain`s of so many ticks. `usual_units` are those that pins should keep."""

    def __init__(self, instance: Instance, objective: Objective, grain: int = 0) -> None:
        self.instance, self.objective, self.size = instance, objective, len(instance.operations)
        table = ModeTable(instance)
        self.machine_of, self.person_of = table.machine_of, table.units.person_of
        self.units, self.teams, self.is_restricted = table.units, table.teams, table.is_restricted
        self.hours = table.every_hours
        self.shop, self.grain = shop_of(instance, table, objective, grain)
        self.weight_grain = weight_grain(instance)
        self.usual_units = np.full(self.shop.seat_count, NONE, np.int32)
        self.rules = self._rules()

    def _rules(self) -> Rules:
        instance, grain = self.instance, self.grain
        pin = np.full(self.size, NONE)
        pin[instance.arrays.pinned] = instance.arrays.pin_start // grain
        return Rules(
            list(Objective).index(self.objective),
            instance.now // grain,
            pin,
            np.flatnonzero(pin >= 0).astype(np.uint32),
            setup_tables(instance, grain, self.shop.machine_count),
            calendar_tables(self.hours, grain, self.horizon),
            follows=np.full(self.size, NONE, np.int64),
            baseline=np.zeros(0, BASELINE),
            calm=Calm(),
        )

    def changed(self, shop: Shop, usual_units: Array, **rules: Any) -> "Problem":
        """The precedences stay as they are, and so does all that follows from them."""
        other = copy.copy(self)
        other.shop, other.usual_units, other.rules = shop, usual_units, self.rules._replace(**rules)
        for name in ("relaxed", "loosened", "bookings"):
            vars(other).pop(name, None)
        return other

    @cached_property
    def relaxed(self) -> "Problem":
        """The problem without its people and tools. Its plans have the same modes."""
        units = self.usual_units[:0]
        return self if self.is_plain else self.changed(self.shop.without_units(), units)

    @cached_property
    def loosened(self) -> "Problem":
        """The problem whose bounds are true of every schedule: its lags are never too long, and
        it has no teams if it does not have them all.
        """
        problem = self.relaxed if self.is_restricted else self
        if not self.shop.has_overlaps:
            return problem
        shop, (start, arcs) = problem.shop, problem.shop.out
        arcs, modes = arcs.copy(), shop.modes.copy()
        if len(self.rules.calendars.pauses) or len(modes) > self.size:
            tails = np.minimum.reduceat(modes["duration"] - modes["head"], shop.mode_start[:-1])
            arcs["lag"] = arcs["wait"] + arcs["is_overlap"] * (tails - self.shortest)[arcs["other"]]
        if self.is_restricted:  # with fewer hours, work may start sooner and not run out of pieces
            modes["head"] = NEVER // 4
        shop = shop._replace(out=Precedences(start, arcs), modes=modes)
        loosened = problem.changed(shop, problem.usual_units)
        for name in ("work_after", "work_after_in_job"):
            vars(loosened).pop(name, None)
        return loosened

    @cached_property
    def bookings(self) -> Bookings:
        return Bookings(self.shop, self.rules, self.usual_units, self._run)

    def _run(self, index: int, time: int) -> tuple[int, int, int]:
        mode, grain, start = self.shop.modes[index], self.grain, time * self.grain
        lengths = int(mode["attended"]) * grain, int(mode["duration"]) * grain
        work = Work(self.hours[mode["together"]], self.hours[mode["alone"]], *lengths)
        return work.next_start(start) // grain, work.freed(start) // grain, work.end(start) // grain

    @property
    def is_plain(self) -> bool:
        """Does all work need only its machine, and have that to itself?"""
        return bool(self.shop.modes["is_plain"].all()) and not self.shop.has_loads

    @property
    def has_baseline(self) -> bool:
        return len(self.rules.baseline) > 0

    @property
    def is_calm(self) -> bool:
        """May only a small part of the work leave its place in the baseline?"""
        return self.rules.calm.steep_rate > 0

    @property
    def frozen(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(self.rules.follows >= 0).tolist())

    def machines_in(self, modes: Array) -> Array:
        return self.shop.modes["machine"][modes].astype(np.int64)

    @cached_property
    def order(self) -> Array:
        """The operations, each after all that it waits for."""
        ops = range(self.size)
        return np.array(order_by(self.instance, (), ops) if self.instance.links else ops, np.uint32)

    def passed_on(self, values: Array, lengths: Array = NO_LENGTHS) -> Array:
        """Return the most of each value and its predecessors', plus any lengths and lags."""
        return _longest(self.shop.into, self.order, lengths, values)

    def passed_back(self, values: Array, lengths: Array = NO_LENGTHS) -> Array:
        """Return the most of each value and its successors', plus any lengths and lags."""
        return _longest(self.shop.out, self.order[::-1].copy(), lengths, values)

    def in_precedence_order(self, order: Array) -> Array:
        """Return the order with each operation held back until after those that it waits for."""
        places = self.passed_on(np.argsort(order))
        return self.order[np.argsort(places[self.order], kind="stable")]

    @cached_property
    def shortest(self) -> Array:
        """Each operation's shortest duration."""
        return self.shop.modes["duration"][self.shop.mode_start[:-1]]

    @cached_property
    def work_before(self) -> Array:
        """The longest chain of work and lags that leads up to each operation."""
        return self.passed_on(0 * self.shortest, self.shortest)

    @cached_property
    def work_after(self) -> Array:
        """The longest chain of work and lags that follows each operation."""
        return self.passed_back(0 * self.shortest, self.shortest)

    @cached_property
    def work_after_in_job(self) -> Array:
        """The same, but only within its own job."""
        (start, arcs), job_of = self.shop.out, self.shop.job_of
        ops = np.repeat(np.arange(self.size), np.diff(start))
        is_own = job_of[ops] == job_of[arcs["other"]]
        own = indexed(ops[is_own], arcs["other"][is_own], arcs[is_own], self.size)
        return _longest(own, self.order[::-1].copy(), self.shortest, 0 * self.shortest)

    @cached_property
    def work_through(self) -> Array:
        return self.work_before + self.shortest + self.work_after

    @cached_property
    def due(self) -> Array:
        """Each operation's due date. A part is due with its assembly, unless it is due sooner."""
        return -self.passed_back(-self.shop.jobs["due"][self.shop.job_of])

    @cached_property
    def weight(self) -> Array:
        """Each operation's weight, which is at least that of its assembly."""
        return self.passed_back(self.shop.jobs["weight"][self.shop.job_of])

    @cached_property
    def machine_counts(self) -> Array:
        """How many machines can do each operation."""
        is_quickest = self.shop.modes["is_quickest"].astype(np.int64)
        return np.add.reduceat(is_quickest, self.shop.mode_start[:-1])

    @cached_property
    def families_on(self) -> Array:
        """For each machine, whether work of each family can run there."""
        shop, setups = self.shop, self.rules.setups
        runs = np.zeros((shop.machine_count, setups.family_count), bool)
        runs[shop.modes["machine"], setups.family[shop.op_of_mode]] = True
        return runs

    @cached_property
    def is_inside(self) -> Array:
        """Outside work may take days, and keeps no machine waiting."""
        machines = np.maximum.reduceat(self.shop.modes["machine"], self.shop.mode_start[:-1])
        return machines < len(self.instance.machines)

    @cached_property
    def is_exclusive(self) -> Array:
        """Does an operation surely keep all other work off its machine?"""
        loads = np.maximum.reduceat(self.shop.modes["load_kind"], self.shop.mode_start[:-1])
        return self.is_inside & (loads == 0)

    def loads_in(self, plan: Plan) -> Array:
        """Number a plan's loads, for each operation."""
        ops = plan.order[np.argsort(self.machines_in(plan.mode)[plan.order], kind="stable")]
        loads = np.full(self.size, NONE)
        loads[ops] = np.cumsum(self.shop.modes["is_joining"][plan.mode[ops]] == 0)
        return loads

    @cached_property
    def mean_duration(self) -> float:
        is_counted = self.is_inside if self.is_inside.any() else ~self.is_inside
        return max(float(self.shortest[is_counted].mean()), 1.0)

    @cached_property
    def paces(self) -> Array:
        """How long each machine takes over a unit of work, with its usual pauses."""
        paces = [hours.week / hours.weekly_work for hours in self.instance.working_times]
        return np.array(paces)[self.machine_of]

    @cached_property
    def loads(self) -> Array:
        """How long each machine takes over its even share of the work, with its usual pauses."""
        shop, counts = self.shop, np.diff(self.shop.mode_start)
        shares = shop.modes["duration"] / np.repeat(counts, counts)
        shares *= np.where(shop.modes["load_kind"], shop.modes["fill"], 1)
        return np.bincount(shop.modes["machine"], shares, shop.machine_count) * self.paces

    @cached_property
    def horizon(self) -> int:
        """A time that a fair plan is unlikely to pass."""
        shop, people = self.shop, self.instance.operator_times
        attended = shop.modes["attended"][shop.mode_start[:-1]].sum(dtype=float)
        of_people = attended / (sum(hours.weekly_work / hours.week for hours in people) or 1)
        work = 3 * (max(self.loads.max(), of_people) + self.paces.max() * self.work_through.max())
        week = max(hours.week for hours in self.hours) // self.grain
        begun = int(shop.operations["release"].max())
        return int(min(begun + work + 2 * week + 1, NEVER // 2 // self.grain))

    def value_of(self, score: Score) -> Fraction:
        return self.value(score.makespan if self.objective == Objective.MAKESPAN else score.value)

    def value(self, value: float) -> Fraction:
        """Return a value of the kernels in the planner's unit. Sums are exact below 2⁵³."""
        time = Fraction(value) * self.grain / TICKS_PER_UNIT
        match self.objective:
            case Objective.MAKESPAN | Objective.MAX_TARDINESS:
                return time
            case Objective.LATE_JOBS:
                return Fraction(value)
        return time * self.weight_grain / WEIGHT_SCALE


def _longest(by: Precedences, order: Array, lengths: Array, values: Array) -> Array:
    longest_paths(by, order, lengths, values := values.astype(np.int64))
    return values
