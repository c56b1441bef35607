"""Numbers and times in cells. What one cell leaves open, the rest of the file may settle."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property, lru_cache

from solver.formats.dates import SLASHED_DATE, BadValue, parse_date
from solver.formats.reading import Question, ReadOptions, quoted
from solver.formats.text import Cell, text_of, word_key, words
from solver.model import DECIMALS, SECONDS_PER_UNIT, TICKS_PER_UNIT, Clock, Number, to_number

UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
_UNIT_WORDS = {
    "s": words("s,sec,secs,second,seconds,seg,segundo,segundos,sek,sekunde,sekunden,secondes,秒"),
    "min": words("min,mins,minute,minutes,minuto,minutos,minuten,mn,分钟"),
    "h": words("h,hr,hrs,hour,hours,hora,horas,std,stunde,stunden,heure,heures,小时"),
    "d": words("d,day,days,dia,dias,tag,tage,jour,jours,天"),
}
_PLAIN = re.compile(r"[+-]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][+-]?\d{1,2})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(\1\d{3}){0,6}((?!\1)[.,]\d{1,30})?")
_CLEAR_DECIMAL = re.compile(r"[+-]?[\d ',.]*?(?:([.,])(?:\d{1,2}|\d{4,})|(?<!\d)0([.,])\d{3})")
_HOURS_MINUTES = re.compile(r"(\d{1,9})(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?min| ?m)?")
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d]+)\.?")
_SPREADSHEET_EPOCH = datetime(1899, 12, 31)
_TICKS_PER_DECIMAL = TICKS_PER_UNIT // 10**DECIMALS


@lru_cache(maxsize=4096)
def unit_named(text: str) -> str | None:
    return next((unit for unit, names in _UNIT_WORDS.items() if word_key(text) in names), None)


class Values:
    """Reads one file's values. `texts` gives all its text cells, should they be needed."""

    def __init__(
        self,
        options: ReadOptions,
        notices: list[str],
        texts: Callable[[], Iterable[str]] = tuple,
        semicolons: bool = False,
    ) -> None:
        self.options, self.notices, self._texts, self._semicolons = (
            options,
            notices,
            texts,
            semicolons,
        )
        self.unit = options.unit or ""
        self.start: datetime | None = None
        self._unit_is_implied = self._saw_bare_number = False
        self._known: dict[tuple[Cell, str | None], int] = {}

    @property
    def clock(self) -> Clock:
        return Clock(self.unit, self.start)

    def notice(self, message: str) -> None:
        if message not in self.notices:
            self.notices.append(message)

    def number(self, cell: Cell) -> Fraction:
        if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < math.inf:
            return Fraction(repr(cell))
        text = unicodedata.normalize("NFKC", text_of(cell)).replace("’", "'").replace("−", "-")
        if (grouped := _GROUPED.fullmatch(text)) and self._groups_thousands(grouped):
            text = text.replace(grouped[1], "")
        if _PLAIN.fullmatch(plain := text.replace(",", ".")):
            return Fraction(plain)
        if not text:
            raise BadValue("The number is missing. Fill it in.")
        raise BadValue(f"{quoted(text)} is not a number. Write it like 12 or 1.5.")

    def _groups_thousands(self, match: re.Match[str]) -> bool:
        mark = match[1]
        if mark in " '" or match[2] or match[3]:
            return True
        if self._decimal_mark is None and mark != ("," if self._semicolons else "."):
            choices = {
                "point": "The decimal mark is a point",
                "comma": "The decimal mark is a comma",
            }
            question = f"Is {quoted(match[0])} a little over {match[0][:-4]}, or thousands?"
            raise Question.of(f"{question} Which is the decimal mark?", "decimal", choices)
        return mark != (self._decimal_mark or mark)

    @cached_property
    def _decimal_mark(self) -> str | None:
        if self.options.decimal:
            return "," if self.options.decimal == "comma" else "."
        found = (_CLEAR_DECIMAL.fullmatch(text.strip()) for text in self._texts() if len(text) < 30)
        marks = {match[1] or match[2] for match in found if match and match[0].count(".") < 2}
        return marks.pop() if len(marks) == 1 else None

    def weight(self, cell: Cell) -> Number:
        value = self.number(cell)
        if value < 0:
            raise BadValue(f"The weight {quoted(text_of(cell))} is negative. Use 0 or more.")
        if round(value, DECIMALS) != value:
            self._notice_rounding()
        return to_number(round(value, DECIMALS))

    def _notice_rounding(self) -> None:
        self.notice(f"Numbers with more than {DECIMALS} decimals were rounded.")

    def ticks(self, units: Fraction) -> int:
        """Round to four decimals, unless that would spoil a whole number of seconds."""
        exact = units * TICKS_PER_UNIT
        steps = [_TICKS_PER_DECIMAL, *([Clock(self.unit).ticks_per_second] if self.unit else [])]
        for step in steps:
            if abs(exact - round(exact / step) * step) < 0.01:
                return round(exact / step) * step
        self._notice_rounding()
        return round(exact / _TICKS_PER_DECIMAL) * _TICKS_PER_DECIMAL

    def span(self, cell: Cell, unit: str | None = None) -> Fraction:
        """Return a length of time in the plan's unit. `unit` is that of its column's numbers."""
        seconds = self._seconds(cell)
        if seconds is None and unit:
            seconds = self.number(cell) * SECONDS_PER_UNIT[unit]
        if seconds is not None:
            return self.from_seconds(seconds)
        number = self.number(cell)
        self._saw_bare_number |= number != 0
        self._check_unit()
        return number

    def from_seconds(self, seconds: Fraction) -> Fraction:
        if not self.unit:
            self.unit, self._unit_is_implied = "h", True
            self.notice("The file names no time unit, so times are counted in hours.")
        self._check_unit()
        return seconds / SECONDS_PER_UNIT[self.unit]

    def _check_unit(self) -> None:
        if self._unit_is_implied and self._saw_bare_number:
            question = "Some times are bare numbers, and others are not. What is the numbers' unit?"
            raise Question.of(question, "unit", UNIT_NAMES)

    def _seconds(self, cell: Cell) -> Fraction | None:
        if isinstance(cell, time):
            cell = datetime.combine(_SPREADSHEET_EPOCH, cell)
        if isinstance(cell, date) and cell.year <= 1900:  # how a time cell of 24 h or more arrives
            cell = (parse_date(cell) or _SPREADSHEET_EPOCH) - _SPREADSHEET_EPOCH
        if isinstance(cell, timedelta):
            return Fraction(round(cell.total_seconds()))
        if not isinstance(cell, str):
            return None
        text = unicodedata.normalize("NFKC", text_of(cell))
        if match := _HOURS_MINUTES.fullmatch(text):
            return Fraction(int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0))
        if (match := _WITH_UNIT.fullmatch(text)) and (unit := unit_named(match[2])):
            return self.number(match[1]) * SECONDS_PER_UNIT[unit]
        return None

    def duration(self, cell: Cell, unit: str | None = None) -> int:
        """Return a duration in ticks."""
        if (cell, unit) not in self._known or isinstance(cell, bool):
            if (units := self.span(cell, unit)) < 0:
                raise BadValue(f"The duration {quoted(text_of(cell))} is negative. Use 0 or more.")
            self._known[cell, unit] = self.ticks(units)
        return self._known[cell, unit]

    def date(self, cell: Cell) -> datetime | None:
        if isinstance(cell, str) and SLASHED_DATE.search(cell):
            return parse_date(cell, self._date_order)
        return parse_date(cell) if isinstance(cell, str | date) else None

    @cached_property
    def _date_order(self) -> str | None:
        if self.options.date_order:
            return self.options.date_order
        found = (match for text in self._texts() if (match := SLASHED_DATE.search(text)))
        orders = {
            "dmy" if int(match[1]) > 12 else "mdy"
            for match in found
            if (int(match[1]) > 12) != (int(match[2]) > 12)
        }
        return orders.pop() if len(orders) == 1 else None

    def moment(self, cell: Cell, unit: str | None = None) -> int:
        """Return a date, or a time counted from the plan start, in ticks."""
        if (when := self.date(cell)) is None:
            try:
                return self.ticks(self.span(cell, unit))
            except BadValue:
                raise BadValue(
                    f"{quoted(text_of(cell))} is neither a number nor a date. "
                    "Write it like 40 or 2027-03-31 14:00."
                ) from None
        if self.start is None:
            question = f"{quoted(text_of(cell))} is a date, but the plan has no start."
            raise Question.of(f"{question} When does the plan start?", "start", {})
        return self.clock.ticks(when)
