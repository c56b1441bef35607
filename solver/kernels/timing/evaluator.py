"""Exact times under all of a shop's rules, kept up to date through changes that can be undone.

A trial is any number of changes, then `retime`, and then `commit` or `undo`. An operation that is
relocated leaves its seats. Until it has them again, it is timed as if it needed only its machine.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.arrays import MODE, MOST_MISSED, NONE, Array, Plan, Rules, Shop, record
from solver.kernels.jit import inline, inner, kernel, part
from solver.kernels.timing.graph import Graph, load, new_graph
from solver.kernels.timing.hours import end_time, setup_time, time_of, worked_by
from solver.kernels.timing.modes import (
    after_work,
    arrival_of,
    completion_of,
    expected_start,
    ready_in,
    run_from,
    sent_from,
)
from solver.kernels.timing.score import AIM, Score, cost_of, disturbance_of, penalty, with_job

MAX_RELOCATIONS = 1024  # in one trial
LOAD_CHANGES = 6  # that one relocation may take

# `ready` is when the precedences let it start. The other times are in the machine's worked time:
# that arrival, the earliest start that "now" or a pin allows, when its units are there, and when
# the rest of its load is, if that is later.
SLOT = record(
    i8="ready arrival floor seated gathered setup start end infeasibility",
    i4="disturbance is_plain",
)
CHANGE = record(u4="node old_before old_mode is_seat")
TALLY = record(i8="infeasibility disturbance changes touched", f8="penalty")


class Timing(NamedTuple):
    """A plan with its times. Ends in real time are in `graph.up.path`."""

    shop: Shop
    rules: Rules
    graph: Graph
    slots: Array
    sent: Array  # when each operation's first pieces leave, where the shop sends any ahead
    load_mode: Array  # that of the load that is being timed
    aims: Array
    tally: Array  # sums over the slots and the aims, and the lengths of the next two
    journal: Array  # the trial's changes, with as much room again for undoing them
    touched: Array  # the nodes whose mode or neighbours changed since the last retiming
    stale: Array  # by place in the order; the sentinels share the last


def new_timing(shop: Shop, rules: Rules) -> Timing:
    graph = new_graph(shop)
    graph.up.path[: len(graph.order)] = NONE  # so that the first timing changes every end
    room = 2 * MAX_RELOCATIONS * (1 + 3 * int(np.diff(shop.seat_start).max()))
    room *= LOAD_CHANGES if shop.has_loads else 1
    return Timing(
        shop,
        rules,
        graph,
        slots=np.zeros(len(graph.place), SLOT),
        sent=np.zeros(len(graph.order) * shop.has_overlaps, np.int64),
        load_mode=np.zeros(1, MODE),
        aims=np.zeros(len(shop.jobs), AIM),
        tally=np.zeros(1, TALLY),
        journal=np.zeros(room, CHANGE),
        touched=np.zeros(3 * room, np.uint32),
        stale=np.zeros(len(graph.order) + 1, np.uint8),
    )


@inline
def ready_at(timing: Timing, op: int) -> int:
    """This is `arrival_of`, which on a plain route needs no loop."""
    shop, up = timing.shop, timing.graph.up
    if timing.graph.is_general or shop.has_overlaps:
        arrival, mode = (
            arrival_of(shop, up.path, timing.sent, op)[0],
            shop.modes[timing.graph.mode[op]],
        )
        return ready_in(shop, timing.rules.calendars, up.path, op, mode, arrival)
    return max(timing.shop.operations[op].release, up.path[up.job[op]] + up.lag[op])


@inline
def lacks_seats(timing: Timing, op: int) -> bool:
    graph, mode = timing.graph, timing.shop.modes[timing.graph.mode[op]]
    return mode.uses < mode.uses_stop and graph.seats[graph.seat_start[op]].unit == NONE


@inline
def _note_disturbance(timing: Timing, op: int) -> None:
    """New work is never disturbed, but the next old operation may be."""
    baseline, graph = timing.rules.baseline, timing.graph
    while op < len(baseline) and baseline[op].price == 0:
        op = graph.down.machine[op]
    if op < len(baseline):
        links, person = graph.up.machine, baseline[op].person
        disturbance = disturbance_of(baseline, op, graph.machine[op], links, links[op])
        if person != NONE and NONE != graph.seats[graph.seat_start[op]].unit != person:
            disturbance = baseline[op].price
        timing.tally[0].disturbance += disturbance - timing.slots[op].disturbance
        timing.slots[op].disturbance = disturbance


@inline
def _prepare(timing: Timing, op: int) -> None:
    """Work out what depends only on an operation's mode and its neighbours."""
    rules, graph, slot = timing.rules, timing.graph, timing.slots[op]
    machine, pin = graph.machine[op], rules.pin[op]
    slot.setup = setup_time(rules.setups, machine, graph.up.machine[op], op)
    if graph.has_loads and graph.leader[op] != op:
        slot.setup = 0
    slot.floor = worked_by(rules.calendars, machine, pin if pin >= 0 else rules.now)
    if pin < 0:
        slot.floor += slot.setup
    slot.seated = slot.gathered = 0
    slot.is_plain = timing.shop.modes[graph.mode[op]].is_plain != 0 or lacks_seats(timing, op)
    _note_disturbance(timing, op)


@inline
def _place_of(graph: Graph, node: int) -> int:
    return graph.place[graph.leader[node] if graph.has_loads else node]


@inline
def _mark(timing: Timing, node: int) -> bool:
    """Mark a node's load for retiming. Returns whether that is news; a sentinel's never is."""
    place = _place_of(timing.graph, node)
    was_stale, timing.stale[place] = timing.stale[place], 1
    return (was_stale == 0) & (node < len(timing.graph.order))


@inline
def _units_free(timing: Timing, op: int) -> int:
    graph, free = timing.graph, int64(0)
    mode, first = timing.shop.modes[graph.mode[op]], graph.seat_start[op]
    for seat in range(first, first + mode.uses_stop - mode.uses):
        free = max(free, graph.seats[graph.up.seat[seat]].freed)
    return free


@inline
def _take_units(timing: Timing, op: int, times: tuple[int, int, int]) -> int:
    """Hold an operation's units, and return how many operations that makes stale."""
    shop, graph, (taken, freed, end), stale = timing.shop, timing.graph, times, 0
    mode, first = shop.modes[graph.mode[op]], graph.seat_start[op]
    for use in range(mode.uses, mode.uses_stop):
        seat, until = uint32(first + use - mode.uses), freed if shop.uses[use].is_attended else end
        if until != graph.seats[seat].freed:
            stale += _mark(timing, graph.seats[graph.down.seat[seat]].op)
        graph.seats[seat].taken, graph.seats[seat].freed = taken, until
    return stale


@inline
def _run_with_units(timing: Timing, mode: Any, start: int, free: int) -> tuple[tuple, int, int]:
    """Return the times of `run_from`, the worked start, and the worked time that was seated."""
    calendars = timing.rules.calendars
    ready = max(free, time_of(calendars, mode.machine, start))
    times = run_from(calendars, mode, ready)
    start = worked_by(calendars, mode.machine, times[0])
    return times, start, start if times[0] > ready else worked_by(calendars, mode.machine, free)


@inline
def _sends_anew(timing: Timing, op: int, end: int) -> bool:
    """Note when a timed operation's first pieces leave, and return whether that has changed."""
    calendars, slot, old = timing.rules.calendars, timing.slots[op], timing.sent[op]
    mode = timing.shop.modes[timing.graph.mode[op]]
    start = time_of(calendars, mode.machine, slot.start)
    if slot.is_plain and mode.lead < mode.duration:
        timing.sent[op] = after_work(calendars, mode.machine, start, mode.lead)
    else:
        timing.sent[op] = sent_from(calendars, mode, start, end)
    return timing.sent[op] != old


@inline
def _settle(timing: Timing, op: int, start: int, worked_end: int, end: int) -> int:
    """Note an operation's times, and return how many more operations that makes stale."""
    shop, rules, graph, slot = timing.shop, timing.rules, timing.graph, timing.slots[op]
    up, tally, stale, slot.start = graph.up, timing.tally[0], 0, start
    if rules.pin[op] >= 0:
        missed = min(start - slot.floor, MOST_MISSED) + (0 <= rules.follows[op] != up.machine[op])
        tally.infeasibility += missed - slot.infeasibility
        slot.infeasibility = missed
    is_news = shop.has_overlaps and _sends_anew(timing, op, end)
    if end == up.path[op] and worked_end == slot.end and not is_news:
        return 0
    slot.end, up.path[op] = worked_end, end
    if shop.operations[op].is_sink:
        job = shop.job_of[op]
        aim, completion = timing.aims[job], completion_of(shop, up.path, job)
        tally.penalty += penalty(aim, completion) - penalty(aim, aim.end)
        aim.end = completion
    if graph.is_general:
        for index in range(shop.out.start[op], shop.out.start[op + 1]):
            stale += _mark(timing, shop.out.arcs[index].other)
    after = graph.down.machine[op]
    if not graph.has_loads or graph.leader[after] == after:
        stale += _mark(timing, after)
    return stale + _mark(timing, graph.down.job[op])


@inline
def _arrive(timing: Timing, op: int) -> int:
    slot = timing.slots[op]
    slot.ready = ready_at(timing, op)
    slot.arrival = worked_by(timing.rules.calendars, timing.graph.machine[op], slot.ready)
    return slot.arrival


@inline
def _time(timing: Timing, op: int) -> int:
    """Time an operation that is alone, and return how many more that makes stale."""
    shop, graph, slot, calendars = (
        timing.shop,
        timing.graph,
        timing.slots[op],
        timing.rules.calendars,
    )
    machine, duration = graph.machine[op], graph.duration[op]
    free = timing.slots[graph.up.machine[op]].end + slot.setup
    start = max(expected_start(free, _arrive(timing, op), shop.operations[op].scatter), slot.floor)
    if slot.is_plain:
        worked_end, stale = start + duration, 0
        end = end_time(calendars, machine, worked_end, duration)
    else:
        mode, free = shop.modes[graph.mode[op]], _units_free(timing, op)
        times, start, slot.seated = _run_with_units(timing, mode, start, free)
        end, stale = times[2], _take_units(timing, op, times)
        worked_end = worked_by(calendars, machine, end)
    return stale + _settle(timing, op, start, worked_end, end)


@part
def _time_load(timing: Timing, leader: int) -> int:
    """A load goes by its leader's mode, for the longest of the times, once all of it is there."""
    shop, graph, slots = timing.shop, timing.graph, timing.slots
    timing.load_mode[0] = shop.modes[graph.mode[leader]]
    mode, op, arrival, floor, units, stale = timing.load_mode[0], leader, 0, 0, 0, 0
    while graph.leader[op] == leader:
        own = shop.modes[graph.mode[op]]
        mode.duration, mode.attended = (
            max(mode.duration, own.duration),
            max(mode.attended, own.attended),
        )
        arrival, floor = max(arrival, _arrive(timing, op)), max(floor, slots[op].floor)
        units = units if slots[op].is_plain else max(units, _units_free(timing, op))
        op = graph.down.machine[op]
    if slots[leader].is_plain:
        mode.together, mode.alone, mode.is_plain = mode.machine, mode.machine, True
    free = slots[graph.up.machine[leader]].end + slots[leader].setup
    start = max(expected_start(free, arrival, shop.operations[leader].scatter), floor)
    times, start, seated = _run_with_units(timing, mode, start, units)
    op, worked_end = leader, worked_by(timing.rules.calendars, mode.machine, times[2])
    while graph.leader[op] == leader:
        slot, graph.duration[op] = slots[op], mode.duration
        slot.seated, slot.gathered = seated, arrival * (slot.arrival < arrival)
        stale += 0 if slot.is_plain else _take_units(timing, op, times)
        stale += _settle(timing, op, start, worked_end, times[2])
        op = graph.down.machine[op]
    return stale


@inner
def retime(timing: Timing, is_new: bool) -> None:
    """Retime the touched operations, or all if the plan is new, and all that they push or pull."""
    graph, tally = timing.graph, timing.tally[0]
    place, pending = len(graph.order), 0
    for node in graph.order if is_new else timing.touched[: tally.touched]:
        if node < len(graph.order):
            _prepare(timing, node)
            place, pending = min(place, _place_of(graph, node)), pending + _mark(timing, node)
    tally.touched = 0
    while pending:
        while not timing.stale[uint32(place)]:
            place += 1
        timing.stale[uint32(place)] = 0
        op = graph.order[uint32(place)]
        is_load = graph.has_loads and timing.shop.modes[graph.mode[op]].load_kind != 0
        pending += (_time_load(timing, op) if is_load else _time(timing, op)) - 1


@part
def load_timing(timing: Timing, plan: Plan) -> None:
    load(timing.shop, timing.graph, plan)
    retime(timing, boolean(True))
    timing.tally[0].changes = 0


@inner
def judge(timing: Timing) -> Score:
    shop, tally, longest, value = timing.shop, timing.tally[0], int64(0), 0.0
    for sink in shop.sinks:
        longest = max(longest, timing.graph.up.path[sink])
    for index in range(len(shop.jobs)):
        value = with_job(timing.rules.objective, value, shop.jobs[index], timing.aims[index].end)
    cost = cost_of(timing.rules.calm, value, tally.disturbance)
    return Score(tally.infeasibility, cost, tally.disturbance, longest, value)


@kernel
def time_plan(timing: Timing, plan: Plan, starts: Array) -> Score:
    """Write a plan's starts, leave its ends in the graph, and return its score."""
    load_timing(timing, plan)
    for op in plan.order:
        machine, worked = timing.graph.machine[op], timing.slots[op].start
        starts[op] = time_of(timing.rules.calendars, machine, worked)
    return judge(timing)
