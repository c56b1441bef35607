"""An instance as arrays."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain

import numpy as np

from solver.model.bulk.hours import NEVER, Array, Hours
from solver.model.calendar import WorkingTime
from solver.model.instance import Instance


def table(rows: Iterable[Iterable[int]], width: int) -> Array:
    """Return the columns of rows of whole numbers."""
    return np.fromiter(chain.from_iterable(rows), np.int64).reshape(-1, width).T.copy()


class ShopArrays:
    """`first`, `last`, `release` and `due` go by job, and `hours` by machine."""

    def __init__(self, instance: Instance) -> None:
        operations, jobs = instance.operations, instance.jobs
        self.now, self.machine_count = instance.now, len(instance.machines)
        self._working_times = instance.working_times + instance.operator_times
        self.hours = Hours.of(instance.working_times)
        lengths, self.release, self.due = table(
            ((len(j.operations), j.release, NEVER if j.due is None else j.due) for j in jobs), 3
        )
        self.last = lengths.cumsum() - 1
        self.first = self.last - lengths + 1
        self.job = np.repeat(np.arange(len(jobs)), lengths)
        options = [operation.options for operation in operations]
        self.option_count = np.fromiter(map(len, options), np.int64)
        self.option_machine, self.option_duration = table(chain.from_iterable(options), 2)
        self.pinned, self.pin_machine, self.pin_start = table(
            ((op, *each.pin) for op, each in enumerate(operations) if each.pin), 3
        )
        self._index_setups(instance)

    def _index_setups(self, instance: Instance) -> None:
        """Family 0 has no setups, and machine -1 stands for all machines."""
        names = dict.fromkeys(name for setup in instance.setups for name in setup[1:3])
        numbers = {name: number for number, name in enumerate(names, 1)}
        self._family_count = len(names) + 1
        self._family, self._first_family = (
            np.array([numbers.get(each.family, 0) for each in owners], np.int64)
            for owners in (instance.operations, instance.machines)
        )
        rows = (
            (-1 if machine is None else machine, numbers[before], numbers[after], duration)
            for machine, before, after, duration in instance.setups
        )
        machine, before, after, duration = table(rows, 4)
        keys = self._setup_key(machine, before, after)
        order = keys.argsort()
        self._setup_keys, self._setup_times = keys[order], duration[order]

    def _setup_key(self, machine: Array | int, before: Array, after: Array) -> Array:
        return (machine * self._family_count + before) * self._family_count + after

    def setup_time(self, machine: Array, before: Array, after: Array) -> Array:
        """`before` is -1 for a machine's first operation."""
        last = np.where(before < 0, self._first_family[machine], self._family[before])
        keys, families = self._setup_keys, (last, self._family[after])
        times = np.zeros(len(after), np.int64)
        for owner in (-1, machine) if len(keys) else ():
            wanted = self._setup_key(owner, *families)
            row = keys[:-1].searchsorted(wanted)
            times = np.where(keys[row] == wanted, self._setup_times[row], times)
        return times

    @cached_property
    def downtime(self) -> dict[WorkingTime, Array]:
        """The starts and the ends of the downtime, for each working time that has some."""
        return {h: table(h.downtime, 2) for h in set(self._working_times) if h.downtime}
