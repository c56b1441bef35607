"""A schedule as arrays."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from solver.model.bulk.columns import Array, column
from solver.model.bulk.hours import Hours
from solver.model.bulk.shop import ShopArrays
from solver.model.parts import NOBODY
from solver.model.work import Work


class PlanArrays:
    """`order` is the machines' sequences one after the other, and `counts` has their lengths.

    The other arrays go by operation.
    """

    def __init__(
        self,
        shop: ShopArrays,
        sequences: Sequence[Sequence[int]],
        starts: Sequence[int],
        ends: Sequence[int],
        operators: Sequence[int] = (),
    ) -> None:
        self.shop, self.start, self.end = shop, column(starts), column(ends)
        self.operator = column(operators) if operators else np.full(len(starts), NOBODY)
        self.order = column(list(chain.from_iterable(sequences)))
        self.counts = column(list(map(len, sequences)))
        self.is_passenger = np.zeros(len(starts), bool)  # in a load, and not the first there

    def overrule(self, works: Mapping[int, Work], loads: Iterable[Sequence[int]]) -> None:
        """Give the operations that have a team, or share a load, the hours that they go by."""
        table, ops = self.shop.work_hours, list(works)
        every, rows = [*table.works, *works.values()], table.row[self.mode]
        rows[ops] = range(len(table.works), len(every))
        self.together = Hours.of([work.together for work in every]).at(rows)
        self.alone = Hours.of([work.alone for work in every]).at(rows)
        self.attended[ops], self.duration[ops] = zip(*(w[2:] for w in works.values()), strict=True)
        self.is_passenger[[op for load in loads for op in load[1:]]] = True
        self.setup[self.is_passenger] = 0

    @cached_property
    def machine(self) -> Array:
        machine = np.empty_like(self.order)
        machine[self.order] = np.repeat(np.arange(len(self.counts)), self.counts)
        return machine

    @cached_property
    def before(self) -> Array:
        """The operation that each follows on its machine, or -1. Outside work follows none."""
        before = np.empty_like(self.order)
        before[self.order] = np.roll(self.order, 1)
        before[self.order[(self.counts.cumsum() - self.counts)[self.counts > 0]]] = -1
        return np.where(self.shop.has_queue[self.machine], before, -1)

    @cached_property
    def mode(self) -> Array:
        """Rows of `shop.modes`. An operation is left out if its machine and person fit none."""
        modes = self.shop.modes
        rows = np.flatnonzero(modes.machine == self.machine[modes.op])
        return rows[modes.operator[rows] == self.operator[modes.op[rows]]]

    @cached_property
    def duration(self) -> Array:
        return self.shop.modes.duration[self.mode]

    @cached_property
    def attended(self) -> Array:
        """Each operation works so many ticks by the hours `together`, and the rest `alone`."""
        return self.shop.modes.attended[self.mode]

    @cached_property
    def setup(self) -> Array:
        return self.shop.setups.times(self.machine, self.before) * self.shop.has_queue[self.machine]

    @cached_property
    def hours(self) -> Hours:
        """The hours of each operation's machine, by which its setup goes."""
        return self.shop.hours.at(self.machine)

    @cached_property
    def together(self) -> Hours:
        return self.shop.work_hours.together.at(self.shop.work_hours.row[self.mode])

    @cached_property
    def alone(self) -> Hours:
        return self.shop.work_hours.alone.at(self.shop.work_hours.row[self.mode])

    @cached_property
    def freed(self) -> Array:
        """When each operation's person may leave."""
        return self.together.end(self.start, self.attended)

    @cached_property
    def worked_start(self) -> Array:
        return self.hours.worked(self.start)

    def by_machine(self, values: Array) -> list[int]:
        """Sum a value over each machine's operations. A load counts once."""
        totals = np.concatenate(([0], (values * ~self.is_passenger)[self.order].cumsum()))
        return np.diff(totals[self.counts.cumsum()], prepend=0).tolist()
