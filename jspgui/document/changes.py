"""Every way in which a project can change, each as a function from one state to the next."""

from collections.abc import Iterable
from dataclasses import replace

from jspgui.document.document import State
from solver import InputError, Instance, Result, Schedule
from solver.analysis import with_pins
from solver.formats import Fault, NamedSchedule, Project, ReadError, Tables, read_tables, tables_of
from solver.model import Interval, Job

MANUAL = "Manual"
FAULTY_DATA = "The shop's data has faults. Correct the marked cells under Data first."


def opened(project: Project) -> State:
    """A project that was saved with faults in its tables still has them."""
    if project.draft is None:
        return State(project)
    return State(project, with_tables(State(project), project.draft).faults)


def with_tables(state: State, tables: Tables) -> State:
    """Take edited tables. While they have faults, the last good instance stays."""
    project = replace(state.project, draft=tables)
    try:
        instance = read_tables(tables)
    except InputError as error:
        cells = error.cells if isinstance(error, ReadError) else ()
        return State(project, cells or tuple(Fault("", 0, 0, fault) for fault in error.faults))
    return State(project if instance == project.instance else replace(project, instance=instance))


def with_instance(state: State, instance: Instance) -> State:
    if state.faults:
        raise InputError(FAULTY_DATA)
    draft = state.project.draft
    if draft is not None:  # keeps calendars that no machine has yet
        draft = {**tables_of(instance), "Shifts": draft["Shifts"]}
    return State(replace(state.project, instance=instance, draft=draft))


def with_run(state: State, result: Result, stem: str, baseline: Schedule | None) -> State:
    return State(state.project.with_run(result, stem), state.faults, baseline)


def with_schedule(state: State, name: str, schedule: Schedule, objective: str) -> State:
    project = state.project
    if any(named.name == name for named in project.schedules):
        name = project.fresh_name(name)
    return State(project.with_schedule(NamedSchedule(name, schedule, objective)), state.faults)


def _with_current(project: Project, named: NamedSchedule) -> Project:
    schedules = (
        named if index == project.current else old for index, old in enumerate(project.schedules)
    )
    return replace(project, schedules=tuple(schedules))


def with_move(state: State, schedule: Schedule) -> State:
    """The first move on a run starts a manual variant, and further moves go into that."""
    project, current = state.project, state.project.shown
    assert current is not None
    if not current.name.startswith(MANUAL):
        return with_schedule(state, project.fresh_name(MANUAL), schedule, current.objective)
    moved = NamedSchedule(current.name, schedule, current.objective)
    return State(_with_current(project, moved), state.faults)


def with_pinned(state: State, schedule: Schedule) -> State:
    """Take the plan on screen with more pins or a later "now". A bound still holds after those."""
    current, before = state.project.shown, state.project.instance
    assert current is not None
    holds = current.schedule.instance == before and schedule.instance.now >= before.now
    pinned = replace(current, schedule=schedule, lower_bound=current.lower_bound if holds else None)
    return State(_with_current(with_instance(state, schedule.instance).project, pinned))


def without_pins(state: State, ops: Iterable[int]) -> State:
    return with_instance(state, with_pins(state.project.instance, dict.fromkeys(ops)))


def with_job(state: State, job: Job) -> State:
    instance = state.project.instance
    return with_instance(state, replace(instance, jobs=(*instance.jobs, job)))


def with_downtime(state: State, machine: int, downtime: Interval) -> State:
    machines = list(state.project.instance.machines)
    machines[machine] = replace(machines[machine], downtime=(*machines[machine].downtime, downtime))
    return with_instance(state, replace(state.project.instance, machines=tuple(machines)))


def showing(state: State, index: int) -> State:
    return State(replace(state.project, current=index), state.faults)


def renamed(state: State, name: str) -> State:
    project, current = state.project, state.project.shown
    assert current is not None
    if not name or any(other.name == name for other in project.schedules if other is not current):
        raise InputError("Each schedule needs a name of its own. Choose another.")
    return replace(state, project=_with_current(project, replace(current, name=name)))


def without_current(state: State) -> State:
    project = state.project
    kept = tuple(named for index, named in enumerate(project.schedules) if index != project.current)
    return State(
        replace(project, schedules=kept, current=len(kept) - 1 if kept else None), state.faults
    )
