"""Which operations have moved from one plan to another.

NumPy is imported on use, so that a program that only reads files need not wait for it.
"""

from datetime import datetime, time
from typing import TYPE_CHECKING

from solver.analysis.matching import match_machines, match_operations
from solver.model import Instance, Schedule

if TYPE_CHECKING:
    from solver.model.bulk.columns import Array


def reordered_operations(before: Schedule, after: Schedule) -> frozenset[int]:
    """Return the operations of `after` that have another machine, or another one before them.

    Work that only one of the two plans has is left aside.
    """
    ops, olds = shared_operations(before.instance, after.instance)
    has_queue = after.instance.arrays.has_queue
    is_moved = _has_other_machine(before, after, ops, olds) | (
        _predecessors(after, ops) != _predecessors(before, olds)
    )
    return frozenset(ops[is_moved & has_queue[after.arrays.machine[ops]]].tolist())


def moved_operations(before: Schedule, after: Schedule) -> frozenset[int]:
    """Return the operations of `after` that are new, or have another machine or start."""
    import numpy as np

    ops, olds = shared_operations(before.instance, after.instance)
    is_moved = np.ones(len(after.starts), bool)
    is_moved[ops] = _has_other_machine(before, after, ops, olds) | (
        after.arrays.start[ops] != before.arrays.start[olds]
    )
    return frozenset(np.flatnonzero(is_moved).tolist())


def delayed_operations(before: Schedule, after: Schedule) -> frozenset[int]:
    """Return the operations of `after` that end on a later day. A plan with no dates has none."""
    clock = after.instance.clock
    if clock.start is None or before.instance.clock != clock:
        return frozenset()
    ops, olds = shared_operations(before.instance, after.instance)
    day, midnight = (
        86_400 * clock.ticks_per_second,
        clock.ticks(datetime.combine(clock.start, time())),
    )
    ends = after.arrays.end[ops], before.arrays.end[olds]
    new, old = ((each - midnight - 1) // day for each in ends)
    return frozenset(ops[new > old].tolist())


def shared_operations(old: Instance, new: Instance) -> "tuple[Array, Array]":
    """Return the operations that both have, by their new numbers and by their old ones."""
    import numpy as np

    if old is new:  # as after each report of a solve
        return (ops := np.arange(len(new.operations))), ops
    matched = match_operations(old, new)
    return np.fromiter(matched, np.int64), np.fromiter(matched.values(), np.int64)


def _has_other_machine(before: Schedule, after: Schedule, ops: "Array", olds: "Array") -> "Array":
    import numpy as np

    machines = match_machines(before.instance, after.instance)
    renumbered = np.full(len(before.instance.machines), -1)
    renumbered[list(machines)] = list(machines.values())
    return after.arrays.machine[ops] != renumbered[before.arrays.machine[olds]]


def _predecessors(plan: Schedule, ops: "Array") -> "Array":
    """Return for each of `ops` the index in `ops` of the one before it on its machine, or -1."""
    import numpy as np

    index, before = np.full(len(plan.starts), -1), np.full(len(ops), -1)
    index[ops] = np.arange(len(ops))
    order = plan.arrays.order[index[plan.arrays.order] >= 0]
    follows = np.diff(plan.arrays.machine[order]) == 0
    before[index[order[1:][follows]]] = index[order[:-1][follows]]
    return before
