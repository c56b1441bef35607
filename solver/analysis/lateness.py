"""What costs a late job the most time."""

from solver.analysis.causes import Cause
from solver.analysis.graph import PlanGraph
from solver.model import Instance, Schedule, Wording, overlap
from solver.model.teams import all_manned


def why_late(graph: PlanGraph, job: int, wording: Wording) -> str:
    schedule, instance = graph.schedule, graph.instance
    due, duration = instance.jobs[job].due, wording.format_duration
    if due is not None and (alone := _end_alone(instance, job)) > due:
        parts = " and its parts" * any(instance.job_of[op] != job for op in _needed(instance, job))
        return f"Even with the shop to itself{parts} it would be {duration(alone - due)} late."
    wait, op = max((queueing(schedule, op), op) for op in _trail(schedule, schedule.last_of(job)))
    if not wait:
        return "It never queues, but runs on slower machines or across non-working time."
    cause, other = graph.binding_constraint(op)
    if cause is Cause.JUST_IN_TIME:
        return "It is released no sooner, since its later steps would only wait for their machines."
    behind = f"behind {instance.label(other)}" if other is not None else f"as {cause.value}"
    if cause is Cause.LOAD and other is not None:
        behind = f"to share a load with {instance.label(other)}"
    step = f"Step {instance.origin(op).step}"
    if instance.job_of[op] != job:
        step = f"It waits for its part {instance.jobs[instance.job_of[op]].name}, whose s{step[1:]}"
    return f"{step} queues {wording.format_work(wait)} {_place(graph, op)}, {behind}."


def _place(graph: PlanGraph, op: int) -> str:
    if (hold := graph.binding_constraint(op)).cause in (Cause.OPERATOR, Cause.TOOL):
        return f"for {graph.awaited_name(op, *hold)}"
    return f"at {graph.instance.machines[graph.schedule.machines[op]].name}"


def _trail(schedule: Schedule, op: int) -> list[int]:
    """Go back from an operation, each time to the step or the part that came last."""
    trail = [op]
    while links := schedule.instance.links_into(trail[-1]):
        trail.append(max(links, key=lambda link: schedule.ends[link.before] + link.wait).before)
    return trail


def queueing(schedule: Schedule, op: int) -> int:
    """Return the working time by which an operation could have begun sooner, but for others."""
    work, ready = schedule.work(op), max(schedule.ready(op), schedule.instance.now)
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
    ends, sent = dict[int, int](), dict[int, int]()
    for op in _needed(instance, job):
        operation, runs = instance.operations[op], []
        for mode in all_manned(instance, op, operation.modes):
            work, ready = instance.work(op, mode), overlap.ready(instance, op, mode, ends, sent)
            start = work.next_start(max(ready, 0 if operation.pin else instance.now))
            runs.append((end := work.end(start), overlap.sent_at(instance, op, mode, start, end)))
        ends[op], sent[op] = map(min, zip(*runs, strict=True))
    return max(ends[op] + instance.operations[op].wait for op in instance.route(job))
