"""What the pins take of each resource, so that other work can be built round them."""

from collections import defaultdict
from collections.abc import Callable
from itertools import chain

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
        self._booked = dict[int, list[Booking]]()
        self._loads = defaultdict[tuple[int, int], list[int]](list)  # by machine and start
        for op in turns.tolist():
            self._book(op, int(rules.pin[op]))
        booked = list(chain.from_iterable(self._booked.values()))
        rows, rank = np.array(booked, BOOKING), np.full(size, size)
        rank[ops] = np.where(rules.follows[ops] >= 0, range(len(ops)), size)
        self.rows = rows[np.lexsort((rows["end"], rows["start"], rank[rows["op"]]))]

    def _book(self, op: int, pin: int) -> None:
        modes = range(self.shop.mode_start[op], self.shop.mode_start[op + 1])
        _, _, self.plan.mode[op], bookings = min(self._offer(op, mode, pin) for mode in modes)
        self._booked[op], mode, load = bookings, self.shop.modes[self.plan.mode[op]], [op]
        for seat, booking in enumerate(bookings[1:], self.shop.seat_start[op]):
            self.plan.unit[seat] = booking[-1]
        if mode["load_kind"]:
            (load := self._loads[int(mode["machine"]), pin]).append(op)
            self._lengthen(load, pin)
        for _, end, _, unit in (booking for each in load for booking in self._booked[each][1:]):
            self._free[unit] = max(end, self._free[unit])

    def _lengthen(self, load: list[int], pin: int) -> None:
        """Hold the resources of a load for as long as its longest operation does."""
        _, freed, end = map(
            max, zip(*(self.run(self.plan.mode[op], pin) for op in load), strict=True)
        )
        for op in load:
            mode = self.shop.modes[self.plan.mode[op]]
            uses = self.shop.uses["is_attended"][mode["uses"] : mode["uses_stop"]]
            pairs = zip([False, *uses], self._booked[op], strict=True)
            self._booked[op] = [
                (pin, freed if is_person else end, op, b[3]) for is_person, b in pairs
            ]

    def _offer(self, op: int, index: int, pin: int) -> tuple[bool, bool, int, list[Booking]]:
        """The best mode keeps the pin and, after that, the usual units."""
        mode, (start, freed, end) = self.shop.modes[index], self.run(index, pin)
        is_late, is_unusual, bookings = start > pin, False, [(pin, end, op, int(mode["machine"]))]
        if (load := self._loads.get((int(mode["machine"]), pin))) or mode["is_joining"]:
            kind = load and self.shop.modes["load_kind"][self.plan.mode[load[0]]]
            is_late |= not (mode["is_joining"] and mode["load_kind"] == kind)
        uses = self.shop.uses[mode["uses"] : mode["uses_stop"]].tolist()
        for seat, (first, stop, is_attended) in enumerate(uses, self.shop.seat_start[op]):
            usual = self.usual_units[seat]
            free = sorted(set(range(first, stop)).difference(each[3] for each in bookings))
            unit = min(free, key=lambda each: (self._free[each] > pin, each != usual))
            is_late |= self._free[unit] > pin
            is_unusual |= usual not in (NONE, unit)
            bookings.append((pin, freed if is_attended else end, op, unit))
        return is_late, is_unusual, index, bookings
