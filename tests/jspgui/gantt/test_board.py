from dataclasses import replace

import pytest
from hypothesis import given
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from jspgui.common.theme import Inks
from jspgui.document.shown import Shown
from jspgui.gantt.layout.bars import MAX_PIECES
from jspgui.gantt.layout.board import Board, Look
from jspgui.gantt.layout.frame import Frame
from jspgui.gantt.painting import marks
from jspgui.gantt.painting.drawing import Drawing
from solver import Params, solve
from solver.analysis import retime
from solver.model import Machine, Objective, to_ticks

from support.counting import calls
from support.shops import DAYS, HOURS, long_plan, real_shops, shop, step

WIDTH = 200


def board_of(schedule):
    return Board(Shown("", schedule, Objective.MAKESPAN, None).prepared(), Look(is_folded=False))


def draw(board, times):
    image = QImage(WIDTH, 50, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        frame = Frame(QRectF(image.rect()), times, (0, 1))
        Drawing(painter, frame, board, Inks.for_print()).draw()


@given(real_shops(jobs=4, steps=3))
def test_bars_and_setups_are_cut_exactly_at_the_pauses(instance):
    schedule = solve(instance, Params(iterations=5, seed=1, threads=1)).schedule
    board = board_of(schedule)

    def pieces(op, start, end):
        pauses = instance.working_times[schedule.machines[op]].pauses(start, end)
        edges = [start, *(time for pause in pauses for time in pause), end]
        return [
            (op, a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b or not pauses
        ]

    def rows(bars):
        return list(zip(bars.op, map(to_ticks, bars.start), map(to_ticks, bars.end), strict=True))

    ops, starts = [op for sequence in schedule.sequences for op in sequence], schedule.starts
    assert rows(board.work) == [p for op in ops for p in pieces(op, starts[op], schedule.ends[op])]
    ops = [op for op in ops if op in schedule.setups]
    assert rows(board.setups) == [
        p for op in ops for p in pieces(op, schedule.setup_start(op), starts[op])
    ]


def test_work_of_years_ends_in_one_long_bar():
    instance = shop([step(0, 8_000)], machines=[Machine("M", calendar=DAYS)], clock=HOURS)
    work = (board := board_of(retime(instance, [[0]]))).work
    assert (len(work.op), work.start[0], work.end[-1]) == (MAX_PIECES, 8, board.span)


def test_laying_a_large_plan_out_takes_no_call_for_each_operation():
    shown = board_of(long_plan(4_000)).shown
    assert calls(lambda: Board(shown).work) < 400


def test_a_frame_does_not_cost_more_for_downtime_that_is_out_of_view(qapp):
    def cost(count):
        board = board_of(replace(long_plan(count)))
        draw(board, (100, 200))
        return calls(lambda: draw(board, (100, 200)))

    assert cost(2_000) < 1.1 * cost(200)


@pytest.mark.parametrize(("times", "least", "most"), [((0, 80), 10, 10), ((0, 15_731), 1, WIDTH)])
def test_downtime_is_drawn_but_no_finer_than_the_pixels(qapp, monkeypatch, times, least, most):
    drawn = []
    monkeypatch.setattr(marks, "downtime", lambda _, rects, inks: drawn.extend(rects))
    draw(board_of(long_plan(2_000)), times)
    assert least <= len(drawn) <= most
