"""The bridge between the model and the kernels: an instance as arrays, and plans as schedules."""

import copy
import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from solver.analysis import carry_over, topological_order
from solver.kernels import arrays
from solver.kernels.arrays import Array, Calm, Plan, Rules, Shop
from solver.kernels.score import Score
from solver.kernels.timing import new_timed, time_plan
from solver.model import (
    TICKS_PER_UNIT,
    WEIGHT_SCALE,
    Instance,
    Objective,
    Schedule,
    WorkingTime,
    whole_weight,
)
from solver.search.tables import calendar_tables, setup_tables
from solver.search.tuning import MAX_TABU_WITH_SETUPS


def suits_tabu(instance: Instance, objective: Objective) -> bool:
    """Among setups, only annealing moves whole families, or keeps "now" after a pin."""
    is_simple = len(instance.operations) <= MAX_TABU_WITH_SETUPS and "pins" not in instance.features
    return objective == Objective.MAKESPAN and (is_simple or not instance.setups)


class Problem:
    """Kernels count time in `grain`s: the largest number of ticks that divides every time."""

    def __init__(self, instance: Instance, objective: Objective) -> None:
        self.instance, self.objective = instance, objective
        self.size = len(instance.operations)
        options = [operation.usable_options for operation in instance.operations]
        flat = np.fromiter(chain.from_iterable(chain.from_iterable(options)), np.int64)
        self.grain = math.gcd(int(np.gcd.reduce(flat[1::2])), *other_times(instance)) or 1
        self.weight_grain = math.gcd(*map(whole_weight, instance.jobs)) or 1
        self.shop = self._shop(flat, [len(choice) for choice in options])
        self.rules = self._rules()
        self.suits_tabu = suits_tabu(instance, objective)
        self.is_gated = bool(
            len(self.rules.calendars.pauses) or len(self.rules.pinned) or instance.setups
        )

    def _shop(self, options: Array, counts: list[int]) -> Shop:
        instance, grain = self.instance, self.grain
        table = np.zeros(len(options) // 2, arrays.OPTION)
        table["machine"], table["duration"] = options[::2], options[1::2] // grain
        lengths = np.array([len(job.operations) for job in instance.jobs])
        jobs = np.zeros(len(lengths), arrays.JOB)
        jobs["first"], jobs["last"] = lengths.cumsum() - lengths, lengths.cumsum() - 1
        # Without pins, "now" is only a release time that all jobs share.
        self._floor = 0 if "pins" in instance.features else instance.now
        jobs["release"] = [max(job.release, self._floor) // grain for job in instance.jobs]
        jobs["due"] = [
            arrays.NEVER if job.due is None else job.due // grain for job in instance.jobs
        ]
        jobs["weight"] = [whole_weight(job) // self.weight_grain for job in instance.jobs]
        job_of = np.repeat(np.arange(len(jobs), dtype=np.uint32), lengths)
        option_start = np.array([0, *counts]).cumsum(dtype=np.uint32)
        return Shop(jobs, job_of, option_start, table, len(instance.machines))

    def _rules(self) -> Rules:
        instance = self.instance
        pins = {op: each.pin for op, each in enumerate(instance.operations) if each.pin}
        pin = np.full(self.size, -1, np.int64)
        pin[list(pins)] = [start // self.grain for _, start in pins.values()]
        pinned = sorted(pins, key=lambda op: (pins[op], self.shortest[op]))
        return Rules(
            list(Objective).index(self.objective),
            instance.now // self.grain,
            pin,
            np.array(pinned, np.uint32),
            setup_tables(instance, self.grain),
            calendar_tables(instance.working_times, self.grain, self.horizon),
            follows=np.full(self.size, -1, np.int64),
            habits=np.zeros(0, arrays.HABIT),
            calm=Calm(),
        )

    @property
    def pins(self) -> Array:
        return self.rules.pin

    @property
    def is_calm(self) -> bool:
        return len(self.rules.habits) > 0

    @property
    def is_frozen(self) -> bool:
        return bool(self.frozen)

    @property
    def frozen(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(self.rules.follows >= 0).tolist())

    def with_rules(self, **changes: Any) -> "Problem":
        changed = copy.copy(self)
        changed.rules, changed.suits_tabu = self.rules._replace(**changes), False
        return changed

    def in_job_order(self, order: Array) -> Array:
        """Return the order with each step held back until after those before it in its job."""
        offset = self.shop.job_of.astype(np.int64) * self.size
        places = np.maximum.accumulate(np.argsort(order) + offset) - offset
        return np.argsort(places, kind="stable").astype(np.uint32)

    @cached_property
    def paces(self) -> Array:
        """How long each machine takes over a unit of work, with its usual pauses."""
        return np.array([hours.week / hours.weekly_work for hours in self.instance.working_times])

    @cached_property
    def loads(self) -> Array:
        """How long each machine takes over its even share of the work, with its usual pauses."""
        shop, counts = self.shop, np.diff(self.shop.option_start)
        shares = shop.options["duration"] / np.repeat(counts, counts)
        return np.bincount(shop.options["machine"], shares, shop.machine_count) * self.paces

    @cached_property
    def horizon(self) -> int:
        """A time that a fair plan is unlikely to pass."""
        instance = self.instance
        pins = [op.pin.start for op in instance.operations if op.pin]
        begun = max(int(self.shop.jobs["release"].max()), max([instance.now, *pins]) // self.grain)
        week = max(hours.week for hours in instance.working_times) // self.grain
        work = 3 * (self.loads.max() + self.paces.max() * self.job_work.max())
        return int(min(begun + work + 2 * week + 1, arrays.NEVER // 2 // self.grain))

    @cached_property
    def mean_duration(self) -> float:
        return max(float(self.shortest.mean()), 1.0)

    @cached_property
    def shortest(self) -> Array:
        """Each operation's shortest duration."""
        return np.minimum.reduceat(self.shop.options["duration"], self.shop.option_start[:-1])

    @cached_property
    def work_before(self) -> Array:
        """The work that its job has ahead of each operation."""
        # The running sum may wrap round, but the differences are right.
        total = self.shortest.cumsum() - self.shortest
        return total - total[self.shop.jobs["first"]][self.shop.job_of]

    @cached_property
    def job_work(self) -> Array:
        return (self.work_before + self.shortest)[self.shop.jobs["last"]]

    @cached_property
    def work_after(self) -> Array:
        return self.job_work[self.shop.job_of] - self.work_before - self.shortest

    def value_of(self, score: Score) -> Fraction:
        return self.value(score.makespan if self.objective == Objective.MAKESPAN else score.value)

    def value(self, value: float) -> Fraction:
        """Return a value of the kernels in the planner's unit. Sums are exact below 2⁵³."""
        unit = Fraction(self.grain, TICKS_PER_UNIT)
        weighted = Fraction(value) * unit * self.weight_grain / WEIGHT_SCALE
        match self.objective:
            case Objective.MAKESPAN | Objective.MAX_TARDINESS:
                return Fraction(value) * unit
            case Objective.LATE_JOBS:
                return Fraction(value)
            case Objective.WEIGHTED_TARDINESS:
                return weighted
        return weighted + self._waited

    @cached_property
    def _waited(self) -> Fraction:
        """The weighted flow time before a "now" that has become a release."""
        jobs = self.instance.jobs
        waited = sum(whole_weight(job) * max(0, self._floor - job.release) for job in jobs)
        return Fraction(waited, WEIGHT_SCALE * TICKS_PER_UNIT)

    def plan_from(self, schedule: Schedule) -> Plan:
        """Return the plan that follows a schedule, which may be of an earlier instance."""
        same = schedule.instance == self.instance
        sequences = schedule.sequences if same else carry_over(schedule, self.instance)
        machine = np.zeros(self.size, np.uint32)
        for index, sequence in enumerate(sequences):
            machine[list(sequence)] = index
        return Plan(np.array(topological_order(self.instance, sequences), np.uint32), machine)


def other_times(instance: Instance, more_hours: Iterable[WorkingTime] = ()) -> set[int]:
    times = {instance.now, *(setup.duration for setup in instance.setups)}
    times.update(time for job in instance.jobs for time in (job.release, job.due or 0))
    times.update(op.pin.start for op in instance.operations if op.pin)
    for hours in {*instance.working_times, *more_hours}:
        times.update(*hours.off_shift.intervals, *hours.down.intervals)
        times.add(hours.week if hours.off_shift.intervals else 0)
    return times


class Timer:
    """Times plans exactly. Each thread needs its own."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.timed = new_timed(problem.shop, problem.rules)
        self.starts = np.zeros(problem.size, np.int64)

    @property
    def ends(self) -> Array:
        return self.timed.graph.up.path[: self.problem.size]

    def score(self, plan: Plan) -> Score:
        """Return a plan's score, and leave its times in `starts` and `ends`."""
        return time_plan(self.timed, plan, self.starts)

    def schedule(self, plan: Plan) -> Schedule:
        """Return a plan as a verified schedule."""
        self.score(plan)
        return self.scored_schedule(plan)

    def scored_schedule(self, plan: Plan) -> Schedule:
        """The same for the plan that was scored last, without timing it again."""
        problem = self.problem
        machines = plan.machine[plan.order].astype(np.uint16)  # which NumPy sorts by radix
        by_machine = plan.order[np.argsort(machines, kind="stable")]
        cuts = np.bincount(plan.machine, minlength=problem.shop.machine_count).cumsum()[:-1]
        return Schedule(
            problem.instance,
            tuple(tuple(sequence.tolist()) for sequence in np.split(by_machine, cuts)),
            tuple((self.starts * problem.grain).tolist()),
            tuple((self.ends * problem.grain).tolist()),
        )
