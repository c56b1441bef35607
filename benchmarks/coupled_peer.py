"""CP-SAT's makespan with people, links and overlaps. It gets our first plan as a hint."""

from collections import defaultdict

from ortools.sat.python import cp_model

from solver.model import NOBODY, Instance, Link, Schedule, overlap, to_ticks


def shortest_makespan(hint: Schedule, seconds: float, threads: int) -> float | None:
    instance, model, uses = hint.instance, cp_model.CpModel(), defaultdict[tuple, list](list)
    is_crew, ops = _has_one_crew(instance), range(len(instance.operations))
    tasks = [_add_task(model, uses, hint, op, is_crew) for op in ops]
    makespan = model.new_int_var(0, _steps(hint, hint.finish), "")
    model.add_hint(makespan, _steps(hint, hint.finish))
    for op, task in enumerate(tasks):
        model.add(makespan >= task.end_expr())
        for link in instance.links_into(op):
            ahead = _steps(hint, _overlap(hint, link))
            model.add(task.start_expr() >= tasks[link.before].end_expr() - ahead)
    for intervals in uses.values():
        model.add_no_overlap(intervals)
    if is_crew:
        model.add_cumulative(tasks, [1] * len(tasks), len(instance.operators))
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) / _steps(hint, to_ticks(1)) if is_found else None


def _steps(hint: Schedule, ticks: int) -> int:
    """The peer counts in whole units, or in halves where half of a lot is sent ahead."""
    return ticks * (2 if hint.instance.senders else 1) // to_ticks(1)


def _overlap(hint: Schedule, link: Link) -> int:
    """Where each step has one machine that never pauses, an overlap is a fixed time."""
    instance, one, other = hint.instance, hint.mode(link.before), hint.mode(link.after)
    rest = one.duration - overlap.lead(instance, link.before, one)
    return min(rest, overlap.head(instance, link.after, other))


def _has_one_crew(instance: Instance) -> bool:
    """People who are all alike are one resource with a capacity, which suits the peer best."""
    return all(
        len(each.staffing) == len(instance.operators) > 0
        and len({(way.machine, way.duration) for way in each.modes}) == 1
        for each in instance.operations
    )


def _add_task(
    model: cp_model.CpModel, uses: dict[tuple, list], hint: Schedule, op: int, is_crew: bool
) -> cp_model.IntervalVar:
    ways = [hint.mode(op)] if is_crew else hint.instance.operations[op].modes
    start, end, length = (model.new_int_var(0, _steps(hint, hint.finish), "") for _ in range(3))
    hinted = hint.starts[op], hint.ends[op], hint.mode(op).duration
    for variable, ticks in zip((start, end, length), hinted, strict=True):
        model.add_hint(variable, _steps(hint, ticks))
    chosen, needing = [model.new_bool_var("") for _ in ways], defaultdict[tuple, list](list)
    model.add_exactly_one(chosen)
    model.add(
        length == sum(_steps(hint, w.duration) * c for w, c in zip(ways, chosen, strict=True))
    )
    for way, is_chosen in zip(ways, chosen, strict=True):
        model.add_hint(is_chosen, way == hint.mode(op))
        needing["machine", way.machine].append(is_chosen)
        if way.operator != NOBODY and not is_crew:
            needing["person", way.operator].append(is_chosen)
    own = ("machine", hint.machines[op]), ("person", hint.operator_of(op))
    for resource, choices in needing.items():
        model.add((is_used := model.new_bool_var("")) == sum(choices))
        model.add_hint(is_used, resource in own)
        uses[resource].append(model.new_optional_interval_var(start, length, end, is_used, ""))
    return model.new_interval_var(start, length, end, "")
