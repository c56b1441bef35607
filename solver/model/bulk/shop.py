"""An instance as arrays."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from solver.model.bulk.columns import Array, column, table
from solver.model.bulk.hours import NEVER, Hours
from solver.model.bulk.setups import SetupTable
from solver.model.calendar import WorkingTime
from solver.model.data import InstanceData
from solver.model.parts import NOBODY, Mode, Operation
from solver.model.work import Work

NO_TOOL = -1


class ModeArrays(NamedTuple):
    """Every operation's modes, one after the other."""

    op: Array
    machine: Array
    operator: Array
    duration: Array
    attended: Array


class ShopArrays:
    """`first`, `last`, `release` and `due` go by job, and `hours` and `has_queue` by machine.

    `job`, `tool` and `ready` go by operation. The links include those from step to step.
    `unbroken` lists the operations that cannot pause.
    """

    def __init__(self, instance: InstanceData) -> None:
        operations, jobs = instance.operations, instance.jobs
        self.now, self.machine_count = instance.now, len(instance.machines)
        self.operator_count = len(instance.operators)
        self._working_times = instance.working_times + instance.operator_times
        self.hours = Hours.of(instance.working_times)
        self.has_queue = np.array([not each.is_unlimited for each in instance.machines], bool)
        self.copies = column([tool.copies for tool in instance.tools])
        lengths, self.release, self.due = table(
            ((len(j.operations), j.release, NEVER if j.due is None else j.due) for j in jobs), 3
        )
        self.last = lengths.cumsum() - 1
        self.first = self.last - lengths + 1
        self.job = np.repeat(np.arange(len(jobs)), lengths)
        self.ready = np.maximum(
            self.release[self.job], column([op.own_release for op in operations])
        )
        self.tool = column([NO_TOOL if op.tool is None else op.tool for op in operations])
        self.unbroken = np.flatnonzero([not op.can_pause for op in operations])
        self.link_before, self.link_after, self.link_wait = _links(instance)
        pins = ((op, *o.pin, o.pinned_operator) for op, o in enumerate(operations) if o.pin)
        self.pinned, self.pin_machine, self.pin_start, self.pin_operator = table(pins, 4)
        self.modes, self.setups = _modes(operations), SetupTable(instance)
        self.kits = self.tool + 1  # a number for each set of tools
        if "several tools" in instance.features:
            self.kits = _kinds([each.tools for each in operations])[:-1]
        self.work_hours = WorkHours(instance, self.modes, self.kits)
        is_own = self.job[self.link_before] == self.job[self.link_after]
        self.is_overlap = is_own & np.isin(self.link_before, list(instance.senders))

    @cached_property
    def downtime(self) -> dict[WorkingTime, Array]:
        """The starts and the ends of the downtime, for each working time that has some."""
        return {h: table(h.downtime, 2) for h in set(self._working_times) if h.downtime}


class WorkHours:
    """The hours of `Instance.work`, tabled once for all modes whose resources have like hours."""

    def __init__(self, instance: InstanceData, modes: ModeArrays, kits: Array) -> None:
        machines, people = map(_kinds, (instance.working_times, instance.operator_times))
        if "several tools" not in instance.features:
            kits = _kinds(instance.tool_times)[kits - 1]
        keys = machines[modes.machine] * len(people) + people[modes.operator]
        keys *= kits.max(initial=0) + 1
        _, samples, self.row = np.unique(
            keys + kits[modes.op], return_index=True, return_inverse=True
        )
        rows = zip(*(each[samples].tolist() for each in modes), strict=True)
        self.works = works = [Work(*instance.work(op, Mode(*mode))) for op, *mode in rows]
        self.together = Hours.of([work.together for work in works])
        self.alone = Hours.of([work.alone for work in works])


def _kinds(times: Sequence[Hashable]) -> Array:
    """Number the distinct hours from 1. The 0 at the end is for NOBODY and NO_TOOL."""
    numbers = {hours: number for number, hours in enumerate(dict.fromkeys(times), 1)}
    return column([*map(numbers.__getitem__, times), 0])


def _links(instance: InstanceData) -> Array:
    after = np.flatnonzero(instance.follows_previous)
    wait = column([operation.wait for operation in instance.operations])
    return np.hstack(([after - 1, after, wait[after - 1]], table(instance.links, 3)))


def _modes(operations: Sequence[Operation]) -> ModeArrays:
    """This is `Operation.modes`, without making an object for each."""
    choices = [operation.staffing or operation.options for operation in operations]
    is_staffed = np.array([bool(operation.staffing) for operation in operations], bool)
    op = np.repeat(np.arange(len(choices)), column(list(map(len, choices))))
    staffed, plain = (
        chain.from_iterable(compress(choices, mask.tolist())) for mask in (is_staffed, ~is_staffed)
    )
    machine, operator, duration, attended = np.tile([[0], [NOBODY], [0], [0]], len(op))
    rows = is_staffed[op]
    machine[rows], operator[rows], duration[rows], attended[rows] = table(staffed, 4)
    machine[~rows], duration[~rows] = table(plain, 2)
    return ModeArrays(op, machine, operator, duration, attended * (operator != NOBODY))
