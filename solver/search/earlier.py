"""An earlier schedule, seen from today's problem."""

import math
from functools import cached_property

import numpy as np

from solver.analysis import Explanation, match_machines, topological_order
from solver.analysis.movement import shared_operations
from solver.kernels.arrays import NEVER, Array
from solver.model import TICKS_PER_UNIT, Instance, Schedule
from solver.search.problem import Problem


class Earlier:
    """Arrays by today's operations. New work has the machine -1, and never starts."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.schedule = problem, schedule
        ops, olds = shared_operations(schedule.instance, problem.instance)
        renumbered = match_machines(schedule.instance, problem.instance)
        machines = np.array([renumbered.get(machine, -1) for machine in schedule.machines], int)
        ranks = np.argsort(topological_order(schedule.instance, schedule.sequences))
        self.machine, self.start, self._rank = (np.full(problem.size, x) for x in (-1, NEVER, 0))
        self.machine[ops], self._rank[ops] = machines[olds], ranks[olds]
        self._ops, self._olds = ops, olds
        self.start[ops] = np.array(schedule.starts, np.int64)[olds] // problem.grain
        self.is_new = self.start == NEVER
        options_left = np.diff(problem.shop.with_only(self.machine).option_start)
        self.can_stay = (self.machine >= 0) & (options_left > 0)
        self.usable_machine = np.where(self.can_stay, self.machine, -1)

    def horizon(self, hours: float) -> int:
        return horizon_of(self.problem.instance, self.problem.grain, self.start, hours)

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
        """Sort by these times, and ties as they were. Each job's steps stay in their order."""
        return self.problem.in_job_order(np.lexsort((self._rank, times)))

    def by_machine(self) -> Array:
        """List the operations machine by machine, each in its earlier order."""
        return np.lexsort((self._rank, self.machine))


def horizon_of(instance: Instance, grain: int, starts: Array, hours: float) -> int:
    """Return the time so many hours after work next begins. With no unit, they are units."""
    clock, now = instance.clock, instance.now // grain
    ahead = starts[(starts >= now) & (starts < NEVER)]
    ticks = hours * (3600 * clock.ticks_per_second if clock.unit else TICKS_PER_UNIT)
    length = math.ceil(round(min(ticks, NEVER)) / grain)
    return min((int(ahead.min()) if len(ahead) else now) + length, NEVER)
