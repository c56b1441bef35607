"""Two of the project's schedules, on one time axis, with what moved marked."""

from dataclasses import replace

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget

from jspgui.common.background import wait_for
from jspgui.common.settings import recall
from jspgui.common.tables import ListView
from jspgui.common.widgets import STRETCH, column, combo, hint, label, panel, row
from jspgui.document.document import Document
from jspgui.document.shown import Shown, show
from jspgui.gantt.layout.board import Board, shared_timeline
from jspgui.gantt.painting.drawing import Emphasis
from jspgui.gantt.viewing.strips import Legend
from jspgui.gantt.viewing.view import GanttView
from jspgui.reports.figures import figures
from solver.formats import Project


class ComparePage(QStackedWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.choices = [combo("First schedule"), combo("Second schedule")]
        self.charts = [GanttView("First chart"), GanttView("Second chart")]
        self.table, self.legend = ListView("Indicators side by side"), Legend(self.charts[1])
        self.table.setFixedWidth(350)
        charts = column()
        for title, choice, chart in zip("AB", self.choices, self.charts, strict=True):
            choice.setMinimumContentsLength(26)
            choice.activated.connect(self._compare)
            chart.emphasise(Emphasis(critical=False))
            chart.range_changed.connect(lambda chart=chart: self._share_axis(chart))
            charts.addLayout(row(label(title, bold=True), choice, STRETCH))
            charts.addWidget(chart, 1)
        charts.addWidget(self.legend)
        self.addWidget(
            hint("Two schedules can be compared here.\nSolve, try a rule, or drag an operation.")
        )
        self.addWidget(panel(row(charts, self.table, margin=4)))
        document.changed.connect(self._offer)

    def showEvent(self, event: QShowEvent) -> None:
        self._offer()

    def _offer(self) -> None:
        """Compare the schedule on screen with the latest other one, or with the live plan."""
        project = self.document.project
        names, current = [named.name for named in project.schedules], project.current or 0
        self.setCurrentIndex(len(names) > 1)
        if len(names) > 1 and self.isVisible():
            other = max(index for index in range(len(names)) if index != current)
            other = 0 if self.document.state.live and current else other
            for choice, index in zip(self.choices, (other, current), strict=True):
                choice.clear()
                choice.addItems(names)
                choice.setCurrentIndex(index)
            self._compare()

    def _compare(self) -> None:
        project, picks = self.document.project, [choice.currentIndex() for choice in self.choices]
        pair = wait_for(lambda: _pair(project, *picks))
        is_alike = pair[0].instance.clock == pair[1].instance.clock
        timeline = shared_timeline(pair, recall("fold", True)) if is_alike else None
        boards = [Board(shown, timeline=timeline) for shown in pair]
        origin, span = min(board.origin for board in boards), max(board.span for board in boards)
        for chart, board, other in zip(self.charts, boards, boards[::-1], strict=True):
            board.origin, board.span = origin, span
            chart.show_board(board, beside=other)
        for chart in self.charts:
            chart.fit()
        first, second = (figures(shown, self.document.is_technical) for shown in pair)
        rows = [(name, first.get(name, ""), second.get(name, "")) for name in first | second]
        self.table.show_table([("", "A", "B"), *rows])
        self.table.resizeColumnsToContents()
        self.table.setFixedWidth(min(460, sum(map(self.table.sizeHintForColumn, range(3))) + 40))
        self.legend.refresh()

    def _share_axis(self, source: GanttView) -> None:
        for chart in self.charts:
            if chart.frame.times != source.frame.times:
                chart.box.setXRange(*source.frame.times, padding=0)


def _pair(project: Project, one: int, other: int) -> tuple[Shown, Shown]:
    """Each is shown as it was made, and both are judged by the second one's objective."""
    named = project.schedules[one], project.schedules[other]
    first, second = (
        show(
            replace(project, instance=each.schedule.instance),
            replace(each, objective=named[1].objective),
        )
        for each in named
    )
    return first, replace(second, baseline=first.schedule).prepared()
