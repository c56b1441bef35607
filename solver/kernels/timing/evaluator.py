"""Exact times under all of a shop's rules, kept up to date through changes that can be undone.

A trial is any number of changes, then `retime`, and then `commit` or `undo`. An operation that is
relocated leaves its seats. Until it has them again, it is timed as if it needed only its machine.
"""

from typing import NamedTuple

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.arrays import MOST_MISSED, NONE, Array, Plan, Rules, Shop, record
from solver.kernels.jit import inline, inner, kernel, part
from solver.kernels.timing.graph import Graph, load, new_graph
from solver.kernels.timing.hours import end_time, setup_time, time_of, worked_by
from solver.kernels.timing.modes import arrival_of, completion_of, expected_start, run_from
from solver.kernels.timing.score import AIM, Score, cost_of, disturbance_of, penalty, with_job

MAX_RELOCATIONS = 1024  # in one trial

# `ready` is when the precedences let it start. The other times are in the machine's worked time:
# that arrival, the earliest start that "now" or a pin allows, and when its units are there.
SLOT = record(i8="ready arrival floor seated setup start end infeasibility disturbance is_plain")
CHANGE = record(u4="node old_before old_mode is_seat")
TALLY = record(i8="infeasibility disturbance changes touched", f8="penalty")


class Timing(NamedTuple):
    """A plan with its times. Ends in real time are in `graph.up.path`."""

    shop: Shop
    rules: Rules
    graph: Graph
    slots: Array
    aims: Array
    tally: Array  # sums over the slots and the aims, and the lengths of the next two
    journal: Array  # the trial's changes, with as much room again for undoing them
    touched: Array  # the nodes whose mode or neighbours changed since the last retiming
    stale: Array  # by place in the order; the sentinels share the last


def new_timing(shop: Shop, rules: Rules) -> Timing:
    graph = new_graph(shop)
    graph.up.path[: len(graph.order)] = NONE  # so that the first timing changes every end
    room = 2 * MAX_RELOCATIONS * (1 + 3 * int(np.diff(shop.seat_start).max()))
    return Timing(
        shop,
        rules,
        graph,
        slots=np.zeros(len(graph.place), SLOT),
        aims=np.zeros(len(shop.jobs), AIM),
        tally=np.zeros(1, TALLY),
        journal=np.zeros(room, CHANGE),
        touched=np.zeros(3 * room, np.uint32),
        stale=np.zeros(len(graph.order) + 1, np.uint8),
    )


@inline
def ready_at(timing: Timing, op: int) -> int:
    """This is `arrival_of`, which on a plain route needs no loop."""
    up = timing.graph.up
    if timing.graph.is_general:
        return arrival_of(timing.shop, up.path, op)[0]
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
    slot.floor = worked_by(rules.calendars, machine, pin if pin >= 0 else rules.now)
    if pin < 0:
        slot.floor += slot.setup
    slot.seated = 0
    slot.is_plain = timing.shop.modes[graph.mode[op]].is_plain != 0 or lacks_seats(timing, op)
    _note_disturbance(timing, op)


@inline
def _mark(timing: Timing, node: int) -> bool:
    """Mark a node for retiming. Returns whether that is news; a sentinel's mark never is."""
    place = timing.graph.place[node]
    was_stale, timing.stale[place] = timing.stale[place], 1
    return (was_stale == 0) & (node < len(timing.graph.order))


@inline
def _time_with_units(timing: Timing, op: int, start: int) -> tuple[int, int, int, int]:
    """Return the worked start and end, the real end, and how many operations that makes stale."""
    shop, graph, calendars = timing.shop, timing.graph, timing.rules.calendars
    mode, first, free, stale = shop.modes[graph.mode[op]], graph.seat_start[op], 0, 0
    for seat in range(first, first + mode.uses_stop - mode.uses):
        free = max(free, graph.seats[graph.up.seat[seat]].freed)
    ready = max(free, time_of(calendars, mode.machine, start))
    taken, freed, end = run_from(calendars, mode, ready)
    for use in range(mode.uses, mode.uses_stop):
        seat, until = uint32(first + use - mode.uses), freed if shop.uses[use].is_attended else end
        if until != graph.seats[seat].freed:
            stale += _mark(timing, graph.seats[graph.down.seat[seat]].op)
        graph.seats[seat].taken, graph.seats[seat].freed = taken, until
    start = worked_by(calendars, mode.machine, taken)
    timing.slots[op].seated = start if taken > ready else worked_by(calendars, mode.machine, free)
    return start, worked_by(calendars, mode.machine, end), end, stale


@inline
def _time(timing: Timing, op: int) -> int:
    """Time one operation, and return how many more that makes stale."""
    shop, rules, graph, slot = timing.shop, timing.rules, timing.graph, timing.slots[op]
    up, machine, duration, tally = graph.up, graph.machine[op], graph.duration[op], timing.tally[0]
    slot.ready = ready_at(timing, op)
    slot.arrival = worked_by(rules.calendars, machine, slot.ready)
    free = timing.slots[up.machine[op]].end + slot.setup
    start = max(expected_start(free, slot.arrival, shop.operations[op].scatter), slot.floor)
    if slot.is_plain:
        worked_end, stale = start + duration, 0
        end = end_time(rules.calendars, machine, worked_end, duration)
    else:
        start, worked_end, end, stale = _time_with_units(timing, op, start)
    slot.start = start
    if rules.pin[op] >= 0:
        missed = min(start - slot.floor, MOST_MISSED) + (0 <= rules.follows[op] != up.machine[op])
        tally.infeasibility += missed - slot.infeasibility
        slot.infeasibility = missed
    if end == up.path[op] and worked_end == slot.end:
        return stale
    slot.end, up.path[op] = worked_end, end
    if shop.operations[op].is_sink:
        job = shop.job_of[op]
        aim, completion = timing.aims[job], completion_of(shop, up.path, job)
        tally.penalty += penalty(aim, completion) - penalty(aim, aim.end)
        aim.end = completion
    if graph.is_general:
        for index in range(shop.out.start[op], shop.out.start[op + 1]):
            stale += _mark(timing, shop.out.arcs[index].other)
    return stale + _mark(timing, graph.down.machine[op]) + _mark(timing, graph.down.job[op])


@inner
def retime(timing: Timing, is_new: bool) -> None:
    """Retime the touched operations, or all if the plan is new, and all that they push or pull."""
    graph, tally = timing.graph, timing.tally[0]
    place, pending = len(graph.order), 0
    for node in graph.order if is_new else timing.touched[: tally.touched]:
        if node < len(graph.order):
            _prepare(timing, node)
            place, pending = min(place, graph.place[node]), pending + _mark(timing, node)
    tally.touched = 0
    while pending:
        while not timing.stale[uint32(place)]:
            place += 1
        timing.stale[uint32(place)] = 0
        pending += _time(timing, graph.order[uint32(place)]) - 1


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
