"""Building a plan one operation at a time, each behind all that its resources have so far."""

from collections.abc import Iterable, Mapping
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
    def __init__(self, instance: Instance, held_starts: Mapping[int, int] | None = None) -> None:
        """With `held_starts`, the plan is just in time, and those operations start no sooner."""
        self._held_starts = held_starts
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
        instance, timed = self.instance, []
        if (tool := instance.operations[op].tool) is not None:
            arrival = max(arrival, self.tool_free(tool))
        for mode in modes:
            if (work := instance.work(op, mode)).is_possible:
                ready = max(arrival, self._people[mode.operator])
                start = work.next_start(self._set_up(op, mode.machine, ready, now))
                timed.append((work.end(start), start, mode))
        return timed

    def _set_up(self, op: int, machine: int, ready: int, now: int) -> int:
        """Return the first time from `ready` on at which the machine is set up."""
        last, free = self._machines[machine]
        set_up = self.instance.setup_end(machine, last, op, free if free > now else now)
        return ready if ready > set_up else set_up  # `max` is slow

    def _arrival(self, op: int) -> int:
        arrival = self.instance.arrival(op, self.ends)
        return max(arrival, self._held_starts.get(op, 0)) if self._held_starts else arrival

    def person_free(self, operator: int) -> int:
        return self._people[operator]

    def tool_free(self, tool: int | None) -> int:
        return 0 if tool is None else self._copies[tool][0]

    def earliest(self, op: int, modes: Iterable[Mode]) -> Offer | None:
        """Return the mode that ends first, of those that keep the operation's pin if any do."""
        instance, arrival = self.instance, self._arrival(op)
        if pin := instance.operations[op].pin:
            offers = self.offers(op, modes, max(arrival, pin.start), 0)
            ranked = ((o.start, not instance.is_usable(op, o.mode), o) for o in offers)
            return min(ranked)[-1] if offers else None
        timed = self._timed(op, modes, arrival, instance.now)
        return Offer._make(min(timed)) if timed else None

    def place(self, op: int, offer: Offer) -> None:
        end, start, mode = offer
        self._book(op, mode.machine, start, end)
        self.operators[op] = mode.operator
        if mode.operator != NOBODY:
            self._people[mode.operator] = self.instance.work(op, mode).freed(start)
        if (tool := self.instance.operations[op].tool) is not None:
            heapreplace(self._copies[tool], end)

    def place_simple(self, op: int, machine: int, duration: int) -> None:
        """Do `place` and `earliest` in half the time, for an operation that `is_simple`."""
        instance, hours = self.instance, self.instance.working_times[machine]
        start = hours.next_start(self._set_up(op, machine, self._arrival(op), instance.now))
        self._book(op, machine, start, hours.end(start, duration))

    def _book(self, op: int, machine: int, start: int, end: int) -> None:
        self.starts[op], self.ends[op] = start, end
        self.sequences[machine].append(op)
        if not self.instance.machines[machine].is_unlimited:
            self._machines[machine] = op, end

    def schedule(self) -> Schedule:
        operators = tuple(self.operators) if "operators" in self.instance.features else ()
        sequences, times = tuple(map(tuple, self.sequences)), (tuple(self.starts), tuple(self.ends))
        return Schedule(self.instance, sequences, *times, operators, self._held_starts is not None)
