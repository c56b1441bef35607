"""The book's sheets: the one list that editor, files and messages go by."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from solver.book.columns import Column, Whose, columns_of
from solver.book.records import (
    Changeover,
    LinkRow,
    Order,
    Period,
    Person,
    Resource,
    Settings,
    ShiftRow,
    Step,
    ToolRow,
)


class BookSheet(NamedTuple):
    attribute: str  # of the book
    record: Any
    columns: tuple[Column, ...]

    @property
    def has_details(self) -> bool:
        return "details" in self.record._fields

    def index_of(self, field: str) -> int:
        return [column.field for column in self.columns].index(field)


def _sheet(attribute: str, record: Any, columns: Iterable[Column] = ()) -> BookSheet:
    """Columns go by topic, and within one the route's come before the job's."""
    ordered = sorted(columns or columns_of(record), key=lambda c: (c.topic, _is_a_jobs(c)))
    return BookSheet(attribute, record, tuple(ordered))


def _is_a_jobs(column: Column) -> bool:
    return column.whose in (Whose.JOB, Whose.OWN_ROUTE)


def _routing_columns() -> list[Column]:
    owner, *others = columns_of(Step)
    product = owner._replace(role="product", title="Product", names=())
    return [product, *(column for column in others if not _is_a_jobs(column))]


BOOK_SHEETS = {
    "Operations": _sheet("operations", Step),
    "Jobs": _sheet("orders", Order),
    "Routings": _sheet("routings", Step, _routing_columns()),
    "Machines": _sheet("machines", Resource),
    "Operators": _sheet("operators", Person),
    "Tools": _sheet("tools", ToolRow),
    "Links": _sheet("links", LinkRow),
    "Setups": _sheet("setups", Changeover),
    "Shifts": _sheet("shifts", ShiftRow),
    "Downtime": _sheet("downtime", Period),
    "Overtime": _sheet("overtime", Period),
    "Plan": _sheet("plan", Settings),
}
