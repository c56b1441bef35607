"""People and tools as the kernels' units, and what each way to staff an operation uses of them."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Array
from solver.model import NOBODY, WHOLE, Instance, Team
from solver.model.limits import MAX_TENDED

Use = tuple[int, int, bool]


class Need(NamedTuple):
    """Rows of `uses`: the people's, and from `tools` on the tools'. `seats` is the team by seat."""

    first: int
    tools: int
    stop: int
    seats: Team


class Units:
    """People who can stand in for one another in everything form a pool.

    Somebody who tends machines is several units, the *lanes*, and work takes its share of those.
    `is_exact` says whether the lanes can hold all that the shares allow.
    """

    def __init__(self, instance: Instance, rows: Array, is_usable: Array, first: int) -> None:
        """`rows` are the instance's modes, and `first` is the number of the first unit."""
        self.instance, self.is_exact = instance, True
        self.uses, self._needs = list[Use](), dict[Hashable, Need]()
        self.lanes, self.pool_of, people = dict[int, range](), dict[int, range](), [NOBODY] * first
        shares = _shares(instance, rows)
        for pool in _pools(instance, rows, is_usable, shares):
            count, start = self._lane_count(shares[pool[0]]), len(people)
            for person in pool:
                self.lanes[person] = range(len(people), len(people) + count)
                people += [person] * count
            self.pool_of |= dict.fromkeys(pool, range(start, len(people)))
        self._copies, needs = (
            dict[int, range](),
            Counter(t for o in instance.operations for t in o.tools),
        )
        for index, tool in enumerate(instance.tools):
            if tool.copies < needs[index]:  # or else it is never short, and gets no units
                self._copies[index] = range(len(people), len(people) + tool.copies)
                people += [NOBODY] * tool.copies
        self.person_of = np.array(people, np.int64)

    @property
    def leads(self) -> list[int]:
        """The first of each pool."""
        return [
            person for person, lanes in self.lanes.items() if lanes[0] == self.pool_of[person][0]
        ]

    def _lane_count(self, shares: set[int]) -> int:
        def waste(count: int) -> float:
            return max(-(-share * count // WHOLE) * WHOLE / count - share for share in shares)

        fewest = WHOLE // min(shares, default=WHOLE)
        if len(shares) < 2:
            return fewest
        count = min(range(fewest, MAX_TENDED + 1), key=lambda count: max(waste(count), WHOLE / 100))
        self.is_exact &= not waste(count)
        return count

    def lanes_for(self, person: int, share: int) -> int:
        """Return how many of a person's lanes a share takes."""
        return -(-share * len(self.lanes[person]) // WHOLE)

    def need(self, team: Team, share: int, tools: Sequence[int]) -> Need:
        """The people come first, in the order of their units."""
        pools = tuple(tuple(self.pool_of[person] for person in relay) for relay in team)
        if (key := (pools, share, tools)) not in self._needs:
            people = sorted(chain(*team), key=lambda person: self.pool_of[person][0])
            first, seats = len(self.uses), {}
            for person in people:
                seats[person] = len(self.uses) - first
                self.uses += self._uses_of(person, share)
            of_tools = len(self.uses)
            copies = (self._copies[tool] for tool in sorted(tools) if tool in self._copies)
            self.uses += ((each.start, each.stop, False) for each in copies)
            by_seat = tuple(tuple(map(seats.__getitem__, relay)) for relay in team)
            self._needs[key] = Need(first, of_tools, len(self.uses), by_seat)
        return self._needs[key]

    def _uses_of(self, person: int, share: int) -> list[Use]:
        pool, count = self.pool_of[person], self.lanes_for(person, share)
        if count == len(pool):
            return [(lane, lane + 1, True) for lane in pool]
        return [(pool.start, pool.stop, True)] * count


def _shares(instance: Instance, rows: Array) -> dict[int, set[int]]:
    """Return the shares of each person that some work may take."""
    shares = defaultdict[int, set[int]](set)
    if "crews" not in instance.features:
        return shares
    has_crews = np.array([bool(op.crews) for op in instance.operations])
    for person in np.unique(rows[2, ~has_crews[rows[0]]]).tolist():
        shares[person].add(WHOLE)
    with_crews = {(id(op.staffing), op.crews): op for op in instance.operations if op.crews}
    for operation in with_crews.values():
        for mode in (each for each in operation.staffing if not operation.crew_in(each)):
            shares[mode.operator].add(WHOLE)
    for crew in {crew for _, crews in with_crews for crew in crews}:
        for person in set(chain(*crew.places)):
            shares[person].add(crew.share)
    return shares


def _pools(
    instance: Instance, rows: Array, is_usable: Array, shares: dict[int, set[int]]
) -> list[list[int]]:
    """Work that takes several lanes needs those of one person, who therefore is in no pool."""
    crews = {crew for op in instance.operations for crew in op.crews}
    places = {place for crew in crews for place in crew.places}
    apart = {p for c in crews if c.places[1:] and c.share < WHOLE for p in chain(*c.places)}
    rows = np.vstack([rows[:5], is_usable])
    rows = rows[:, (rows[2] != NOBODY) & (is_usable | bool(crews or instance.hands_over))]
    rows, pools = rows[:, np.lexsort((rows[1], rows[0], rows[2]))], defaultdict(list)
    cuts = np.searchsorted(rows[2], range(len(instance.operators) + 1))
    for person, hours in enumerate(instance.operator_times):
        modes = rows[[0, 1, 3, 4, 5], cuts[person] : cuts[person + 1]].tobytes()
        own = person if len(shares[person]) > 1 or person in apart else NOBODY
        pools[hours, modes, own, *(person in place for place in places)].append(person)
    return list(pools.values())
