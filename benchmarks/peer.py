"""CP-SAT, the peer: a plain interval model, and PyJobShop for shops with setups and shifts.

It gets our first plan as a hint.
"""

from collections import defaultdict
from itertools import permutations

import pyjobshop
from ortools.sat.python import cp_model
from pyjobshop.solvers.ortools import CPModel

from solver.model import Instance, Schedule, to_ticks, to_units

Outcome = tuple[float | None, bool]  # the value, if a schedule was found, and whether it was proved


def solve_with_cpsat(hint: Schedule, objective: str, seconds: float, threads: int) -> Outcome:
    instance = hint.instance
    if {"setups", "shifts"} & set(instance.features):
        return _through_pyjobshop(hint, seconds, threads)
    model, on_machine, completions = cp_model.CpModel(), defaultdict(list), []
    horizon = sum(to_units(max(time for _, time in op.options)) for op in instance.operations)
    for index, job in enumerate(instance.jobs):
        ready = to_units(job.release)
        for op, operation in zip(instance.route(index), job.operations, strict=True):
            start = model.new_int_var(0, horizon, "")
            model.add(start >= ready)
            model.add_hint(start, to_units(hint.starts[op]))
            ready = _add_options(model, on_machine, start, operation.options, hint.machines[op])
        completions.append(ready)
    for intervals in on_machine.values():
        model.add_no_overlap(intervals)
    model.minimize(_objective(model, instance, objective, completions, horizon))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if found else None, status == cp_model.OPTIMAL


def _add_options(
    model: cp_model.CpModel, on_machine: dict, start: cp_model.IntVar, options: tuple, hinted: int
) -> cp_model.LinearExprT:
    """Add an operation's intervals, and return its end."""
    durations = [to_units(time) for _, time in options]
    if len(options) == 1:
        on_machine[options[0].machine].append(
            model.new_fixed_size_interval_var(start, durations[0], "")
        )
        return start + durations[0]
    chosen = [model.new_bool_var("") for _ in options]
    model.add_exactly_one(chosen)
    for option, duration, is_chosen in zip(options, durations, chosen, strict=True):
        model.add_hint(is_chosen, option.machine == hinted)
        on_machine[option.machine].append(
            model.new_optional_fixed_size_interval_var(start, duration, is_chosen, "")
        )
    length = model.new_int_var(min(durations), max(durations), "")
    model.add(length == cp_model.LinearExpr.weighted_sum(chosen, durations))
    return start + length


def _objective(
    model: cp_model.CpModel, instance: Instance, objective: str, completions: list, horizon: int
) -> cp_model.LinearExprT:
    if objective == "makespan":
        makespan = model.new_int_var(0, horizon, "")
        model.add_max_equality(makespan, completions)
        return makespan
    delays = [model.new_int_var(0, horizon, "") for _ in completions]
    for job, end, delay in zip(instance.jobs, completions, delays, strict=True):
        model.add_max_equality(delay, [0, end - to_units(job.due or 0)])
    return cp_model.LinearExpr.weighted_sum(delays, [job.weight for job in instance.jobs])


def _scheduled_tasks(hint: Schedule) -> list[pyjobshop.ScheduledTask]:
    """Modes are numbered through all operations, in the order of their options."""
    tasks, modes = [], 0
    for op, operation in enumerate(hint.instance.operations):
        machine, start, end = hint.machines[op], hint.starts[op], hint.ends[op]
        mode = modes + [option.machine for option in operation.usable_options].index(machine)
        breaks = to_units(end - start - operation.duration_on(machine))
        tasks.append(
            pyjobshop.ScheduledTask(mode, [machine], to_units(start), to_units(end), 0, breaks)
        )
        modes += len(operation.usable_options)
    return tasks


def _mend_arc_hints(peer: CPModel, hint: Schedule) -> None:
    """PyJobShop 0.0.9 hints an arc to every later task of a machine, not just to the next."""
    hints = peer.model.proto.solution_hint
    places = {variable: place for place, variable in enumerate(hints.vars)}
    for machine, sequence in peer.variables.sequence_vars.items():
        for (one, other), arc in sequence.arcs.items() if sequence.is_active else ():
            if one != other and sequence.DUMMY not in (one, other):
                is_next = hint.machines[one] == machine and hint.previous.get(other) == one
                hints.values[places[arc.index]] = int(is_next)


def _through_pyjobshop(hint: Schedule, seconds: float, threads: int) -> Outcome:
    """Weighted tardiness. PyJobShop lets setups run outside shifts, which favours the peer."""
    instance, model, on_machine = hint.instance, pyjobshop.Model(), defaultdict(list)
    horizon = hint.finish + to_ticks(7 * 24 * 60)
    machines = [
        model.add_machine(breaks=[(to_units(a), to_units(b)) for a, b in hours.pauses(0, horizon)])
        for hours in instance.working_times
    ]
    for index, job in enumerate(instance.jobs):
        parent = model.add_job(
            job.weight, to_units(job.release), to_units(horizon), to_units(job.due or 0)
        )
        previous = None
        for op in instance.route(index):
            operation = instance.operations[op]
            window = (operation.pin.start,) * 2 if operation.pin else (instance.now, horizon)
            task = model.add_task(parent, *map(to_units, window), allow_breaks=True)
            for machine, duration in operation.usable_options:
                model.add_mode(task, machines[machine], to_units(duration))
                on_machine[machine].append((op, task))
            if previous:
                model.add_end_before_start(previous, task)
            previous = task
    for machine, tasks in on_machine.items():
        for (before, one), (after, other) in permutations(tasks, 2):
            if setup := instance.setup_time(machine, before, after):
                model.add_setup_time(machines[machine], one, other, to_units(setup))
    model.set_objective(weight_total_tardiness=1)
    peer = CPModel(model.data())
    peer.variables.warmstart(pyjobshop.Solution(model.data(), _scheduled_tasks(hint)))
    _mend_arc_hints(peer, hint)
    # Presolving this model can take all the time, and then not even the hint comes back.
    result = peer.solve(time_limit=seconds, num_workers=threads, cp_model_presolve=False)
    if result.status == pyjobshop.SolveStatus.INFEASIBLE:
        raise RuntimeError("The peer's model is wrong: this shop has schedules.")
    found = result.status in (pyjobshop.SolveStatus.OPTIMAL, pyjobshop.SolveStatus.FEASIBLE)
    return round(
        result.objective
    ) if found else None, result.status == pyjobshop.SolveStatus.OPTIMAL
