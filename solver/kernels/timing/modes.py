"""When an operation may start, and how it then advances. Every kernel goes by these rules."""

from typing import Any

from numba import int64

from solver.kernels.arrays import NEVER, Array, Calendars, Precedences, Rules, Shop
from solver.kernels.jit import inline, inner, kernel
from solver.kernels.timing.hours import end_time, time_of, worked_by


@inline
def arrival_of(shop: Shop, ends: Array, op: int) -> tuple[int, int]:
    """Return when an operation's precedences let it start, and the one that is the last to.

    That is no operation if its release comes later.
    """
    arrival, cause = shop.operations[op].release, int64(len(shop.job_of))
    for index in range(shop.into.start[op], shop.into.start[op + 1]):
        arc = shop.into.arcs[index]
        time = ends[arc.other] + arc.lag
        arrival, cause = (time, int64(arc.other)) if time >= arrival else (arrival, cause)
    return arrival, cause


@inline
def completion_of(shop: Shop, ends: Array, job: int) -> int:
    completion = 0
    for index in range(shop.jobs[job].sinks, shop.jobs[job].sinks_stop):
        sink = shop.sinks[index]
        completion = max(completion, ends[sink] + shop.operations[sink].wait)
    return completion


@inline
def expected_start(free: int, arrival: int, scatter: int) -> int:
    """Where times vary, the later of two that nearly tie is on average later than either."""
    closeness, start = scatter - abs(free - arrival), max(free, arrival)
    return start + int64(0.25 * closeness * closeness / scatter) if closeness > 0 else start


@inline
def after_work(calendars: Calendars, hours: int, start: int, duration: int) -> int:
    if duration == 0:
        return start
    return end_time(calendars, hours, worked_by(calendars, hours, start) + duration, duration)


@inline
def _before_work(calendars: Calendars, hours: int, end: int, duration: int) -> int:
    if len(calendars.pauses) == 0 or duration == 0:
        return end - duration
    return time_of(calendars, hours, max(0, worked_by(calendars, hours, max(0, end)) - duration))


@inner
def _unbroken_start(calendars: Calendars, mode: Any, time: int) -> int:
    """No later start ends sooner, so none can be unbroken before this end less the duration."""
    while True:
        start = time_of(calendars, mode.together, worked_by(calendars, mode.together, time))
        freed = after_work(calendars, mode.together, start, mode.attended)
        time = after_work(calendars, mode.alone, freed, mode.duration - mode.attended)
        time -= mode.duration
        if time == start:
            return start


@inline
def run_from(calendars: Calendars, mode: Any, time: int) -> tuple[int, int, int]:
    """Return the first start from some time on, when the person may then leave, and the end."""
    if len(calendars.pauses) == 0:
        return time, time + mode.attended, time + mode.duration
    worked = worked_by(calendars, mode.together, time)
    start = time_of(calendars, mode.together, worked)
    if mode.is_plain:
        return start, start, end_time(calendars, mode.alone, worked + mode.duration, mode.duration)
    if mode.is_unbroken:
        start = _unbroken_start(calendars, mode, start)
        return start, start + mode.attended, start + mode.duration
    freed = end_time(calendars, mode.together, worked + mode.attended, mode.attended)
    return start, freed, after_work(calendars, mode.alone, freed, mode.duration - mode.attended)


@inline
def latest_start(calendars: Calendars, mode: Any, freed: int, end: int) -> int:
    """Return the last start from which the person is `freed` and the work ends in time."""
    freed = min(freed, _before_work(calendars, mode.alone, end, mode.duration - mode.attended))
    return _before_work(calendars, mode.together, freed, mode.attended)


@kernel
def time_alone(shop: Shop, rules: Rules, order: Array, starts: Array, ends: Array) -> None:
    """Write each operation's earliest start and end, if it never had to queue."""
    for op in order:
        arrival, starts[op], ends[op] = arrival_of(shop, ends, op)[0], NEVER, NEVER
        for index in range(shop.mode_start[op], shop.mode_start[op + 1]):
            start, _, end = run_from(rules.calendars, shop.modes[index], arrival)
            starts[op], ends[op] = min(starts[op], start), min(ends[op], end)


@kernel
def longest_paths(by: Precedences, order: Array, lengths: Array, values: Array) -> None:
    """Raise each value to its neighbours', plus any `lengths` of those and the lags."""
    for op in order:
        for index in range(by.start[op], by.start[op + 1]):
            arc = by.arcs[index]
            step = lengths[arc.other] + arc.lag if len(lengths) else 0
            values[op] = max(values[op], values[arc.other] + step)
