"""What costs a late job the most time."""

from collections.abc import Callable

from solver.analysis.causes import Cause, Hold
from solver.model import Instance, Schedule, Wording


def why_late(schedule: Schedule, job: int, binding: Callable[[int], Hold], wording: Wording) -> str:
    instance = schedule.instance
    due, duration = instance.jobs[job].due, wording.format_duration
    if due is not None and (alone := _end_alone(instance, job)) > due:
        parts = " and its parts" * any(instance.job_of[op] != job for op in _needed(instance, job))
        return f"Even with the shop to itself{parts} it would be {duration(alone - due)} late."
    wait, op = max((_queueing(schedule, op), op) for op in _trail(schedule, schedule.last_of(job)))
    if not wait:
        return "It never queues, but runs on slower machines or across non-working time."
    cause, other = binding(op)
    if cause is Cause.JUST_IN_TIME:
        return "It is released no sooner, since its later steps would only wait for their machines."
    behind = f"behind {instance.label(other)}" if other is not None else f"as {cause.value}"
    step = f"Step {instance.origin(op).step}"
    if instance.job_of[op] != job:
        step = f"It waits for its part {instance.jobs[instance.job_of[op]].name}, whose s{step[1:]}"
    return f"{step} queues {wording.format_work(wait)} {_place(schedule, op, cause)}, {behind}."


def _place(schedule: Schedule, op: int, cause: Cause) -> str:
    instance, tool = schedule.instance, schedule.instance.operations[op].tool
    if cause is Cause.OPERATOR:
        return f"for {instance.operators[schedule.operator_of(op)].name}"
    if cause is Cause.TOOL and tool is not None:
        return f"for {instance.tools[tool].name}"
    return f"at {instance.machines[schedule.machines[op]].name}"


def _trail(schedule: Schedule, op: int) -> list[int]:
    """Go back from an operation, each time to the step or the part that came last."""
    trail = [op]
    while links := schedule.instance.links_into(trail[-1]):
        trail.append(max(links, key=lambda link: schedule.ends[link.before] + link.wait).before)
    return trail


def _queueing(schedule: Schedule, op: int) -> int:
    instance, work = schedule.instance, schedule.work(op)
    ready = max(instance.arrival(op, schedule.ends), instance.now)
    ready = work.next_start(min(ready, schedule.starts[op]))
    return work.together.worked(schedule.starts[op]) - work.together.worked(ready)


def _needed(instance: Instance, job: int) -> list[int]:
    """Return a job's operations and its parts', each after those that it waits for."""
    order: dict[int, None] = {}
    stack = list(reversed(instance.route(job)))
    while stack:
        if missing := [b for b, *_ in instance.links_into(stack[-1]) if b not in order]:
            stack += missing
        else:
            order[stack.pop()] = None
    return list(order)


def _end_alone(instance: Instance, job: int) -> int:
    ends: dict[int, int] = {}
    for op in _needed(instance, job):
        operation = instance.operations[op]
        ready = max(instance.arrival(op, ends), 0 if operation.pin else instance.now)
        works = (instance.work(op, mode) for mode in operation.modes)
        ends[op] = min(work.end(work.next_start(ready)) for work in works if work.is_possible)
    return max(ends[op] + instance.operations[op].wait for op in instance.route(job))
