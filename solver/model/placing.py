"""Building a plan one operation at a time, each behind all that its resources have so far."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from solver.model import overlap
from solver.model.claims import Claim, Holders, capacities, claims_of
from solver.model.instance import Instance
from solver.model.parts import NOBODY, WHOLE, Mode, Team
from solver.model.schedule import Schedule
from solver.model.teams import at_work, manned

Timed = tuple[int, int, Mode]  # an Offer as a plain tuple, which is quicker to make


class Offer(NamedTuple):
    end: int
    start: int
    mode: Mode


class Placer:
    """An operation's `mates` go into one load with it. A mode that has no team yet gets one."""

    def __init__(self, instance: Instance, held_starts: Mapping[int, int] | None = None) -> None:
        """With `held_starts`, the plan is just in time, and those operations start no sooner."""
        self._held_starts = held_starts
        self.instance, size = instance, len(instance.operations)
        self.starts, self.ends, self.operators = [0] * size, [0] * size, [NOBODY] * size
        self.sent, self._teams = dict.fromkeys(instance.senders, 0), dict[int, Team]()
        self.sequences: list[list[int]] = [[] for _ in instance.machines]
        # Each machine's last operation and when it is free. Outside work is always free.
        self._machines: list[tuple[int | None, int]] = [(None, 0)] * len(instance.machines)
        self._holders = list(map(Holders, capacities(instance)))

    def offers(
        self, op: int, modes: Iterable[Mode], arrival: int, now: int, mates: Sequence[int] = ()
    ) -> list[Offer]:
        """Time each of these modes that is possible. Nothing, setups included, is before `now`."""
        teamed = (each for mode in modes for each in self._manned(op, mode, arrival))
        return [
            Offer(*each) for mode in teamed if (each := self._time(op, mode, arrival, now, mates))
        ]

    def _manned(self, op: int, mode: Mode, time: int) -> Iterable[Mode]:
        return manned(self.instance, op, mode, lambda person: max(time, self.person_free(person)))

    def _time(
        self, op: int, mode: Mode, arrival: int, now: int, mates: Sequence[int]
    ) -> Timed | None:
        instance = self.instance
        if not (work := instance.work(op, mode, mates)).is_possible:
            return None
        ready = max([arrival, *map(self.free_from, claims_of(instance, op, mode, mates))])
        start = work.next_start(self._set_up(op, mode.machine, ready, now))
        return work.end(start), start, mode

    def _set_up(self, op: int, machine: int, ready: int, now: int) -> int:
        """Return the first time from `ready` on at which the machine is set up."""
        last, free = self._machines[machine]
        set_up = self.instance.setup_end(machine, last, op, free if free > now else now)
        return ready if ready > set_up else set_up  # `max` is slow

    def _ready(self, op: int, mode: Mode) -> int:
        ready = overlap.ready(self.instance, op, mode, self.ends, self.sent)
        return max(ready, self._held_starts.get(op, 0)) if self._held_starts else ready

    def free_from(self, claim: Claim) -> int:
        return self._holders[claim.resource].free_from(claim.amount)

    def person_free(self, operator: int) -> int:
        return 0 if operator == NOBODY else self._holders[operator].free_from(WHOLE)

    def tool_free(self, tool: int | None) -> int:
        people = len(self.instance.operators)
        return 0 if tool is None else self._holders[people + tool].free_from(WHOLE)

    def earliest(self, op: int, modes: Iterable[Mode]) -> Offer | None:
        """Return the mode that ends first, of those that keep the operation's pin if any do."""
        load = [op]
        teamed = (each for m in modes for each in self._manned(op, m, self._opening(load, m)))
        return self.earliest_of(load, teamed)

    def earliest_of(self, load: Sequence[int], modes: Iterable[Mode]) -> Offer | None:
        """The same for a load, and for modes that have their teams."""
        instance, (op, *mates) = self.instance, load
        pins = [instance.operations[each].pin for each in load]
        now = 0 if all(pins) else instance.now
        timed = [t for m in modes if (t := self._time(op, m, self._opening(load, m), now, mates))]
        if any(pins):
            timed.sort(key=lambda t: (t[1], not instance.is_usable(op, t[2]), t))
        return Offer(*(timed[0] if any(pins) else min(timed))) if timed else None

    def _opening(self, load: Sequence[int], mode: Mode) -> int:
        pins = (self.instance.operations[op].pin for op in load)
        return max([*(self._ready(op, mode) for op in load), *(pin.start for pin in pins if pin)])

    def place(self, op: int, offer: Offer, mates: Sequence[int] = ()) -> None:
        instance, (end, start, mode) = self.instance, offer
        mode = at_work(instance, op, mode, start, mates)
        for each in (op, *mates):
            self._book(each, mode.machine, start, end)
            self.operators[each] = mode.operator
            self._teams |= {each: mode.team} if mode.has_team else {}
            if each in self.sent:
                self.sent[each] = overlap.sent_at(instance, each, mode, start, end)
        freed = instance.work(op, mode, mates).freed(start) if mode.team else start
        for resource, amount, is_person in claims_of(instance, op, mode, mates):
            self._holders[resource].add(op, amount, freed if is_person else end)

    def place_simple(self, op: int, machine: int, duration: int) -> None:
        """Do `place` and `earliest` in half the time, for an operation that `is_simple`."""
        instance, hours = self.instance, self.instance.working_times[machine]
        if self.sent or self._held_starts:
            ready = self._ready(op, Mode(machine, NOBODY, duration, 0))
        else:
            ready = instance.arrival(op, self.ends)
        start = hours.next_start(self._set_up(op, machine, ready, instance.now))
        self._book(op, machine, start, hours.end(start, duration))

    def _book(self, op: int, machine: int, start: int, end: int) -> None:
        self.starts[op], self.ends[op] = start, end
        self.sequences[machine].append(op)
        if not self.instance.machines[machine].is_unlimited:
            self._machines[machine] = op, end

    def schedule(self) -> Schedule:
        operators = tuple(self.operators) if "operators" in self.instance.features else ()
        sequences, times = tuple(map(tuple, self.sequences)), (tuple(self.starts), tuple(self.ends))
        is_held, teams = self._held_starts is not None, tuple(sorted(self._teams.items()))
        return Schedule(self.instance, sequences, *times, operators, is_held, teams)
