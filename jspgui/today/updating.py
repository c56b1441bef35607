"""Update: the export is read again, and the planner sees what it changes before it does."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from jspgui.common.trust import is_trusted, trust
from jspgui.common.widgets import ask, reporting, run_dialog
from jspgui.document.document import Document
from jspgui.importing.flow import import_export
from jspgui.today.update_dialog import UpdateDialog
from solver.formats import remembered_source
from solver.paths import exists


class Updating:
    def __init__(
        self,
        window: QWidget,
        document: Document,
        browse: Callable[[str], list[str]],
        replan: Callable[[], None],
    ) -> None:
        self.window, self.document, self.browse, self.replan = window, document, browse, replan

    def from_last_file(self) -> None:
        project = self.document.project
        answer = self._may_read(project.feed.paths) if project.feed else "Choose another file…"
        paths = remembered_source(project, self.document.path) if answer == "Read it" else []
        if paths and all(map(exists, paths)):
            self.from_files(paths)
        elif answer != "Cancel":
            self.from_another_file()

    def _may_read(self, paths: tuple[str, ...]) -> str:
        """A project from somebody else must not decide by itself what is read here."""
        if self.document.path is None or is_trusted(paths):
            return "Read it"
        text = (
            "This project takes its orders from a place that has not been read on this computer "
            f"yet:\n\n{chr(10).join(paths)}\n\nIs that your export?"
        )
        answer = ask(self.window, text, "&Read it", "Choose &another file…", "Cancel", warn=False)
        if answer == "Read it":
            trust(paths)
        return answer

    def from_another_file(self) -> None:
        if paths := self.browse("Choose the new export"):
            self.from_files(paths)

    def from_files(self, paths: list[str]) -> None:
        trust(paths)
        if not (reading := import_export(self.window, paths, self.document.project)):
            return
        with reporting(self.window, "The plan cannot be updated."):
            dialog = UpdateDialog(self.window, self.document, reading)
            if run_dialog(dialog) and (result := dialog.outcome):
                self.document.change("Update", lambda state: state.having(result.project))
                self.document.remarked.emit(result.summary)
                if dialog.then_replan and result.project.instance.jobs:
                    self.replan()
            elif dialog.wants_another:
                self.from_another_file()
