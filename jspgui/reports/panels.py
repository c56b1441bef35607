"""The panels beside the chart: the indicators, and why an operation starts when it does."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from jspgui.common.background import wait_for
from jspgui.common.tables import LONG_TEXT, Index, ListView
from jspgui.common.widgets import STRETCH, as_tooltip, button, column, label
from jspgui.common.words import chance_text
from jspgui.document.document import Document
from jspgui.document.shown import Shown, Standing, is_for_a_planner
from jspgui.reports import figures
from solver.analysis import time_to_spare, working_slack

RISK_WORDS = (
    "A safe order is on time in nine cases of ten, or more.\n"
    "One at risk is on time in the plan, but with too little to spare."
)


class Facts(QWidget):
    """Names on the left, and their values on the right."""

    def __init__(self) -> None:
        super().__init__()
        self.grid, self.lines = QGridLayout(self), list[tuple[QLabel, QLabel]]()
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(2)
        self.grid.setColumnStretch(1, 1)

    def show_facts(self, facts: Mapping[str, str]) -> None:
        while len(self.lines) < len(facts):
            name, value = label(muted=True), label()
            value.setAlignment(Qt.AlignmentFlag.AlignRight)
            value.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            for place, part in enumerate((name, value)):
                part.setWordWrap(False)
                self.grid.addWidget(part, len(self.lines), place)
            self.lines.append((name, value))
        texts = list(facts.items())
        for index, line in enumerate(self.lines):
            for part, text in zip(
                line, texts[index] if index < len(texts) else ("", ""), strict=True
            ):
                part.setText(text)
                part.setToolTip(as_tooltip(text) if len(text) > LONG_TEXT else "")
                part.setVisible(index < len(texts))


class IndicatorPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.facts, self.gap = document, Facts(), label(muted=True)
        self.headline, self.verdict = label(scale=1.35, bold=True), label()
        self.setLayout(column(self.headline, self.verdict, self.facts, self.gap, STRETCH, margin=8))
        document.shown_changed.connect(self._show)
        document.prospects_changed.connect(self._show)

    def _show(self) -> None:
        shown, is_technical = self.document.shown, self.document.is_technical
        self.headline.setText(figures.headline(shown) if shown else "No plan yet")
        self.headline.setToolTip(RISK_WORDS * bool(shown and shown.prospects))
        self.verdict.setText(
            figures.verdict(shown) if shown else "Press Solve, and its figures appear here."
        )
        facts = figures.figures(shown, is_technical) if shown else {}
        is_planner = shown is not None and is_for_a_planner(shown.instance)
        if shown and not is_planner:
            del facts[shown.objective.title_text]
        self.facts.show_facts(facts)
        self.gap.setText(figures.gap_text(shown) if shown and is_planner and is_technical else "")


class Inspector(QWidget):
    remedy_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self._chain = document, list[int]()
        self.title, self.reason, self.facts = label(bold=True), label(), Facts()
        self.chain = ListView("The chain of operations that holds it up, back to the start")
        self.chain.setMinimumHeight(110)
        self.chain.activated.connect(self._follow)
        self.chain.clicked.connect(self._follow)
        self.remedy = button("What would get this on time?", self.remedy_wanted.emit)
        layout = column(
            self.title, self.reason, self.remedy, self.facts, self.chain, STRETCH, margin=8
        )
        layout.setStretchFactor(self.chain, 100)
        self.setLayout(layout)
        document.shown_changed.connect(self._show)
        document.prospects_changed.connect(self._show)
        document.selection_changed.connect(self._show)

    def _show(self) -> None:
        shown, op = self.document.shown, self.document.selection
        self.chain.setVisible(shown is not None and op is not None)
        self.remedy.hide()
        if shown is None or op is None:
            self.title.setText("Why does this start here?")
            self.reason.setText("Click an operation in the chart to find out.")
            self.facts.show_facts({})
            return
        _, _, machine, start, end, duration = figures.operation_cells(shown, op)
        self.title.setText(shown.instance.label(op))
        self.remedy.setVisible(
            shown.is_adjustable and shown.is_in_danger(shown.instance.job_of[op])
        )
        self.reason.setText(shown.explanation.reason(op))
        self.facts.show_facts(
            {
                "Machine": machine,
                "Start": start,
                "End": end,
                "Duration": duration,
                "Step's slack": _slack(shown, op),
            }
            | _step_rules(shown, op)
            | _order_facts(shown, op)
            | shown.facts(op)
        )
        self._chain = chain = shown.explanation.chain(op)[-2::-1]

        def cells(row: int) -> tuple[str, str]:
            return shown.instance.label(chain[row]), figures.operation_cells(shown, chain[row])[2]

        self.chain.setVisible(bool(chain))
        self.chain.show_rows(("Held up by", "On"), len(chain), cells)
        self.chain.clearSelection()

    def _follow(self, index: Index) -> None:
        if index.row() < len(self._chain):
            self.document.select(self._chain[index.row()])


def _slack(shown: Shown, op: int) -> str:
    if shown.instance.operations[op].pin:
        return "none: running" if shown.instance.origin(op).running else "none: pinned"
    if shown.standing is Standing.LIVE:
        return "…"
    slack = wait_for(lambda: shown.slacks[op])
    if shown.schedule.tardiness(shown.instance.job_of[op]):
        return "none: the order is late"
    slack = working_slack(shown.schedule, op, slack)
    return shown.words.format_work(slack) if slack else "none: critical"


def _step_rules(shown: Shown, op: int) -> dict[str, str]:
    operation, rules = shown.instance.operations[op], {}
    if operation.earliest_start:
        rules["Earliest start"] = shown.words.format_time(operation.earliest_start)
    if not operation.can_pause:
        rules["Can pause"] = "no"
    return rules


def _order_facts(shown: Shown, op: int) -> dict[str, str]:
    job, words = shown.instance.job_of[op], shown.words
    due, spare = shown.instance.jobs[job].due, time_to_spare(shown.schedule, job) or 0
    facts = {} if due is None else {"Order due": words.format_due(due)}
    if facts or shown.prospects:
        facts["Order ends"] = words.format_time(shown.completions[job])
    if spare < 0:
        facts["Late by"] = words.format_duration(-spare)
    elif due is not None:
        facts["Order's slack"] = words.format_work(spare)
    if shown.prospects:
        facts["Safe end"] = words.format_time(shown.prospects[job].safe_end)
        facts["Chance on time"] = chance_text(shown.prospects[job].chance)
    return {name: text for name, text in facts.items() if text}
