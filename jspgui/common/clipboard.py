"""Cells to and from the clipboard, as a spreadsheet on this computer has them."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QApplication

from jspgui.common.regional import decimal_mark
from solver.formats import escaped, unescaped

_NEGATIVE_NUMBER = re.compile(r"-(0|[1-9]\d*)([.,]\d+)*")  # which is no formula


def copy_rows(rows: Iterable[Sequence[object]]) -> None:
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(_text, row) for row in rows)
    QApplication.clipboard().setText(text.getvalue())


def _text(cell: object) -> str:
    """A number keeps every digit, and has the local mark, or Excel would make a date of 1.5."""
    if isinstance(cell, float):
        return f"{Decimal(str(cell)):f}".removesuffix(".0").replace(".", decimal_mark())
    text = "" if cell is None else str(cell)
    return text if _NEGATIVE_NUMBER.fullmatch(text) else escaped(text)


def rows_in(text: str) -> list[list[str]]:
    """A text that is no table has none."""
    try:
        rows = csv.reader(io.StringIO(text, newline=""), "excel-tab")
        return [list(map(unescaped, row)) for row in rows]
    except csv.Error:
        return []


def copy_as_text(view: QAbstractItemView) -> None:
    """Replace Qt's own copying of the current cell, which would hand Excel a formula."""
    keys = QShortcut(QKeySequence.StandardKey.Copy, view, context=Qt.ShortcutContext.WidgetShortcut)
    keys.activated.connect(lambda: copy_rows([[view.currentIndex().data()]]))
