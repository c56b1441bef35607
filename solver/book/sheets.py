"""The book's sheets and their columns: the one list that editor, files and messages go by."""

from enum import Enum, auto
from typing import Any, NamedTuple

from solver.book.records import (
    SETUP,
    UNLIMITED,
    Changeover,
    LinkRow,
    Order,
    Period,
    Person,
    Resource,
    Settings,
    ShiftRow,
    Step,
    ToolRow,
)


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    TIME = auto()  # a length of time
    RATE = auto()  # pieces in one unit of time
    MOMENT = auto()
    DATE = auto()
    CLOCK = auto()
    WEEKDAYS = auto()
    STATUS = auto()
    UNIT = auto()


class Column(NamedTuple):
    """`role` is its name in mappings and flags, and `field` its name in the record."""

    role: str
    title: str
    kind: Kind
    field: str
    word: str = ""  # that may stand in the place of a number


class Sheet(NamedTuple):
    attribute: str  # of the book
    record: Any
    columns: tuple[Column, ...]

    @property
    def has_details(self) -> bool:
        return "details" in self.record._fields

    def index_of(self, field: str) -> int:
        return [column.field for column in self.columns].index(field)


def _column(
    role: str, title: str, kind: Kind = Kind.TEXT, field: str = "", word: str = ""
) -> Column:
    return Column(role, title, kind, field or role, word)


_MACHINE, _QUANTITY = _column("machine", "Machine"), _column("quantity", "Quantity", Kind.NUMBER)
_DURATION = _column("duration", "Duration", Kind.TIME)
_STATUS = _column("status", "Status", Kind.STATUS)
_OPERATOR, _TOOL = _column("operator", "Operator"), _column("tool", "Tool")
_WAIT, _CALENDAR = _column("wait", "Wait", Kind.TIME), _column("calendar", "Calendar")
_ATTENDED = _column("attended", "Attended", Kind.TIME, word=SETUP)
_CLOSED = _column("closed", "Closed by update", Kind.MOMENT)
_STEP = (
    _column("step", "Step"),
    _MACHINE,
    _DURATION,
    _column("setup_time", "Setup time", Kind.TIME),
    _column("run_time", "Run time", Kind.TIME),
    _column("unit_time", "Time per piece", Kind.TIME),
    _column("rate", "Rate", Kind.RATE),
    _column("family", "Family"),
    _OPERATOR,
    _ATTENDED,
    _TOOL,
    _WAIT,
    _column("follows", "Follows"),
)
_PINS = (
    _column("pinned_machine", "Pinned machine"),
    _column("pinned_operator", "Pinned operator"),
    _column("pinned_start", "Pinned start", Kind.MOMENT),
)
_PROGRESS = (
    _STATUS,
    _column("actual_start", "Actual start", Kind.MOMENT),
    _column("actual_end", "Actual end", Kind.MOMENT),
    _column("quantity_done", "Quantity done", Kind.NUMBER),
    _column("remaining", "Remaining", Kind.TIME),
    _column("scrap", "Scrap quantity", Kind.NUMBER),
    _column("since", "Status since", Kind.MOMENT),
    _column("ran_on", "Ran on"),
)
_PERIOD = (
    _MACHINE,
    _column("from", "From", Kind.MOMENT, "start"),
    _column("to", "To", Kind.MOMENT, "end"),
)

BOOK_SHEETS = {
    "Operations": Sheet(
        "operations",
        Step,
        (_column("job", "Job", field="owner"), *_STEP, _QUANTITY, *_PINS, *_PROGRESS, _CLOSED),
    ),
    "Jobs": Sheet(
        "orders",
        Order,
        (
            _column("job", "Job"),
            _column("product", "Product"),
            _QUANTITY,
            _column("release", "Release", Kind.MOMENT),
            _column("due", "Due", Kind.MOMENT),
            _column("weight", "Weight", Kind.NUMBER),
            _STATUS,
            _CLOSED,
        ),
    ),
    "Routings": Sheet(
        "routings", Step, (_column("product", "Product", field="owner"), *_STEP, _CLOSED)
    ),
    "Machines": Sheet(
        "machines",
        Resource,
        (
            _MACHINE,
            _column("work_centre", "Work centre"),
            _CALENDAR,
            _column("count", "Count", Kind.NUMBER, word=UNLIMITED),
            _OPERATOR,
            _ATTENDED,
            _column("set_up_for", "Set up for"),
        ),
    ),
    "Operators": Sheet("operators", Person, (_OPERATOR, _column("skills", "Skills"), _CALENDAR)),
    "Tools": Sheet("tools", ToolRow, (_TOOL, _column("count", "Count", Kind.NUMBER))),
    "Links": Sheet(
        "links",
        LinkRow,
        (
            _column("before", "Before"),
            _column("after", "After"),
            _column("before_step", "Before step"),
            _column("after_step", "After step"),
            _WAIT,
        ),
    ),
    "Setups": Sheet(
        "setups",
        Changeover,
        (
            _MACHINE,
            _column("from", "From", field="before"),
            _column("to", "To", field="after"),
            _DURATION,
        ),
    ),
    "Shifts": Sheet(
        "shifts",
        ShiftRow,
        (
            _CALENDAR,
            _column("day", "Day", Kind.WEEKDAYS, "days"),
            _column("from", "From", Kind.CLOCK, "start"),
            _column("to", "To", Kind.CLOCK, "end"),
        ),
    ),
    "Downtime": Sheet("downtime", Period, _PERIOD),
    "Overtime": Sheet("overtime", Period, _PERIOD),
    "Plan": Sheet(
        "plan",
        Settings,
        (
            _column("start", "Start", Kind.DATE),
            _column("unit", "Unit", Kind.UNIT),
            _column("now", "Now", Kind.MOMENT),
            _column("name", "Name"),
        ),
    ),
}
