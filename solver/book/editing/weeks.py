"""Giving machines and people a week of shifts."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from solver.book.book import Book
from solver.book.editing.advice import unused_calendars
from solver.book.names import name_key
from solver.book.records import ShiftRow

Span = tuple[int, int]  # minutes from midnight; an end that is not after the start is next day's
Week = Sequence[Sequence[Span]]  # from Monday to Sunday


def week_of(book: Book, calendar: str) -> list[list[Span]]:
    week: list[list[Span]] = [[] for _ in range(7)]
    for row in book.shifts:
        if name_key(row.calendar) == name_key(calendar) and row.days and row.start is not None:
            for day in row.days:
                week[day].append((row.start, row.end or 0))
    return list(map(sorted, week))


def with_week(
    book: Book, week: Week, title: str, machines: Collection[str], people: Collection[str] = ()
) -> Book:
    """An empty week is round the clock. Calendars that nobody has any longer are dropped."""

    def assigned(book: Book, calendar: str) -> Book:
        for sheet, names in (("Machines", machines), ("Operators", people)):
            rows = (r._replace(calendar=calendar) if r[0] in names else r for r in book.rows(sheet))
            book = book.with_rows(sheet, rows)
        return book

    freed = assigned(book, "")
    gone = set(unused_calendars(freed)) - set(unused_calendars(book))
    freed = replace(freed, shifts=tuple(row for row in book.shifts if row.calendar not in gone))
    if not any(week):
        return freed
    wanted = list(map(sorted, week))
    for calendar in dict.fromkeys(row.calendar for row in freed.shifts):
        if week_of(freed, calendar) == wanted:
            return assigned(freed, calendar)
    calendar = _fresh_name(freed, title)
    return assigned(replace(freed, shifts=(*freed.shifts, *_rows(calendar, week))), calendar)


def _fresh_name(book: Book, title: str) -> str:
    taken = {name_key(row.calendar) for row in book.shifts}
    names = (f"{title} {number}" if number > 1 else title for number in count(1))
    return next(name for name in names if name_key(name) not in taken)


def _rows(calendar: str, week: Week) -> Iterator[ShiftRow]:
    days = defaultdict(list)
    for day, spans in enumerate(week):
        for span in dict.fromkeys(spans):
            days[span].append(day)
    return (ShiftRow(calendar, tuple(each), *span) for span, each in days.items())
