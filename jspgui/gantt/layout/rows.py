"""What the rows of a chart stand for, and which of them each operation is in."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from jspgui.gantt.layout.bars import Array
from solver.model import Instance, Schedule

MAX_LANES = 6  # for one outside firm or one person, beyond which its bars overlap


class View(StrEnum):
    MACHINES = "By machine"
    JOBS = "By job"
    OPERATORS = "By operator"


class Rows(NamedTuple):
    """`owners` has each row's machine, job or operator. An operation with no row has -1.

    Where an operation may have several people, each of their `stints` is an operation, a row, a
    start and an end. The operation's own row is then that of its first person.
    """

    of_op: Array
    owners: list[int]
    stints: Array | None = None

    def only(self, rows: Array) -> "Rows":
        """Keep these rows, in this order."""
        renumbered = np.full(len(self.owners) + 1, -1)
        renumbered[rows] = np.arange(len(rows))
        stints = None if self.stints is None else self.stints.copy()
        if stints is not None:
            stints[1] = renumbered[stints[1]]
            stints = stints[:, stints[1] >= 0]
        return Rows(renumbered[self.of_op], [self.owners[row] for row in rows.tolist()], stints)


def rows_of(schedule: Schedule, view: View, wanted: Array | None = None) -> Rows:
    """With a mask of `wanted` operations, only the rows that have some of them are kept."""
    instance = schedule.instance
    if view is View.JOBS:
        rows = Rows(instance.arrays.job, list(range(len(instance.jobs))))
    elif view is View.OPERATORS and (schedule.teams or "crews" in instance.features):
        rows = _with_stints(schedule)
    elif view is View.OPERATORS:
        rows = Rows(np.array(schedule.operators, np.int64), list(range(len(instance.operators))))
    elif "outside work" in instance.features:
        rows = _by_work_centre(instance, _with_lanes(schedule))
    else:
        machines = list(range(len(instance.machines)))
        rows = _by_work_centre(instance, Rows(schedule.arrays.machine, machines))
    if wanted is None:
        return rows
    used = rows.of_op[wanted] if rows.stints is None else rows.stints[1, wanted[rows.stints[0]]]
    return rows.only(kept) if len(kept := np.unique(used[used >= 0])) else rows


def _by_work_centre(instance: Instance, rows: Rows) -> Rows:
    """A work centre goes where its first machine is."""
    firsts: dict[str | int, int] = {}
    centres = (instance.machines[machine].work_centre or machine for machine in rows.owners)
    ranks = [firsts.setdefault(centre, row) for row, centre in enumerate(centres)]
    return rows if ranks == sorted(ranks) else rows.only(np.argsort(ranks, kind="stable"))


def _with_lanes(schedule: Schedule) -> Rows:
    """Outside work that goes on at the same time gets rows of its own."""
    of_op, owners = np.zeros(len(schedule.starts), np.int64), list[int]()
    for machine, sequence in enumerate(schedule.sequences):
        ops, lanes = sorted(sequence, key=schedule.starts.__getitem__), [0] * len(sequence)
        if schedule.instance.machines[machine].is_unlimited:
            lanes = _lanes((schedule.starts[op], schedule.ends[op]) for op in ops)
        of_op[ops] = len(owners) + np.array(lanes, np.int64)
        owners += [machine] * (max(lanes, default=0) + 1)
    return Rows(of_op, owners)


def _with_stints(schedule: Schedule) -> Rows:
    """So do the machines that somebody tends at the same time."""
    of_op, owners, stints = np.full(len(schedule.starts), -1), list[int](), []
    for person, roster in enumerate(schedule.rosters):
        firsts = (op for op in roster if schedule.load_of(op)[0] == op)
        own = sorted((*s[1:], op) for op in firsts for s in schedule.stints(op) if s[0] == person)
        lanes = _lanes(each[:2] for each in own)
        for lane, (start, end, op) in zip(lanes, own, strict=True):
            stints.append((op, len(owners) + lane, start, end))
            if schedule.operators[op] == person and of_op[op] < 0:
                of_op[list(schedule.load_of(op))] = len(owners) + lane
        owners += [person] * (max(lanes, default=0) + 1)
    return Rows(of_op, owners, np.array(stints, np.int64).reshape(-1, 4).T)


def _lanes(spans: Iterable[tuple[int, int]]) -> list[int]:
    free, lanes = [0], []
    for start, end in spans:
        lane = next((n for n, time in enumerate(free) if time <= start), len(free))
        lanes.append(free.index(min(free)) if lane == MAX_LANES else lane)
        free[lanes[-1] : lanes[-1] + 1] = [end]
    return lanes
