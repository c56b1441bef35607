"""The key to a board's colours and signs."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from jspgui.common.theme import JOB_COLOURS, Inks, faded
from jspgui.gantt.layout.board import Board
from jspgui.gantt.painting import marks
from jspgui.gantt.painting.headers import BOTTLENECK

SWATCH, GAP, MAX_TEXT = 18, 14, 180


class Entry(NamedTuple):
    text: str
    mark: marks.Mark | None = None
    colour: QColor | None = None


def entries_of(board: Board, with_critical: bool) -> list[Entry]:
    """List what this board uses."""
    features, shown, bar = board.instance.features, board.shown, JOB_COLOURS[0]
    has_own_hours = not board.by_job and (len(set(board.hours)) > 1 or not board.timeline.is_folded)
    has_idle_time = board.timeline.idle.size and not board.timeline.is_folded
    signs = [
        (Entry("Critical", marks.critical, bar), with_critical),
        (Entry(f"{BOTTLENECK} Bottleneck"), board.bottleneck is not None),
        (
            Entry("Late order" if board.is_for_a_planner else "Late job", marks.late, bar),
            shown.indicators.late_jobs and "Late" not in dict(board.colouring.legend),
        ),
        (Entry("Due", marks.due), "due dates" in features and board.by_job),
        (Entry("Now", marks.now), "now" in features),
        (Entry("Done", marks.done), len(board.done.op)),
        (
            Entry("Moved or delayed" if shown.delayed else "Moved", marks.moved, bar),
            board.moved.any(),
        ),
        (Entry("Running", marks.running, bar), board.running.any()),
        (Entry("Pinned", marks.pinned, bar), board.pinned.any()),
        (Entry("Setup", marks.setup), len(board.setups.op)),
        (
            Entry("Off shift", marks.off_shift),
            "shifts" in features and (has_own_hours or has_idle_time),
        ),
        (
            Entry("Down or away" if board.is_for_a_planner else "Down", marks.downtime),
            "downtime" in features and not board.by_job,
        ),
    ]
    colours = [Entry(title, None, colour) for title, colour in board.colouring.legend]
    return colours + [entry for entry, is_used in signs if is_used]


def laid_out(
    entries: list[Entry], width: float, metrics: QFontMetricsF
) -> list[tuple[QPointF, Entry]]:
    """Return each entry's top left corner, in as many lines as it takes."""
    places, x, y = [], 0.0, 0.0
    for entry in entries:
        entry = entry._replace(
            text=metrics.elidedText(entry.text, Qt.TextElideMode.ElideRight, MAX_TEXT)
        )
        size = metrics.horizontalAdvance(entry.text) + (SWATCH + 5) * bool(
            entry.mark or entry.colour
        )
        if x and x + size > width:
            x, y = 0, y + metrics.height() + 2
        places.append((QPointF(x, y), entry))
        x += size + GAP
    return places


def legend_height(entries: list[Entry], width: float, metrics: QFontMetricsF) -> float:
    lowest = max((corner.y() for corner, _ in laid_out(entries, width, metrics)), default=0)
    return lowest + metrics.height() + 6


def draw_legend(painter: QPainter, rect: QRectF, entries: list[Entry], inks: Inks) -> None:
    metrics = QFontMetricsF(painter.font(), painter.device())
    for corner, (text, mark, colour) in laid_out(entries, rect.width(), metrics):
        line = QRectF(rect.topLeft() + corner + QPointF(0, 3), rect.bottomRight())
        line.setHeight(metrics.height())
        swatch = QRectF(line.left(), line.center().y() - 5.5, SWATCH, 11)
        if colour:
            marks.fill(painter, [swatch], colour)
        if mark:
            mark(painter, [swatch], inks)
        painter.setPen(faded(inks.text, 0.75))
        line.setLeft(line.left() + (SWATCH + 5) * bool(mark or colour))
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, text)
