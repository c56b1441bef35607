"""What the rows of a chart stand for, and which of them each operation is in."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from jspgui.gantt.layout.bars import Array
from solver.model import Instance, Schedule

MAX_LANES = 6  # for one outside firm, beyond which its bars overlap


class View(StrEnum):
    MACHINES = "By machine"
    JOBS = "By job"
    OPERATORS = "By operator"


class Rows(NamedTuple):
    """`owners` has each row's machine, job or operator. An operation with no row has -1."""

    of_op: Array
    owners: list[int]

    def only(self, rows: Array) -> "Rows":
        """Keep these rows, in this order."""
        renumbered = np.full(len(self.owners) + 1, -1)
        renumbered[rows] = np.arange(len(rows))
        return Rows(renumbered[self.of_op], [self.owners[row] for row in rows.tolist()])


def rows_of(schedule: Schedule, view: View, wanted: Array | None = None) -> Rows:
    """With a mask of `wanted` operations, only the rows that have some of them are kept."""
    instance = schedule.instance
    if view is View.JOBS:
        rows = Rows(instance.arrays.job, list(range(len(instance.jobs))))
    elif view is View.OPERATORS:
        rows = Rows(np.array(schedule.operators, np.int64), list(range(len(instance.operators))))
    elif "outside work" in instance.features:
        rows = _by_work_centre(instance, _with_lanes(schedule))
    else:
        machines = list(range(len(instance.machines)))
        rows = _by_work_centre(instance, Rows(schedule.arrays.machine, machines))
    if wanted is None or not len(kept := np.unique(rows.of_op[wanted & (rows.of_op >= 0)])):
        return rows
    return rows.only(kept)


def _by_work_centre(instance: Instance, rows: Rows) -> Rows:
    """A work centre goes where its first machine is."""
    firsts: dict[str | int, int] = {}
    centres = (instance.machines[machine].work_centre or machine for machine in rows.owners)
    ranks = [firsts.setdefault(centre, row) for row, centre in enumerate(centres)]
    return rows if ranks == sorted(ranks) else rows.only(np.argsort(ranks, kind="stable"))


def _with_lanes(schedule: Schedule) -> Rows:
    """Outside work that goes on at the same time gets rows of its own."""
    of_op, owners = np.zeros(len(schedule.starts), np.int64), list[int]()
    for machine, ops in enumerate(schedule.sequences):
        free = [0]
        for op in sorted(ops, key=schedule.starts.__getitem__):
            lane = next((n for n, end in enumerate(free) if end <= schedule.starts[op]), len(free))
            if lane == MAX_LANES:
                lane = free.index(min(free))
            free[lane : lane + 1], of_op[op] = [schedule.ends[op]], len(owners) + lane
        owners += [machine] * len(free)
    return Rows(of_op, owners)
