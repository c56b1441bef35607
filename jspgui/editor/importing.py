"""Reading a file, and asking the planner about what it leaves open."""

from dataclasses import replace

from PySide6.QtWidgets import (
    QLineEdit,
    QListWidget,
    QWidget,
)

from jspgui.common.background import wait_for
from jspgui.common.widgets import (
    ask_form,
)
from solver import InputError
from solver.formats import (
    Question,
    ReadError,
    Reading,
    ReadOptions,
    TablePreview,
    load,
)


class Importer:
    """Reads one source again and again, as the planner's answers come in."""

    def __init__(self, parent: QWidget, source: str, options: ReadOptions) -> None:
        self.parent, self.source, self.options = parent, source, options
        self.reading: Reading | None = None
        self.error: InputError | None = None

    @property
    def table(self) -> TablePreview | None:
        if self.reading:
            return self.reading.table
        return self.error.table if isinstance(self.error, ReadError) else None

    def read(self) -> None:
        self.reading, self.error = None, None
        try:
            self.reading = wait_for(lambda: load(self.source, self.options))
        except InputError as error:
            self.error = error

    def retry(self, options: ReadOptions) -> None:
        self.options = options
        self.read()
        self.answer_questions()

    def answer_questions(self) -> bool:
        while isinstance(question := self.error, Question):
            if (answer := _ask(self.parent, question)) is None:
                return False
            self.options = replace(self.options, **{question.option: answer})  # type: ignore[arg-type]
            self.read()
        return True


def _ask(parent: QWidget, question: Question) -> str | None:
    if not question.choices:
        field = QLineEdit(placeholderText="2027-03-01 6:00")
        return (
            field.text()
            if ask_form(parent, "Open", question.question, {"Start": field}, "Go on")
            else None
        )
    choices = QListWidget()
    choices.addItems(list(question.choices.values()))
    choices.setCurrentRow(0)
    choices.setFixedHeight(choices.sizeHintForRow(0) * min(len(question.choices), 14) + 8)
    choices.itemDoubleClicked.connect(lambda: choices.window().accept())  # type: ignore[attr-defined]
    accepted = ask_form(parent, "Open", question.question, {"Choose": choices}, "Go on")
    return list(question.choices)[choices.currentRow()] if accepted else None
