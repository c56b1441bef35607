"""How an operation advances where it needs more than its machine, or cannot pause."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from solver.model.calendar import WorkingTime
from solver.model.limits import check_size

Combining = Callable[[WorkingTime, WorkingTime], WorkingTime]


class Work(NamedTuple):
    """Its first `attended` ticks go by the hours `together` with its operator."""

    together: WorkingTime
    alone: WorkingTime
    attended: int
    duration: int

    @property
    def is_possible(self) -> bool:
        """Do the machine and the person have any hours of the week in common?"""
        return self.together.weekly_work > 0

    def next_start(self, time: int) -> int:
        return self.together.next_start(time)

    def freed(self, start: int) -> int:
        """Return when the operator may leave."""
        return self.together.end(start, self.attended)

    def end(self, start: int) -> int:
        together, alone, attended, duration = self
        return alone.end(together.end(start, attended) if attended else start, duration - attended)

    def first(self, ticks: int) -> "Work":
        """Return the work's first so many ticks."""
        return Work(self.together, self.alone, min(self.attended, ticks), ticks)

    def is_unbroken(self, start: int) -> bool:
        return self.end(start) - start == self.duration

    def left(self, start: int, time: int) -> int:
        """Return the working ticks that are still to go at some time."""
        freed = self.freed(start)
        done = self.together.worked(min(time, freed)) - self.together.worked(start)
        return self.duration - done - max(0, self.alone.worked(time) - self.alone.worked(freed))

    def latest_start(self, end: int, freed: int) -> int:
        """Return the last start from which the work is done by `end`, and its operator `freed`."""
        if rest := self.duration - self.attended:
            end = self.alone.latest_start(end, rest)
            if end <= freed and self.together is self.alone and not self.attended:
                return end  # which is a working instant already
        return self.together.latest_start(min(end, freed), self.attended)


class UnbrokenWork(Work):
    """Work that cannot pause. It starts only where its hours hold all of it."""

    __slots__ = ()

    @property
    def is_possible(self) -> bool:
        """Does it fit into a usual week? Then it can start after any time."""
        return _fits_every_week(self)

    def next_start(self, time: int, limit: float = math.inf) -> int:
        """No later start ends sooner, so none can be unbroken before this end less the duration."""
        start = self.together.next_start(time)
        while start < limit and not self.is_unbroken(start):
            start = self.together.next_start(self.end(start) - self.duration)
        return start

    def latest_start(self, end: int, freed: int) -> int:
        start = Work.latest_start(self, end, freed)
        while start > 0 and not self.is_unbroken(start):
            start = Work.latest_start(self, start + self.duration, start + self.attended)
        return start


@lru_cache(maxsize=4096)
def _fits_every_week(work: UnbrokenWork) -> bool:
    hours = work.together, work.alone
    usual = max(max([each.steady, *(end for _, end in each.downtime[-1:])]) for each in hours)
    limit = usual + work.together.week + 1
    return work.together.weekly_work > 0 and work.next_start(usual, limit) < limit


class SharedTimes:
    """The hours that several resources make up between them, worked out once for each pair."""

    def __init__(self) -> None:
        self._made: dict[tuple[Combining, WorkingTime, WorkingTime], WorkingTime] = {}
        self._pauses = 0

    def __call__(self, one: WorkingTime, other: WorkingTime) -> WorkingTime:
        """Return the hours in which both work."""
        if other.always or one.always:
            return one if other.always else other
        return self._combined(WorkingTime.shared_with, one, other)

    def either(self, one: WorkingTime, other: WorkingTime) -> WorkingTime:
        if other.always or one.always:
            return other if other.always else one
        return self._combined(WorkingTime.joined_with, one, other)

    def _combined(self, how: Combining, one: WorkingTime, other: WorkingTime) -> WorkingTime:
        if one is other:
            return one
        if (how, one, other) not in self._made:
            self._made[how, one, other] = made = how(one, other)
            self._pauses += len(made.down.intervals) + len(made.off_shift.intervals)
            check_size(0, 0, periods=self._pauses)
        return self._made[how, one, other]
