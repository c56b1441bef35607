"""Dates, clock times and weekdays as people type them, in five languages."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from solver.formats.reading import Question, quoted
from solver.formats.text import Cell, text_of, word_key

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_WEEKDAY_NAMES = (
    "monday segundafeira lunes montag lundi",
    "tuesday tercafeira martes dienstag mardi",
    "wednesday quartafeira miercoles mittwoch mercredi",
    "thursday quintafeira jueves donnerstag jeudi",
    "friday sextafeira viernes freitag vendredi",
    "saturday sabado samstag samedi",
    "sunday domingo sonntag dimanche",
)
_GERMAN_WEEKDAYS = ("mo", "di", "mi", "do", "fr", "sa", "so")
_DAY_GROUPS = {
    "weekdays": range(5),
    "weekend": range(5, 7),
    "daily": range(7),
    "everyday": range(7),
}
_MONTH_NAMES = (
    "january janeiro enero januar janvier",
    "february fevereiro febrero februar fevrier",
    "march marco marzo marz maerz mrz mars",
    "april abril avril",
    "may maio mayo mai",
    "june junho junio juni juin",
    "july julho julio juli juillet",
    "august agosto aout",
    "september setembro septiembre septembre",
    "october outubro octubre oktober octobre",
    "november novembro noviembre novembre",
    "december dezembro diciembre dezember decembre",
)
_CLOCK = re.compile(
    r"(?<![\d/-])(\d{1,2})(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?|h|(?= ?[ap]\.?m))"
    r"(?: ?([ap])\.?m\.?| ?uhr| ?h)?$",
    re.IGNORECASE,
)
SLASHED_DATE = re.compile(r"(?<![\d/-])(\d{1,2})[/-](\d{1,2})[/-]\d{2,4}")


class BadValue(ValueError):
    """One value cannot be read. The message quotes it and names the cure."""


def _look_up(word: str, names: tuple[str, ...]) -> int | None:
    found = [i for i, row in enumerate(names) if any(name.startswith(word) for name in row.split())]
    return found[0] if len(found) == 1 and len(word) > 1 else None


def _split_clock(text: str) -> tuple[str, timedelta | None]:
    if not (match := _CLOCK.search(text)):
        return text, None
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if match[4] and 1 <= hours <= 12:
        hours = hours % 12 + 12 * (match[4].lower() == "p")
    clock = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if max(minutes, seconds) > 59 or clock > timedelta(days=1):
        return text, None
    return text[: match.start()], clock


def parse_clock(cell: Cell) -> int:
    """Return the minutes from midnight of 6:00, 6h30, 10 pm, 6, or a spreadsheet's time cell."""
    if isinstance(cell, datetime | time):
        return round(cell.hour * 60 + cell.minute + cell.second / 60)
    if isinstance(cell, timedelta) and timedelta() <= cell <= timedelta(days=1):
        return round(cell.total_seconds() / 60)
    text = unicodedata.normalize("NFKC", text_of(cell))
    rest, clock = _split_clock(
        f"{text}:00" if text.isdecimal() else text.replace(".", ":", text[-1:].isdigit())
    )
    if rest or clock is None:
        raise BadValue(f"{quoted(text)} is not a time of day. Write it like 6:00 or 22:30.")
    return round(clock.total_seconds() / 60)


def parse_weekdays(cell: Cell) -> list[int]:
    """Return the days of Mon, Mon-Fri, "Sat, Sun", weekdays, or 1 (Monday) to 7."""
    days: list[int] = []
    for part in re.split(r"[,;/+&]", re.sub(r"(?i)-feira", "", text_of(cell))):
        if word_key(part) in _DAY_GROUPS:
            days += _DAY_GROUPS[word_key(part)]
            continue
        ends = [_weekday(word_key(end)) for end in re.split(r"[-–]| (?:to|a|à|bis) ", part)]
        first, last = ends[0], ends[-1]
        if len(ends) > 2 or first is None or last is None:
            raise BadValue(
                f"{quoted(text_of(cell))} is not a weekday. Write it like Mon or Mon-Fri."
            )
        days += [(first + offset) % 7 for offset in range((last - first) % 7 + 1)]
    return days


def _weekday(word: str) -> int | None:
    if word in tuple("1234567"):
        return int(word) - 1
    return (
        _GERMAN_WEEKDAYS.index(word) if word in _GERMAN_WEEKDAYS else _look_up(word, _WEEKDAY_NAMES)
    )


def parse_date(cell: Cell, order: str | None = None) -> datetime | None:
    """Return the date in a cell, or None if it holds none. With no time it is at 0:00.

    Raises Question for 03/04/2027, unless `order` is "dmy" or "mdy".
    """
    if isinstance(cell, datetime):
        return (cell + timedelta(microseconds=500_000)).replace(microsecond=0, tzinfo=None)
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    text = unicodedata.normalize("NFKC", text_of(cell))
    rest, clock = _split_clock(re.sub(r"(?<=\d)T(?=\d)", " ", text))
    rest = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", rest)
    numbers = re.findall(r"[0-9]+", rest)
    names = [word_key(word) for word in re.findall(r"[^\W\d]+", rest)]
    names = [word for word in names if word not in ("de", "of", "at", "um", "a", "as", "las", "le")]
    months = [month + 1 for word in names if (month := _look_up(word, _MONTH_NAMES)) is not None]
    strangers = [w for w in names if _look_up(w, _MONTH_NAMES) is None and _weekday(w) is None]
    if strangers or any(len(number) > 4 for number in numbers):
        return None
    if len(numbers) == 2 and months:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        parts = int(year), months[-1], int(day)
    elif len(numbers) == 3 and re.search(r"\d([/.-]) ?\d\d?\1 ?\d", rest):
        parts = _year_month_day(text, numbers, "dmy" if "." in rest.strip(". ") else order)
    else:
        return None
    with suppress(ValueError, OverflowError):
        return datetime(parts[0] + 2000 * (parts[0] < 100), *parts[1:]) + (clock or timedelta())
    raise BadValue(f"{quoted(text)} is not a day of the calendar. Write it like 2027-03-31 14:00.")


def _year_month_day(text: str, numbers: list[str], order: str | None) -> tuple[int, int, int]:
    first, second, third = map(int, numbers)
    if len(numbers[0]) == 4:
        return first, second, third
    if order is None and first != second and 1 <= min(first, second) <= max(first, second) <= 12:
        day_first, month_first = (date(2000, *pair) for pair in ((second, first), (first, second)))
        choices = {"dmy": f"{first} {day_first:%B}", "mdy": f"{second} {month_first:%B}"}
        question = f"Is {quoted(text)} {choices['dmy']} or {choices['mdy']}?"
        raise Question.of(question, "date_order", choices)
    month_leads = order == "mdy" if order else second > 12
    return (third, first, second) if month_leads else (third, second, first)
