"""The Solve button and its settings."""

from dataclasses import asdict, replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QLabel,
    QMenu,
    QProgressBar,
    QPushButton,
    QSpinBox,
    QToolButton,
    QWidget,
)

from jspgui.common.settings import recall, remember
from jspgui.common.widgets import button, column, combo, form, named, panel, row
from jspgui.document.document import Document
from jspgui.document.shown import Standing, is_for_a_planner
from jspgui.solving.controller import SolveController
from jspgui.solving.goal import GoalBox
from jspgui.solving.variation import VariationBox
from solver import Params
from solver.model import Objective
from solver.search import RULES

METHOD_NAMES = {"grasp-pr": "grasp-pr: with relinking", "paper": "paper: the simple GRASP"}
LARGEST = 2**31 - 1


def optional_number(none_text: str, lowest: int, highest: int = LARGEST) -> QSpinBox:
    """One below the lowest number stands for "not set"."""
    box = QSpinBox(minimum=lowest - 1, maximum=highest, value=lowest - 1)
    box.setSpecialValueText(none_text)
    return box


def seconds_field(value: float = 0) -> QDoubleSpinBox:
    box = QDoubleSpinBox(suffix=" s", decimals=1, maximum=86_400, value=value)
    box.setSpecialValueText("Automatic")
    return box


def value_of(box: QSpinBox) -> int | None:
    return None if box.value() == box.minimum() else box.value()


class SolvePanel(QWidget):
    def __init__(self, document: Document, controller: SolveController) -> None:
        super().__init__()
        self.document, self.controller = document, controller
        self._is_loading = False
        self._make_buttons()
        self._make_fields()
        self.bar = named(QProgressBar(maximum=1000, textVisible=False), "Progress of the search")
        self.bar.setFixedHeight(5)
        buttons = row(self.improve, self.rules)
        self.setLayout(
            column(
                self.solve,
                self.bar,
                self.basics,
                buttons,
                self.replan,
                self.expander,
                self.advanced,
            )
        )
        document.opened.connect(self._load)
        document.changed.connect(self._update)
        controller.state_changed.connect(self._update)
        controller.progressed.connect(self._show_progress)
        self._update()

    def _make_buttons(self) -> None:
        controller = self.controller
        self.solve = button("Solve", controller.toggle, "Search for the best schedule (F5)")
        font, palette = self.solve.font(), QPalette()
        font.setPointSizeF(font.pointSizeF() * 1.3)
        font.setBold(True)
        palette.setColor(QPalette.ColorRole.Button, "#1f62b5")
        palette.setColor(QPalette.ColorRole.ButtonText, "white")
        self.solve.setFont(font)
        self.solve.setPalette(palette)
        self.solve.setMinimumHeight(42)
        self.improve = button(
            "Improve from here", controller.improve, "Go on from the schedule on screen"
        )
        self.replan = button(
            "Replan", controller.replan, "Fit the changes in, and move as little as that allows"
        )
        self.rules = QPushButton("Rules")
        self.rules.setToolTip("See what a simple dispatching rule would give")
        self.rules.setMenu(menu := QMenu(self))
        for rule, title in RULES.items():
            menu.addAction(f"{title} ({rule.upper()})", partial(controller.apply_rule, rule))

    def _make_fields(self) -> None:
        self.seconds = seconds_field()
        self.objective = GoalBox(self.document)
        self.method = combo("Method", METHOD_NAMES)
        self.alpha = QDoubleSpinBox(maximum=1, singleStep=0.05)
        self.alpha.setToolTip("How schedules are built: 0 is greedy, and 1 is random")
        self.iterations = optional_number("No limit", 1)
        self.seed, self.threads = optional_number("Random", 0), optional_number("All cores", 1, 256)
        self.freeze = QDoubleSpinBox(suffix=" h", decimals=1, maximum=10_000)
        self.freeze.setSpecialValueText("Nothing")
        self.freeze.setToolTip(
            "Replan keeps the order of work for so many hours from when work next begins"
        )
        self.variation, self.late_start = (
            VariationBox(self.document),
            QCheckBox("Start just in time"),
        )
        self.late_start.setToolTip(
            "Start each order as late as it safely can, so that less work stands on the floor"
        )
        self.late_start.toggled.connect(self._store)
        basics = self.seconds, self.objective, self.variation, self.freeze
        self.form = form(
            dict(zip(("Time &limit", "&Minimise", "Times var&y", "Free&ze"), basics, strict=True))
        )
        self.form.addRow(self.late_start)
        self.basics = panel(self.form)
        fields = (self.method, self.alpha, self.iterations, self.seed, self.threads)
        titles = ("Method", "α", "Iterations", "Seed", "Threads")
        self.advanced = panel(form(dict(zip(titles, fields, strict=True))))
        self.expander = QToolButton(autoRaise=True)
        self.expander.setText("Advanced")
        self.expander.setCheckable(True)
        self.expander.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.expander.toggled.connect(self._expand)
        self._expand(recall("advanced", False))
        for box in (
            self.seconds,
            self.freeze,
            self.alpha,
            self.iterations,
            self.seed,
            self.threads,
        ):
            box.valueChanged.connect(self._store)
        for choice in (self.objective, self.method):
            choice.currentIndexChanged.connect(self._store)

    def _expand(self, is_open: bool) -> None:
        self.expander.setChecked(is_open)
        self.expander.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.advanced.setVisible(is_open)
        remember("advanced", is_open)
        self.document.ask_for_details(is_open)

    def use(self, params: Params) -> None:
        self.document.params = params
        self._load()

    def _load(self) -> None:
        params, self._is_loading = self.document.params, True
        self.seconds.setValue(params.time_limit or 0)
        self.alpha.setValue(params.alpha)
        self.freeze.setValue(params.freeze)
        self.late_start.setChecked(params.just_in_time)
        for choice, key in ((self.method, params.method), (self.objective, params.objective)):
            choice.setCurrentIndex(choice.findData(key))
        numbers = (params.iterations, params.seed, params.threads)
        for box, number in zip((self.iterations, self.seed, self.threads), numbers, strict=True):
            box.setValue(box.minimum() if number is None else min(number, LARGEST))
        self._is_loading = False
        if params.method != Params().method:  # so that it is never in force unseen
            self._expand(True)
        self._update()

    def _store(self) -> None:
        if self._is_loading:
            return
        params = Params(
            method=self.method.currentData(),
            objective=self.objective.currentData(),
            time_limit=self.seconds.value() or None,
            iterations=value_of(self.iterations),
            alpha=self.alpha.value(),
            seed=value_of(self.seed),
            threads=value_of(self.threads),
            freeze=self.freeze.value(),
            just_in_time=self.late_start.isChecked(),
        )
        self.document.set_params(replace(params, target=self.document.params.target))
        # These belong to the shop, and the rest to the planner.
        own = replace(params, objective=Objective.MAKESPAN.value, freeze=0, just_in_time=False)
        remember("params", asdict(own))

    def _update(self) -> None:
        document, running = self.document, self.controller.is_running
        shown, features = document.shown, set(document.instance.features)
        worker = self.controller.worker
        self.objective.use_plain_words(is_plain := is_for_a_planner(document.instance))
        if isinstance(title := self.form.labelForField(self.objective), QLabel):
            title.setText("&Goal" if is_plain else "&Minimise")
        self.solve.setText(("Stopping…" if worker.stop.is_set() else "Stop") if worker else "Solve")
        self.improve.setEnabled(not running and shown is not None)
        self.rules.setEnabled(not running and bool(document.instance.jobs))
        self.rules.menu().actions()[-1].setVisible("due dates" in features)
        is_stale = shown is not None and shown.standing in (Standing.RETIMED, Standing.OUTDATED)
        may_replan = shown is not None and (is_stale or bool(features & {"pins", "now"}))
        self.replan.setVisible(may_replan)
        has_dates = document.instance.clock.start is not None
        self.form.setRowVisible(self.freeze, may_replan or (has_dates and shown is not None))
        self.form.setRowVisible(self.variation, is_plain or "variation" in features)
        self.form.setRowVisible(
            self.late_start, "due dates" in features or self.late_start.isChecked()
        )
        has_choice = features & {"due dates", "weights", "release times"}
        self.form.setRowVisible(
            self.objective, bool(has_choice) or self.objective.currentIndex() > 0
        )
        for widget in (self.replan, self.basics, self.advanced):
            widget.setEnabled(not running)
        self._show_progress()

    def _show_progress(self) -> None:
        worker = self.controller.worker
        self.bar.setMaximum(0 if worker and not worker.is_searching else 1000)
        self.bar.setValue(round(1000 * worker.progress.share) if worker and worker.progress else 0)
