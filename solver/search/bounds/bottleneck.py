"""Lower bounds from the queue at a set of machines, which are pooled into one.

Jobs may be split and interrupted there, and meet no other queue. Values are the kernels'.
"""

import math
from functools import cached_property

import numpy as np

from solver.kernels.arrays import Array
from solver.kernels.bounds.backlog import add_capacity, weigh_backlog
from solver.search.problem.problem import Problem

GRID_WORK, GRID_SIZES = 2**18, (32, 1_024)  # jobs × times that are looked at, and the times
ORIGINS = (0, 0.25, 0.5, 0.75)  # the jobs that arrive after each of these quantiles queue too
ROUNDING = 1e-9


class Bottleneck:
    """Some machines, and the operations that cannot run anywhere else."""

    def __init__(self, problem: Problem, machines: Array, ops: Array, heads: Array) -> None:
        self.problem, self.machines, self.ops, self.heads = problem, machines, np.sort(ops), heads

    @cached_property
    def load(self) -> float:
        """About how long the work takes."""
        speed = (1 / self.problem.paces[self.machines]).sum()
        return float(self.problem.shortest[self.ops].sum(dtype=float) / speed)

    @cached_property
    def _entries(self) -> Array:
        """For each family here, the shortest setup into it from any other. 0 for the rest."""
        setups = self.problem.rules.setups
        count, entries = setups.family_count, np.zeros(setups.family_count, np.int64)
        if not len(setups.listed) or not len(setups.dense):
            return entries
        runs = self.problem.families_on[self.machines]
        can_follow = runs[:, :, None] & runs[:, None, :] & ~np.eye(count, dtype=bool)
        times = setups.dense.reshape(-1, count, count)[self.machines + 1]
        present = np.unique(setups.family[self.ops])
        entries[present] = np.where(can_follow, times, times.max()).min(axis=(0, 1))[present]
        return entries

    @property
    def _spared(self) -> int:
        """Each machine may be set up for one family already."""
        return int(np.sort(self._entries)[-len(self.machines) :].sum())

    @property
    def least_setups(self) -> int:
        return int(self._entries.sum()) - self._spared

    @cached_property
    def _visits(self) -> tuple[Array, Array, Array, Array]:
        """The jobs that come here: their arrival, work with a share of the setups, and tail."""
        problem, ops = self.problem, self.ops
        jobs, first = np.unique(problem.shop.job_of[ops], return_index=True)
        family = problem.rules.setups.family[ops]
        work = problem.shortest[ops] + self._entries[family] / np.bincount(family)[family]
        arrivals = np.minimum.reduceat(self.heads[ops], first)
        tails = np.minimum.reduceat(problem.work_after_in_job[ops], first)
        return jobs, arrivals, np.add.reduceat(work, first), tails

    def _capacity(self, times: Array) -> Array:
        capacity = np.zeros(len(times))
        add_capacity(self.problem.rules.calendars, self.machines, times, capacity)
        return capacity

    @cached_property
    def _grid(self) -> tuple[Array, Array]:
        """Times from the first arrival until the work can be done, and the capacity by each."""
        jobs, arrivals, work, _ = self._visits
        size = int(np.clip(GRID_WORK // len(jobs), *GRID_SIZES))
        first, last = int(arrivals.min()), int(arrivals.max())
        spans = np.geomspace(1, max(self.problem.horizon, 1), 200).astype(np.int64)
        capacity = self._capacity(last + np.append(0, spans))
        span = spans[min(np.searchsorted(capacity[1:] - capacity[0], work.sum()), len(spans) - 1)]
        times = np.unique(first + np.linspace(0, last - first + span, size).astype(np.int64))
        return times, self._capacity(times)

    def _backlog(self, due: Array, weight: Array) -> Array:
        """Return for each step of the grid the least weight that is overdue all through it."""
        (jobs, arrivals, work, tails), times = self._visits, self._grid[0]
        order = np.flatnonzero(work > 0)
        order = order[np.argsort(-weight[jobs][order] / work[order], kind="stable")]
        backlog, origins = np.zeros(len(times) - 1), np.quantile(arrivals, ORIGINS, method="lower")
        by_last_grain = self._capacity(times[1:] - 1)
        for origin in np.unique(origins):
            some = order[arrivals[order] >= origin]
            room = np.maximum(by_last_grain - self._capacity(np.array([origin])), 0) + self._spared
            here, room = (due[jobs] - tails)[some], room * (1 + ROUNDING)
            weigh_backlog(here, work[some], weight[jobs][some], times[:-1], room, backlog)
        return backlog

    def delay(self, due: Array, weight: Array) -> int:
        """Bound the weighted time by which jobs end after these times."""
        return _whole(float(self._backlog(due, weight) @ np.diff(self._grid[0])))

    def late_jobs(self, due: Array) -> int:
        return _whole(float(self._backlog(due, np.ones(len(due))).max(initial=0)))

    def lateness(self, due: Array) -> int:
        """Bound the longest time by which a job ends after these times. Earliest goes first."""
        (jobs, _, work, tails), (times, capacity) = self._visits, self._grid
        order = np.argsort(here := due[jobs] - tails)
        room = (capacity - capacity[0] + self._spared) * (1 + ROUNDING)
        too_soon = np.searchsorted(room, work[order].cumsum()) - 1
        return int((times[too_soon] + 1 - here[order])[too_soon >= 0].max(initial=0))


def _whole(value: float) -> int:
    return max(0, math.ceil(value * (1 - ROUNDING) - ROUNDING**0.5))
