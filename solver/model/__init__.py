"""The immutable problem and its schedules, each valid on construction."""

from solver.errors import InputError, refuse
from solver.model.calendar import Calendar, Interval, Shift, WorkingTime
from solver.model.couplings import describe_cycle, find_cycle
from solver.model.generate import random_instance
from solver.model.instance import Instance
from solver.model.limits import MAX_MACHINES, MAX_OPERATIONS, MAX_VARIATION, check_size
from solver.model.objective import WEIGHT_SCALE, Objective, whole_weight
from solver.model.parts import (
    NOBODY,
    WHOLE,
    Crew,
    Details,
    Job,
    Link,
    Machine,
    Mode,
    Operation,
    Operator,
    Option,
    Origin,
    Pin,
    Setup,
    Team,
    Tool,
)
from solver.model.placing import Offer, Placer
from solver.model.released import Way
from solver.model.schedule import (
    Placement,
    Schedule,
    ScheduleError,
    machine_predecessors,
    sequences_from_times,
)
from solver.model.teams import Stint, all_manned
from solver.model.time import (
    DECIMALS,
    SECONDS_PER_UNIT,
    TICKS_PER_UNIT,
    Clock,
    Number,
    Wording,
    format_number,
    to_number,
    to_ticks,
    to_units,
)
from solver.model.verifier import Violation, verify
from solver.model.work import Work

__all__ = [
    "DECIMALS",
    "MAX_MACHINES",
    "MAX_OPERATIONS",
    "MAX_VARIATION",
    "NOBODY",
    "SECONDS_PER_UNIT",
    "TICKS_PER_UNIT",
    "WEIGHT_SCALE",
    "WHOLE",
    "Calendar",
    "Clock",
    "Crew",
    "Details",
    "InputError",
    "Instance",
    "Interval",
    "Job",
    "Link",
    "Machine",
    "Mode",
    "Number",
    "Objective",
    "Offer",
    "Operation",
    "Operator",
    "Option",
    "Origin",
    "Pin",
    "Placement",
    "Placer",
    "Schedule",
    "ScheduleError",
    "Setup",
    "Shift",
    "Stint",
    "Team",
    "Tool",
    "Violation",
    "Way",
    "Wording",
    "Work",
    "WorkingTime",
    "all_manned",
    "check_size",
    "describe_cycle",
    "find_cycle",
    "format_number",
    "machine_predecessors",
    "random_instance",
    "refuse",
    "sequences_from_times",
    "to_number",
    "to_ticks",
    "to_units",
    "verify",
    "whole_weight",
]
