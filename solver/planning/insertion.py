"""Fitting one more order into a plan, step by step, without the search."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from solver.analysis import Explanation, match_operations, move, order_in_time, retimed
from solver.model import NOBODY, Instance, Mode, Schedule, ScheduleError

NEVER = 2**62
TRIES = 3  # places that are timed in full, for each step


def inserted(
    plan: Schedule, instance: Instance, deadlines: Sequence[int], until: float
) -> Schedule:
    """`instance` is the plan's with work added. Each step goes as early as `deadlines` allow.

    The work begins behind all the rest, where it delays nothing, so there is always a plan to
    return when the clock reaches `until`.
    """
    old, plan = match_operations(plan.instance, instance), retimed(plan, instance)
    for op in (op for op in order_in_time(plan) if op not in old):
        if time.perf_counter() > until:
            break
        slacks = Explanation(plan).slacks_within(list(deadlines))
        for end, machine, position in islice(sorted(_places(plan, op, slacks)), TRIES):
            if end >= plan.ends[op] or time.perf_counter() > until:
                break
            with suppress(ScheduleError):
                if keeps(moved := move(plan, op, machine, position), deadlines):
                    plan = moved
                    break
    return plan


def keeps(plan: Schedule, deadlines: Sequence[int]) -> bool:
    return all(end <= last for end, last in zip(plan.completions(), deadlines, strict=True))


def _places(plan: Schedule, op: int, slacks: list[int]) -> Iterator[tuple[int, int, int]]:
    """Yield the end, machine and position of the first places where the next work can wait."""
    instance, ready = plan.instance, plan.instance.arrival(op, plan.ends)
    for machine, duration in instance.operations[op].options:
        hours, found = instance.working_times[machine], 0
        if not (work := instance.work(op, Mode(machine, NOBODY, duration, 0))).is_possible:
            continue
        queue = [other for other in instance.queues(plan.sequences)[machine] if other != op]
        for position, (before, after) in enumerate(
            zip([None, *queue], [*queue, None], strict=True)
        ):
            if after is not None and plan.ends[after] <= ready:
                continue
            free = instance.now if before is None else max(instance.now, plan.ends[before])
            free = hours.end(free, instance.setup_time(machine, before, op))
            end = work.end(work.next_start(max(free, ready)))
            if after is None or (
                hours.end(end, instance.setup_time(machine, op, after))
                <= plan.starts[after] + slacks[after]
            ):
                yield end, machine, position
                if (found := found + 1) == TRIES:
                    break
