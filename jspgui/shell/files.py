"""The File menu: opening, saving, exporting, and recovering after a crash."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from jspgui.common.background import wait_for
from jspgui.common.settings import recall, remember
from jspgui.common.widgets import ask, reporting, run_dialog
from jspgui.document import changes
from jspgui.document.autosave import Autosave, Copy, orphans
from jspgui.document.document import Document
from jspgui.editor.dialogs import LibraryDialog, ask_random_instance
from jspgui.editor.importing import Importer
from jspgui.gantt.board import Board
from jspgui.reports.export import export_chart
from jspgui.reports.report import export_report
from jspgui.solving.panel import remembered_params
from solver import InputError, Instance
from solver.formats import Project, ReadOptions, load, write
from solver.paths import resource

MAX_RECENT = 8
OPEN_FILTER = (
    "Projects and shop data (*.jsp *.xlsx *.xls *.ods *.csv *.tsv *.txt *.tai *.fjs *.json *.job "
    "*.gz);;All files (*)"
)
EXCEL, CSV = "Excel workbook (*.xlsx)", "CSV (*.csv)"
INSTANCE_FILTERS = (
    EXCEL,
    CSV,
    "Standard format (*.txt)",
    "Taillard format (*.tai)",
    "Flexible format (*.fjs)",
)
SAMPLES = {"Furniture workshop": "furniture-workshop.jsp", "Machine shop": "machine-shop.jsp"}


def recent_files() -> list[str]:
    return [path for path in recall("recent", []) if isinstance(path, str)]


class Files(QObject):
    recent_changed = Signal()

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self.window, self.document, self.autosave = window, document, Autosave(document)

    def may_discard(self) -> bool:
        """Offer to save unsaved work, a running search's best included."""
        self.document.about_to_change.emit()
        if not self.document.is_modified:
            return True
        answer = ask(
            self.window,
            f"Save the changes to {self.document.title}?",
            "&Save",
            "Do&n't save",
            "Cancel",
        )
        return self.save() if answer == "Save" else answer == "Don't save"

    def _show(self, project: Project, path: Path | None = None) -> None:
        self.document.open(wait_for(lambda: changes.opened(project)), path)

    def _begin(self, instance: Instance | None) -> None:
        if instance and self.may_discard():
            self._show(Project(instance, remembered_params()))

    def new(self) -> None:
        self._begin(Instance("Untitled", (), ()))

    def new_random(self) -> None:
        with reporting(self.window, "The instance cannot be made."):
            self._begin(ask_random_instance(self.window))

    def browse(self) -> None:
        path, _ = QFileDialog.getOpenFileName(
            self.window, "Open", recall("folder", ""), OPEN_FILTER
        )
        if path:
            self.open(path)

    def browse_library(self) -> None:
        if name := LibraryDialog(self.window).choice():
            self.open(name)

    def open_sample(self, title: str) -> None:
        project = load(resource("samples", SAMPLES[title])).project
        if project and self.may_discard():
            self._show(project)

    def open(self, source: str, options: ReadOptions | None = None, preview: bool = True) -> bool:
        """The open document stays as it is until the new one has been read without fault."""
        path = Path(source).resolve()
        is_same = path == self.document.path  # then saving first changes what there is to read
        if is_same and not self.may_discard():
            return False
        reading = Importer(self.window, source, options or ReadOptions()).run(preview)
        if reading is None or not (is_same or self.may_discard()):
            return False
        project = reading.project or Project(reading.instance, remembered_params())
        self._show(project, path if reading.project else None)
        if path.is_file():
            self._note_recent(path)
        if reading.notices and not reading.table:
            self.document.remarked.emit(" ".join(reading.notices))
        return True

    def _note_recent(self, path: Path) -> None:
        remember("recent", list(dict.fromkeys([str(path), *recent_files()]))[:MAX_RECENT])
        remember("folder", str(path.parent))
        self.recent_changed.emit()

    def _ask_path(self, title: str, *filters: str, name: str = "") -> Path | None:
        name = re.sub(r'[\\/:*?"<>|]', "_", name or self.document.instance.name)
        dialog = QFileDialog(self.window, title, recall("folder", ""), ";;".join(filters))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(_suffix(filters[0]))
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_suffix(chosen)))
        dialog.selectFile(name.replace(".", "_"))
        return Path(dialog.selectedFiles()[0]) if run_dialog(dialog) else None

    def save(self) -> bool:
        return self._save_to(self.document.path) if self.document.path else self.save_as()

    def save_as(self) -> bool:
        path = self._ask_path("Save the project", "Job Shop Planner project (*.jsp)")
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        self.document.about_to_change.emit()
        project = self.document.to_save()
        if not self._write(path, lambda: write(project, path, "jsp")):
            return False
        self.document.mark_saved(path)
        self._note_recent(path)
        return True

    def _write(self, path: Path, work: Callable[[], list[str] | None]) -> bool:
        with reporting(self.window, "The file was not written."):
            if warnings := wait_for(work):
                ask(self.window, "\n\n".join([f"{path.name} was written.", *warnings]))
            remember("folder", str(path.parent))
            self.document.remarked.emit(f"Saved {path}.")
            return True
        return False

    def export_instance(self) -> None:
        if self.document.state.faults:
            ask(self.window, changes.FAULTY_DATA)
        elif path := self._ask_path("Export the shop's data", *INSTANCE_FILTERS):
            self._write(path, lambda: write(self.document.instance, path))

    def export_schedule(self) -> None:
        name = f"{self.document.instance.name} schedule"
        if (
            path := self._ask_path("Export the schedule", EXCEL, CSV, "JSON (*.json)", name=name)
        ) and (shown := self.document.shown):
            self._write(path, lambda: write(shown.schedule, path))

    def export_chart(self, board: Board) -> None:
        if path := self._ask_path(
            "Export the chart", "PNG picture (*.png)", "SVG drawing (*.svg)", "PDF (*.pdf)"
        ):
            self._write(path, lambda: export_chart(board, path))

    def export_report(self, board: Board) -> None:
        if path := self._ask_path(
            "Export the report", "PDF (*.pdf)", name=f"{board.instance.name} report"
        ):
            self._write(path, lambda: export_report(board, path))

    def save_template(self) -> None:
        if path := self._ask_path("Save an Excel template", EXCEL, name="Shop template"):
            self._write(
                path,
                lambda: write(load(resource("samples", "template.jsp")).instance, path, "xlsx"),
            )

    def offer_recovery(self) -> None:
        """Ask about each copy that a crash left, until one is taken."""
        for copy in orphans():
            with reporting(self.window, "Unsaved work was found, but it cannot be read."):
                if self._offer(copy):
                    return

    def _offer(self, copy: Copy) -> bool:
        try:
            project = wait_for(lambda: load(copy.path).project)
        except InputError:
            copy.path.replace(copy.path.with_suffix(".damaged"))  # so that it is reported only once
            raise
        assert project is not None
        name = copy.origin.name if copy.origin else project.instance.name
        text = (
            "Job Shop Planner did not close properly. "
            f"Recover the unsaved work on {name}, from {copy.saved_at:%d %b %H:%M}?"
        )
        answer = ask(self.window, text, "Recover", "Discard", "Later")
        if answer == "Discard":
            copy.delete()
        if answer != "Recover" or not self.may_discard():
            return False
        self._show(project, copy.origin)
        self.document.undo_stack.resetClean()
        self.autosave.save_now(then_delete=copy)
        self.autosave.flush()
        return True


def _suffix(name_filter: str) -> str:
    return name_filter.rpartition(".")[2].rstrip(")")
