"""Bringing a file in, with a preview in which the planner corrects the columns of a table."""

import hashlib
import re
from dataclasses import replace

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QPlainTextEdit,
    QWidget,
)

from jspgui.common.settings import recall, remember
from jspgui.common.tables import ListView
from jspgui.common.widgets import (
    column,
    combo,
    count_of,
    label,
    named,
    ok_cancel,
    run_dialog,
    show_faults,
)
from jspgui.editor.importing import Importer
from solver.formats import (
    ROLES,
    UNIT_NAMES,
    Reading,
    ReadOptions,
    TablePreview,
    column_letter,
)

MAPPED_ROLES = [role for role in ROLES if not role.startswith("pinned")]
LAYOUT_NAMES = {
    None: "Work it out",
    "long": "A row for each operation",
    "jobs-in-rows": "Pairs, a job in each row",
    "jobs-in-columns": "Pairs, jobs in columns",
}
ENCODINGS = {
    None: "Work it out",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}


def import_file(
    parent: QWidget, source: str, options: ReadOptions, preview: bool
) -> Reading | None:
    """Return what was read, or None if that failed or the planner gave up."""
    importer = Importer(parent, source, options)
    importer.read()
    if importer.table and (known := recall(_key(importer.table), {})):
        importer.options = replace(options, columns=known)
        importer.read()
    if not importer.answer_questions():
        return None
    if importer.table and (preview or importer.error):
        if not run_dialog(ImportDialog(importer)):
            return None
        if importer.table and importer.options.columns:
            remember(_key(importer.table), dict(importer.options.columns))
    elif importer.error:
        show_faults(parent, "The file cannot be opened.", importer.error)
    return importer.reading


def _key(table: TablePreview) -> str:
    headers = "\n".join(header.casefold() for header in table.headers)
    return f"mappings/{hashlib.sha256(headers.encode()).hexdigest()[:16]}"


class ImportDialog(QDialog):
    def __init__(self, importer: Importer) -> None:
        super().__init__(importer.parent)
        self.importer, importer.parent = importer, self
        self.setWindowTitle("Import preview")
        self.resize(900, 600)
        self.rows, self.totals = ListView("The first rows of the file"), label(bold=True)
        self.remarks = named(
            QPlainTextEdit(readOnly=True, tabChangesFocus=True), "Notices and faults"
        )
        self.remarks.setFixedHeight(5 * self.fontMetrics().height() + 12)
        self.roles = {role: combo(ROLES[role]) for role in MAPPED_ROLES}
        self.choices = {
            "unit": combo("Unit", {None: "As in the file", **UNIT_NAMES}),
            "layout": combo("Layout", LAYOUT_NAMES),
            "encoding": combo("Alphabet", ENCODINGS),
        }
        self.buttons = ok_cancel(self, "Import")
        intro = label(
            "Check that the columns were understood, and correct any that were not.", muted=True
        )
        self.setLayout(
            column(
                intro, self.rows, self._grid(), self.totals, self.remarks, self.buttons, margin=12
            )
        )
        self._show()
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setFocus()

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        for index, box in enumerate([*self.roles.values(), *self.choices.values()]):
            title = label(box.accessibleName())
            title.setWordWrap(False)
            grid.addWidget(title, index % 4, 2 * (index // 4))
            grid.addWidget(box, index % 4, 2 * (index // 4) + 1)
            grid.setColumnStretch(2 * (index // 4) + 1, 1)
        for role, box in self.roles.items():
            box.activated.connect(lambda _, role=role: self._remap(role))
        for option, box in self.choices.items():
            box.activated.connect(
                lambda _, option=option, box=box: self._retry(**{option: box.currentData()})
            )
        return grid

    def _remap(self, changed: str) -> None:
        """A column has one role, so giving it a new one takes the old one away."""
        chosen = {role: box.currentData() for role, box in self.roles.items()}
        columns = {
            role: "" if at == chosen[changed] and role != changed else at
            for role, at in chosen.items()
        }
        self._retry(columns=columns)

    def _retry(self, **changes: object) -> None:
        self.importer.retry(replace(self.importer.options, **changes))  # type: ignore[arg-type]
        self._show()

    def _show(self) -> None:
        reading, table, error = self.importer.reading, self.importer.table, self.importer.error
        if table:
            self._show_table(table)
        for option, box in self.choices.items():
            box.setCurrentIndex(max(0, box.findData(getattr(self.importer.options, option))))
        self.totals.setText(_totals(reading) if reading else "It cannot be imported yet:")
        lines = reading.notices if reading else str(error).splitlines()
        text = "\n".join(line.removeprefix(f"{self.importer.source}: ") for line in lines)
        self.remarks.setPlainText(_without_flags(text) or "Every column and sheet was used.")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(reading is not None)

    def _show_table(self, table: TablePreview) -> None:
        names = [
            f"{column_letter(i)}: {header}".rstrip(": ") for i, header in enumerate(table.headers)
        ]
        roles = {at: f"\n→ {ROLES[role]}" for role, at in table.roles.items()}
        self.rows.show_table(
            [[name + roles.get(i, "") for i, name in enumerate(names)], *table.rows]
        )
        for role, box in self.roles.items():
            box.clear()
            box.addItem("—", "")
            for index, name in enumerate(names):
                box.addItem(name, f"${column_letter(index)}")
            box.setCurrentIndex(table.roles.get(role, -1) + 1)


def _totals(reading: Reading) -> str:
    instance = reading.instance
    counts = {"job": instance.jobs, "machine": instance.machines, "operation": instance.operations}
    parts = [count_of(len(things), name) for name, things in counts.items()]
    work = f"{', '.join(parts)}, total time {instance.clock.format_duration(instance.total_time)}"
    return f"{work}; with {', '.join(instance.features)}" if instance.features else work


def _without_flags(text: str) -> str:
    """The command line's cures, put in the window's terms."""
    return re.sub(r" with --[a-z-]+[^\n]*", " above.", text)
