"""From what the planner types to the book's values, asking where it could mean two things."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from jspgui.common.regional import local_decimal
from jspgui.common.widgets import ask
from jspgui.common.words import local_date_order
from solver.book import (
    BOOK_SHEETS,
    Book,
    Column,
    Kind,
    Settings,
    Unread,
    in_unit,
    with_history_recorded,
    with_pins_tracked,
)
from solver.formats import UNIT_NAMES, Question, ReadOptions, typed_field


def read_typed(
    parent: QWidget, texts: Mapping[tuple[int, Column], str], settings: Settings
) -> dict[tuple[int, Column], Any]:
    """Each kind of question is asked once. If one is cancelled, nothing is taken."""
    options = ReadOptions(date_order=local_date_order(), decimal=_decimal_of(texts))
    while True:
        try:
            pairs = {(text, column) for (_, column), text in texts.items()}
            values = {pair: typed_field(*pair, settings, options) for pair in pairs}
        except Question as doubt:
            answer = ask(parent, doubt.question, *doubt.choices.values(), "Cancel", warn=False)
            if not (word := {text: key for key, text in doubt.choices.items()}.get(answer)):
                return {}
            options = options.answered(doubt.option, word)
        else:
            return {at: values[text, at[1]] for at, text in texts.items()}


def _decimal_of(texts: Mapping[tuple[int, Column], str]) -> str | None:
    columns = defaultdict(list)
    for (_, column), text in texts.items():
        if column.kind is not Kind.TEXT:
            columns[column].append(text)
    return local_decimal(columns.values())


def with_settings_followed(parent: QWidget, before: Book, after: Book) -> Book:
    """A new unit may convert the times. Time that moves on keeps history and pins apart."""
    if (before.settings.start, before.settings.now) != (after.settings.start, after.settings.now):
        after = replace(with_pins_tracked(with_history_recorded(before)), plan=after.plan)
    old, new = before.settings.unit, after.settings.unit
    if isinstance(new, Unread):
        ask(parent, new.message)
        return before
    if old != new and old in UNIT_NAMES and new and (before.operations or before.routings):
        text = (
            f"The unit changes from {UNIT_NAMES[old]} to {UNIT_NAMES[new]}. What about the times?"
        )
        answer = ask(parent, text, "&Convert them", "&Keep the numbers", "Cancel", warn=False)
        if answer == "Cancel":
            return before
        if answer == "Convert them":
            after = in_unit(after.with_settings(unit=old), new)
    return _read_again(after)


def _read_again(book: Book) -> Book:
    def again(row: Any, columns: tuple[Column, ...]) -> Any:
        for column in columns:
            if isinstance(value := getattr(row, column.field), Unread):
                options = ReadOptions(decimal=local_decimal([[value.text]]))
                try:
                    value = typed_field(value.text, column, book.settings, options)
                except Question:
                    continue
                row = row._replace(**{column.field: value})
        return row

    for name, sheet in BOOK_SHEETS.items():
        rows = book.rows(name)
        book = book.with_rows(
            name, (again(r, sheet.columns) if Unread in map(type, r) else r for r in rows)
        )
    return book
