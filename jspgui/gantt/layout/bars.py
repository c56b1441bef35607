"""Stretches of time in rows, and cutting operations into them where they pause."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model import TICKS_PER_UNIT, Schedule

Array = NDArray[Any]
MAX_PIECES = 200  # of an operation that pauses more often, the rest is drawn as one bar


class Bars(NamedTuple):
    """Stretches of time that belong to operations, sorted by row and then by start."""

    op: Array
    row: Array
    start: Array
    end: Array

    def where(self, mask: Array) -> "Bars":
        places = np.flatnonzero(mask) if mask.dtype == bool else mask  # quicker than four masks
        return Bars(*(column[places] for column in self))

    def in_order(self) -> "Bars":
        return self.where(np.lexsort((self.start, self.row)))

    def joined(self) -> "Bars":
        """Make one of neighbours that belong to the same operation and touch."""
        if not len(self.op):
            return self
        goes_on = (self.op[1:] == self.op[:-1]) & (self.start[1:] - self.end[:-1] < 1e-7)
        goes_on &= self.row[1:] == self.row[:-1]
        is_first, is_last = np.append(True, ~goes_on), np.append(~goes_on, True)
        return self.where(is_first)._replace(end=self.end[is_last])


class Cutter:
    """Cuts the operations `ops` of a plan, which are sorted by their rows `row`."""

    def __init__(self, schedule: Schedule, ops: Array, row: Array) -> None:
        self.plan = schedule.arrays
        self.ops, self.row = ops, row

    def attended(self) -> Bars:
        plan, ops = self.plan, self.ops
        return self._pieces(
            ops, plan.start[ops], plan.freed[ops], plan.attended[ops], plan.together
        )

    def stints(self, stints: Array) -> Bars:
        """Cut stretches of operations, each of which has a row of its own."""
        ops, rows, start, end = stints
        hours = self.plan.together.at(ops)
        work = hours.worked(end) - hours.worked(start)
        return self._pieces(ops, start, end, work, self.plan.together, rows).in_order()

    def work(self) -> Bars:
        plan, ops = self.plan, self.ops
        if (plan.operator < 0).all():
            return self._pieces(ops, plan.start[ops], plan.end[ops], plan.duration[ops], plan.alone)
        ops, first = ops[plan.attended[ops] < plan.duration[ops]], self.attended()
        hours, left = plan.alone.at(ops), (plan.duration - plan.attended)[ops]
        resumes = hours.time_of(hours.worked(plan.freed[ops]))
        rest = self._pieces(ops, resumes, plan.end[ops], left, plan.alone)
        first = first.where((first.end > first.start) | (plan.duration[first.op] == 0))
        both = Bars(*map(np.concatenate, zip(first, rest, strict=True)))
        return both.where(np.lexsort((both.start, both.op))).joined().in_order()

    def setups(self) -> Bars:
        plan, ops = self.plan, self.ops[self.plan.setup[self.ops] > 0]
        start = plan.hours.at(ops).time_of(plan.worked_start[ops] - plan.setup[ops])
        return self._pieces(ops, start, plan.start[ops], plan.setup[ops], plan.hours)

    def _pieces(
        self,
        ops: Array,
        start: Array,
        end: Array,
        work: Array,
        every: Any,
        rows: Array | None = None,
    ) -> Bars:
        """Each round takes the first piece off every stretch that still has a pause in it.

        `every` has the hours of every operation.
        """
        place, rounds = np.arange(len(ops)), []
        for _ in range(MAX_PIECES - 1):
            is_cut = work < end - start
            rounds.append((place[~is_cut], start[~is_cut], end[~is_cut]))
            place, start, end, work = (each[is_cut] for each in (place, start, end, work))
            if not len(place):
                break
            hours = every.at(ops[place])
            worked = hours.worked(start)
            length = np.minimum(hours.until_pause(worked), work)
            rounds.append((place, start, start + length))
            start, work = hours.time_of(worked + length), work - length
            place, start, end, work = (each[work > 0] for each in (place, start, end, work))
        place, start, end = map(np.concatenate, zip(*rounds, (place, start, end), strict=True))
        rows = self.row[ops] if rows is None else rows
        bars = Bars(ops[place], rows[place], start / TICKS_PER_UNIT, end / TICKS_PER_UNIT)
        return bars.where(place.argsort(kind="stable"))
