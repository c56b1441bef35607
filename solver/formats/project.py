"""A project: the instance, the parameters and the named schedules that a planner saves."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from solver.model import Instance, Number, Schedule
from solver.search import Params, Result

# The sheets of the planner's workbook as text, by name, without their header rows.
Tables = Mapping[str, tuple[tuple[str, ...], ...]]


@dataclass(frozen=True)
class NamedSchedule:
    """A run or a manual variant. It keeps the instance that it was made for, which may be old."""

    name: str
    schedule: Schedule
    objective: str = "makespan"
    lower_bound: Number | None = None  # proved for `objective` on the schedule's own instance


@dataclass(frozen=True)
class Project:
    """`draft` is the tables as typed. With faults in it, `instance` is the last good one."""

    instance: Instance
    params: Params = field(default_factory=Params)
    schedules: tuple[NamedSchedule, ...] = ()
    current: int | None = None  # the place in `schedules` of the one on screen
    draft: Tables | None = None

    @property
    def shown(self) -> NamedSchedule | None:
        return None if self.current is None else self.schedules[self.current]

    def fresh_name(self, stem: str) -> str:
        """Return "Run 1", or "Run 2" if that is taken."""
        taken = {named.name for named in self.schedules}
        return next(name for n in count(1) if (name := f"{stem} {n}") not in taken)

    def with_schedule(self, named: NamedSchedule) -> "Project":
        """Add a schedule, and show it."""
        return replace(self, schedules=(*self.schedules, named), current=len(self.schedules))

    def with_run(self, result: Result, stem: str = "Run") -> "Project":
        name = self.fresh_name(stem)
        return self.with_schedule(
            NamedSchedule(name, result.schedule, result.objective, result.lower_bound)
        )
