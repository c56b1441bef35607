"""A schedule as arrays of bars in rows, ready to draw. Times are floats in the planner's unit."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jspgui.common.theme import job_colour_number
from jspgui.document.shown import Shown
from solver.model import TICKS_PER_UNIT

Array = NDArray[Any]
MAX_PIECES = 40  # an operation that pauses more often than this is drawn as one bar


class Bars(NamedTuple):
    """Stretches of time that belong to operations, sorted by row and then by start."""

    op: Array
    row: Array
    start: Array
    end: Array

    def where(self, mask: Array) -> "Bars":
        return Bars(*(column[mask] for column in self))


class Board:
    def __init__(self, shown: Shown, by_job: bool = False) -> None:
        self.shown, self.by_job = shown, by_job
        self.schedule, self.instance = schedule, instance = shown.schedule, shown.instance
        self.job = np.array(instance.job_of)
        self.row = self.job if by_job else np.array(schedule.machines)
        self.start, self.end = (
            np.array(t) / TICKS_PER_UNIT for t in (schedule.starts, schedule.ends)
        )
        self.labels = [each.name for each in (instance.jobs if by_job else instance.machines)]
        self.span = float(schedule.makespan) or 1.0
        self.bottleneck = None if by_job else shown.indicators.bottleneck
        self.operations = self._bars(np.arange(len(self.job)), self.start, self.end)

    def _bars(self, ops: Array, start: Array, end: Array) -> Bars:
        bars = Bars(ops, self.row[ops], start, end)
        return bars.where(np.lexsort((bars.start, bars.row)))

    def mask(self, ops: Iterable[int]) -> Array:
        mask = np.zeros(len(self.job), bool)
        mask[list(ops)] = True
        return mask

    @cached_property
    def colour(self) -> Array:
        """Each operation's place in the palette."""
        jobs = enumerate(self.instance.jobs)
        return np.array([job_colour_number(job.name, place) for place, job in jobs])[self.job]

    @cached_property
    def critical(self) -> Array:
        return self.mask(self.shown.critical)

    @cached_property
    def late(self) -> Array:
        return np.isin(self.job, self.shown.indicators.late_jobs)

    @cached_property
    def moved(self) -> Array:
        return self.mask(self.shown.moved)

    @cached_property
    def pinned(self) -> Array:
        operations = self.instance.operations if "pins" in self.instance.features else ()
        return self.mask(op for op, operation in enumerate(operations) if operation.pin)

    @cached_property
    def has_pauses(self) -> bool:
        return not all(hours.always for hours in self.instance.working_times)

    @cached_property
    def work(self) -> Bars:
        """The operations, cut where their machine pauses."""
        if not self.has_pauses:
            return self.operations
        times = zip(self.schedule.starts, self.schedule.ends, strict=True)
        return self._pieces((op, start, end) for op, (start, end) in enumerate(times))

    @cached_property
    def setups(self) -> Bars:
        """Setups occupy machines, so the chart by job has none."""
        schedule = self.schedule
        ops = () if self.by_job else schedule.setups
        return self._pieces((op, schedule.setup_start(op), schedule.starts[op]) for op in ops)

    def _pieces(self, stretches: Iterable[tuple[int, int, int]]) -> Bars:
        pieces = []
        for op, start, end in stretches:
            hours = self.instance.working_times[self.schedule.machines[op]]
            is_cut = hours.worked(end) - hours.worked(start) < end - start
            is_long = bool(hours.off_shift.intervals) and end - start > MAX_PIECES * hours.week
            for pause in hours.pauses(start, end) if is_cut and not is_long else ():
                pieces.append((op, start, pause.start))
                start = pause.end
            if start < end or not is_cut:
                pieces.append((op, start, end))
        table = np.array(pieces, np.int64).reshape(-1, 3)
        return self._bars(table[:, 0], table[:, 1] / TICKS_PER_UNIT, table[:, 2] / TICKS_PER_UNIT)

    def in_row(self, row: int) -> Array:
        """Return a row's operations, in order."""
        first, stop = np.searchsorted(self.operations.row, (row, row + 1))
        return self.operations.op[first:stop]

    def nearest(self, row: int, time: float, within: float = np.inf) -> int | None:
        ops = self.in_row(row)
        distance = np.maximum(self.start[ops] - time, time - self.end[ops])
        if not len(ops) or distance.min() > within:
            return None
        # Of those within reach, the thinnest is the hardest to hit.
        close = ops[distance <= max(distance.min(), within if within < np.inf else 0)]
        return int(close[np.argmin(self.end[close] - self.start[close])])

    def bar_label(self, op: int) -> str:
        if self.by_job:
            return self.instance.machines[self.schedule.machines[op]].name
        return self.instance.jobs[self.instance.job_of[op]].name

    def describe(self, op: int) -> str:
        schedule, instance, clock = self.schedule, self.instance, self.instance.clock
        machine = schedule.machines[op]
        duration = clock.format_duration(instance.operations[op].duration_on(machine) or 0)
        start, end = (clock.format_time(times[op]) for times in (schedule.starts, schedule.ends))
        lines = [
            f"{instance.label(op)} on {instance.machines[machine].name}",
            f"{start} to {end} ({duration})",
        ]
        if op in schedule.setups:
            lines.append(f"After a setup of {clock.format_duration(schedule.setups[op])}")
        if delay := schedule.tardiness(instance.job_of[op]):
            lines.append(f"The job is {clock.format_duration(delay)} late")
        marks = {"Critical": self.critical, "Pinned": self.pinned, "Moved": self.moved}
        return "\n".join([*lines, *(word for word, mask in marks.items() if mask[op])])
