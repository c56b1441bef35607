"""An earlier schedule, seen from today's problem."""

import math
from collections import Counter
from functools import cached_property
from operator import attrgetter

import numpy as np

from solver.analysis import Explanation, match_machines, match_operators, order_in_time
from solver.analysis.movement import shared_operations
from solver.kernels.arrays import NEVER, NONE, Array
from solver.model import TICKS_PER_UNIT, WHOLE, Job, Schedule
from solver.model.parts import RULES
from solver.search.construct.builder import Layout
from solver.search.problem.problem import Problem

_step_terms = attrgetter("shortest", "pin", *(rule.name for rule in RULES.values()))


class Earlier:
    """Arrays by today's operations, with the kernels' machines and units.

    New work has the machine NONE, and never starts.
    """

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.schedule, shop = problem, schedule, problem.shop
        self._ops, self._olds = shared_operations(schedule.instance, problem.instance)
        self.start = self._today(np.array(schedule.starts, np.int64) // problem.grain, NEVER)
        self._rank = self._today(np.argsort(order_in_time(schedule)), 0)
        self.gone = len(schedule.starts) - len(self._ops)
        self.is_new = self.start == NEVER
        machines = match_machines(schedule.instance, problem.instance)
        self.machine = self._today([machines.get(each, NONE) for each in schedule.machines], NONE)
        is_there = problem.machine_of[shop.modes["machine"]] == self.machine[shop.op_of_mode]
        self.usable_machine = np.full(problem.size, NONE)
        self.usable_machine[shop.op_of_mode[is_there]] = shop.modes["machine"][is_there]
        self.can_stay = self.usable_machine >= 0
        self.machine[self.can_stay] = self.usable_machine[self.can_stay]
        self.person = self._people()
        self.units = np.full(shop.seat_count, NONE, np.int32)
        self.units[shop.seat_start[:-1][self.person >= 0]] = self.person[self.person >= 0]
        if schedule.teams or "crews" in problem.instance.features:
            self._seat_teams()
        loads = np.arange(len(schedule.starts))
        for load in schedule.loads:
            loads[list(load)] = load[0]
        self.layout = Layout(self.usable_machine, self.units, self._today(loads, NONE))

    def _today(self, values: Array | list[int], blank: int) -> Array:
        found = np.full(self.problem.size, blank)
        found[self._ops] = np.array(values, np.int64)[self._olds]
        return found

    def _people(self) -> Array:
        problem, schedule = self.problem, self.schedule
        units = {person: unit for unit, person in enumerate(problem.person_of.tolist())}
        people = match_operators(schedule.instance, problem.instance)
        had = np.where(schedule.arrays.is_passenger, NONE, schedule.arrays.operator).tolist()
        found = self._today([units[people[each]] if each in people else NONE for each in had], NONE)
        return np.where(np.diff(problem.shop.seat_start) > 0, found, NONE)

    def _seat_teams(self) -> None:
        """Give each operation all of its people, and of each the lanes that are free first."""
        problem, schedule, units = self.problem, self.schedule, self.problem.units
        people, free = match_operators(schedule.instance, problem.instance), Counter[int]()
        pairs = zip(self._ops.tolist(), self._olds.tolist(), strict=True)
        for op, old in sorted(pairs, key=lambda pair: self._rank[pair[0]]):
            if self.person[op] == NONE:
                continue
            crew, lanes = schedule.instance.operations[old].crew_in(schedule.mode(old)), []
            for person in (people[each] for each in schedule.people_of(old) if each in people):
                count = units.lanes_for(person, crew.share if crew else WHOLE)
                lanes += sorted(units.lanes[person], key=free.__getitem__)[:count]
            free |= Counter(dict.fromkeys(lanes, schedule.freed(old)))
            seats = self.units[problem.shop.seat_start[op] : problem.shop.seat_start[op + 1]]
            seats[: len(lanes)] = sorted(lanes)[: len(seats)]
            self.person[op] = seats[0]

    def horizon(self, hours: float) -> int:
        """Return the time so many hours after work next begins. With no unit, they are units."""
        clock, grain, now = self.problem.instance.clock, self.problem.grain, self.problem.rules.now
        ahead = self.start[(self.start >= now) & ~self.is_new]
        ticks = hours * (3600 * clock.ticks_per_second if clock.unit else TICKS_PER_UNIT)
        length = math.ceil(round(min(ticks, NEVER)) / grain)
        return min((int(ahead.min()) if len(ahead) else now) + length, NEVER)

    @cached_property
    def news(self) -> float:
        """The share of the operations that have come or gone, or whose job or resources differ."""
        old, new = self.schedule.instance, self.problem.instance
        if old == new:
            return 0.0
        jobs = {job.name: _terms(job) for job in old.jobs}
        is_other = np.array([jobs.get(job.name) != _terms(job) for job in new.jobs])
        is_changed = is_other[self.problem.shop.job_of]
        is_other = np.array([each not in old.machines for each in new.machines] + [True])
        is_changed |= is_other[np.append(self.problem.machine_of, NONE)[self.usable_machine]]
        is_other = np.array([each not in old.operators for each in new.operators] + [False])
        is_changed |= is_other[np.append(self.problem.person_of, NONE)[self.person]]
        return max(int(is_changed.sum()) + self.gone, 1) / self.problem.size

    @cached_property
    def latest_starts(self) -> Array:
        """How late each could have started, with no job later than due or than it was."""
        schedule, grain = self.schedule, self.problem.grain
        ends = zip(schedule.instance.jobs, schedule.completions(), strict=True)
        deadlines = [max(end, schedule.finish if job.due is None else job.due) for job, end in ends]
        slacks = np.array(Explanation(schedule).slacks_within(deadlines), np.int64)
        latest = self.start.copy()
        latest[self._ops] += slacks[self._olds] // grain
        return latest

    def order(self, times: Array) -> Array:
        """Sort by these times, and ties as they were. The precedences still hold."""
        return self.problem.in_precedence_order(np.lexsort((self._rank, times)))

    def by_machine(self) -> Array:
        """List the operations machine by machine, each in its earlier order."""
        return np.lexsort((self._rank, self.machine))


def _terms(job: Job) -> tuple[object, ...]:
    return job.release, job.due, job.weight, list(map(_step_terms, job.operations))
