"""Noting in the track record what would otherwise be lost."""

from collections.abc import Container, Mapping
from dataclasses import replace
from itertools import chain

from solver.book import StepState
from solver.planning.record.actuals import actuals_of
from solver.planning.record.learning import latest
from solver.planning.record.scorecard import KEPT_WEEKS, added_up, due_of, outcomes
from solver.project import Project

Routes = Mapping[str, list[StepState]]


def with_dues_noted(project: Project, routes: Routes) -> Project:
    """Keep each order's first due date, since an export may put it off."""
    clock, record = project.instance.clock, project.track_record
    dues = {job: due_of(clock, route) for job, route in routes.items() if route and clock.start}
    first = {job: record.first_dues.get(job, due) for job, due in dues.items() if due is not None}
    return replace(project, track_record=replace(record, first_dues=first))


def with_orders_noted(project: Project, routes: Routes, known: Container[str] | None) -> Project:
    """Note orders that are about to be forgotten. Only those that were `known` are scored.

    The others came in finished, and may well do so again with every export.
    """
    record, ours = (
        project.track_record,
        {j: r for j, r in routes.items() if known is None or j in known},
    )
    actuals = latest((*record.actuals, *actuals_of(project, chain.from_iterable(routes.values()))))
    record = replace(
        record,
        actuals=tuple(chain.from_iterable(actuals.values())),
        weeks=added_up((*record.weeks, *outcomes(project, ours)))[-KEPT_WEEKS:],
        first_dues={job: due for job, due in record.first_dues.items() if job not in routes},
    )
    return replace(project, track_record=record)
