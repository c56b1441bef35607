"""A whole chart with its axes and legend, for a picture or a page."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from jspgui.common.theme import Inks
from jspgui.gantt.layout.board import Board
from jspgui.gantt.layout.frame import Frame
from jspgui.gantt.painting import axes, headers, legend
from jspgui.gantt.painting.drawing import Drawing, Emphasis


def chart_area(rect: QRectF, board: Board, metrics: QFontMetricsF) -> QRectF:
    """Return the part of a whole chart that is left for its bars."""
    left, top = (
        headers.headers_width(board, metrics),
        axes.axis_height(board.instance.clock, metrics),
    )
    entries = legend.entries_of(board, not board.is_for_a_planner)
    return rect.adjusted(
        left, top, 0, -8 - legend.legend_height(entries, rect.width() - left, metrics)
    )


def draw_chart(
    painter: QPainter,
    rect: QRectF,
    board: Board,
    rows: range,
    times: tuple[float, float],
    inks: Inks,
) -> None:
    """Draw some rows and times, with their axes and legend, for a picture or a page."""
    area = chart_area(rect, board, QFontMetricsF(painter.font(), painter.device()))
    frame, with_critical = Frame(area, times, (rows.start, rows.stop)), not board.is_for_a_planner
    emphasis = Emphasis(board.look.wanted, critical=with_critical)
    Drawing(painter, frame, board, inks, emphasis, all_shapes=True).draw()
    above = QRectF(area.left(), rect.top(), area.width(), area.top() - rect.top())
    axes.draw_time_axis(painter, above, frame, board.timeline, inks)
    before = QRectF(rect.left(), area.top(), area.left() - rect.left(), area.height())
    headers.draw_headers(painter, before, frame, board, inks)
    below = QRectF(area.bottomLeft(), rect.bottomRight()).adjusted(0, 8, 0, 0)
    legend.draw_legend(painter, below, legend.entries_of(board, with_critical), inks)
