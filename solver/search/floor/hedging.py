"""Planning for variation: the search's problem is changed to reckon with what is likely to happen.

A job that arrives just as its machine comes free is expected to keep that waiting. One that only
just meets its due date is expected to be a little late.
"""

import numpy as np

from solver.analysis import closing_hours
from solver.kernels.arrays import NEVER, Array
from solver.model import TICKS_PER_UNIT, Instance, Schedule
from solver.model.bulk.hours import Hours
from solver.search.problem.problem import Problem
from solver.search.tuning import HEDGING

FINE_GRAIN = TICKS_PER_UNIT // 1_000  # since a hedge is only a part of a step's time


def hedged(problem: Problem, is_just_in_time: bool) -> Problem:
    """Once orders start late, the search has to guard the time that they were left to spare."""
    shop, instance, grain = problem.shop, problem.instance, problem.grain
    operations, jobs = shop.operations.copy(), shop.jobs.copy()
    machines = problem.machine_of[problem.machines_in(shop.mode_start[:-1])]
    deviations = _deviations(instance, machines, problem.shortest)
    afters = np.repeat(np.arange(problem.size), np.diff(shop.into.start))
    scatters = (HEDGING.scatter * deviations[shop.into.arcs["other"]]).round().astype(np.int64)
    np.maximum.at(operations["scatter"], afters, scatters)
    operations["scatter"][problem.passed_back(problem.rules.pin) >= 0] = 0  # pins have to hold

    dated = np.flatnonzero(jobs["due"] < NEVER)
    spreads = _spreads(instance, deviations)[dated]
    margins = spreads * (HEDGING.safety if is_just_in_time else HEDGING.lead)
    hours, dues = (
        instance.arrays.hours.at(machines[jobs["last"][dated]]),
        jobs["due"][dated] * grain,
    )
    jobs["lead"][dated] = (dues - _before(hours, dues, grain * margins)) // grain
    jobs["risk"][dated] = HEDGING.risk * spreads * hours.week / hours.weekly_work
    return problem.changed(shop._replace(operations=operations, jobs=jobs), problem.usual_units)


def safe_dues(schedule: Schedule, drift: float = 0.0) -> list[int]:
    instance, ends = schedule.instance, np.array(schedule.completions(), np.int64)
    if not instance.jobs:
        return []
    deviations = _deviations(instance, schedule.arrays.machine, schedule.arrays.duration)
    hours = Hours.of([closing_hours(schedule, schedule.last_of(job)) for job in range(len(ends))])
    dues = np.where([job.due is None for job in instance.jobs], ends, instance.arrays.due)
    ahead = hours.worked(np.maximum(dues, ends)) - hours.worked(np.full(len(ends), instance.now))
    drifts = drift * np.mean(instance.variations) * ahead
    margins = np.hypot(HEDGING.safety * _spreads(instance, deviations), drifts)
    return _before(hours, dues, margins).tolist()


def _deviations(instance: Instance, machines: Array, durations: Array) -> Array:
    """Return how far each operation's end may stray: by itself, and by the one that it follows."""
    has_queue = instance.arrays.has_queue[machines]
    typical = durations[has_queue].mean() if has_queue.any() else 0
    return np.array(instance.variations)[machines] * np.hypot(durations, typical * has_queue)


def _spreads(instance: Instance, deviations: Array) -> Array:
    """Return the same for each job."""
    return np.sqrt(np.add.reduceat(deviations**2, instance.arrays.first))


def _before(hours: Hours, times: Array, margins: Array) -> Array:
    """Return the times from which so much working time is left."""
    worked = hours.worked(np.maximum(times, 0)) - margins.astype(np.int64)
    return np.minimum(times, hours.time_of(np.maximum(worked, 0)))
