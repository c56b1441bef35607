"""What the pins take of each resource, so that other work can be built round them."""

from weakref import WeakKeyDictionary

import numpy as np

from solver.kernels.arrays import NONE, Array, Plan, new_plan
from solver.kernels.construct.floor import BOOKING
from solver.model import Work
from solver.search.problem.problem import Problem

Booking = tuple[int, int, int, int]  # start, end, operation and resource


_known: WeakKeyDictionary[Problem, tuple[Plan, Array]] = WeakKeyDictionary()


def bookings_of(problem: Problem) -> tuple[Plan, Array]:
    """Return the pins' modes and units, and their bookings."""
    if problem not in _known:
        _known[problem] = _booked(problem)
    return _known[problem]


def _booked(problem: Problem) -> tuple[Plan, Array]:
    """At one time, the pins with the fewest modes choose first. Frozen work keeps its order."""
    booker, rules = _Booker(problem), problem.rules
    ops, choices = rules.pinned, np.diff(problem.shop.mode_start)
    for op in ops[np.lexsort((choices[ops], problem.shortest[ops] > 0, rules.pin[ops]))].tolist():
        booker.book(op)
    bookings = np.array(booker.bookings, BOOKING)
    rank = np.full(problem.size, problem.size)
    rank[ops] = np.where(rules.follows[ops] >= 0, range(len(ops)), problem.size)
    return booker.plan, bookings[
        np.lexsort((bookings["end"], bookings["start"], rank[bookings["op"]]))
    ]


class _Booker:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.shop, self.plan = problem, problem.shop, new_plan(problem.shop)
        self.free = [0] * problem.shop.resource_count
        self.bookings: list[Booking] = []

    def book(self, op: int) -> None:
        modes = range(self.shop.mode_start[op], self.shop.mode_start[op + 1])
        _, self.plan.mode[op], bookings = min(self._offer(op, mode) for mode in modes)
        for seat, (_, end, _, unit) in enumerate(bookings[1:], self.shop.seat_start[op]):
            self.plan.unit[seat], self.free[unit] = unit, max(end, self.free[unit])
        self.bookings += bookings

    def _offer(self, op: int, index: int) -> tuple[tuple[bool, bool], int, list[Booking]]:
        """The best mode keeps the pin and, after that, the usual units."""
        problem, grain, pin = self.problem, self.problem.grain, int(self.problem.rules.pin[op])
        duration, attended, machine, together, alone, first, stop, *_ = self.shop.modes[
            index
        ].item()
        work = Work(
            problem.hours[together], problem.hours[alone], attended * grain, duration * grain
        )
        freed, end = work.freed(pin * grain) // grain, work.end(pin * grain) // grain
        is_late, is_unusual = work.next_start(pin * grain) > pin * grain, False
        bookings = [(pin, end, op, machine)]
        for seat, use in enumerate(self.shop.uses[first:stop].tolist(), self.shop.seat_start[op]):
            usual = problem.usual_units[seat]
            unit = min(range(*use[:2]), key=lambda each: (self.free[each] > pin, each != usual))
            is_late, is_unusual = (
                is_late or self.free[unit] > pin,
                is_unusual or usual not in (NONE, unit),
            )
            bookings.append((pin, freed if use[2] else end, op, unit))
        return (is_late, is_unusual), index, bookings
