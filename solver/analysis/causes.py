"""The reasons for which an operation can start when it does."""

from enum import Enum
from typing import NamedTuple


class Cause(Enum):
    PLAN_START = "the plan starts then"
    RELEASE = "its job is released then"
    EARLIEST_START = "that is its earliest start"
    NOW = 'nothing unpinned starts before "now"'
    PIN = "it is pinned"
    JOB = "it waits for the job's previous step"
    MACHINE = "it waits for its machine"
    PART = "it waits for a part"
    OPERATOR = "it waits for its operator"
    TOOL = "it waits for its tool"
    WAIT = "the wait after finished work is over then"
    JUST_IN_TIME = "its order is held back, to start just in time"
    LOAD = "it waits for the rest of its load"
    CHOICE = "it was placed later than it has to be"


class Hold(NamedTuple):
    """What holds an operation up: the cause, and the other operation if there is one."""

    cause: Cause
    op: int | None = None
