"""Who can do an operation together, who can take over from whom, and who then works when."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from solver.model.calendar import Calendar, WorkingTime
from solver.model.data import InstanceData
from solver.model.parts import NOBODY, Mode, Operation, Team
from solver.model.work import Work

MAX_TEAMS = 12  # that are tried for one mode, with hand-overs and again without
MAX_PICKS = 2_000  # of people, in looking for those

Places = list[Sequence[int]]
Shifts = tuple[Calendar, ...]


class Stint(NamedTuple):
    """One person's stretch at an operation. It may have pauses in which nobody else takes over."""

    operator: int
    start: int
    end: int


def manned(
    instance: InstanceData,
    op: int,
    mode: Mode,
    rank: Callable[[int], Any] | None = None,
    kind: Callable[[int], Hashable] | None = None,
) -> Iterator[Mode]:
    """Yield a mode with each of some teams whose hours allow the work.

    People of a lower `rank` come first. Of those who are of one `kind`, only the first is tried.
    """
    operation, modes = instance.operations[op], [mode]
    if needs_team(instance, operation) and mode.operator != NOBODY and not mode.has_team:
        modes = list(map(mode.with_team, _Picker(instance, operation, mode, rank, kind).teams()))
    return (each for each in modes if instance.work(op, each).is_possible)


def all_manned(instance: InstanceData, op: int, modes: Iterable[Mode]) -> Iterator[Mode]:
    return (each for mode in modes for each in manned(instance, op, mode))


def needs_team(instance: InstanceData, operation: Operation) -> bool:
    """May it have other people than the operator of its mode?"""
    return bool(operation.crews or (operation.staffing and "hand-overs" in instance.features))


def can_do(instance: InstanceData, op: int, mode: Mode) -> bool:
    return any(instance.is_usable(op, each) for each in manned(instance, op, mode))


def places_of(operation: Operation, mode: Mode) -> Places:
    """Return who can fill each place of a mode."""
    crew = operation.crew_in(mode)
    return [operation.peers_in(mode), *(crew.places[1:] if crew else ())]


class _Picker:
    def __init__(
        self,
        instance: InstanceData,
        operation: Operation,
        mode: Mode,
        rank: Callable[[int], Any] | None,
        kind: Callable[[int], Hashable] | None,
    ) -> None:
        def turn(person: int) -> tuple[Any, bool, int]:
            """Each operator has other first choices, so that nobody is in every team."""
            return rank(person) if rank else 0, person < mode.operator, person

        self.instance, self.lead, self.picks = instance, mode.operator, 0
        self.hours, self.kind = instance.working_times[mode.machine], kind or self._kind
        self.places: Places = [sorted(p, key=turn) for p in places_of(operation, mode)]

    def _kind(self, person: int) -> Hashable:
        return self.instance.operator_times[person], *(person in each for each in self.places)

    def teams(self) -> list[Team]:
        crews = list(islice(self._filled((self.lead,), self.places[1:], True), MAX_TEAMS))
        teams: list[Team] = [tuple((person,) for person in crew) for crew in crews]
        relieved_by = defaultdict[Shifts, list[tuple[int, ...]]](list)
        for crew in crews if "hand-overs" in self.instance.features else ():
            for place, person in self._on_shifts(crew)[:1]:
                for shifts in self._reliefs(person, self.places[place]):
                    relieved_by[shifts].append(crew)
        for shifts, own in relieved_by.items():
            teams += islice((t for crew in own for t in self._relieved(crew, shifts)), MAX_TEAMS)
        return teams

    def _on_shifts(self, crew: tuple[int, ...]) -> list[tuple[int, int]]:
        """Return the places and people who go home. The others need no relief."""
        return [each for each in enumerate(crew) if self.instance.operators[each[1]].calendar]

    def _filled(
        self, taken: tuple[int, ...], places: Places, must_meet: bool = False
    ) -> Iterator[tuple[int, ...]]:
        """Yield those who are `taken` with one more person for each place."""
        if not places:
            yield taken
            return
        seen, free = set(), [person for person in places[0] if person not in taken]
        for index, person in enumerate(free):
            if (kind := self.kind(person)) in seen or self.picks > MAX_PICKS:
                continue
            seen.add(kind)
            self.picks, more = self.picks + 1, (*taken, person)
            if not must_meet or self._weekly([(each,) for each in more]):
                # Like places are filled in order, or each crew would come in all its orders.
                rest = [free[index + 1 :] if each == places[0] else each for each in places[1:]]
                yield from self._filled(more, rest, must_meet)

    def _weekly(self, team: Sequence[tuple[int, ...]]) -> float:
        """Return the share of a usual week in which the machine and a team all work."""
        hours: WorkingTime = self.instance.with_team(self.hours, tuple(team))
        return hours.weekly_work / hours.week

    def _reliefs(self, first: int, able: Sequence[int]) -> Iterator[Shifts]:
        """Yield the shifts that take over: each by itself, and then all that add much."""
        samples = {self.instance.operators[each].calendar: each for each in able}
        relay, shifts = [first], list[Calendar]()
        for calendar, person in samples.items():
            if calendar and self._weekly([(first, person)]) > self._weekly([(first,)]):
                yield (calendar,)
                gain = self._weekly([(*relay, person)]) - self._weekly([tuple(relay)])
                if 2 * gain > self._weekly([(person,)]):
                    relay, shifts = [*relay, person], [*shifts, calendar]
        yield from [tuple(shifts)] * (len(shifts) > 1)

    def _relieved(self, crew: tuple[int, ...], shifts: Shifts) -> Iterator[Team]:
        """Each place gets somebody of each of these shifts, where there is such a person."""
        people, wanted = self.instance.operators, list[tuple[int, list[int]]]()
        for place, person in self._on_shifts(crew):
            for shift in (each for each in shifts if each != people[person].calendar):
                others = [
                    p for p in self.places[place] if people[p].calendar == shift and p not in crew
                ]
                wanted += [(place, others)] * bool(others)
        for filled in self._filled(crew, [others for _, others in wanted]) if wanted else ():
            pairs = list(zip(wanted, filled[len(crew) :], strict=True))
            yield tuple(
                (person, *(relief for (at, _), relief in pairs if at == place))
                for place, person in enumerate(crew)
            )


def stints_of(instance: InstanceData, work: Work, relay: Sequence[int], start: int) -> list[Stint]:
    """Each person stays until they stop working. Then the first of the others takes over."""
    hours, freed = instance.operator_times, work.freed(start)
    stints = [Stint(relay[0], start, start)]
    for time, stop in work.together.stretches(start, freed) if len(relay) > 1 else ():
        while time < stop:
            there = (p for p in (stints[-1].operator, *relay) if hours[p].next_start(time) == time)
            person = next(there)
            if person != stints[-1].operator:
                stints.append(Stint(person, time, time))
            time = hours[person].stretches(time, stop)[0].end
            stints[-1] = stints[-1]._replace(end=time)
    return [each for each in stints if each.end > each.start] or [Stint(relay[0], start, freed)]


def at_work(
    instance: InstanceData, op: int, mode: Mode, start: int, mates: Sequence[int] = ()
) -> Mode:
    """Return a mode with only those of its team who get a turn, in the order of their turns."""
    if all(len(relay) == 1 for relay in mode.team):
        return mode
    work, pinned = instance.work(op, mode, mates), instance.operations[op].pinned_operator

    def working(relay: tuple[int, ...]) -> tuple[int, ...]:
        people = [each.operator for each in stints_of(instance, work, relay, start)]
        there = (p for p in relay if instance.operator_times[p].next_start(start) == start)
        people = people if work.attended else list(islice(there, 1))
        return tuple(dict.fromkeys([pinned] * (pinned == relay[0]) + people)) or relay

    return mode.with_team(tuple(map(working, mode.team)))
