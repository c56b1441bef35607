"""The strips around the workspace: the banner, the schedule picker and the status bar."""

from collections.abc import Callable

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QStatusBar, QWidget

from jspgui.common.widgets import button, count_of, label, row
from jspgui.document.document import Document
from jspgui.document.shown import Standing
from jspgui.reports.figures import headline
from jspgui.solving.controller import SolveController
from solver import Result
from solver.analysis import describe_gap
from solver.model import Objective

REMARK_MS = 12_000
STALE = {
    Standing.RETIMED: "The shop has changed. The plan was retimed, with any new work last.",
    Standing.OUTDATED: "Out of date: this plan no longer fits the shop, and is shown as it was.",
}


class Banner(QWidget):
    """Says so whenever the chart is not simply a plan for the data as it stands."""

    def __init__(
        self, document: Document, replan: Callable[[], None], show_fault: Callable[[], None]
    ) -> None:
        super().__init__()
        self.document, self.text = document, label()
        self.replan, self.show_fault = button("Replan", replan), button("Show me", show_fault)
        layout = row(self.text, self.replan, self.show_fault, margin=4)
        layout.setStretch(0, 1)
        self.text.setIndent(6)
        self.setLayout(layout)
        document.shown_changed.connect(self._update)
        self._update()

    def _update(self) -> None:
        faults, shown = self.document.state.faults, self.document.shown
        text = STALE.get(shown.standing, "") if shown else ""
        if faults:
            place = f"{faults[0].sheet}, row {faults[0].row + 1}: " if faults[0].sheet else ""
            text = f"{count_of(len(faults), 'fault')} in the data. {place}{faults[0].message}"
            text += " The plan shown is for the data before." * (shown is not None)
        self.text.setText(text)
        self.replan.setVisible(not faults and bool(self.document.instance.jobs))
        self.show_fault.setVisible(bool(faults))
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(240, 170, 30, 60))


class SchedulePicker(QComboBox):
    def __init__(self, document: Document) -> None:
        super().__init__(minimumContentsLength=22, placeholderText="No schedules yet")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName("Schedule on screen")
        self.setToolTip("Every run and manual variant is kept here")
        self.document = document
        document.changed.connect(self._fill)

    def _fill(self) -> None:
        project = self.document.project
        self.clear()
        self.addItems([named.name for named in project.schedules])
        self.setCurrentIndex(-1 if project.current is None else project.current)
        self.setEnabled(bool(project.schedules))


class StatusBar(QStatusBar):
    """Remarks come and go on the left; the plan's figures stay on the right."""

    def __init__(self, document: Document, controller: SolveController) -> None:
        super().__init__(sizeGripEnabled=False)
        self.document, self.controller = document, controller
        self.figures, self._seconds = label(), ""
        self.figures.setWordWrap(False)
        self.addPermanentWidget(self.figures)
        document.remarked.connect(self._remark)
        document.changed.connect(self._forget_run)
        document.shown_changed.connect(self._update)
        controller.progressed.connect(self._update)
        controller.state_changed.connect(self._update)
        controller.ended.connect(self._note_run)

    def _remark(self, text: str) -> None:
        self.showMessage(text, REMARK_MS)

    def _forget_run(self) -> None:
        self._seconds = ""
        self.clearMessage()

    def _note_run(self, result: Result | None) -> None:
        self._seconds = f"{result.seconds:.1f} s" if result else ""
        self._update()

    def _update(self) -> None:
        shown, worker = self.document.shown, self.controller.worker
        if worker and not worker.is_searching:
            self.figures.setText(
                "Getting the solver ready. The first time, this takes some seconds…"
            )
            return
        parts = []
        if shown:
            progress = worker.progress if worker and shown.standing is Standing.LIVE else None
            bound = progress.lower_bound if progress else shown.lower_bound
            parts = [headline(shown), "" if bound is None else describe_gap(shown.value, bound)]
            if shown.objective != Objective.MAKESPAN:
                parts.append(
                    f"makespan {shown.instance.clock.format_duration(shown.schedule.finish)}"
                )
        parts.append(
            f"{worker.progress.seconds:.1f} s" if worker and worker.progress else self._seconds
        )
        self.figures.setText("  ·  ".join(filter(None, parts)) + "  ")
