"""When an export renumbers steps, the project's plans and scenarios follow."""

from dataclasses import replace

from solver.book import name_key
from solver.book.updating.work.labels import Renames, label_in, relabelled
from solver.book.updating.work.matching import FORMER
from solver.model import Instance
from solver.project import NamedSchedule, Project


def with_steps_relabelled(project: Project, jobs: Renames, products: Renames) -> Project:
    """Its own book and instance stay as they are, since the update replaces them."""
    if not (jobs or products):
        return project
    shops: dict[int, Instance] = {}

    def plan(named: NamedSchedule) -> NamedSchedule:
        old = named.schedule.instance
        shop = shops[id(old)] = shops.get(id(old)) or _relabelled_shop(old, jobs)
        return replace(named, schedule=replace(named.schedule, instance=shop))

    scenarios = (
        replace(
            each,
            base=relabelled(each.base, jobs, products),
            book=relabelled(each.book, jobs, products),
            plan=each.plan and plan(each.plan),
        )
        for each in project.scenarios
    )
    return replace(
        project, schedules=tuple(map(plan, project.schedules)), scenarios=tuple(scenarios)
    )


def _relabelled_shop(instance: Instance, renames: Renames) -> Instance:
    jobs = list(instance.jobs)
    for index, job in enumerate(jobs):
        if labels := renames.get(name_key(job.name)):
            origins = map(instance.origin, instance.route(index))
            renamed = (
                o._replace(step=label_in(labels, o.step) or FORMER + o.step) for o in origins
            )
            pairs = zip(job.operations, renamed, strict=True)
            jobs[index] = replace(job, operations=tuple(replace(op, origin=o) for op, o in pairs))
    return replace(instance, jobs=tuple(jobs))
