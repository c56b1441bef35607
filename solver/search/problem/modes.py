"""An instance's modes and resources, numbered as the kernels know them. Times are ticks."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from solver.kernels.arrays import MODE, NONE, USE, Array
from solver.model import NOBODY, Instance, Way, WorkingTime


class ModeTable:
    """People who can stand in for one another in everything form a pool, and share their modes.

    Outside work never queues, so each operation gets a machine of its own there.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, rows = instance, _rows(instance)
        pools = _pools_of_people(instance, rows)
        rows = rows[:, np.isin(rows[2], [NOBODY, *(pool[0] for pool in pools)])]
        shared = self._shared_hours(rows)
        is_possible = np.array([True, *(each.weekly_work > 0 for each in self.more_hours)])
        rows = np.vstack([rows, shared])[:, is_possible[shared[0] + 1]]
        rows = rows[:, np.lexsort((rows[3], rows[0]))]
        self.ops, machines, people = rows[:3]
        self.modes = modes = np.zeros(len(self.ops), MODE)
        modes["duration"], modes["attended"] = rows[3:5]
        modes["machine"] = self._number_machines(machines)
        self._number_units(pools)
        self._index_uses(people)
        for name, hours in zip(("together", "alone"), rows[5:], strict=True):
            modes[name] = np.where(hours == NONE, modes["machine"], len(self.machine_of) + hours)
        modes["is_plain"] = (modes["uses"] == modes["uses_stop"]) & (rows[5] == NONE)
        pairs = self.ops * len(self.machine_of) + modes["machine"]
        modes["is_quickest"][np.unique(pairs, return_index=True)[1]] = True

    @property
    def every_hours(self) -> list[WorkingTime]:
        """The rows of the calendars."""
        own = self.instance.working_times
        return [*(own[machine] for machine in self.machine_of.tolist()), *self.more_hours]

    def _tools(self, ops: Array) -> Array:
        tools = (NONE if each.tool is None else each.tool for each in self.instance.operations)
        return np.fromiter(tools, np.int64)[ops]

    def _shared_hours(self, rows: Array) -> Array:
        """Return each row's hours together and alone, in `more_hours`. NONE is its machine's."""
        instance, numbers = self.instance, dict[WorkingTime, int]()
        machines, people = _kinds(instance.working_times), _kinds(instance.operator_times)
        kinds = machines[rows[1]] * (len(people) + 1) + people[rows[2]] + 1
        kinds = kinds * (len(instance.tools) + 1) + self._tools(rows[0])
        _, samples, kind_of = np.unique(kinds, return_index=True, return_inverse=True)
        found = [
            NONE
            if hours == instance.working_times[way[0]]
            else numbers.setdefault(hours, len(numbers))
            for op, *way in rows[:, samples].T.tolist()
            for hours in instance.work(op, Way(*way))[:2]
        ]
        self.more_hours = list(numbers)
        return np.reshape(found, (-1, 2))[kind_of].T

    def _number_machines(self, machines: Array) -> Array:
        """`machine_of` has the instance's machine for each of the kernels'."""
        count, numbers = len(self.instance.machines), machines.copy()
        is_outside = np.array([each.is_unlimited for each in self.instance.machines])[machines]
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
        pairs, pair_of = np.unique(people * base + self._tools(self.ops) + 1, return_inverse=True)
        for person, tool in (divmod(pair, base) for pair in pairs.tolist()):
            first, pools = len(uses), (self._people.get(person), self._copies.get(tool - 1))
            uses += [(*pool, not is_tool) for is_tool, pool in enumerate(pools) if pool]
            spans.append((first, len(uses)))
        self.uses = np.array(uses, USE)
        self.modes["uses"], self.modes["uses_stop"] = np.array(spans)[pair_of].T


def _kinds(every_hours: Sequence[WorkingTime]) -> Array:
    """Number the distinct hours. The last entry is for NOBODY."""
    numbers: dict[WorkingTime, int] = {}
    return np.array([*(numbers.setdefault(hours, len(numbers)) for hours in every_hours), NONE])


def _rows(instance: Instance) -> Array:
    """Return the operation, machine, person, duration and attended time of each mode."""
    operations = instance.operations
    plain = _table([() if each.staffing else each.usable_options for each in operations], 2)
    staffed = _table([each.usable_ways if each.staffing else () for each in operations], 4)
    blank = np.zeros_like(plain[0])
    return np.hstack([np.vstack([plain[:2], blank + NOBODY, plain[2], blank]), staffed])


def _table(choices: list[Sequence[Sequence[int]]], width: int) -> Array:
    flat = np.fromiter(chain.from_iterable(chain.from_iterable(choices)), np.int64)
    ops = np.repeat(np.arange(len(choices)), np.fromiter(map(len, choices), np.int64))
    return np.vstack([ops, flat.reshape(-1, width).T])


def _pools_of_people(instance: Instance, rows: Array) -> list[list[int]]:
    rows, pools = rows[:, rows[2] != NOBODY], defaultdict(list)
    rows = rows[:, np.lexsort((rows[1], rows[0], rows[2]))]
    cuts = np.searchsorted(rows[2], range(len(instance.operators) + 1))
    for person, hours in enumerate(instance.operator_times):
        pools[hours, rows[[0, 1, 3, 4], cuts[person] : cuts[person + 1]].tobytes()].append(person)
    return list(pools.values())
