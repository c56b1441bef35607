"""The verifier's rules, applied to all operations at once. It says whether, and not why."""

import numpy as np

from solver.model.bulk.columns import Array
from solver.model.bulk.hours import NEVER
from solver.model.bulk.plan import PlanArrays
from solver.model.parts import NOBODY


def keeps_the_rules(plan: PlanArrays) -> bool:
    """Say whether `verify` would find nothing. Each rule relies on those before it."""
    rules = _coverage, _modes, _hours, _pins_and_now, _links, _machines, _setups, _people, _tools
    return all(rule(plan) for rule in rules)


def _coverage(plan: PlanArrays) -> bool:
    size = len(plan.shop.job)
    return (
        len(plan.counts) == plan.shop.machine_count
        and len(plan.start) == len(plan.end) == len(plan.order) == len(plan.operator) == size
        and _all((plan.order >= 0) & (plan.order < size))
        and _all(np.bincount(plan.order, minlength=size))
    )


def _modes(plan: PlanArrays) -> bool:
    return len(plan.mode) == len(plan.start) and _all(plan.together.weekly_work)


def _hours(plan: PlanArrays) -> bool:
    return (
        _all((plan.start >= 0) & (plan.start < NEVER))
        and _all(plan.together.time_of(plan.together.worked(plan.start)) == plan.start)
        and _all(plan.alone.end(plan.freed, plan.duration - plan.attended) == plan.end)
        and _all((plan.end - plan.start == plan.duration)[plan.shop.unbroken])
    )


def _pins_and_now(plan: PlanArrays) -> bool:
    shop, is_right = plan.shop, plan.start >= plan.shop.now
    is_right[shop.pinned] = (
        (plan.machine[shop.pinned] == shop.pin_machine)
        & (plan.start[shop.pinned] == shop.pin_start)
        & ((plan.operator[shop.pinned] == shop.pin_operator) | (shop.pin_operator == NOBODY))
    )
    return _all(is_right)


def _links(plan: PlanArrays) -> bool:
    shop = plan.shop
    arrival = plan.end[shop.link_before] + shop.link_wait
    return _all(plan.start >= shop.ready) and _all(plan.start[shop.link_after] >= arrival)


def _machines(plan: PlanArrays) -> bool:
    return _all((plan.before < 0) | (plan.start >= plan.end[plan.before]))


def _setups(plan: PlanArrays) -> bool:
    now = np.full(len(plan.start), plan.shop.now)
    now[plan.shop.pinned] = 0
    ops = np.flatnonzero(plan.setup)
    hours, before = plan.shop.hours.at(plan.machine[ops]), plan.before[ops]
    free = np.maximum(plan.end[before] * (before >= 0), now[ops])
    return _all(hours.worked(plan.start[ops]) - hours.worked(free) >= plan.setup[ops])


def _people(plan: PlanArrays) -> bool:
    return _fits(plan.operator, plan.start, plan.freed, np.ones(plan.shop.operator_count, int))


def _tools(plan: PlanArrays) -> bool:
    return _fits(plan.shop.tool, plan.start, plan.end, plan.shop.copies)


def _fits(resource: Array, start: Array, end: Array, capacity: Array) -> bool:
    """Count each resource's users through time. An operation with resource -1 uses none.

    At one instant, ends go first, then work of no length, which only needs room, and then starts.
    """
    users = np.flatnonzero(resource >= 0)
    spans, instants = users[end[users] > start[users]], users[end[users] == start[users]]
    owner = resource[np.concatenate((spans, instants, spans))]
    order = np.lexsort((np.concatenate((end[spans], start[instants], start[spans])), owner))
    change = np.repeat([-1, 0, 1], [len(spans), len(instants), len(spans)])[order]
    return _all(change.cumsum() + (change == 0) <= capacity[owner[order]])


def _all(values: Array) -> bool:
    return bool(values.all())
