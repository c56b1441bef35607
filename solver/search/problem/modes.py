"""An instance's modes and resources, numbered as the kernels know them. Times are ticks."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from operator import attrgetter

import numpy as np

from solver.kernels.arrays import MODE, NONE, USE, Array
from solver.model import NOBODY, Instance, Mode, WorkingTime


class ModeTable:
    """People who can stand in for one another in everything form a pool, and share their modes.

    Outside work never queues, so each operation gets a machine of its own there.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        rows = np.vstack([*instance.arrays.modes, *self._shared_hours(instance)])
        rows = rows[:, _is_usable(instance)]
        pools = _pools_of_people(instance, rows)
        rows = rows[:, np.isin(rows[2], [NOBODY, *(pool[0] for pool in pools)])]
        rows = rows[:, np.lexsort((rows[3], rows[0]))]
        self.ops, machines, people = rows[:3]
        self.modes = modes = np.zeros(len(self.ops), MODE)
        modes["duration"], modes["attended"] = rows[3:5]
        modes["machine"] = self._number_machines(machines)
        self._number_units(pools)
        self._index_uses(people)
        for name, hours in zip(("together", "alone"), rows[5:], strict=True):
            modes[name] = np.where(hours == NONE, modes["machine"], len(self.machine_of) + hours)
        modes["is_unbroken"] = np.isin(self.ops, _waiting_for_stretches(instance))
        is_alone = (modes["uses"] == modes["uses_stop"]) & (rows[5] == NONE)
        modes["is_plain"] = is_alone & (modes["is_unbroken"] == 0)
        pairs = self.ops * len(self.machine_of) + modes["machine"]
        modes["is_quickest"][np.unique(pairs, return_index=True)[1]] = True

    @property
    def every_hours(self) -> list[WorkingTime]:
        """The rows of the calendars."""
        own = self.instance.working_times
        return [*(own[machine] for machine in self.machine_of.tolist()), *self.more_hours]

    def _shared_hours(self, instance: Instance) -> Iterator[Array]:
        """Yield each mode's hours together and alone, in `more_hours`. NONE is its machine's."""
        table, machines = instance.arrays.work_hours, instance.arrays.modes.machine
        possible = [work for work in table.works if work.is_possible]
        self.more_hours = list(dict.fromkeys(hours for work in possible for hours in work[:2]))
        numbers = {hours: number for number, hours in enumerate(self.more_hours)}
        own = np.array([numbers.get(hours, NONE) for hours in instance.working_times])[machines]
        for part in map(attrgetter, ("together", "alone")):
            rows = np.array([numbers.get(part(work), NONE) for work in table.works])[table.row]
            yield np.where(rows == own, NONE, rows)

    def _number_machines(self, machines: Array) -> Array:
        """`machine_of` has the instance's machine for each of the kernels'."""
        count, numbers = len(self.instance.machines), machines.copy()
        is_outside = ~self.instance.arrays.has_queue[machines]
        pairs, own = np.unique((self.ops * count + machines)[is_outside], return_inverse=True)
        self.machine_of, numbers[is_outside] = np.append(range(count), pairs % count), count + own
        return numbers

    def _number_units(self, pools: list[list[int]]) -> None:
        """A tool with a copy for each of its operations is never short, and gets no units."""
        instance, first = self.instance, len(self.machine_of)
        self.person_of = np.array([*[NOBODY] * first, *chain.from_iterable(pools)], np.int64)
        self._people, self._copies = dict[int, tuple[int, int]](), dict[int, tuple[int, int]]()
        for pool in pools:
            self._people[pool[0]] = first, (first := first + len(pool))
        needs = Counter(operation.tool for operation in instance.operations)
        for index, tool in enumerate(instance.tools):
            if tool.copies < needs[index]:
                self._copies[index] = first, (first := first + tool.copies)
        self.person_of = np.append(self.person_of, np.full(first - len(self.person_of), NOBODY))

    def _index_uses(self, people: Array) -> None:
        """The person comes first."""
        base, uses, spans = len(self.instance.tools) + 1, list[tuple[int, int, bool]](), []
        needs = people * base + self.instance.arrays.tool[self.ops] + 1
        pairs, pair_of = np.unique(needs, return_inverse=True)
        for person, tool in (divmod(pair, base) for pair in pairs.tolist()):
            first, pools = len(uses), (self._people.get(person), self._copies.get(tool - 1))
            uses += [(*pool, not is_tool) for is_tool, pool in enumerate(pools) if pool]
            spans.append((first, len(uses)))
        self.uses = np.array(uses, USE)
        self.modes["uses"], self.modes["uses_stop"] = np.array(spans)[pair_of].T


def _is_usable(instance: Instance) -> Array:
    """Mark the modes that a pin leaves, and whose hours allow the work."""
    shop, modes = instance.arrays, instance.arrays.modes
    machine, person = np.full((2, len(shop.job)), NONE)
    machine[shop.pinned], person[shop.pinned] = shop.pin_machine, shop.pin_operator
    is_usable = np.array([work.is_possible for work in shop.work_hours.works])[shop.work_hours.row]
    for pinned, own in ((machine[modes.op], modes.machine), (person[modes.op], modes.operator)):
        is_usable &= (pinned == NONE) | (pinned == own)
    for row in np.flatnonzero(is_usable & np.isin(modes.op, shop.unbroken)).tolist():
        op, *mode = (int(column[row]) for column in modes)
        is_usable[row] = instance.is_usable(op, Mode(*mode))
    return is_usable


def _waiting_for_stretches(instance: Instance) -> Array:
    """A pinned step that cannot pause keeps only the modes that fit, and so need not look."""
    return np.setdiff1d(instance.arrays.unbroken, instance.arrays.pinned)


def _pools_of_people(instance: Instance, rows: Array) -> list[list[int]]:
    rows, pools = rows[:, rows[2] != NOBODY], defaultdict(list)
    rows = rows[:, np.lexsort((rows[1], rows[0], rows[2]))]
    cuts = np.searchsorted(rows[2], range(len(instance.operators) + 1))
    for person, hours in enumerate(instance.operator_times):
        pools[hours, rows[[0, 1, 3, 4], cuts[person] : cuts[person + 1]].tobytes()].append(person)
    return list(pools.values())
