"""The shop and its work. All times are ticks, and machines are referred to by index."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from solver.model.calendar import Calendar, Interval, WorkingTime
from solver.model.errors import InputError, refuse
from solver.model.time import DECIMALS, MAX_UNITS, Clock, Number, to_ticks

MAX_OPERATIONS = 250_000
MAX_MACHINES = 5_000
MAX_WEIGHT = 10**9


class Option(NamedTuple):
    """A machine that can do an operation, and how long it takes there."""

    machine: int
    duration: int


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
    """One step of a job. With no family it neither needs nor causes a setup."""

    options: tuple[Option, ...]
    family: str = ""
    pin: Pin | None = None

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


@dataclass(frozen=True, slots=True)
class Machine:
    """With no calendar a machine works round the clock."""

    name: str
    work_centre: str = ""
    calendar: Calendar | None = None
    downtime: tuple[Interval, ...] = ()


@dataclass(frozen=True)
class Instance:
    """A scheduling problem. Operations are numbered from 0, job by job and step by step."""

    name: str
    machines: tuple[Machine, ...]
    jobs: tuple[Job, ...]
    setups: tuple[Setup, ...] = ()
    clock: Clock = field(default_factory=Clock)
    now: int = 0

    def __post_init__(self) -> None:
        check_size(len(self.operations), len(self.machines))
        refuse([*_machine_faults(self), *_job_faults(self), *_setup_faults(self)])
        refuse(_time_faults(self))

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.jobs)} jobs, {len(self.machines)} machines>"

    @cached_property
    def operations(self) -> tuple[Operation, ...]:
        return tuple(operation for job in self.jobs for operation in job.operations)

    @cached_property
    def job_of(self) -> tuple[int, ...]:
        """Each operation's job."""
        return tuple(index for index, job in enumerate(self.jobs) for _ in job.operations)

    @cached_property
    def _job_starts(self) -> tuple[int, ...]:
        return (0, *accumulate(len(job.operations) for job in self.jobs))

    def route(self, job: int) -> range:
        """Return the numbers of a job's operations."""
        return range(self._job_starts[job], self._job_starts[job + 1])

    def step_of(self, op: int) -> int:
        """Return an operation's place in its job, from 1."""
        return op - self._job_starts[self.job_of[op]] + 1

    def label(self, op: int) -> str:
        return f"{self.jobs[self.job_of[op]].name} step {self.step_of(op)}"

    @cached_property
    def total_time(self) -> int:
        """The sum of every operation's shortest option."""
        return sum(operation.shortest for operation in self.operations)

    @cached_property
    def working_times(self) -> tuple[WorkingTime, ...]:
        """Each machine's working time. Machines with the same hours share one."""
        hours = [(machine.calendar, machine.downtime) for machine in self.machines]
        shared = {key: WorkingTime(self.clock, *key) for key in set(hours)}
        return tuple(shared[key] for key in hours)

    @cached_property
    def _setup_table(self) -> dict[tuple[int | None, str, str], int]:
        return {setup[:3]: setup.duration for setup in self.setups}

    def setup_time(self, machine: int, before: int, after: int) -> int:
        """Return the setup that `machine` needs between two consecutive operations."""
        if not self.setups:
            return 0
        families = self.operations[before].family, self.operations[after].family
        own = self._setup_table.get((machine, *families))
        return self._setup_table.get((None, *families), 0) if own is None else own

    @cached_property
    def features(self) -> tuple[str, ...]:
        """What the instance uses beyond the classic problem, in the planner's words."""
        used = {
            "alternative machines": any(len(op.options) > 1 for op in self.operations),
            "release times": any(job.release for job in self.jobs),
            "due dates": any(job.due is not None for job in self.jobs),
            "weights": any(job.weight != 1 for job in self.jobs),
            "setups": bool(self.setups),
            "shifts": any(machine.calendar for machine in self.machines),
            "downtime": any(machine.downtime for machine in self.machines),
            "pins": any(op.pin for op in self.operations),
            "now": self.now > 0,
        }
        return tuple(name for name, is_used in used.items() if is_used)


def check_size(operations: int, machines: int) -> None:
    """Refuse a size past the limits. Readers call this before they build anything."""
    for count, limit, things in (
        (operations, MAX_OPERATIONS, "operations"),
        (machines, MAX_MACHINES, "machines"),
    ):
        if count > limit:
            raise InputError(
                f"{count:,} {things} are more than the limit of {limit:,}. Split the plan."
            )


def _name_faults(kind: str, names: list[str]) -> Iterator[str]:
    for name, count in Counter(names).items():
        if not name.strip():
            yield f"A {kind} has no name. Give it one."
        elif count > 1:
            yield f"{count} {kind}s are named {name!r}. Give each its own name."


def _machine_faults(instance: Instance) -> Iterator[str]:
    yield from _name_faults("machine", [machine.name for machine in instance.machines])
    calendars = {machine.calendar for machine in instance.machines if machine.calendar}
    yield from _name_faults("calendar", [calendar.name for calendar in calendars])
    if calendars and instance.clock.start is None:
        yield "Shifts need a plan start, to know which day it is. Set the plan's start and unit."
    for machine in instance.machines:
        if any(end <= start for start, end in machine.downtime):
            yield f"A downtime of {machine.name} does not end after it starts. Correct its times."


def _job_faults(instance: Instance) -> Iterator[str]:
    yield from _name_faults("job", [job.name for job in instance.jobs])
    for job in instance.jobs:
        if not job.operations:
            yield f"Job {job.name} has no operations. Add one, or remove the job."
        if job.release < 0:
            yield f"Job {job.name} is released before the plan starts. Use 0 or later."
        if not 0 <= job.weight <= MAX_WEIGHT or round(job.weight, DECIMALS) != job.weight:
            yield (
                f"Job {job.name} has the weight {job.weight}. "
                f"Use 0 to {MAX_WEIGHT:,}, with at most {DECIMALS} decimals."
            )
    for op, operation in enumerate(instance.operations):
        if fault := _operation_fault(operation, len(instance.machines)):
            yield f"{instance.label(op)} {fault}"


def _operation_fault(operation: Operation, machine_count: int) -> str:
    options = operation.options
    if not options:
        return "has no machine. Give it one."
    for machine, duration in options:
        if not 0 <= machine < machine_count:
            return "uses a machine that the shop does not have. Add the machine."
        if duration < 0:
            return "has a negative duration. Use 0 or more."
    if len(options) > 1 and len({option.machine for option in options}) < len(options):
        return "lists a machine twice. Keep one of the two."
    if operation.pin and operation.duration_on(operation.pin.machine) is None:
        return "is pinned to a machine that cannot do it. Unpin it first."
    if operation.pin and operation.pin.start < 0:
        return "is pinned before the plan starts. Unpin it first."
    return ""


def _setup_faults(instance: Instance) -> Iterator[str]:
    seen = set()
    for setup in instance.setups:
        name = f"The setup from {setup.from_family!r} to {setup.to_family!r}"
        if not (setup.from_family and setup.to_family):
            yield f"{name} lacks a family. Name both."
        if setup.duration < 0:
            yield f"{name} has a negative duration. Use 0 or more."
        if setup.machine is not None and not 0 <= setup.machine < len(instance.machines):
            yield f"{name} is for a machine that the shop does not have. Add the machine."
        if setup[:3] in seen:
            yield f"{name} is listed twice. Keep one of the two."
        seen.add(setup[:3])


def _time_faults(instance: Instance) -> Iterator[str]:
    if instance.now < 0:
        yield '"Now" is before the plan starts. Use 0 or later.'
    if horizon(instance) > to_ticks(MAX_UNITS):
        yield f"The plan could span more than the limit of {MAX_UNITS:,} units. Use a larger unit."


def horizon(instance: Instance) -> int:
    """Return a time that no left-justified schedule can pass."""
    moments = [instance.now]
    moments += [max(job.release, abs(job.due or 0)) for job in instance.jobs]
    moments += [op.pin.start for op in instance.operations if op.pin]
    moments += [end for machine in instance.machines for _, end in machine.downtime]
    count = len(instance.operations)
    work = sum(option.duration for op in instance.operations for option in op.options)
    work += count * max((setup.duration for setup in instance.setups), default=0)
    with_waits = [
        (work // hours.weekly_work + 2 * count) * hours.week
        for hours in set(instance.working_times)
        if hours.off_shift.intervals
    ]
    return max(moments) + max([work, *with_waits])
