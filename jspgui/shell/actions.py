"""Every command in one table: its menu, its keys, what it does, and when it is enabled."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from jspgui.common.settings import recall
from jspgui.common.theme import THEMES, apply_theme
from jspgui.common.widgets import as_menu_text, run_dialog
from jspgui.reports.report import preview_report
from jspgui.shell.files import SAMPLES, Files, recent_files
from jspgui.shell.help import show_about, show_guide
from jspgui.shell.planning import Planning
from jspgui.shell.workspace import Workspace
from jspgui.solving.experiments import ExperimentDialog
from solver.search import RULES


class Needs(Enum):
    NOTHING = auto()
    DOCUMENT = auto()
    JOBS = auto()  # and no search running, like all below
    SCHEDULE = auto()  # even an outdated one
    PLAN = auto()
    SELECTION = auto()
    UNDO = auto()
    REDO = auto()


class Command(NamedTuple):
    text: str
    act: Callable[[], object]
    needs: Needs = Needs.NOTHING
    keys: str = ""


SEPARATOR = None
Entries = Sequence["Command | tuple[str, Entries] | None"]


def _file_menu(window: QMainWindow, files: Files, space: Workspace) -> Entries:
    exports: Entries = [
        Command("&Schedule (Excel, CSV, JSON)…", files.export_schedule, Needs.PLAN, "Ctrl+E"),
        Command("&Chart (PNG, SVG, PDF)…", lambda: files.export_chart(space.board), Needs.PLAN),
        Command("&Report (PDF)…", lambda: files.export_report(space.board), Needs.PLAN),
        Command("Shop &data…", files.export_instance, Needs.JOBS),
    ]
    return [
        Command("&New", files.new, keys="Ctrl+N"),
        Command("New ran&dom instance…", files.new_random),
        Command("&Open…", files.browse, keys="Ctrl+O"),
        ("Open &recent", []),
        ("Open sa&mple", [Command(title, partial(files.open_sample, title)) for title in SAMPLES]),
        Command("Benchmark &library…", files.browse_library, keys="Ctrl+L"),
        SEPARATOR,
        Command("&Save", files.save, Needs.DOCUMENT, "Ctrl+S"),
        Command("Save &as…", files.save_as, Needs.DOCUMENT, "Ctrl+Shift+S"),
        Command("Save Excel &template…", files.save_template),
        ("&Export", exports),
        Command("&Print…", lambda: preview_report(window, space.board), Needs.PLAN, "Ctrl+P"),
        SEPARATOR,
        Command("E&xit", window.close, keys="Ctrl+Q"),
    ]


def _on_focused(method: str) -> None:
    if act := getattr(QApplication.focusWidget(), method, None):
        act()


def _edit_menu(space: Workspace) -> Entries:
    stack = space.document.undo_stack
    return [
        Command("&Undo", stack.undo, Needs.UNDO, "Ctrl+Z"),
        Command("&Redo", stack.redo, Needs.REDO, "Ctrl+Y; Ctrl+Shift+Z"),
        SEPARATOR,
        Command("Cu&t", partial(_on_focused, "cut"), Needs.DOCUMENT, "Ctrl+X"),
        Command("&Copy", partial(_on_focused, "copy"), Needs.DOCUMENT, "Ctrl+C"),
        Command("&Paste", partial(_on_focused, "paste"), Needs.DOCUMENT, "Ctrl+V"),
        SEPARATOR,
        Command("&Find…", space.find_operation, Needs.DOCUMENT, "Ctrl+F"),
    ]


def _view_menu(space: Workspace) -> Entries:
    page, chart = space.chart_page, space.chart_page.chart
    tabs = [(space.tabs.tabText(index), index) for index in range(space.tabs.count())]
    return [
        *(
            Command(title, partial(space.go_to, i), Needs.DOCUMENT, f"Ctrl+{i + 1}")
            for title, i in tabs
        ),
        SEPARATOR,
        Command("By machine or by &job", page.swap_rows, Needs.DOCUMENT, "Ctrl+J"),
        Command("Zoom &in", partial(chart.zoom, 1.5), Needs.DOCUMENT, "Ctrl++; Ctrl+="),
        Command("Zoom &out", partial(chart.zoom, 1 / 1.5), Needs.DOCUMENT, "Ctrl+-"),
        Command("&Taller rows", partial(chart.zoom_rows, 1.5), Needs.DOCUMENT, "Ctrl+]"),
        Command("&Lower rows", partial(chart.zoom_rows, 1 / 1.5), Needs.DOCUMENT, "Ctrl+["),
        Command("&Fit the whole plan", chart.fit, Needs.DOCUMENT, "Ctrl+0"),
        Command("Zoom to &selection", page.zoom_to_selection, Needs.DOCUMENT, "Ctrl+9"),
        SEPARATOR,
        Command("&Reset the layout", space.reset_layout, Needs.DOCUMENT),
        ("T&heme", [Command(name, partial(apply_theme, name)) for name in THEMES]),
    ]


def _plan_menu(window: QMainWindow, planning: Planning, space: Workspace) -> Entries:
    solver, chart = space.controller, space.chart_page.chart
    moves = {"&Earlier\tCtrl+Left": (-1, 0), "&Later\tCtrl+Right": (1, 0)}
    moves |= {"To the machine &above\tCtrl+Up": (0, -1), "To the machine &below\tCtrl+Down": (0, 1)}
    return [
        Command("&Solve or stop", solver.toggle, Needs.DOCUMENT, "F5"),
        Command("&Improve from here", solver.improve, Needs.SCHEDULE, "F6"),
        Command("&Replan", solver.replan, Needs.SCHEDULE, "F7"),
        (
            "&Dispatching rule",
            [Command(t, partial(solver.apply_rule, r), Needs.JOBS) for r, t in RULES.items()],
        ),
        SEPARATOR,
        (
            "&Move the operation",
            [
                Command(t, partial(chart.move_selected, *d), Needs.SELECTION)
                for t, d in moves.items()
            ],
        ),
        Command(
            "&Pin or unpin the operation", planning.toggle_operation, Needs.SELECTION, "Ctrl+K"
        ),
        Command("Pin or unpin its &job", planning.toggle_job, Needs.SELECTION, "Ctrl+Shift+K"),
        Command("Pin everything &before…", planning.pin_before, Needs.PLAN),
        Command("&Unpin all", planning.unpin_all, Needs.JOBS),
        SEPARATOR,
        Command('Set "&now"…', planning.set_now, Needs.PLAN),
        Command("Add a rush &order…", planning.add_rush_order, Needs.JOBS),
        Command("Add a brea&kdown…", planning.add_breakdown, Needs.JOBS),
        SEPARATOR,
        Command("Ren&ame the schedule…", planning.rename_schedule, Needs.SCHEDULE),
        Command("De&lete the schedule", planning.delete_schedule, Needs.SCHEDULE),
        SEPARATOR,
        Command("&Experiment…", lambda: run_dialog(ExperimentDialog(window))),
    ]


class Menus(QObject):
    def __init__(
        self, window: QMainWindow, files: Files, planning: Planning, space: Workspace
    ) -> None:
        super().__init__(window)
        self.window, self.files, self.space = window, files, space
        self.actions: dict[str, QAction] = {}  # by their plain text
        self.menus: dict[str, QMenu] = {}
        self._needs: dict[QAction, Needs] = {}
        help_menu: Entries = [
            Command("&Guide", partial(show_guide, window), keys="F1"),
            Command("&About and licences", partial(show_about, window)),
        ]
        for title, entries in (
            ("&File", _file_menu(window, files, space)),
            ("&Edit", _edit_menu(space)),
            ("&View", _view_menu(space)),
            ("&Plan", _plan_menu(window, planning, space)),
            ("&Help", help_menu),
        ):
            window.menuBar().addMenu(self._build(title, entries))
        self._finish()

    def _build(self, title: str, entries: Entries) -> QMenu:
        menu = self.menus[title.replace("&", "")] = QMenu(title, self.window)
        for entry in entries:
            if entry is SEPARATOR:
                menu.addSeparator()
            elif isinstance(entry, Command):
                action = self.actions[entry.text.replace("&", "")] = QAction(entry.text, self)
                action.setShortcuts(QKeySequence.listFromString(entry.keys) if entry.keys else [])
                action.triggered.connect(lambda _=False, act=entry.act: self._run(act))
                self._needs[action] = entry.needs
                menu.addAction(action)
            else:
                menu.addMenu(self._build(*entry))
        return menu

    def _run(self, act: Callable[[], object]) -> None:
        self.space.data_page.commit()
        act()

    def _finish(self) -> None:
        themes, document = QActionGroup(self), self.space.document
        for name in THEMES:
            themes.addAction(self.actions[name]).setCheckable(True)
            self.actions[name].setChecked(name == recall("theme", THEMES[0]))
        self.menus["Open recent"].aboutToShow.connect(self._list_recent)
        chart = self.space.chart_page.chart
        chart.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        chart.customContextMenuRequested.connect(
            lambda at: self._chart_menu().popup(chart.mapToGlobal(at))
        )
        for signal in (
            document.shown_changed,
            document.selection_changed,
            self.space.controller.state_changed,
        ):
            signal.connect(self._enable)
        document.undo_stack.indexChanged.connect(self._enable)
        self._enable()

    def _chart_menu(self) -> QMenu:
        menu = QMenu(self.window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(
            [
                a
                for a in self.menus["Plan"].actions()
                if self._needs.get(a) in (Needs.SELECTION, Needs.PLAN)
            ]
        )
        menu.addMenu(self.menus["Move the operation"])
        menu.addSeparator()
        menu.addActions(
            [self.actions[name] for name in ("Zoom to selection", "Fit the whole plan")]
        )
        return menu

    def _list_recent(self) -> None:
        menu = self.menus["Open recent"]
        menu.clear()
        for path in recent_files():
            menu.addAction(as_menu_text(path), partial(self.files.open, path))
        if menu.isEmpty():
            menu.addAction("No files yet").setEnabled(False)

    def _enable(self) -> None:
        document, idle = self.space.document, not self.space.controller.is_running
        shown, stack = document.shown, document.undo_stack
        has_plan = idle and shown is not None and shown.is_adjustable
        met = {
            Needs.NOTHING: True,
            Needs.DOCUMENT: document.is_open,
            Needs.JOBS: idle and bool(document.instance.jobs),
            Needs.SCHEDULE: idle and shown is not None,
            Needs.PLAN: has_plan,
            Needs.SELECTION: has_plan and document.selection is not None,
            Needs.UNDO: idle and stack.canUndo(),
            Needs.REDO: idle and stack.canRedo(),
        }
        for action, needs in self._needs.items():
            action.setEnabled(met[needs])
        self.actions["Undo"].setText(f"&Undo {as_menu_text(stack.undoText())}".strip())
        self.actions["Redo"].setText(f"&Redo {as_menu_text(stack.redoText())}".strip())
