"""A schedule as arrays, and the verifier's rules applied to all its operations at once."""

from array import array
from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from solver.model.bulk.hours import NEVER, Array, Hours
from solver.model.bulk.shop import ShopArrays


def _whole(numbers: Sequence[int]) -> Array:
    """Unlike NumPy, `array` refuses a fraction rather than rounding it."""
    return np.asarray(array("q", numbers))


class PlanArrays:
    """`order` is the machines' sequences one after the other. The other arrays go by operation."""

    def __init__(
        self,
        shop: ShopArrays,
        sequences: Sequence[Sequence[int]],
        starts: Sequence[int],
        ends: Sequence[int],
    ) -> None:
        self.shop, self.start, self.end = shop, _whole(starts), _whole(ends)
        self.order = _whole(list(chain.from_iterable(sequences)))
        self._counts = _whole(list(map(len, sequences)))

    @cached_property
    def machine(self) -> Array:
        machine = np.empty_like(self.order)
        machine[self.order] = np.repeat(np.arange(len(self._counts)), self._counts)
        return machine

    @cached_property
    def before(self) -> Array:
        """The operation that each follows on its machine, or -1."""
        before = np.empty_like(self.order)
        before[self.order] = np.roll(self.order, 1)
        before[self.order[(self._counts.cumsum() - self._counts)[self._counts > 0]]] = -1
        return before

    @cached_property
    def duration(self) -> Array:
        """An operation on a machine that cannot do it is left out."""
        shop = self.shop
        return shop.option_duration[shop.option_machine == self.machine.repeat(shop.option_count)]

    @cached_property
    def setup(self) -> Array:
        return self.shop.setup_time(self.machine, self.before, np.arange(len(self.before)))

    @cached_property
    def arrival(self) -> Array:
        """When each operation's job is ready for it."""
        arrival = np.roll(self.end, 1)
        arrival[self.shop.first] = self.shop.release
        return arrival

    @cached_property
    def hours(self) -> Hours:
        return self.shop.hours.at(self.machine)

    @cached_property
    def attended(self) -> Array:
        """Each operation works so many ticks by the hours `together`, and the rest `alone`."""
        return np.zeros_like(self.start)

    @cached_property
    def freed(self) -> Array:
        """When each operation's person may leave."""
        return self.start

    @cached_property
    def together(self) -> Hours:
        return self.hours

    @cached_property
    def alone(self) -> Hours:
        return self.hours

    @cached_property
    def worked_start(self) -> Array:
        return self.hours.worked(self.start)

    @cached_property
    def worked_free(self) -> Array:
        """The working time behind each operation's machine when its previous one ends."""
        return (self.worked_start + self.duration)[self.before] * (self.before >= 0)

    @property
    def worked_now(self) -> Array:
        shop = self.shop
        return shop.hours.worked(np.full(shop.machine_count, shop.now))[self.machine]

    def end_of(self, worked: Array, length: Array) -> Array:
        """Return when work of some length is done that begins with `worked` ticks behind it."""
        last_tick = length > 0
        return self.hours.time_of(worked + length - last_tick) + last_tick

    def by_machine(self, values: Array) -> list[int]:
        """Sum a value over each machine's operations."""
        totals = np.concatenate(([0], values[self.order].cumsum()))
        return np.diff(totals[self._counts.cumsum()], prepend=0).tolist()

    def keeps_the_rules(self) -> bool:
        """Say whether `verify` would find nothing. Each test relies on those before it."""
        return (
            self._covers_the_shop()
            and len(self.duration) == len(self.start)
            and self._keeps_its_hours()
            and self._keeps_its_order()
            and self._keeps_pins_and_now()
        )

    def _covers_the_shop(self) -> bool:
        size = len(self.shop.job)
        return (
            len(self._counts) == self.shop.machine_count
            and len(self.start) == len(self.end) == len(self.order) == size
            and bool(((self.order >= 0) & (self.order < size)).all())
            and bool(np.bincount(self.order, minlength=size).all())
        )

    def _keeps_its_hours(self) -> bool:
        return (
            bool(((self.start >= 0) & (self.start < NEVER)).all())
            and np.array_equal(self.hours.time_of(self.worked_start), self.start)
            and np.array_equal(self.end_of(self.worked_start, self.duration), self.end)
        )

    def _keeps_its_order(self) -> bool:
        has_machine = self.worked_start >= self.worked_free + self.setup
        return bool((has_machine & (self.start >= self.arrival)).all())

    def _keeps_pins_and_now(self) -> bool:
        shop = self.shop
        is_right = self.worked_start >= self.worked_now + self.setup
        is_right[shop.pinned] = (self.machine[shop.pinned] == shop.pin_machine) & (
            self.start[shop.pinned] == shop.pin_start
        )
        return bool(is_right.all())
