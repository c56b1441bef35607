"""Each work centre's and each person's work in some periods, against what they could do."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from jspgui.document.shown import Shown
from jspgui.gantt.layout.bars import Array, Bars
from jspgui.gantt.layout.board import Board, Look
from jspgui.gantt.layout.rows import View
from solver.analysis import hours_present
from solver.model import TICKS_PER_UNIT, WHOLE

MAX_PERIODS = 370


class Load(NamedTuple):
    """Ticks in each period. Outside work has no `capacity`."""

    name: str
    work: Array
    capacity: Array | None


def period_starts(shown: Shown, days: int) -> list[datetime]:
    """Return the midnights from "now" to past the plan's end. Weeks begin on Monday."""
    clock = shown.instance.clock
    first = datetime.combine(clock.date(shown.instance.now), time())
    first -= timedelta(days=first.weekday() * (days == 7))
    length = clock.date(max(shown.schedule.finish - 1, shown.instance.now)) - first
    count = min(length.days // days + 1, MAX_PERIODS, (datetime.max - first).days // days)
    return [first + timedelta(days=number * days) for number in range(count + 1)]


def loads_of(shown: Shown, starts: Sequence[datetime], wanted: Array | None = None) -> list[Load]:
    """Time before "now" counts for nothing. Only those with `wanted` work are listed."""
    instance, views = (
        shown.instance,
        [View.MACHINES] + [View.OPERATORS] * bool(shown.schedule.operators),
    )
    edges = [max(instance.clock.ticks(start), instance.now) for start in starts]
    boards = (Board(shown, Look(view, is_folded=False)) for view in views)
    return [load for board in boards for load in _loads(board, edges, wanted)]


def _loads(board: Board, edges: list[int], wanted: Array | None) -> list[Load]:
    groups, times = defaultdict[str, list[int]](list), np.array(edges) / TICKS_PER_UNIT
    for row, record in enumerate(board.records):
        groups[getattr(record, "work_centre", "") or record.name].append(row)
    used = set(range(len(board.owners)) if wanted is None else board.row[wanted].tolist())
    hours = hours_present(board.instance) if board.view is View.OPERATORS else board.hours
    capacities = {each: np.diff([each.worked(edge) for edge in edges]) for each in set(hours)}

    shares = [*_by_share(board), (1.0, board.setups)]

    def load(name: str, rows: list[int]) -> Load:
        work = sum(share * _within(bars, row, times) for share, bars in shares for row in rows)
        rows = list({board.owners[row]: row for row in rows}.values())  # of lanes, one counts
        is_outside = any(getattr(board.records[row], "is_unlimited", False) for row in rows)
        capacity = np.sum([capacities[hours[row]] for row in rows], axis=0)
        return Load(name, np.rint(work * TICKS_PER_UNIT), None if is_outside else capacity)

    return [load(name, rows) for name, rows in groups.items() if used.intersection(rows)]


def _by_share(board: Board) -> list[tuple[float, Bars]]:
    """Tending a machine takes only a share of a person."""
    plan, operations = board.schedule, board.instance.operations
    if board.view is not View.OPERATORS or "crews" not in board.instance.features:
        return [(1.0, board.work)]
    crews = (operations[op].crew_in(plan.mode(op)) for op in board.work.op.tolist())
    shares = np.array([crew.share / WHOLE if crew else 1.0 for crew in crews])
    return [(share, board.work.where(shares == share)) for share in np.unique(shares).tolist()]


def _within(bars: Bars, row: int, times: Array) -> Array:
    """Return the length of a row's bars between each two of some times."""
    own = slice(*bars.row.searchsorted((row, row + 1)))

    def passed(edges: Array) -> Array:
        counts = (edges := np.sort(edges)).searchsorted(times)
        return counts * times - np.append(0, edges.cumsum())[counts]

    return np.diff(passed(bars.start[own]) - passed(bars.end[own]))
