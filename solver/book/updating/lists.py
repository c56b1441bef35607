"""Telling an export of all open orders from a list of progress, which closes nothing it lacks."""

from collections.abc import Mapping
from dataclasses import replace

from solver.book.fields import TIME_FIELDS, values_of
from solver.book.names import name_key, step_key
from solver.book.records import Order, Status, Step
from solver.book.routing.progress import BEGUN, status_of
from solver.book.tracking.recording import StepState
from solver.book.updating.export import Export
from solver.book.updating.work.steps import is_timed


def is_list_of_progress(export: Export, states: Mapping[str, list[StepState]]) -> bool:
    """It gives no work, or only work that has begun: all done, or with its later steps left out."""
    rows = export.book.operations
    if export.book.routings and not (rows or export.book.orders):
        return True
    if "Jobs" in export.sheets or not rows:
        return export.of_orders - {"details"} == {"job", "status"} and not any(map(is_timed, rows))
    if not any(map(is_timed, rows)):
        return True
    lots = {order.job: order.quantity for order in export.book.orders}
    statuses = {status_of(row, row.quantity or lots.get(row.owner)) for row in rows}
    is_all_done = statuses == {Status.DONE} and _lacks_open_steps(export, states, of_all=True)
    return is_all_done or (statuses <= {*BEGUN} and _lacks_open_steps(export, states, of_all=False))


def _lacks_open_steps(export: Export, states: Mapping[str, list[StepState]], of_all: bool) -> bool:
    """Does it leave out the last step of an open order: of any, or of one that it lists?"""
    listed = {(name_key(row.owner), step_key(row.step)) for row in export.book.operations}
    jobs = {job for job, _ in listed}
    return any(
        (of_all or name_key(job) in jobs)
        and (name_key(job), step_key(route[-1].work.step)) not in listed
        for job, route in states.items()
        if route and route[-1].status in (Status.OPEN, Status.HELD, Status.RUNNING)
    )


def progress_alone(export: Export) -> Export:
    """Such a list may have the hours and the pieces that were booked, which are not the order's."""
    booked = {"details"} | ({"quantity"} if "quantity_done" not in export.of_steps else set())
    fields, untimed = export.of_orders - booked, values_of(Step(), ("quantity", *TIME_FIELDS))
    book = replace(
        export.book,
        orders=tuple(Order()._replace(**values_of(o, fields)) for o in export.book.orders),
        operations=tuple(row._replace(**untimed) for row in export.book.operations),
    )
    return replace(export, book=book, order_fields=fields, headers=frozenset())
