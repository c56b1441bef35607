"""Working time and setups. "Worked" time is a machine's time with its pauses cut out.

Up to a horizon, a time is looked up in a table of pauses. Beyond, it is worked out from the week.
"""

import numpy as np
from numba import int64, uint64

from solver.kernels.arrays import Array, Calendars, Setups
from solver.kernels.jit import inline, inner


@inline
def _last_started(pauses: Array, low: int, high: int, time: int) -> int:
    """Return the last of the rows after `low`, up to `high`, that starts by `time`, else `low`."""
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if pauses[middle].start <= time else (low, middle - 1)
    return low


@inline
def _last_cut(pauses: Array, low: int, high: int, worked: int) -> int:
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if pauses[middle].cut <= worked else (low, middle - 1)
    return low


@inner
def _squeeze(pauses: Array, first: int, stop: int, time: int) -> int:
    row = _last_started(pauses, first - 1, stop - 1, time)
    return time if row < first else max(time - pauses[row].lost, pauses[row].cut)


@inner
def _stretch(pauses: Array, first: int, stop: int, worked: int) -> int:
    row = _last_cut(pauses, first - 1, stop - 1, worked)
    return worked if row < first else worked + pauses[row].lost


@inner
def _worked_by_week(all_hours: Array, pauses: Array, machine: int, time: int) -> int:
    hours = all_hours[machine]
    if hours.off_shift < hours.down and time >= hours.steady:
        weeks = (time - hours.steady) // hours.week
        rest = time - hours.steady - weeks * hours.week
        rest = _squeeze(pauses, hours.off_shift, hours.down, rest)
        time = hours.steady + weeks * hours.weekly_work + rest
    return _squeeze(pauses, hours.down, hours.stop, time)


@inner
def _time_by_week(all_hours: Array, pauses: Array, machine: int, worked: int) -> int:
    hours = all_hours[machine]
    time = _stretch(pauses, hours.down, hours.stop, worked)
    if hours.off_shift < hours.down and time >= hours.steady:
        weeks = (time - hours.steady) // hours.weekly_work
        rest = time - hours.steady - weeks * hours.weekly_work
        rest = _stretch(pauses, hours.off_shift, hours.down, rest)
        time = hours.steady + weeks * hours.week + rest
    return time


@inline
def row_at_time(calendars: Calendars, machine: int, time: int) -> int:
    """Return the row of the last tabled pause that starts by a time within the horizon."""
    hours, rows = calendars.hours[machine], calendars.buckets
    bucket = hours.by_time + (time >> hours.bucket_bits)
    low, high = int64(rows[uint64(bucket)]), int64(rows[uint64(bucket + 1)])
    return uint64(_last_started(calendars.pauses, low, high, time))


@inline
def row_at_work(calendars: Calendars, machine: int, worked: int) -> int:
    hours, rows = calendars.hours[machine], calendars.buckets
    bucket = hours.by_work + (worked >> hours.bucket_bits)
    low, high = int64(rows[uint64(bucket)]), int64(rows[uint64(bucket + 1)])
    return uint64(_last_cut(calendars.pauses, low, high, worked))


@inline
def worked_by(calendars: Calendars, machine: int, time: int) -> int:
    """Return how long the machine has been open by `time`."""
    if len(calendars.pauses) == 0:
        return time
    if uint64(time) >= uint64(calendars.hours[machine].horizon):
        return _worked_by_week(calendars.hours, calendars.pauses, machine, time)
    pause = calendars.pauses[row_at_time(calendars, machine, time)]
    return max(time - pause.lost, pause.cut)


@inline
def time_of(calendars: Calendars, machine: int, worked: int) -> int:
    """Return the working instant by which the machine has been open for `worked`."""
    if len(calendars.pauses) == 0:
        return worked
    if uint64(worked) >= uint64(calendars.hours[machine].worked_horizon):
        return _time_by_week(calendars.hours, calendars.pauses, machine, worked)
    return worked + calendars.pauses[row_at_work(calendars, machine, worked)].lost


@inline
def end_time(calendars: Calendars, machine: int, worked_end: int, duration: int) -> int:
    """Work that ends with a shift ends then, not when the next shift begins."""
    last_tick = 1 if duration else 0
    return time_of(calendars, machine, worked_end - last_tick) + last_tick


@inner
def _listed_setup(listed: Array, key: int) -> int:
    low = np.searchsorted(listed["key"], key)
    return listed[low].duration if low < len(listed) and listed[low].key == key else -1


@inline
def setup_time(setups: Setups, machine: int, before: int, after: int) -> int:
    """Return the setup between two nodes. A machine's sentinel stands for its finished work."""
    if len(setups.listed) == 0:
        return 0
    pair = setups.family[before] * setups.family_count + setups.family[after]
    key = min(machine + 1, setups.machine_count) * setups.family_count * setups.family_count + pair
    if len(setups.dense):
        return setups.dense[uint64(key)]
    own = _listed_setup(setups.listed, key)
    return own if own >= 0 else max(0, _listed_setup(setups.listed, pair))
