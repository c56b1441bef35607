"""Building a plan one operation at a time, each behind all that its resources have so far."""

from collections.abc import Iterable
from heapq import heapreplace
from typing import NamedTuple

from solver.model.instance import Instance
from solver.model.parts import NOBODY, Mode
from solver.model.schedule import Schedule

Timed = tuple[int, int, Mode]  # an Offer as a plain tuple, which is quicker to make


class Offer(NamedTuple):
    end: int
    start: int
    mode: Mode


class Placer:
    def __init__(self, instance: Instance) -> None:
        self.instance, size = instance, len(instance.operations)
        self.starts, self.ends, self.operators = [0] * size, [0] * size, [NOBODY] * size
        self.sequences: list[list[int]] = [[] for _ in instance.machines]
        # Each machine's last operation and when it is free. Outside work is always free.
        self._machines: list[tuple[int | None, int]] = [(None, 0)] * len(instance.machines)
        self._people = [0] * (len(instance.operators) + 1)  # when each is free, and last NOBODY
        self._copies = [[0] * tool.copies for tool in instance.tools]  # likewise, as heaps

    def offers(self, op: int, modes: Iterable[Mode], arrival: int, now: int) -> list[Offer]:
        """Time each of these modes that is possible. Nothing, setups included, is before `now`."""
        return list(map(Offer._make, self._timed(op, modes, arrival, now)))

    def _timed(self, op: int, modes: Iterable[Mode], arrival: int, now: int) -> list[Timed]:
        """Work starts at the first working instant at which all that it needs is free."""
        instance, timed = self.instance, []
        if (tool := instance.operations[op].tool) is not None:
            arrival = max(arrival, self.tool_free(tool))
        for mode in modes:
            work = instance.work(op, mode)
            if work.is_possible:
                last, free = self._machines[mode.machine]
                set_up = instance.setup_end(mode.machine, last, op, free if free > now else now)
                start = work.together.next_start(max(arrival, set_up, self._people[mode.operator]))
                timed.append((work.end(start), start, mode))
        return timed

    def person_free(self, operator: int) -> int:
        return self._people[operator]

    def tool_free(self, tool: int | None) -> int:
        return 0 if tool is None else self._copies[tool][0]

    def earliest(self, op: int, modes: Iterable[Mode]) -> Offer | None:
        """Return the mode that ends first, of those that keep the operation's pin if any do."""
        instance, arrival = self.instance, self.instance.arrival(op, self.ends)
        if pin := instance.operations[op].pin:
            offers = self.offers(op, modes, max(arrival, pin.start), 0)
            return min(offers, key=lambda offer: (offer.start, offer), default=None)
        timed = self._timed(op, modes, arrival, instance.now)
        return Offer._make(min(timed)) if timed else None

    def place(self, op: int, offer: Offer) -> None:
        end, start, mode = offer
        self.starts[op], self.ends[op], self.operators[op] = start, end, mode.operator
        self.sequences[mode.machine].append(op)
        if not self.instance.machines[mode.machine].is_unlimited:
            self._machines[mode.machine] = op, end
        if mode.operator != NOBODY:
            self._people[mode.operator] = self.instance.work(op, mode).freed(start)
        if (tool := self.instance.operations[op].tool) is not None:
            heapreplace(self._copies[tool], end)

    def schedule(self) -> Schedule:
        operators = tuple(self.operators) if "operators" in self.instance.features else ()
        sequences = tuple(map(tuple, self.sequences))
        return Schedule(self.instance, sequences, tuple(self.starts), tuple(self.ends), operators)
