"""A project's schedule, as it stands against the data of today."""

from contextlib import suppress
from dataclasses import replace

from solver.analysis import has_same_places, repair
from solver.model import Instance, Objective, Schedule, ScheduleError
from solver.project import Project


def unchanged_for(schedule: Schedule, instance: Instance) -> Schedule | None:
    """Return the very same plan for an edited instance, if it still holds there."""
    if schedule.instance is instance:
        return schedule
    if has_same_places(schedule.instance, instance):
        with suppress(ScheduleError):
            return replace(schedule, instance=instance)
    return None


def current_plan(project: Project) -> Schedule | None:
    """Return the plan on screen, retimed if the data has changed, unless that cannot be done."""
    if (schedule := project.plan) is None or not project.instance.jobs:
        return None
    return unchanged_for(schedule, project.instance) or repair(schedule, project.instance)


def aim_of(project: Project) -> Objective:
    """Return the project's objective if that heeds the due dates, and else one that does."""
    objective = Objective(project.params.objective)
    if "due dates" not in project.instance.features:
        return Objective.MAKESPAN if objective.needs_due_dates else objective
    return objective if objective.needs_due_dates else Objective.WEIGHTED_TARDINESS


def usable_objective(project: Project) -> str:
    """Return the project's objective, unless an update has left no due date for it to heed."""
    lacks_dues = project.instance.now and "due dates" not in project.instance.features
    return aim_of(project).value if lacks_dues else project.params.objective
