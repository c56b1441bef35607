"""Each job's chance and safe end, from timing a plan again and again with sampled durations.

Those trials keep strictly to the lists, so their delays pile up. A real shop replans each morning,
and `_replanned` allows for that. Delays are counted in working time.
"""

import numpy as np

from solver.analysis import closing_hours
from solver.kernels.arrays import Array
from solver.model import Objective, Schedule
from solver.model.bulk.hours import Hours
from solver.search.floor.prospect import SAFE_CHANCE, Prospect
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.replan.earlier import Earlier
from solver.search.replan.repairs import starts_from
from solver.search.tuning import OUTLOOK


def prospects(schedule: Schedule) -> tuple[Prospect, ...]:
    instance, ends = schedule.instance, schedule.completions()
    if "variation" in instance.features and ends:
        safe_ends, chances = _Trials(schedule).outcome()
    else:
        safe_ends, chances = ends, [float(not schedule.tardiness(j)) for j in range(len(ends))]
    return tuple(
        Prospect(end, safe_end, None if job.due is None else chance)
        for job, end, safe_end, chance in zip(instance.jobs, ends, safe_ends, chances, strict=True)
    )


class _Trials:
    """Arrays have a column for each job, and go by the hours of its last step."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.instance = schedule, schedule.instance
        lasts = [schedule.last_of(job) for job in range(len(self.instance.jobs))]
        self.hours = Hours.of([closing_hours(schedule, op) for op in lasts])
        self.waits = np.array([self.instance.operations[op].wait for op in lasts])
        self.ends, self.rng = np.array(schedule.completions()), np.random.default_rng(0)
        self.worked = self.hours.worked(self.ends - self.waits)

    def outcome(self) -> tuple[list[int], list[float]]:
        """Return the safe ends and the chances."""
        is_dated = np.array([job.due is not None for job in self.instance.jobs])
        dues = np.where(is_dated, self.instance.arrays.due, self.ends)
        slacks, strict = self._delays(dues[None, :])[0], self._delays(self._completions())
        piled_up = np.maximum(strict.mean(axis=0), 0)
        delays = self._replanned(strict, piled_up)
        safe = np.quantile(delays, SAFE_CHANCE, axis=0)
        # In a crowded shop, later replans give a part of an order's slack to others.
        safe += np.clip(OUTLOOK.given_slack * (slacks - safe), 0, OUTLOOK.most_given * piled_up)
        return self._later_by(safe).tolist(), (delays <= slacks).mean(axis=0).round(3).tolist()

    def _completions(self) -> Array:
        """Return a row for each trial."""
        schedule, problem = self.schedule, Problem(self.instance, Objective.LATE_JOBS, grain=1)
        plan, shop = starts_from(problem, Earlier(problem, schedule))[0], problem.shop
        shop.operations["release"][[*schedule.held_starts]] = [*schedule.held_starts.values()]
        timer, planned = Timer(problem), shop.modes[plan.mode]
        variations = np.array(self.instance.variations)[schedule.arrays.machine]
        variations[planned["is_unbroken"] > 0] = 0  # or a longer time might fit nowhere
        count = np.clip(OUTLOOK.work // problem.size, OUTLOOK.least_trials, OUTLOOK.most_trials)
        completions = np.empty((count, len(self.ends)), np.int64)
        for row in completions:
            factors = self.rng.lognormal(-(variations**2) / 2, variations)
            for name in ("duration", "attended", "lead", "head"):
                shop.modes[name][plan.mode] = planned[name] * factors
            timer.score(plan)
            row[:] = timer.timing.aims["end"]
        return completions

    def _delays(self, completions: Array) -> Array:
        hours = self.hours.at(np.tile(np.arange(len(self.ends)), len(completions)))
        worked = hours.worked(np.maximum(completions - self.waits, 0).ravel())
        return worked.reshape(completions.shape) - self.worked

    def _replanned(self, delays: Array, piled_up: Array) -> Array:
        """From tomorrow on, replans win back what piles up: for some orders more, for some less."""
        clock, hours = self.instance.clock, self.hours
        if not clock.unit:  # then there is no morning
            return delays
        ahead = self.worked - hours.worked(np.full(len(self.ends), self.instance.now))
        days = ahead / hours.working_day(clock.ticks_per_day)
        won = piled_up * np.clip(days - OUTLOOK.first_replan, 0, 1)
        return delays - won * self.rng.laplace(1, OUTLOOK.luck, delays.shape)

    def _later_by(self, delays: Array) -> Array:
        """Return the ends after so much more work, in whole seconds where there is a unit."""
        step = self.instance.clock.ticks_per_second if self.instance.clock.unit else 1
        more = np.ceil(np.maximum(delays, 0) / step).astype(np.int64) * step
        return self.hours.end(self.ends - self.waits, more) + self.waits
