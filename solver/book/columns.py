"""What the declaration of a column says. The declarations stand on the fields of `records.py`."""

from enum import Enum, IntEnum, auto
from typing import Any, NamedTuple, get_type_hints

Names = tuple[tuple[str, str], ...]  # columns that declare names, each as its sheet and its field


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    TIME = auto()  # a length of time
    RATE = auto()  # pieces in one unit of time
    SHARE = auto()  # 0.25, which is written as 25%
    PORTION = auto()  # of a lot: pieces or, below 1, a share
    MOMENT = auto()
    DATE = auto()
    CLOCK = auto()
    WEEKDAYS = auto()
    STATUS = auto()
    UNIT = auto()
    YES_OR_NO = auto()


class Topic(IntEnum):
    """What a column is about, which tells how an update merges it. Sheets go in this order."""

    KEY = auto()  # it tells which row this is
    TIME = auto()  # how long a step takes: all of these are merged as one value
    NEED = auto()  # whatever else the work needs or is asked: each is merged by itself
    PIN = auto()  # merged as one value, for all the rows of a step
    PROGRESS = auto()  # likewise, and the planner's stands until the export has caught up
    HISTORY = auto()  # what the program notes where the progress does not say
    CLOSING = auto()  # when an update closed the row


class Whose(Enum):
    """Which rows of a step may fill a column. A job's *mark* is a row about a routing's step."""

    ROUTE = auto()  # those that give the work, in a routing or in a job
    OWN_ROUTE = auto()  # those that give the work in a job
    ROUTE_OR_JOB = auto()  # any, and a mark overrules its routing
    JOB = auto()  # any of a job's, and a copy of the job starts without it


class Column(NamedTuple):
    """`role` is its name in mappings, flags and projects, and `field` its name in the record."""

    role: str
    title: str
    kind: Kind
    field: str
    word: str = ""  # that may stand in the place of a number
    topic: Topic = Topic.NEED
    whose: Whose = Whose.ROUTE
    names: Names = ()  # that it refers to: the editor offers them, and follows a renaming
    grows_with_lot: bool = False


def column(
    title: str,
    kind: Kind = Kind.TEXT,
    topic: Topic = Topic.NEED,
    whose: Whose = Whose.ROUTE,
    *,
    role: str = "",
    word: str = "",
    names: Names = (),
    grows_with_lot: bool = False,
) -> Column:
    """Declare a column, in the annotation of its field. Its role is by default the field's name."""
    return Column(role, title, kind, "", word, topic, whose, names, grows_with_lot)


def columns_of(record: Any) -> tuple[Column, ...]:
    """Return a record's columns. Every field but `details` has to declare one."""
    hints = get_type_hints(record, include_extras=True)
    declared = ((f, hints[f].__metadata__[0]) for f in record._fields if f != "details")
    return tuple(each._replace(role=each.role or field, field=field) for field, each in declared)


def fields_of(record: Any, *traits: Topic | Whose) -> tuple[str, ...]:
    """Return the fields that have any of these traits."""
    return tuple(c.field for c in columns_of(record) if c.topic in traits or c.whose in traits)
