"""The track record's times, which hold whatever becomes of the plan's start and unit."""

from contextlib import suppress
from datetime import datetime, timedelta

from solver.book import Moment, ticks_of
from solver.book.times import CellFault
from solver.model import Clock, to_units

EPOCH = datetime(1970, 1, 1)


def known_ticks(clock: Clock, moment: Moment | None, closing: bool = False) -> int | None:
    with suppress(CellFault):
        return None if moment is None else ticks_of(clock, moment, "", closing)
    return None


def seconds_of(clock: Clock, ticks: int) -> float:
    return round(ticks / clock.ticks_per_second, 1) if clock.unit else to_units(ticks)


def stamp_of(clock: Clock, ticks: int) -> float:
    return (clock.date(ticks) - EPOCH).total_seconds() if clock.start else seconds_of(clock, ticks)


def date_of(stamp: float) -> datetime:
    return EPOCH + timedelta(seconds=stamp)
