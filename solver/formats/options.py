"""The planner's part of a mapping. Whatever is set here wins over what detection proposes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from solver.book import Status
from solver.formats.languages import look_up
from solver.formats.option_values import value_of
from solver.model import SECONDS_PER_UNIT, InputError

# The options that take one of a few words, and what each word means.
CHOICES = {
    "pair_order": {
        "machine-first": "The machine comes first",
        "time-first": "The time comes first",
    },
    "date_order": {"dmy": "The day comes first", "mdy": "The month comes first"},
    "decimal": {"point": "The decimal mark is a point", "comma": "The decimal mark is a comma"},
    "priority": {
        "highest-first": "a higher number is more urgent",
        "lowest-first": "1 is the most urgent",
    },
    "same_step": {
        "alternatives": "alternatives, of which one is done",
        "steps": "steps, which are all done in turn",
    },
    "machine_lists": {"split": "a choice of machines", "whole": "the name of one machine"},
    "numbers_as": {"dates": "dates", "times": "times from the plan's start"},
    "midnight": {"start": "due as that day begins", "end": "due by the end of that day"},
    "far_dates": {"keep": "true due dates", "drop": "placeholders for no due date"},
    "time_format": {
        "h:mm": "hours and minutes",
        "m:ss": "minutes and seconds",
        "h.mm": "hours and minutes, with a point between",
    },
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each is also a flag of the `jsp` command, and may be given as the text of that flag.

    A role or a detail may be written `Sheet.name`.
    """

    instance: str | None = None  # a name, or a position from 1
    columns: Mapping[str, str] = field(default_factory=dict)  # role: header, letter or "" for none
    layout: str | None = None
    pair_order: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    unit: str | None = None
    start: str | None = None
    tables: Mapping[str, str] = field(default_factory=dict)  # sheet: its kind, or "" for none
    header_rows: Mapping[str, str] = field(default_factory=dict)  # sheet: its row, or 0 for none
    details: tuple[str, ...] = ()  # columns that are only text
    statuses: Mapping[str, str] = field(default_factory=dict)  # a word: the status that it means
    calendar: str | None = None  # for machines that have none
    priority: str | None = None
    same_step: str | None = None
    machine_lists: str | None = None
    numbers_as: str | None = None
    midnight: str | None = None
    far_dates: str | None = None
    time_format: str | None = None

    def __post_init__(self) -> None:
        for option in fields(self):
            usual = option.default_factory() if callable(option.default_factory) else option.default
            if (given := getattr(self, option.name)) is not usual:
                object.__setattr__(self, option.name, value_of(option.name, given, usual))

    def answered(self, option: str, value: Any) -> "ReadOptions":
        """Return the options with one set or, where it is a collection, added to."""
        old = getattr(self, option)
        if isinstance(old, Mapping):
            value = {**old, **value_of(option, value, {})}
        elif isinstance(old, tuple):
            value = tuple(dict.fromkeys((*old, *value_of(option, value, ()))))
        return replace(self, **{option: value})


def check_options(options: ReadOptions) -> None:
    allowed = CHOICES | {"unit": SECONDS_PER_UNIT}
    for option, words in allowed.items():
        if (word := getattr(options, option)) and word not in words:
            raise InputError(f"The {option} {word!r} is unknown. Use one of {', '.join(words)}.")
    for word in options.statuses.values():
        if look_up("statuses", word) is None:
            raise InputError(f"The status {word!r} is unknown. Use one of {', '.join(Status)}.")
