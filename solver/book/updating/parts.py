"""What the planner has recorded of the parts of split steps. An export knows only whole steps."""

from collections.abc import Sequence
from dataclasses import replace

from solver.book.book import Book
from solver.book.fields import NO_PROGRESS
from solver.book.names import name_key, step_key, whole_and_part
from solver.book.records import Status, Step
from solver.book.routing.progress import OVER
from solver.book.routing.routes import is_of_a_part
from solver.book.tracking.recording import step_states


def without_parts(book: Book) -> tuple[Book, list[Step]]:
    parts = list(filter(is_of_a_part, book.operations))
    rest = (row for row in book.operations if not is_of_a_part(row))
    return replace(book, operations=tuple(rest)) if parts else book, parts


def with_parts(book: Book, parts: Sequence[Step]) -> Book:
    """Pins stay until their step is over, and progress for as long as that is running."""
    if not parts:
        return book
    states = (state for route in step_states(book).values() for state in route)
    statuses = {(name_key(s.order.job), step_key(s.work.step)): s.status for s in states}
    rows = []
    for row in parts:
        status = statuses.get((name_key(row.owner), step_key(whole_and_part(row.step)[0])))
        if status is Status.RUNNING:
            rows.append(row)
        elif status and status not in OVER and row.pinned_start is not None:
            rows.append(row._replace(**NO_PROGRESS))
    return replace(book, operations=(*book.operations, *rows))
