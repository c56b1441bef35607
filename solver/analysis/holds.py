"""What holds every operation up, worked out for all at once. Import it only where it is called."""

import numpy as np

from solver.analysis.causes import Cause
from solver.model import Schedule
from solver.model.bulk.hours import Array


def holds(schedule: Schedule) -> tuple[Array, Array]:
    """Return each operation's cause, and the operation that it waits for or else -1."""
    plan, shop = schedule.arrays, schedule.instance.arrays
    ops, has_setup = np.arange(len(plan.start)), plan.setup > 0
    is_first = np.isin(ops, shop.first, kind="table")
    free = np.where(has_setup, plan.end_of(plan.worked_free, plan.setup), plan.end[plan.before])
    # When each cause lets the operation start, or -1. Of equal limits the first is named.
    limits = {
        Cause.MACHINE: np.where(plan.before >= 0, free, -1),
        Cause.JOB: np.where(is_first, -1, plan.arrival),
        Cause.RELEASE: np.where(is_first & (plan.arrival > 0), plan.arrival, -1),
        Cause.NOW: _after_now(schedule),
        Cause.PLAN_START: np.zeros_like(ops),
    }
    latest = np.maximum.reduce(list(limits.values()))
    tests = {
        Cause.PIN: np.isin(ops, shop.pinned, kind="table"),
        Cause.CHOICE: plan.worked_start > plan.hours.worked(latest),
        **{cause: limit == latest for cause, limit in limits.items()},
    }
    number = np.select(list(tests.values()), list(range(len(tests))))
    by_machine, by_job = (number == list(tests).index(c) for c in (Cause.MACHINE, Cause.JOB))
    others = np.select([by_machine, by_job], [plan.before, ops - 1], -1)
    return np.array(list(tests), object)[number], others


def _after_now(schedule: Schedule) -> Array:
    plan, shop = schedule.arrays, schedule.instance.arrays
    return np.where(plan.setup > 0, plan.end_of(plan.worked_now, plan.setup), shop.now or -1)
