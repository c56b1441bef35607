"""When an operation may start, and how it then advances. Every kernel goes by these rules."""

from typing import Any

from numba import int64

from solver.kernels.arrays import NEVER, NONE, Array, Calendars, Precedences, Rules, Shop
from solver.kernels.jit import apart, inline, inner, kernel
from solver.kernels.timing.hours import end_time, time_of, worked_by


@inline
def arrival_of(shop: Shop, ends: Array, sent: Array, op: int) -> tuple[int, int]:
    """Return when an operation's precedences let it start, and the one that is the last to.

    That is no operation if its release comes later.
    """
    arrival, cause = shop.operations[op].release, int64(len(shop.job_of))
    for index in range(shop.into.start[op], shop.into.start[op + 1]):
        arc = shop.into.arcs[index]
        time = (sent[arc.other] if arc.is_overlap else ends[arc.other]) + arc.wait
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


@apart
def sent_from(calendars: Calendars, mode: Any, start: int, end: int) -> int:
    """Return when the first pieces leave an operation."""
    if mode.lead == mode.duration:
        return end
    attended = min(mode.attended, mode.lead)
    freed = after_work(calendars, mode.together, start, attended)
    return after_work(calendars, mode.alone, freed, mode.lead - attended)


@apart
def trailing_start(into: Precedences, calendars: Calendars, ends: Array, op: int, mode: Any) -> int:
    """Return from when an operation can start, and not run out of the pieces that are sent ahead.

    That is just after the last start from which it would do more than its head too soon.
    """
    time, attended = int64(0), min(mode.attended, mode.head + 1)
    for index in range(into.start[op], into.start[op + 1]):
        arc = into.arcs[index]
        time = max(time, ends[arc.other] + arc.wait if arc.is_overlap else 0)
    if mode.head == 0 or len(calendars.pauses) == 0 or time == 0:
        return time - mode.head
    for hours, length in ((mode.alone, mode.head + 1 - attended), (mode.together, attended)):
        worked = worked_by(calendars, hours, time) - length
        if worked < 0:
            return int64(0)
        time = time_of(calendars, hours, worked) if length else time
    return time + 1


@inline
def ready_in(shop: Shop, calendars: Calendars, ends: Array, op: int, mode: Any, time: int) -> int:
    """Return from when an operation can start in a mode, if its first pieces come at some time."""
    if shop.has_overlaps:
        return max(time, trailing_start(shop.into, calendars, ends, op, mode))
    return time


@inline
def twin_of(shop: Shop, op: int, load: int, is_joining: bool) -> int:
    """Return the mode in which an operation joins such a load, or else leads one. Or NONE."""
    for index in range(shop.mode_start[op], shop.mode_start[op + 1]):
        if 0 != load == shop.modes[index].load_kind and shop.modes[index].is_joining == is_joining:
            return int64(index)
    return int64(NONE)


@kernel
def time_alone(shop: Shop, rules: Rules, order: Array, times: Array) -> None:
    """Write each operation's earliest start, sending and end, if it never had to queue."""
    starts, sent, ends, calendars = times[0], times[1], times[2], rules.calendars
    for op in order:
        arrival = arrival_of(shop, ends, sent, op)[0]
        starts[op] = sent[op] = ends[op] = NEVER
        for index in range(shop.mode_start[op], shop.mode_start[op + 1]):
            mode = shop.modes[index]
            ready = ready_in(shop, calendars, ends, op, mode, arrival)
            start, _, end = run_from(calendars, mode, ready)
            starts[op], ends[op] = min(starts[op], start), min(ends[op], end)
            sent[op] = min(sent[op], sent_from(calendars, mode, start, end))


@kernel
def longest_paths(by: Precedences, order: Array, lengths: Array, values: Array) -> None:
    """Raise each value to its neighbours', plus any `lengths` of those and the lags."""
    for op in order:
        for index in range(by.start[op], by.start[op + 1]):
            arc = by.arcs[index]
            step = lengths[arc.other] + arc.lag if len(lengths) else 0
            values[op] = max(values[op], values[arc.other] + step)
