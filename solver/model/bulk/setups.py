"""`Instance.setup_time` for many operations at once."""

import numpy as np

from solver.model.bulk.columns import Array, column, table
from solver.model.data import InstanceData


class SetupTable:
    """Family 0 has no setups, and machine -1 stands for all machines."""

    def __init__(self, instance: InstanceData) -> None:
        names = dict.fromkeys(name for setup in instance.setups for name in setup[1:3])
        numbers = {name: number for number, name in enumerate(names, 1)}
        self._family_count = len(names) + 1
        self._family = column([numbers.get(each.family, 0) for each in instance.operations])
        self._first_family = column([numbers.get(each.family, 0) for each in instance.machines])
        rows = (
            (-1 if machine is None else machine, numbers[before], numbers[after], duration)
            for machine, before, after, duration in instance.setups
        )
        machine, before, after, duration = table(rows, 4)
        keys = self._key(machine, before, after)
        order = keys.argsort()
        self._keys, self._times = keys[order], duration[order]

    def _key(self, machine: Array | int, before: Array, after: Array) -> Array:
        return (machine * self._family_count + before) * self._family_count + after

    def times(self, machine: Array, before: Array) -> Array:
        """Return each operation's setup. `before` is -1 for a machine's first operation."""
        last = np.where(before < 0, self._first_family[machine], self._family[before])
        keys, times = self._keys, np.zeros(len(before), np.int64)
        for owner in (-1, machine) if len(keys) else ():
            wanted = self._key(owner, last, self._family)
            row = keys[:-1].searchsorted(wanted)
            times = np.where(keys[row] == wanted, self._times[row], times)
        return times
