"""A table that works like a spreadsheet."""

import csv
import io

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QWidget

from jspgui.common.tables import DenseTable, as_clipboard_text
from jspgui.document.document import Document
from jspgui.editor import edits
from jspgui.editor.model import SheetModel
from solver.formats import role_of

Keys = QKeySequence.StandardKey
Hint = QAbstractItemDelegate.EndEditHint


class SheetView(DenseTable):
    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__(f"{sheet} table")
        self.sheet, self.cells = sheet, SheetModel(document, sheet, self)
        self.setModel(self.cells)
        self.setSelectionMode(DenseTable.SelectionMode.ContiguousSelection)

    def refresh(self, columns: int) -> None:
        """Show at least so many columns, and any others that are in use."""
        cells = self.cells
        cells.refresh()
        used = [
            c
            for c in range(columns, len(cells.titles))
            if any(r[c] not in ("", "1") for r in cells.rows)
        ]
        shown = max([columns, *(c + 1 for c in used), *(c + 1 for _, c in cells.faults)])
        sample = cells.rows[:: 1 + len(cells.rows) // 50]
        for column in range(len(cells.titles)):
            self.setColumnHidden(column, False)
        self.fit_columns([cells.titles, *sample], least=120)
        for column in range(shown, len(cells.titles)):
            self.setColumnHidden(column, True)
        self.viewport().update()
        self.verticalHeader().viewport().update()

    def block(self) -> tuple[range, range]:
        """Return the rows and columns that are selected."""
        spans, here = self.selected_spans(), self.currentIndex()
        if not spans:
            row, column = max(0, here.row()), max(0, here.column())
            return range(row, row + 1), range(column, column + 1)
        rows = range(min(s.top() for s in spans), max(s.bottom() for s in spans) + 1)
        visible = sum(not self.isColumnHidden(c) for c in range(len(self.cells.titles)))
        return rows, range(
            min(s.left() for s in spans), min(visible, max(s.right() for s in spans) + 1)
        )

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self.cells.index(min(row, self.cells.rowCount() - 1), max(0, column)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        for keys, act in ((Keys.Copy, self.copy), (Keys.Cut, self.cut), (Keys.Paste, self.paste)):
            if event.matches(keys):
                act()
                return
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_cells()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.state() != DenseTable.State.EditingState:
                self.go_to(self.currentIndex().row() + 1, self.currentIndex().column())
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        """Enter goes down and Tab goes right, and neither opens the next cell."""
        super().closeEditor(editor, Hint.NoHint)
        if hint == Hint.SubmitModelCache:
            self.go_to(self.currentIndex().row() + 1, self.currentIndex().column())
        elif hint in (Hint.EditNextItem, Hint.EditPreviousItem):
            self.focusNextPrevChild(hint == Hint.EditNextItem)

    def copy(self) -> None:
        rows, columns = self.block()
        table = [
            [self.cells.text(row, column) for column in columns]
            for row in rows
            if row < len(self.cells.rows)
        ]
        QApplication.clipboard().setText(as_clipboard_text(table))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def clear_cells(self) -> None:
        rows, columns = self.block()
        self.cells.set_cells(
            "Clear", {(r, c): "" for r in rows if r < len(self.cells.rows) for c in columns}
        )

    def paste(self) -> None:
        """A header row sends each column to its place, and a single value fills the selection."""
        try:
            table = list(
                csv.reader(io.StringIO(QApplication.clipboard().text(), newline=""), "excel-tab")
            )
        except csv.Error:
            return
        rows, columns = self.block()
        roles = self.cells.roles
        targets: list[int | None] = list(range(columns.start, len(roles)))
        if table and len({role_of(text, roles) for text in table[0]} - {None}) > 1:
            targets = [
                roles.index(role) if (role := role_of(text, roles)) else None
                for text in table.pop(0)
            ]
        elif [len(line) for line in table] == [1]:
            table = [table[0] * len(columns)] * len(rows)
        cells = {
            (rows.start + offset, column): text
            for offset, line in enumerate(table)
            for column, text in zip(targets, line, strict=False)
            if column is not None
        }
        self.cells.set_cells("Paste", cells)
        if left_out := max(map(len, table), default=0) - len({column for _, column in cells}):
            self.cells.document.remarked.emit(
                f"{left_out} pasted column(s) have no place in this table."
            )

    def fill_down(self) -> None:
        """Copy the top of the selection down through it, or into one row from the row above."""
        rows, columns = self.block()
        source = rows.start if len(rows) > 1 else max(0, rows.start - 1)
        stop = rows.stop if len(rows) == 1 else min(rows.stop, len(self.cells.rows))
        cells = {
            (r, c): self.cells.text(source, c) for r in range(source + 1, stop) for c in columns
        }
        self.cells.set_cells("Fill down", cells)

    def insert_row(self) -> None:
        at = min(self.block()[0].stop, len(self.cells.rows))
        self.cells.edit("Add a row", lambda tables: edits.insert_row(tables, self.sheet, at))
        self.go_to(at, edits.MACHINE if self.sheet == "Operations" and at else 0)

    def delete_rows(self) -> None:
        rows, columns = self.block()
        self.cells.edit("Delete rows", lambda tables: edits.delete_rows(tables, self.sheet, rows))
        self.go_to(rows.start, columns.start)

    def move_row(self, offset: int) -> None:
        rows, columns = self.block()
        moved, row = edits.move_row(self.cells.document.tables, self.sheet, rows.start, offset)
        self.cells.edit("Reorder", lambda _: moved)
        self.go_to(row, columns.start)

    def duplicate_job(self) -> None:
        if job := self.cells.text(self.block()[0].start, 0):
            self.cells.edit(f"Duplicate {job}", lambda tables: edits.duplicate_job(tables, job))
            self.go_to(len(self.cells.rows) - 1, 0)
