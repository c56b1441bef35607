"""Open, Update and Paste, from the first reading to the planner's word on it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from pathlib import Path

from PySide6.QtWidgets import QWidget

from jspgui.common.clipboard import rows_in
from jspgui.common.regional import local_decimal
from jspgui.common.widgets import run_dialog, show_faults
from jspgui.importing.dialog import ImportDialog
from jspgui.importing.importer import Importer
from jspgui.importing.questions import answer_questions
from solver.book import Book
from solver.formats import Project, Reading, ReadOptions, load, load_export, load_pasted, new_doubts


def import_file(
    parent: QWidget,
    source: str | list[str],
    options: ReadOptions,
    preview: bool,
    is_wanted: Callable[[Reading], bool],
) -> Reading | None:
    """Return what was read, or None if that failed or the planner gave up."""
    paths = [source] if isinstance(source, str) else source
    importer = Importer(partial(load, source), options)
    if not answer_questions(parent, importer):
        return None
    if importer.reading and not is_wanted(importer.reading):
        return None
    reading = _review(parent, importer, paths, preview or bool(importer.doubts))
    return reading and replace(reading, paths=tuple(paths))


def import_export(parent: QWidget, paths: list[str], project: Project) -> Reading | None:
    """Read a project's next export. The preview comes up only for doubts that are new."""
    importer = Importer(
        partial(load_export, paths if paths[1:] else paths[0], project), ReadOptions()
    )
    if not answer_questions(parent, importer):
        return None
    is_doubtful = bool(importer.reading and new_doubts(project, importer.reading))
    reading = _review(parent, importer, paths, is_doubtful)
    if reading and importer.error:
        show_faults(parent, "Correct the export, and update again.", importer.error)
        return None
    return reading


def import_pasted(parent: QWidget, text: str, sheet: str, book: Book) -> Reading | None:
    """The preview comes up only where something is in doubt."""
    options = ReadOptions(decimal=local_decimal(zip_longest(*rows_in(text), fillvalue="")))
    importer = Importer(partial(load_pasted, text, sheet, book), options)
    if not answer_questions(parent, importer):
        return None
    return _review(parent, importer, (), bool(importer.doubts))


def _review(
    parent: QWidget, importer: Importer, paths: Sequence[str], preview: bool
) -> Reading | None:
    if importer.tables and (preview or importer.error):
        title = ", ".join(Path(path).name for path in paths) or "the pasted rows"
        if not run_dialog(ImportDialog(parent, importer, title, " + ".join(paths))):
            return None
        importer.remember()
    elif importer.error:
        show_faults(parent, "The file cannot be opened.", importer.error)
    return importer.result
