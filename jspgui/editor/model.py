"""One of the book's sheets as a Qt model. Every edit becomes an undo step of the document."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, Qt
from PySide6.QtWidgets import QApplication, QWidget

from jspgui.common.regional import text_to_edit
from jspgui.common.tables import LONG_TEXT, ROOT, Index
from jspgui.common.theme import Inks, faded
from jspgui.common.widgets import as_tooltip, reporting
from jspgui.common.words import date_text
from jspgui.document import changes
from jspgui.document.document import Document
from jspgui.editor import edits
from jspgui.editor.arrangement import Arrangement
from jspgui.editor.columns import shown_columns, title_of
from jspgui.editor.typing import read_typed, with_settings_followed
from solver.book import BOOK_SHEETS, Book, Column, Fault
from solver.formats import text_of_field

Role = Qt.ItemDataRole


class SheetModel(QAbstractTableModel):
    """`places` are the book's rows that are shown. An empty one after them awaits the next."""

    def __init__(self, document: Document, sheet: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.document, self.sheet, self.widget = document, sheet, parent
        self.columns: list[Column] = []
        self.rows: tuple[Any, ...] = ()
        self.places: Sequence[int] = range(0)
        self.arrangement = Arrangement()
        self.passes: Callable[[Any], bool] | None = None
        self.faults: dict[tuple[int, Column], str] = {}
        self._unit = ""

    def refresh(self, everything: bool) -> None:
        """Tell the view only of rows that came or went, so that its cursor stays where it is."""
        book, own = self.document.book, BOOK_SHEETS[self.sheet].columns
        faults = (fault for fault in self.document.state.faults if fault.sheet == self.sheet)
        self.faults = {(fault.row, own[fault.column]): fault.message for fault in faults}
        self._unit = self.document.instance.clock.unit
        rows = book.rows(self.sheet)
        self._set_rows(rows, self._places_after_edit(rows))
        columns = shown_columns(book, self.sheet, everything, {column for _, column in self.faults})
        if columns != self.columns:
            self.beginResetModel()
            self.columns = columns
            self.endResetModel()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)

    @property
    def is_arranged(self) -> bool:
        return self.passes is not None or self.arrangement != Arrangement()

    def arrange(self, arrangement: Arrangement, passes: Callable[[Any], bool] | None) -> None:
        self.arrangement, self.passes = (
            (Arrangement(), None) if self.sheet == "Plan" else (arrangement, passes)
        )
        is_arranged, rows = self.is_arranged, self.rows
        self._set_rows(
            rows, self.arrangement.places(rows, passes) if is_arranged else range(len(rows))
        )

    def _places_after_edit(self, rows: tuple[Any, ...]) -> Sequence[int]:
        """An edit neither moves a row nor hides it, and a new row is shown whatever the filter."""
        if not self.is_arranged:
            return range(len(rows))
        if rows[: len(self.rows)] == self.rows or len(rows) == len(self.rows):
            return [*self.places, *range(len(self.rows), len(rows))]
        hidden = set(map(id, self.rows)) - {id(self.rows[place]) for place in self.places}
        wanted = set(self.arrangement.places(rows, self.passes))
        kept = [
            n
            for n, row in enumerate(rows)
            if n in wanted or (id(row) not in hidden and not any(row))
        ]
        return self.arrangement.in_order(rows, kept)

    def _set_rows(self, rows: tuple[Any, ...], places: Sequence[int]) -> None:
        old = len(self.places)
        growth = 0 if self.sheet == "Plan" else len(places) - old
        if growth > 0:
            self.beginInsertRows(ROOT, old + 1, len(places))
        elif growth < 0:
            self.beginRemoveRows(ROOT, len(places) + 1, old)
        self.rows, self.places = rows, places
        if growth:
            self.endInsertRows() if growth > 0 else self.endRemoveRows()

    def in_book(self, row: int) -> int:
        """Return the book's row for one of the table. Those past the end are new."""
        count = len(self.places)
        return self.places[row] if row < count else len(self.rows) + row - count

    def in_table(self, place: int) -> int:
        return self.places.index(place) if place in self.places else len(self.places)

    def place_of(self, fault: Fault) -> int:
        column = BOOK_SHEETS[self.sheet].columns[fault.column]
        return self.columns.index(column) if column in self.columns else 0

    @property
    def titles(self) -> list[str]:
        return [title_of(column, self._unit) for column in self.columns]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 1 if self.sheet == "Plan" else len(self.places) + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def field(self, row: int, column: int) -> Any:
        record = (
            self.rows[self.places[row]]
            if row < len(self.places)
            else BOOK_SHEETS[self.sheet].record()
        )
        return edits.field_of(record, self.columns[column])

    def text(self, row: int, column: int) -> str:
        return text_of_field(self.field(row, column), self.columns[column].kind)

    def editable(self, row: int, column: int) -> str:
        return text_to_edit(self.field(row, column), self.columns[column].kind)

    def copied(self, row: int, column: int) -> float | str:
        field = self.field(row, column)
        return field if isinstance(field, float) else self.editable(row, column)

    def local_text(self, row: int, column: int) -> str:
        """A date is shown in the locale's way, and edited in the one that cannot be mistaken."""
        field, text = self.field(row, column), self.text(row, column)
        if isinstance(field, date):
            return date_text(field)
        return text.replace(".", QLocale().decimalPoint()) if isinstance(field, float) else text

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        fault = self.faults.get((self.in_book(index.row()), self.columns[index.column()]))
        if role == Role.BackgroundRole:
            return faded(Inks.of(QApplication.palette()).alarm, 0.22) if fault else None
        if role not in (Role.DisplayRole, Role.EditRole, Role.ToolTipRole):
            return None
        text = (self.editable if role == Role.EditRole else self.local_text)(
            index.row(), index.column()
        )
        if role == Role.ToolTipRole:
            return as_tooltip(fault or text) if fault or len(text) > LONG_TEXT else None
        return f"⚠ {text}" if fault and role == Role.DisplayRole else text

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(self.places[section] + 1) if section < len(self.places) else "+"
        return title_of(self.columns[section], self._unit) if section < len(self.columns) else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if str(value) != self.editable(index.row(), index.column()):
            text = f"Edit {self.columns[index.column()].title.lower()}"
            self.type_cells(text, {(index.row(), index.column()): str(value)})
        return True

    def type_cells(self, text: str, typed: Mapping[tuple[int, int], str]) -> None:
        cells = {(row, self.columns[column]): each for (row, column), each in typed.items()}
        self.set_cells(text, read_typed(self.widget, cells, self.document.book.settings))

    def set_cells(self, text: str, cells: edits.Cells) -> None:
        cells = {
            (self.in_book(row), column): value
            for (row, column), value in cells.items()
            if self.sheet != "Plan" or not row
        }
        if cells and self.sheet == "Plan":
            book = self.document.book
            edited = with_settings_followed(self.widget, book, edits.set_cells(book, "Plan", cells))
            self.edit(text, lambda _: edited)
        elif cells:
            self.edit(text, lambda book: edits.set_cells(book, self.sheet, cells))

    def edit(self, text: str, transform: Callable[[Book], Book]) -> None:
        book = self.document.book
        with reporting(self.widget, "That change cannot be made."):
            self.document.change(
                text,
                lambda state: (
                    state if (new := transform(book)) == book else changes.with_book(state, new)
                ),
            )
