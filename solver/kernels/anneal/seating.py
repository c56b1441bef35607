"""Giving relocated operations their people and tools again, where that costs least."""

from typing import Any

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.anneal.chain import Chain
from solver.kernels.arrays import NONE, Array
from solver.kernels.jit import inline, inner
from solver.kernels.rng import uniform
from solver.kernels.timing.changes import limbo, put, put_seat
from solver.kernels.timing.evaluator import Timing, lacks_seats, retime
from solver.kernels.timing.graph import seat_sentinel
from solver.kernels.timing.hours import time_of, worked_by
from solver.kernels.timing.modes import run_from
from solver.kernels.timing.prices import delay_cost, end_cost

MAX_GAPS = 4  # that are tried on one unit


@inline
def _seek_seat(timing: Timing, chain: Chain, unit: int, time: int) -> int:
    """Return the last seat on a unit that is freed by some time."""
    graph, seats, seat = timing.graph, timing.graph.seats, chain.seat_cursor[unit]
    sentinel = seat_sentinel(graph, unit)
    seat = seat if seats[seat].unit == unit else sentinel
    while seat != sentinel and seats[seat].freed > time:
        seat = graph.up.seat[seat]
    while graph.down.seat[seat] != sentinel and seats[graph.down.seat[seat]].freed <= time:
        seat = graph.down.seat[seat]
    chain.seat_cursor[unit] = seat
    return seat


@inline
def _push_cost(timing: Timing, chain: Chain, op: int, time: int, setup: int) -> float:
    """Estimate the cost if one of an operation's resources is taken until some time."""
    if op >= len(timing.graph.order):
        return 0.0
    ready = worked_by(timing.rules.calendars, timing.graph.machine[op], time) + setup
    start = max(ready, timing.slots[op].start)
    return delay_cost(timing, chain.prices, chain.settings[0].overrun_price, op, start)


@inner
def _own_cost(timing: Timing, chain: Chain, op: int, end: int) -> float:
    """Estimate the cost if an operation ends only then."""
    graph, settings = timing.graph, chain.settings[0]
    delay = worked_by(timing.rules.calendars, graph.machine[op], end) - timing.slots[op].end
    after, price = graph.down.machine[op], settings.work_price
    cost = end_cost(timing, chain.prices, settings.overrun_price, op, end)
    cost += _push_cost(timing, chain, after, end, timing.slots[after].setup)
    return cost + delay * (settings.pin_price if timing.rules.pin[op] >= 0 else price)


@inline
def _change_cost(timing: Timing, chain: Chain, op: int, unit: int) -> float:
    """A calm replan keeps the person. Among equals, chance decides."""
    baseline, settings = timing.rules.baseline, chain.settings[0]
    is_other = len(baseline) > 0 and NONE != baseline[op].person != unit != NONE
    noise = settings.move_temperature * uniform(chain.rng)
    return noise + (settings.calm_price * baseline[op].price if is_other else 0.0)


@inline
def _is_among(seats: Array, taken: Array, unit: int) -> bool:
    is_among = False
    for seat in taken:
        is_among |= seats[seat].unit == unit
    return is_among


@inline
def _best_seat(
    timing: Timing, chain: Chain, op: int, mode: Any, taken: Array, time: int
) -> tuple[float, float, int, int]:
    """Return the cost to others and to `op`, the seat to follow, and the start.

    This is for the use after those whose seats to follow are `taken`.

    It passes only work that begins before `op` would end, which therefore cannot depend on it.
    """
    graph, calendars, seats = timing.graph, timing.rules.calendars, timing.graph.seats
    best, earliest = (np.inf, 0.0, uint32(0), time), run_from(calendars, mode, time)
    least_own, use = (
        _own_cost(timing, chain, op, earliest[2]),
        timing.shop.uses[mode.uses + len(taken)],
    )
    for unit in range(int64(use.first), int64(use.stop)):
        if _is_among(seats, taken, unit):
            continue
        before = _seek_seat(timing, chain, unit, earliest[0])
        change, own = _change_cost(timing, chain, op, NONE if len(taken) else unit), least_own
        start, freed, end = earliest
        for _ in range(MAX_GAPS):
            after = seats[graph.down.seat[before]]
            until = freed if use.is_attended else end
            cost = change + _push_cost(timing, chain, after.op, until, int64(0))
            if cost + own < best[0] + best[1]:
                best = cost, own, before, start
            if after.op >= len(graph.order) or after.taken >= min(until, graph.up.path[op]):
                break
            start, freed, end = run_from(calendars, mode, after.freed)
            before, own = graph.down.seat[before], _own_cost(timing, chain, op, end)
    return best


@inline
def _seat(timing: Timing, chain: Chain, op: int) -> bool:
    """Choose among the modes on its machine, and take the seats. False if that closes a cycle."""
    shop, graph, calendars = timing.shop, timing.graph, timing.rules.calendars
    ready = time_of(calendars, graph.machine[op], timing.slots[op].start)
    least, best, (trying, chosen) = np.inf, graph.mode[op], (chain.seats[0], chain.seats[1])
    present, after = shop.modes[best], graph.down.machine[op]
    is_shared = graph.has_loads and (present.is_joining or graph.leader[after] == op)
    for index in range(shop.mode_start[op], shop.mode_start[op + 1]):
        mode, time, cost, own = shop.modes[index], ready, 0.0, 0.0
        if mode.machine != present.machine or mode.is_joining != present.is_joining:
            continue
        if is_shared and mode.load_kind != present.load_kind:
            continue
        if mode.uses == mode.uses_stop:
            own = _own_cost(timing, chain, op, run_from(calendars, mode, ready)[2])
        for seat in range(int64(mode.uses_stop - mode.uses)):
            more, own, before, time = _best_seat(timing, chain, op, mode, trying[:seat], time)
            trying[seat], cost = before, cost + more
        if cost + own < least:
            least, best, trying, chosen = cost + own, uint32(index), chosen, trying
    put(timing, op, graph.up.machine[op], best)
    for seat in range(shop.modes[best].uses_stop - shop.modes[best].uses):
        if not put_seat(timing, uint32(graph.seat_start[op] + seat), chosen[seat]):
            return False
    return True


@inner
def _seat_all(timing: Timing, chain: Chain, first_change: int) -> bool:
    for index in range(timing.tally[0].changes - 1, first_change - 1, -1):
        op = timing.journal[index].node
        if timing.journal[index].is_seat or not lacks_seats(timing, op):
            continue
        if timing.graph.up.machine[op] != limbo(timing, op):
            if not _seat(timing, chain, op):
                return False
            retime(timing, boolean(False))
    return True


@inline
def seat_relocated(timing: Timing, chain: Chain, first_change: int) -> bool:
    """Seat what has been relocated since a change of the trial. The plan is timed, and stays so."""
    return chain.seats.size == 0 or _seat_all(timing, chain, first_change)
