"""Working time and setups as the tables that the kernels look up. Times are in grains."""

from collections.abc import Iterable, Sequence

import numpy as np

from solver.kernels.arrays import HOURS, PAUSE, SETUP, Array, Calendars, Setups
from solver.model import Instance
from solver.model.calendar import Pauses, WorkingTime

TABLED_PAUSES = 30_000  # between shifts, over all calendars
BUCKETS_PER_PAUSE, MOST_BUCKETS = 16, 2**18
DENSE_SETUPS = 2**19


def setup_tables(instance: Instance, grain: int, machine_count: int) -> Setups:
    """A machine's sentinel has the family that the machine is set up for.

    It also follows the machine's last operation. So it gets a twin of that family, into which no
    setup leads.
    """
    names = sorted({name for setup in instance.setups for name in setup[1:3]})
    numbers = {name: number for number, name in enumerate(names, 1)}
    firsts = sorted({machine.family for machine in instance.machines} & numbers.keys())
    twins = {name: number for number, name in enumerate(firsts, len(names) + 1)}
    count = len(names) + len(twins) + 1
    rows = sorted(
        (
            ((0 if machine is None else machine + 1) * count + last) * count + numbers[after],
            duration // grain,
        )
        for machine, before, after, duration in instance.setups
        for last in filter(None, (numbers[before], twins.get(before)))
    )
    family = [numbers.get(op.family, 0) for op in instance.operations]
    family += [twins.get(machine.family, 0) for machine in instance.machines]
    listed = np.array(rows, SETUP)
    dense = _dense(listed, len(instance.machines), count**2)
    family += [0] * (machine_count - len(instance.machines) + len(instance.jobs))
    return Setups(np.array(family), count, len(instance.machines), listed, dense)


def _dense(listed: Array, machines: int, pairs: int) -> Array:
    if (machines + 1) * pairs > DENSE_SETUPS:
        return np.zeros(0, np.int64)
    dense, shared = np.zeros((machines + 1, pairs), np.int64), listed[listed["key"] < pairs]
    dense[:, shared["key"]] = shared["duration"]
    dense.flat[listed["key"]] = listed["duration"]
    return dense.ravel()


def calendar_tables(every_hours: Sequence[WorkingTime], grain: int, horizon: int) -> Calendars:
    """`horizon` is a time that plans are unlikely to pass. It affects only the speed."""
    distinct = list(dict.fromkeys(every_hours))
    if all(hours.always for hours in distinct):
        rows = np.zeros(len(every_hours), HOURS)
        return Calendars(rows, np.zeros(0, PAUSE), np.zeros(0, np.uint32))
    if weekly := sum(len(hours.off_shift.intervals) for hours in distinct):
        week = max(hours.week for hours in distinct) // grain
        horizon = min(horizon, TABLED_PAUSES // weekly * week)
    tables = _Tables(grain, horizon, MOST_BUCKETS // len(distinct))
    row_of = {hours: tables.add(number, hours) for number, hours in enumerate(distinct)}
    return Calendars(
        np.array([row_of[hours] for hours in every_hours], HOURS),
        np.array(tables.pauses, PAUSE),
        np.concatenate(tables.index).astype(np.uint32),
    )


class _Tables:
    def __init__(self, grain: int, horizon: int, most_buckets: int) -> None:
        self.grain, self.horizon, self.most_buckets = grain, horizon, most_buckets
        self.pauses: list[tuple[int, ...]] = []
        self.index: list[Array] = []
        self.indexed = 0

    def add(self, number: int, hours: WorkingTime) -> tuple[int, ...]:
        """Add a calendar's pauses and their index, and return its row of `HOURS`."""
        end = self.horizon * self.grain
        off_shift, down = self._add(_rows(hours.off_shift)), self._add(_rows(hours.down))
        tabled = _rows(Pauses(hours.pauses(0, end)))
        first = self._add([(0, 0, 0), *tabled, (end, hours.worked(end), 0)])
        table = np.array(self.pauses[first:-1], PAUSE)
        bits = (self.horizon // min(BUCKETS_PER_PAUSE * len(table), self.most_buckets)).bit_length()
        edges = np.arange((self.horizon >> bits) + 2) << bits
        by_time, by_work = (self._index(table[key], first, edges) for key in ("start", "cut"))
        spans = hours.week, hours.weekly_work, hours.steady, end, hours.worked(end)
        limits = off_shift, down, first, by_time, by_work
        return number, *(span // self.grain for span in spans), *limits, bits

    def _add(self, rows: Iterable[tuple[int, ...]]) -> int:
        first, grain = len(self.pauses), self.grain
        self.pauses += [(start // grain, cut // grain, lost // grain) for start, cut, lost in rows]
        return first

    def _index(self, times: Array, first: int, edges: Array) -> int:
        self.index.append(first + np.searchsorted(times, edges, "right") - 1)
        self.indexed += len(edges)
        return self.indexed - len(edges)


def _rows(pauses: Pauses) -> Iterable[tuple[int, ...]]:
    return zip(pauses.starts, pauses.cuts, pauses.lost[1:], strict=True)
