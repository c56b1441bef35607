"""Which of the kernels' modes can share a load, and the twins in which they do."""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Array
from solver.model import Instance, WorkingTime, to_ticks
from solver.search.problem.units import Need


class Tabled(NamedTuple):
    """The first three go by mode. `hours` are the rows of the calendars."""

    ops: Array
    modes: Array
    needs: list[Need]
    hours: list[WorkingTime]
    uses: Array


def with_twins(instance: Instance, table: Tabled) -> tuple[Array, Array]:
    """Return the operations and the modes, with a twin after each that can share a load."""
    modes, kinds = table.modes.copy(), dict[int, Hashable]()
    capacities = [to_ticks(machine.load_capacity) for machine in instance.machines]
    columns = table.ops.tolist(), modes["machine"].tolist(), modes["duration"].tolist()
    for row, (op, machine, duration) in enumerate(zip(*columns, strict=True)):
        if machine < len(capacities) and capacities[machine] and duration:
            modes["fill"][row] = fill = (
                to_ticks(instance.operations[op].load_size) / capacities[machine]
            )
            kinds |= {row: _kind(instance, table, row)} if fill <= 1 else {}
    counts = Counter(kinds.values())
    numbers = {kind: number for number, kind in enumerate(counts, 1) if counts[kind] > 1}
    modes["load_kind"][list(kinds)] = [numbers.get(kind, 0) for kind in kinds.values()]
    rows = np.flatnonzero(modes["load_kind"])
    twins = modes[rows]
    twins["is_joining"], twins["uses"] = True, [table.needs[row].tools for row in rows.tolist()]
    return np.insert(table.ops, rows + 1, table.ops[rows]), np.insert(modes, rows + 1, twins)


def _kind(instance: Instance, table: Tabled, row: int) -> Hashable:
    """Those of one kind have the same machine, family, people and hours.

    Nothing joins work that is running. Where work cannot pause, all of a load must fit in the
    same way as its longest operation does.
    """
    op, mode, need = int(table.ops[row]), table.modes[row], table.needs[row]
    operation, hours = instance.operations[op], table.hours[mode["together"]]
    people = table.uses[need.first : need.tools].tobytes(), need.seats
    kind = int(mode["machine"]), operation.family, people, hours, table.hours[mode["alone"]]
    if operation.can_pause or hours.always:
        return *kind, instance.origin(op).running
    return *kind, operation.pin, int(mode["attended"]) * (mode["attended"] < mode["duration"])
