"""An export: its rows, and what its file has the columns to speak of."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from solver.book.book import Book
from solver.book.fields import PROGRESS_FIELDS
from solver.book.records import Order, Step

Row = TypeVar("Row", Order, Step)


@dataclass(frozen=True)
class Export:
    """A book, and the fields that its file has columns for: there, a blank cell says something."""

    book: Book
    order_fields: frozenset[str] = frozenset()
    step_fields: frozenset[str] = frozenset()
    headers: frozenset[str] = frozenset()
    has_links: bool = False
    sheets: frozenset[str] = frozenset()  # that it has a table of their own for
    name_headers: frozenset[str] = frozenset()  # of the details that name a step's work

    @cached_property
    def of_orders(self) -> frozenset[str]:
        """The fields of orders that it speaks of."""
        return (self.order_fields & {*Order._fields}) | _filled(self.book.orders, Order())

    @cached_property
    def of_steps(self) -> frozenset[str]:
        rows = (*self.book.operations, *self.book.routings)
        return (self.step_fields & {*Step._fields}) | _filled(rows, Step())

    @property
    def has_progress(self) -> bool:
        return not self.of_steps.isdisjoint(PROGRESS_FIELDS)

    @property
    def has_labels(self) -> bool:
        """Without a column for them, steps are only numbered as they come."""
        return "step" in self.step_fields


def _filled(rows: Iterable[Row], blank: Row) -> set[str]:
    columns = zip(blank._fields, blank, zip(*rows, strict=True), strict=False)
    return {field for field, empty, values in columns if values.count(empty) < len(values)}
