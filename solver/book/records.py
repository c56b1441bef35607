"""What the planner knows, in their words. Records are known by name, never by position.

A field that could not be read holds an `Unread`, whatever its type says. Compiling reports it.
"""

from datetime import date, datetime
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from solver.model import Details

Amount = int | float | Fraction  # a count, or a time in the plan's unit
Moment = Amount | date | datetime  # a number counts from the plan start, and a date is a whole day
SETUP, UNLIMITED, NO_STEP = "setup", "unlimited", "none"


class Unread(NamedTuple):
    """A cell as it was typed, and what is wrong with it."""

    text: str
    message: str


class Status(StrEnum):
    OPEN = "open"
    RUNNING = "running"
    DONE = "done"
    HELD = "on hold"
    CANCELLED = "cancelled"


class Order(NamedTuple):
    """A job. With no operations of its own, it takes its product's routing.

    Once an update has `closed` it, it counts as finished. All else stays, in case it returns.
    """

    job: str = ""
    product: str = ""
    quantity: Amount | None = None
    release: Moment | None = None
    due: Moment | None = None
    weight: Amount | None = None
    status: Status | None = None
    details: Details = ()
    closed: Moment | None = None


class Step(NamedTuple):
    """A way to do a step of a job or of a product. Rows with one owner and step are alternatives.

    With a time and no machine, it is outside work. A row of a job with neither machine nor time
    only marks that step of the job's routing.

    A step that an update has `closed` is done if it has a `since`, and else cancelled.
    """

    owner: str = ""
    step: str = ""
    machine: str = ""
    duration: Amount | None = None
    setup_time: Amount | None = None
    run_time: Amount | None = None
    unit_time: Amount | None = None
    rate: Amount | None = None
    quantity: Amount | None = None  # where it is not the order's
    family: str = ""
    operator: str = ""  # a person, or a skill
    attended: Amount | str | None = None  # a time, or SETUP
    tool: str = ""
    wait: Amount | None = None
    follows: str = ""  # steps of its own job or NO_STEP, where it is not just the one before
    pinned_machine: str = ""
    pinned_operator: str = ""
    pinned_start: Moment | None = None
    status: Status | None = None
    actual_start: Moment | None = None
    actual_end: Moment | None = None
    quantity_done: Amount | None = None
    remaining: Amount | None = None
    details: Details = ()
    scrap: Amount | None = None
    since: Moment | None = None  # it is taken to be done or running, where no actual date says
    ran_on: str = ""  # the machine on which it is taken to have been done
    closed: Moment | None = None

    @property
    def times(self) -> tuple[Amount | None, ...]:
        return self.duration, self.setup_time, self.run_time, self.unit_time, self.rate

    @property
    def is_mark(self) -> bool:
        return not self.machine and self.times.count(None) == len(self.times)


class Resource(NamedTuple):
    """A machine, or `count` like ones, or with the count UNLIMITED an outside firm.

    Its steps take its `operator` and its `attended`, unless they have their own.
    """

    machine: str = ""
    work_centre: str = ""
    calendar: str = ""
    count: Amount | str | None = None  # type: ignore[assignment]
    details: Details = ()
    operator: str = ""
    attended: Amount | str | None = None
    set_up_for: str = ""  # a family, until finished work tells another


class Person(NamedTuple):
    operator: str = ""
    skills: str = ""  # with commas between them
    calendar: str = ""
    details: Details = ()


class ToolRow(NamedTuple):
    tool: str = ""
    count: Amount | None = None  # type: ignore[assignment]
    details: Details = ()


class LinkRow(NamedTuple):
    """With no steps named, the end of one job comes before the start of the other."""

    before: str = ""
    after: str = ""
    before_step: str = ""
    after_step: str = ""
    wait: Amount | None = None
    details: Details = ()


class Changeover(NamedTuple):
    """With no machine, it holds for all."""

    machine: str = ""
    before: str = ""
    after: str = ""
    duration: Amount | None = None


class ShiftRow(NamedTuple):
    """The same hours on some weekdays. Monday is 0, and times are minutes from midnight."""

    calendar: str = ""
    days: tuple[int, ...] | None = None
    start: int | None = None
    end: int | None = None


class Period(NamedTuple):
    """Downtime or overtime: with no machine, of the whole shop; with no end, for that whole day.

    `machine` may also name a work centre, an operator or a tool.
    """

    machine: str = ""
    start: Moment | None = None
    end: Moment | None = None
    details: Details = ()


class Settings(NamedTuple):
    start: datetime | None = None
    unit: str = ""
    now: Moment | None = None
    name: str = ""


Record = (
    Order | Step | Resource | Person | ToolRow | LinkRow | Changeover | ShiftRow | Period | Settings
)
