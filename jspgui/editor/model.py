"""One of the shop's tables as a Qt model. Every edit becomes an undo step of the document."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QApplication, QWidget

from jspgui.common.tables import ROOT, Index
from jspgui.common.theme import Inks, faded
from jspgui.common.widgets import as_tooltip, ask, reporting
from jspgui.document import changes
from jspgui.document.document import Document
from jspgui.editor import edits
from solver.formats import SHEETS, BadValue, Question, Tables, parse_date, text_of

Role = Qt.ItemDataRole
DATE_COLUMNS = {
    "Operations": {"pinned_start"},
    "Jobs": {"release", "due"},
    "Downtime": {"from", "to"},
    "Plan": {"start", "now"},
}


class SheetModel(QAbstractTableModel):
    """An empty row at the end waits for the next entry."""

    def __init__(self, document: Document, sheet: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.document, self.sheet, self.widget = document, sheet, parent
        self.roles, self.titles = list(SHEETS[sheet]), list(SHEETS[sheet].values())
        self.rows: tuple[edits.Row, ...] = ()
        self.faults: dict[tuple[int, int], str] = {}

    def refresh(self) -> None:
        """Tell the view only of rows that came or went, so that its cursor stays where it is."""
        rows, old = self.document.tables[self.sheet], len(self.rows)
        faults = self.document.state.faults
        self.faults = {(f.row, f.column): f.message for f in faults if f.sheet == self.sheet}
        growth = 0 if self.sheet == "Plan" else len(rows) - old
        if growth > 0:
            self.beginInsertRows(ROOT, old + 1, len(rows))
        elif growth < 0:
            self.beginRemoveRows(ROOT, len(rows) + 1, old)
        self.rows = rows
        if growth:
            self.endInsertRows() if growth > 0 else self.endRemoveRows()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.titles) - 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 1 if self.sheet == "Plan" else len(self.rows) + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.titles)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def text(self, row: int, column: int) -> str:
        return self.rows[row][column] if row < len(self.rows) else ""

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        text, fault = (
            self.text(index.row(), index.column()),
            self.faults.get((index.row(), index.column())),
        )
        if role == Role.EditRole:
            return text
        if role == Role.DisplayRole:
            return f"⚠ {text}" if fault else text
        if fault and role == Role.BackgroundRole:
            return faded(Inks.of(QApplication.palette()).alarm, 0.22)
        return as_tooltip(fault) if fault and role == Role.ToolTipRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if section < len(self.rows) else "+"
        unit, title = self.document.instance.clock.unit, self.titles[section]
        return f"{title} ({unit})" if unit and self.roles[section] == "duration" else title

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if str(value) != self.text(index.row(), index.column()):
            self.set_cells(
                f"Edit {self.titles[index.column()].lower()}",
                {(index.row(), index.column()): str(value)},
            )
        return True

    def set_cells(self, text: str, cells: edits.Cells) -> None:
        cells = {
            at: text_of(cell) for at, cell in cells.items() if self.sheet != "Plan" or not at[0]
        }
        if settled := self._with_plain_dates(cells):
            self.edit(text, lambda tables: edits.set_cells(tables, self.sheet, settled))

    def _with_plain_dates(self, cells: edits.Cells) -> edits.Cells:
        """Rewrite dates so that they can be read only one way. Ask once if one is ambiguous."""
        settled, order = dict(cells), None
        for at, text in cells.items():
            if self.roles[at[1]] not in DATE_COLUMNS.get(self.sheet, ()):
                continue
            with suppress(BadValue):
                try:
                    date = parse_date(text, order)
                except Question as doubt:
                    answer = ask(
                        self.widget, doubt.question, *doubt.choices.values(), "Cancel", warn=False
                    )
                    if not (order := {v: k for k, v in doubt.choices.items()}.get(answer)):
                        return {}
                    date = parse_date(text, order)
                settled[at] = text_of(date) if date else text
        return settled

    def edit(self, text: str, transform: Callable[[Tables], Tables]) -> None:
        tables = self.document.tables
        with reporting(self.widget, "That change cannot be made."):
            self.document.change(
                text,
                lambda state: (
                    state
                    if (new := transform(tables)) == tables
                    else changes.with_tables(state, new)
                ),
            )
