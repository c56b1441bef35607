"""The parts of split steps in an update, whose merge knows only whole steps."""

from collections.abc import Sequence
from dataclasses import replace

from solver.book.book import Book
from solver.book.fields import NO_PROGRESS, PROGRESS_FIELDS, values_of
from solver.book.names import name_key, step_key, whole_and_part
from solver.book.records import Status, Step
from solver.book.routing.progress import OVER, status_of
from solver.book.routing.routes import is_of_a_part
from solver.book.routing.splitting import as_mark, has_splits
from solver.book.tracking.recording import Report, StepState, step_states, with_reports
from solver.book.updating.work.steps import is_timed


def in_whole_steps(book: Book, export: Book) -> tuple[Book, list[Step]]:
    """Return the export with whole steps in the place of parts, and all that is known of parts."""
    states = step_states(book, by_part=True).values() if has_splits(book) else ()
    ours = {_key(*s.name): s.name for route in states for s in route if _is_part(s)}
    told = [as_mark(row, row.step) for row in export.operations if _key(*row[:2]) in ours]
    rest = (row for row in export.operations if _key(*row[:2]) not in ours)
    export, news = without_parts(replace(export, operations=tuple(rest)) if told else export)
    reports = {ours[_key(*row[:2])]: _report(row) for row in told}
    book = with_reports(book, reports) if reports else book
    steps = {_key(row.owner, whole_and_part(row.step)[0]) for row in told}
    for state in (s for route in step_states(book).values() for s in route) if steps else ():
        export = _with_step(export, state) if _key(*state.name) in steps else export
    return export, [*without_parts(book)[1], *news]


def _key(job: str, label: str) -> tuple[str, str]:
    return name_key(job), step_key(label)


def _is_part(state: StepState) -> bool:
    return bool(whole_and_part(state.work.step)[1])


def _report(row: Step) -> Report:
    times = row.actual_start, row.actual_end
    figures = row.quantity_done, row.remaining
    return Report(status_of(row, None), row.pinned_machine, *times, *figures, row.pinned_operator)


def _with_step(export: Book, state: StepState) -> Book:
    """Give the export the progress of a step's parts, and its work if it lists only those."""
    own = [row for row in export.operations if _key(*row[:2]) == _key(*state.name)]
    if any(status_of(row, None) in OVER for row in own):
        return export
    has_work = any(is_timed(row) for row in export.operations if row.owner == state.order.job)
    rows = own or (state.alternatives if has_work else [Step()])
    said = values_of(state.progress, PROGRESS_FIELDS)
    said.update(owner=state.order.job, step=state.work.step, status=state.status)
    said["quantity_done"] = max(row.quantity_done or 0 for row in (state.progress, *own)) or None
    others = (row for row in export.operations if row not in own)
    return replace(export, operations=(*(row._replace(**said) for row in rows), *others))


def without_parts(book: Book) -> tuple[Book, list[Step]]:
    parts = list(filter(is_of_a_part, book.operations))
    rest = (row for row in book.operations if not is_of_a_part(row))
    return replace(book, operations=tuple(rest)) if parts else book, parts


def with_parts(book: Book, parts: Sequence[Step]) -> Book:
    """Pins stay until their step is over, and progress for as long as that is running."""
    if not parts:
        return book
    states = (state for route in step_states(book).values() for state in route)
    statuses = {_key(s.order.job, s.work.step): s.status for s in states}
    rows = []
    for row in parts:
        status = statuses.get(_key(row.owner, whole_and_part(row.step)[0]))
        if status is Status.RUNNING:
            rows.append(row)
        elif status and status not in OVER and row.pinned_start is not None:
            rows.append(row._replace(**NO_PROGRESS))
    return replace(book, operations=(*book.operations, *rows))
