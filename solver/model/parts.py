"""What a shop and its work are made of. Times are ticks, and resources are known by index."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from solver.model.calendar import Calendar, Interval
from solver.model.time import Number

NOBODY = -1  # in the place of an operator
Details = tuple[tuple[str, str], ...]  # the planner's own columns: header and text


class Origin(NamedTuple):
    """The record of the planner's book that an operation came from. It plays no part in solving."""

    step: str  # the shop's own label
    position: int  # from 1, in the whole route, of which some steps may be done
    details: Details = ()
    running: bool = False  # then its pin is the floor's, and not the planner's


class Option(NamedTuple):
    """A machine that can do an operation, and how long it takes there."""

    machine: int
    duration: int


class Mode(NamedTuple):
    """One way to do an operation: a machine, and a person for the first `attended` ticks."""

    machine: int
    operator: int
    duration: int
    attended: int


def quickest(modes: Iterable[Mode]) -> tuple[Option, ...]:
    durations: dict[int, int] = {}
    for machine, _, duration, _ in modes:
        durations[machine] = min(duration, durations.get(machine, duration))
    return tuple(map(Option._make, durations.items()))


class Pin(NamedTuple):
    """The planner's decision on where and when an operation runs."""

    machine: int
    start: int


class Setup(NamedTuple):
    """The changeover between two families. With no machine it holds for all that list none."""

    machine: int | None
    from_family: str
    to_family: str
    duration: int


@dataclass(frozen=True, slots=True)
class Operation:
    """One step of a job. With no family it neither needs nor causes a setup.

    Where it may need a person, `staffing` lists all its modes, and `options` has the
    quickest on each machine. `Operation.staffed` sees to that.
    """

    options: tuple[Option, ...]
    family: str = ""
    pin: Pin | None = None
    origin: Origin | None = field(default=None, compare=False, repr=False)
    staffing: tuple[Mode, ...] = field(default=(), repr=False)
    tool: int | None = field(default=None, repr=False)
    wait: int = field(default=0, repr=False)  # by the clock, until the job goes on or is ready
    ready: int = field(default=0, repr=False)  # when the waits after finished work are over
    is_branch: bool = field(default=False, repr=False)  # then only links say what it follows
    pinned_operator: int = field(default=NOBODY, repr=False)  # who stays with its pin
    earliest_start: int = field(default=0, repr=False)  # of this step alone
    can_pause: bool = field(default=True, repr=False)  # or else it waits for an unbroken stretch

    @classmethod
    def staffed(cls, modes: Iterable[Mode], **fields: Any) -> "Operation":
        return cls((), **fields).with_modes(modes)

    def with_modes(self, modes: Iterable[Mode]) -> "Operation":
        modes = tuple(modes)
        is_staffed = any(mode.operator != NOBODY for mode in modes)
        return replace(self, options=quickest(modes), staffing=modes if is_staffed else ())

    @property
    def modes(self) -> tuple[Mode, ...]:
        return self.staffing or tuple([Mode(m, NOBODY, ticks, 0) for m, ticks in self.options])

    @property
    def usable_modes(self) -> tuple[Mode, ...]:
        """The modes that a pin leaves."""
        if self.pin is None:
            return self.modes
        there = (mode for mode in self.modes if mode.machine == self.pin.machine)
        return tuple(mode for mode in there if self.pinned_operator in (NOBODY, mode.operator))

    def modes_on(self, machine: int) -> list[Mode]:
        if self.staffing:
            return [mode for mode in self.staffing if mode.machine == machine]
        return [Mode(m, NOBODY, ticks, 0) for m, ticks in self.options if m == machine]

    def mode_with(self, machine: int, operator: int) -> Mode | None:
        if self.staffing:
            return next((mode for mode in self.staffing if mode[:2] == (machine, operator)), None)
        duration = self.duration_on(machine) if operator == NOBODY else None
        return None if duration is None else Mode(machine, NOBODY, duration, 0)

    @property
    def own_release(self) -> int:
        """When it may start, apart from its job's release and its links."""
        return max(self.ready, self.earliest_start)

    @property
    def is_simple(self) -> bool:
        """Does it need only a machine at work, and have no pin?"""
        return not (self.staffing or self.pin) and self.tool is None and self.can_pause

    @property
    def shortest(self) -> int:
        return min(option.duration for option in self.options)

    @property
    def usable_options(self) -> tuple[Option, ...]:
        """The options that a pin leaves."""
        if self.pin is None:
            return self.options
        return tuple(option for option in self.options if option.machine == self.pin.machine)

    def duration_on(self, machine: int) -> int | None:
        """Return the duration on a machine, or None if it cannot do this operation."""
        for option in self.options:
            if option.machine == machine:
                return option.duration
        return None


@dataclass(frozen=True, slots=True)
class Job:
    name: str
    operations: tuple[Operation, ...]
    release: int = 0
    due: int | None = None
    weight: Number = 1
    details: Details = field(default=(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Machine:
    """With no calendar a machine works round the clock. Downtime wins over overtime."""

    name: str
    work_centre: str = ""
    calendar: Calendar | None = None
    downtime: tuple[Interval, ...] = ()
    overtime: tuple[Interval, ...] = field(default=(), repr=False)
    is_unlimited: bool = field(default=False, repr=False)  # outside work: any number at once
    family: str = field(default="", repr=False)  # that it is set up for, by finished work
    variation: float | None = field(default=None, repr=False)  # where it is not the whole shop's


@dataclass(frozen=True, slots=True)
class Operator:
    """A person, whose hours go by the same rules as a machine's. `skills` are only for show."""

    name: str
    skills: tuple[str, ...] = ()
    calendar: Calendar | None = None
    downtime: tuple[Interval, ...] = ()
    overtime: tuple[Interval, ...] = ()


@dataclass(frozen=True, slots=True)
class Tool:
    """During its downtime, work with any of its copies pauses."""

    name: str
    copies: int = 1
    downtime: tuple[Interval, ...] = ()


class Link(NamedTuple):
    """Operation `after` starts no earlier than `before` ends, plus `wait` by the clock."""

    before: int
    after: int
    wait: int = 0
