import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QHelpEvent, QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

import solver
from jspgui.common.theme import JOB_COLOURS
from jspgui.gantt.painting.drawing import MAX_SHAPES
from solver.model import Job, Machine, random_instance

from support.pictures import main_colour
from support.shops import DAYS, HOURS, shop, step


def colour_at(planner, op):
    bars = planner.chart.board.operations
    (bar,) = planner.chart.frame.rects(bars.where(bars.op == op))
    return main_colour(planner.chart.viewport(), bar.toRect())


def test_selecting_lights_the_job_and_explains_the_start(solved):
    assert [colour_at(solved, op) for op in (0, 2)] == list(JOB_COLOURS[:2])
    solved.select(1)
    assert colour_at(solved, 0) == JOB_COLOURS[0] and colour_at(solved, 2) != JOB_COLOURS[1]
    inspector = solved.space.inspector
    assert inspector.isVisible()
    assert inspector.reason.text() == "It waits for M1 to finish J2 step 1 (ends at 4)."
    assert inspector.chain.rows.cells(0) == ("J2 step 1", "M1")


def test_the_selection_is_shared_with_the_tables(solved):
    solved.space.lists.setCurrentWidget(solved.space.operations)
    solved.select(3)
    assert solved.space.operations.currentIndex().row() == 3
    solved.press("Ctrl+2")
    assert solved.space.data_page.view.currentIndex().row() == 3
    solved.go_to_cell("Operations", 1, 2)
    assert solved.document.selection == 1


def test_a_drag_previews_then_moves_in_one_undo_step(solved):
    before, target = solved.schedule, solved.point(0.2, 1)
    solved.drag(solved.point_of(1), target, drop=False)
    solved.wait(lambda: solved.chart.drag.outcome)
    assert (solved.chart.drag.outcome.text, solved.schedule) == ("Makespan 10 (+4)", before)
    solved.chart.viewport().grab()
    solved.drop(target)
    assert (solved.schedule.makespan, solved.names) == (10, ["Run 1", "Manual 1"])
    solved.press("Ctrl+Z")
    assert (solved.schedule, solved.names) == (before, ["Run 1"])


def test_a_drag_that_makes_a_cycle_or_picks_the_wrong_machine_is_refused(solved):
    solved.drag(solved.point_of(1), solved.point(0.2, 1))
    moved = solved.schedule
    solved.drag(solved.point_of(3), solved.point(0.2, 0))
    assert "would wait for itself" in solved.remark
    solved.drag(solved.point_of(0), solved.point(9, 1))
    assert "M1 cannot do J1 step 1" in solved.remark
    assert solved.schedule == moved


def test_escape_cancels_a_drag(solved):
    solved.drag(solved.point_of(1), solved.point(0.2, 1), drop=False)
    solved.press("Esc")
    solved.drop(solved.point(0.2, 1))
    assert solved.names == ["Run 1"]


def test_the_keyboard_selects_and_moves(solved):
    solved.press("Ctrl+1", "Right", "Right", "Down")
    assert solved.document.selection == 1
    solved.press("Ctrl+Left")
    assert solved.schedule.sequences[1] == (1, 2)


def test_an_operation_can_go_to_another_eligible_machine(planner):
    planner.load(shop([step(0, 2, 2, 5)], [step(1, 1)]))
    planner.solve()
    planner.drag(planner.point_of(0), planner.point(1, 2))
    assert (planner.schedule.machines[0], planner.schedule.makespan) == (2, 5)
    planner.press("Ctrl+Up")
    assert planner.schedule.machines[0] == 0


def test_zoom_pan_search_and_fit(planner):
    planner.load(solver.read("ft10"))
    planner.solve()
    chart, whole, point = planner.chart, planner.chart.frame.times, QPointF(planner.point(500, 3))
    under_mouse = chart.frame.time_at(point.x())
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    wheel = QWheelEvent(
        point, point, QPoint(), QPoint(0, 600), buttons, keys, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(chart.viewport(), wheel)
    assert np.ptp(chart.frame.times) < np.ptp(whole) / 2
    assert chart.frame.time_at(point.x()) == pytest.approx(under_mouse)
    on_axis = QPoint(round(point.x()), round(chart.frame.rect.top() / 2))
    planner.drag(on_axis, on_axis - QPoint(100, 0))
    assert chart.frame.time_at(point.x() - 100) == pytest.approx(under_mouse)
    planner.press("Ctrl+0", "Ctrl+F")
    assert chart.frame.times == whole
    planner.type("j1\n")
    assert (np.flatnonzero(chart.emphasis.lit).tolist(), planner.document.selection) == (
        list(range(10)),
        0,
    )
    planner.press("Ctrl+J")
    assert chart.board.labels == ["J1"]


def test_many_bars_are_drawn_in_their_colours_too(planner):
    planner.load(random_instance(50, 30, shortest=40))
    planner.choose("Most work remaining")
    planner.click("Critical path")
    board = planner.chart.board
    assert len(planner.chart.frame.visible(board.work).op) > MAX_SHAPES
    for op in np.argsort(board.start - board.end)[:9]:
        assert colour_at(planner, op) == JOB_COLOURS[board.colouring.of_op[op]]


def test_work_is_drawn_cut_at_pauses(planner):
    planner.load(shop([step(0, 10)], machines=[Machine("M", calendar=DAYS)], clock=HOURS))
    planner.solve()
    assert planner.chart.board.work[2:] == ([0], [10])  # the night is folded away
    planner.click("Hide off hours")
    work = planner.chart.board.work
    assert (work.start.tolist(), work.end.tolist()) == ([8, 32], [16, 34])


def test_a_name_is_text_in_the_tooltip(planner):
    planner.load(shop(Job("<b>A&B</b>", (step(0, 1),))))
    planner.solve()
    point = planner.point_of(0)
    QApplication.sendEvent(
        planner.chart.viewport(), QHelpEvent(QHelpEvent.Type.ToolTip, point, point)
    )
    rendered = QTextDocument()
    rendered.setHtml(QToolTip.text())
    QToolTip.hideText()
    planner.wait(lambda: not QToolTip.isVisible())
    assert rendered.toPlainText().startswith("<b>A&B</b> step 1 on M0")
