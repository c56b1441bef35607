"""A project: the instance, the parameters and the named schedules that a planner saves."""

from dataclasses import dataclass, field

from solver.model import Instance, Number, Schedule
from solver.search import Params


@dataclass(frozen=True)
class NamedSchedule:
    """A run or a manual variant. It keeps the instance that it was made for, which may be old."""

    name: str
    schedule: Schedule
    objective: str = "makespan"
    lower_bound: Number | None = None  # proved for `objective` on the schedule's own instance


@dataclass(frozen=True)
class Project:
    instance: Instance
    params: Params = field(default_factory=Params)
    schedules: tuple[NamedSchedule, ...] = ()
    current: int | None = None  # the place in `schedules` of the one on screen
