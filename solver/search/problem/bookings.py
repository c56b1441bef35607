"""What the pins take of each resource, so that other work can be built round them."""

from collections.abc import Callable

import numpy as np

from solver.kernels.arrays import NONE, Array, Rules, Shop, new_plan
from solver.kernels.construct.floor import BOOKING

Booking = tuple[int, int, int, int]  # start, end, operation and resource
Run = Callable[[int, int], tuple[int, int, int]]  # a mode's start, freeing and end, from a time on


class Bookings:
    """`plan` has the pins' modes and units, and `rows` their bookings.

    At one time, the pins with the fewest modes choose first. Frozen work keeps its order.
    """

    def __init__(self, shop: Shop, rules: Rules, usual_units: Array, run: Run) -> None:
        self.shop, self.usual_units, self.run = shop, usual_units, run
        self.plan, self._free = new_plan(shop), [0] * shop.resource_count
        ops, size = rules.pinned, len(shop.job_of)
        takes_time = shop.modes["duration"][shop.mode_start[ops]] > 0
        turns = ops[np.lexsort((np.diff(shop.mode_start)[ops], takes_time, rules.pin[ops]))]
        booked = [each for op in turns.tolist() for each in self._book(op, int(rules.pin[op]))]
        rows, rank = np.array(booked, BOOKING), np.full(size, size)
        rank[ops] = np.where(rules.follows[ops] >= 0, range(len(ops)), size)
        self.rows = rows[np.lexsort((rows["end"], rows["start"], rank[rows["op"]]))]

    def _book(self, op: int, pin: int) -> list[Booking]:
        modes = range(self.shop.mode_start[op], self.shop.mode_start[op + 1])
        _, _, self.plan.mode[op], bookings = min(self._offer(op, mode, pin) for mode in modes)
        for seat, (_, end, _, unit) in enumerate(bookings[1:], self.shop.seat_start[op]):
            self.plan.unit[seat], self._free[unit] = unit, max(end, self._free[unit])
        return bookings

    def _offer(self, op: int, index: int, pin: int) -> tuple[bool, bool, int, list[Booking]]:
        """The best mode keeps the pin and, after that, the usual units."""
        mode, (start, freed, end) = self.shop.modes[index], self.run(index, pin)
        is_late, is_unusual, bookings = start > pin, False, [(pin, end, op, int(mode["machine"]))]
        uses = self.shop.uses[mode["uses"] : mode["uses_stop"]].tolist()
        for seat, (first, stop, is_attended) in enumerate(uses, self.shop.seat_start[op]):
            usual = self.usual_units[seat]
            unit = min(range(first, stop), key=lambda each: (self._free[each] > pin, each != usual))
            is_late |= self._free[unit] > pin
            is_unusual |= usual not in (NONE, unit)
            bookings.append((pin, freed if is_attended else end, op, unit))
        return is_late, is_unusual, index, bookings
