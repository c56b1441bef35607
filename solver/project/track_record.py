"""What a project remembers of orders that it has forgotten. Dates are seconds from 1970."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solver.project.json_values import typed


class Actual(NamedTuple):
    """How long a step took, in working time, beside its routing's time. Both are seconds.

    In a shop with no unit, they and `ended` are that shop's bare numbers.
    """

    centre: str
    ended: float
    planned: float
    real: float


class Week(NamedTuple):
    """What became of the orders that were due in the week from a Monday."""

    monday: float
    on_time: int = 0
    late: int = 0
    seconds_late: float = 0
    by_first_due: int = 0  # those that also met the due date that they had at first
    still_open: int = 0

    @property
    def promised(self) -> int:
        return self.on_time + self.late + self.still_open


@dataclass(frozen=True)
class TrackRecord:
    actuals: tuple[Actual, ...] = ()
    weeks: tuple[Week, ...] = ()
    first_dues: Mapping[str, float] = field(default_factory=dict)  # of the orders in the book
    # For each work centre, the efficiency and the variation that the planner has turned down.
    declined: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def load_track_record(entry: dict[str, Any]) -> TrackRecord:
    def number(value: Any) -> Any:
        if not abs(typed(value, int, float)) < 1e15:
            raise ValueError(f"{value} is out of range")
        return value

    return TrackRecord(
        tuple(Actual(typed(centre, str), *map(number, rest)) for centre, *rest in entry["actuals"]),
        tuple(Week(*map(number, week)) for week in entry["weeks"]),
        {job: number(due) for job, due in entry["first_dues"].items()},
        {centre: (number(a), number(b)) for centre, (a, b) in entry["declined"].items()},
    )
