"""The groups of fields that are treated alike, as their columns' declarations put them."""

from collections.abc import Iterable
from typing import Any

from solver.book.columns import Topic, Whose, columns_of, fields_of
from solver.book.records import Order, Step


def values_of(row: tuple[Any, ...], fields: Iterable[str]) -> dict[str, Any]:
    return {field: getattr(row, field) for field in fields}


ORDER_NEEDS = fields_of(Order, Topic.NEED)
STEP_NEEDS = fields_of(Step, Topic.NEED)
TIME_FIELDS = fields_of(Step, Topic.TIME)
PIN_FIELDS = fields_of(Step, Topic.PIN)
PROGRESS_FIELDS = fields_of(Step, Topic.PROGRESS)
HISTORY_FIELDS = fields_of(Step, Topic.HISTORY)
MARK_FIELDS = fields_of(Step, Whose.JOB, Whose.ROUTE_OR_JOB)
LOT_FIELDS = tuple(column.field for column in columns_of(Step) if column.grows_with_lot)

# Blanks, for `Step._replace`.
UNPINNED = values_of(Step(), PIN_FIELDS)
NO_HISTORY = values_of(Step(), fields_of(Step, Topic.HISTORY, Topic.CLOSING))
NO_PROGRESS = values_of(Step(), PROGRESS_FIELDS) | NO_HISTORY
FOR_A_NEW_JOB = values_of(Step(), fields_of(Step, Whose.JOB, Topic.CLOSING))
