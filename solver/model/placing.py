"""Building a plan one operation at a time, each behind all that its resources have so far."""

from collections.abc import Iterable
from heapq import heapreplace
from typing import NamedTuple

from solver.model.instance import Instance
from solver.model.parts import NOBODY, Way
from solver.model.schedule import Schedule


class Offer(NamedTuple):
    end: int
    start: int
    way: Way


class Placer:
    def __init__(self, instance: Instance) -> None:
        self.instance, size = instance, len(instance.operations)
        self.starts, self.ends, self.operators = [0] * size, [0] * size, [NOBODY] * size
        self.sequences: list[list[int]] = [[] for _ in instance.machines]
        self._people = [0] * len(instance.operators)  # when each is free
        self._copies = [[0] * tool.copies for tool in instance.tools]  # likewise, as heaps

    def offers(self, op: int, ways: Iterable[Way], arrival: int, now: int) -> list[Offer]:
        """Time each of these ways that is possible. Nothing, setups included, is before `now`."""
        instance, tool, offers = self.instance, self.instance.operations[op].tool, []
        arrival = max(arrival, self.tool_free(tool))
        for way in ways:
            if (work := instance.work(op, way)).is_possible:
                person = self.person_free(way.operator)
                start = work.next_start(max(arrival, person, self._set_up(op, way.machine, now)))
                offers.append(Offer(work.end(start), start, way))
        return offers

    def person_free(self, operator: int) -> int:
        return 0 if operator == NOBODY else self._people[operator]

    def tool_free(self, tool: int | None) -> int:
        return 0 if tool is None else self._copies[tool][0]

    def _set_up(self, op: int, machine: int, now: int) -> int:
        instance = self.instance
        if instance.machines[machine].is_unlimited:
            return now
        last = self.sequences[machine][-1] if self.sequences[machine] else None
        free = now if last is None else max(now, self.ends[last])
        return instance.working_times[machine].end(free, instance.setup_time(machine, last, op))

    def earliest(self, op: int, ways: Iterable[Way]) -> Offer | None:
        """Return the way that ends first, of those that keep the operation's pin if any do."""
        instance, pin = self.instance, self.instance.operations[op].pin
        arrival = max(instance.arrival(op, self.ends), pin.start if pin else 0)
        offers = self.offers(op, ways, arrival, 0 if pin else instance.now)
        return min(offers, key=lambda offer: (offer.start if pin else 0, offer), default=None)

    def place(self, op: int, offer: Offer) -> None:
        end, start, way = offer
        self.starts[op], self.ends[op], self.operators[op] = start, end, way.operator
        self.sequences[way.machine].append(op)
        if way.operator != NOBODY:
            self._people[way.operator] = self.instance.work(op, way).freed(start)
        if (tool := self.instance.operations[op].tool) is not None:
            heapreplace(self._copies[tool], end)

    def schedule(self) -> Schedule:
        operators = tuple(self.operators) if "operators" in self.instance.features else ()
        sequences = tuple(map(tuple, self.sequences))
        return Schedule(self.instance, sequences, tuple(self.starts), tuple(self.ends), operators)
