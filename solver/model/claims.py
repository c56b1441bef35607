"""What an operation takes of people and tools. Both are resources with a capacity."""

from bisect import insort
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from solver.model.data import InstanceData
from solver.model.parts import WHOLE, Mode


class Claim(NamedTuple):
    """Resources are the people, and then the tools. A person or a copy is WHOLE."""

    resource: int
    amount: int
    is_person: bool  # who may leave once the attended part is done


def claims_of(
    instance: InstanceData, op: int, mode: Mode, mates: Sequence[int] = ()
) -> list[Claim]:
    """A load needs its people once, and the tools of all its operations."""
    operations, people = [instance.operations[each] for each in (op, *mates)], instance.operators
    crews = (each.crew_in(mode) for each in operations)
    share = max(crew.share if crew else WHOLE for crew in crews)
    claims = [Claim(person, share, True) for relay in mode.team for person in relay]
    if tools := [tool for each in operations for tool in each.tools]:
        claims += (Claim(len(people) + t, n * WHOLE, False) for t, n in Counter(tools).items())
    return claims


def capacities(instance: InstanceData) -> list[int]:
    return [WHOLE] * len(instance.operators) + [WHOLE * tool.copies for tool in instance.tools]


def name_of(instance: InstanceData, resource: int) -> str:
    count = len(instance.operators)
    return (
        instance.tools[resource - count] if resource >= count else instance.operators[resource]
    ).name


class Holders:
    """The operations that hold a resource last, as far as they can keep later work waiting."""

    def __init__(self, capacity: int) -> None:
        self._room, self._held = capacity, list[tuple[int, int, int]]()  # end, operation, amount

    def awaited(self, amount: int) -> list[tuple[int, int, int]]:
        """Return those that have to end before so much is free, in the order of their ends."""
        count, lacking = 0, amount - self._room
        while lacking > 0 and count < len(self._held):
            count, lacking = count + 1, lacking - self._held[count][2]
        return self._held[:count]

    def free_from(self, amount: int) -> int:
        awaited = self.awaited(amount)
        return awaited[-1][0] if awaited else 0

    def add(self, op: int, amount: int, end: int) -> None:
        insort(self._held, (end, op, amount))
        self._room -= amount
        while self._room + self._held[0][2] <= 0:
            self._room += self._held.pop(0)[2]
