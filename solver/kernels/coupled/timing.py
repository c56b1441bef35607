"""Timing a list of operations, forwards for their starts and backwards for their latest ones."""

from typing import Any, NamedTuple

from numba import int64, uint32

from solver.kernels.arrays import NEVER, Array, Calendars
from solver.kernels.coupled.arrays import NONE, Bench, Change, Network
from solver.kernels.hours import end_time, setup_time, time_of, worked_by
from solver.kernels.jit import inline, inner


class Fit(NamedTuple):
    """Where and when an operation would run in some mode."""

    start: int
    freed: int
    end: int
    person: int
    copy: int
    holder: int
    setup: int
    stall: int  # how long the machine, though at work, waits for its person to come back


class Tally(NamedTuple):
    overdue: int
    work: int
    disturbance: int
    reached: int  # the place at which the timing ended
    is_new: bool  # has any time or mode changed?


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


@inline
def alone_in(first: int, stop: int) -> int:
    """Return the unit of a pool that has just one."""
    return first if stop == first + 1 else NONE


@inline
def _unit_for(units: Array, first: int, stop: int, time: int) -> int:
    """Return the unit that came free last before a time, or else that comes free first after it."""
    best, least = int64(first), NEVER
    for unit in range(first, stop if stop > first + 1 else first):
        free = units[uint32(unit)].free
        rank = free if free > time else time - free
        best, least = (unit, rank) if rank < least else (best, least)
    return best


@inline
def arrival_of(network: Network, times: Array, op: int) -> tuple[int, int]:
    """Return when an operation's earlier steps and parts are there, and the last of them."""
    node, arrival, holder = network.nodes[op], int64(0), int64(NONE)
    for index in range(node.into, node.into_stop):
        arc = network.arcs[uint32(index)]
        time = times[uint32(arc.other)].end + arc.wait
        arrival, holder = (time, int64(arc.other)) if time >= arrival else (arrival, holder)
    return arrival, holder


@inline
def fit(network: Network, units: Array, op: int, mode: Any, arrival: int, holder: int) -> Fit:
    """Time an operation behind all that its machine, its crew and its tool have so far."""
    node, calendars = network.nodes[op], network.calendars
    time, holder = (mode.release, int64(NONE)) if mode.release > arrival else (arrival, holder)
    setup, person, copy = int64(0), int64(NONE), int64(NONE)
    if mode.queue >= 0:
        unit = units[uint32(mode.queue)]
        free = unit.free
        if len(network.setups.listed):
            machine = uint32(mode.queue)
            last = unit.last if unit.last >= 0 else len(network.nodes) + mode.queue
            setup = setup_time(network.setups, machine, uint32(last), op)
            free = after_work(calendars, machine, max(free, network.now * (node.pin < 0)), setup)
        time, holder = (free, int64(unit.last)) if free >= time else (time, holder)
    if mode.crew < mode.crew_stop:
        person = _unit_for(units, mode.crew, mode.crew_stop, time)
        unit = units[uint32(person)]
        time, holder = (unit.free, int64(unit.last)) if unit.free > time else (time, holder)
    if node.tool < node.tool_stop:
        copy = _unit_for(units, node.tool, node.tool_stop, time)
        unit = units[uint32(copy)]
        time, holder = (unit.free, int64(unit.last)) if unit.free > time else (time, holder)
    if len(calendars.pauses) == 0:
        return Fit(time, time + mode.attended, time + mode.duration, person, copy, holder, setup, 0)
    start = time_of(calendars, mode.together, worked_by(calendars, mode.together, time))
    freed = after_work(calendars, mode.together, start, mode.attended)
    end = after_work(calendars, mode.alone, freed, mode.duration - mode.attended)
    stall = int64(0)
    if freed - start > mode.attended and mode.together != mode.alone:
        stall = worked_by(calendars, mode.alone, freed) - worked_by(calendars, mode.alone, start)
        stall -= mode.attended
    return Fit(start, freed, end, person, copy, holder, setup, stall)


@inline
def occupy(units: Array, op: int, queue: int, person: int, copy: int, freed: int, end: int) -> None:
    if queue >= 0:
        units[uint32(queue)].last, units[uint32(queue)].free = op, end
    if person >= 0:
        units[uint32(person)].last, units[uint32(person)].free = op, freed
    if copy >= 0:
        units[uint32(copy)].last, units[uint32(copy)].free = op, end


@inline
def clear(units: Array) -> None:
    for index in range(len(units)):
        units[index].last, units[index].last_kept, units[index].free = NONE, NONE, 0


@inline
def _disturbance(network: Network, units: Array, op: int, mode: Any) -> int:
    """Return the price of another machine, crew or predecessor. New work is no predecessor."""
    if len(network.habits) == 0 or network.habits[op].price == 0:
        return 0
    habit, before = network.habits[op], NONE
    if mode.queue >= 0:
        before, units[mode.queue].last_kept = units[mode.queue].last_kept, op
    is_kept = (habit.machine, habit.crew, habit.before) == (mode.machine, mode.crew, before)
    return 0 if is_kept else habit.price


@inner
def _earliest_mode(network: Network, units: Array, op: int, arrival: int) -> int:
    best, least = 0, NEVER
    for index in range(network.nodes[op].modes, network.nodes[op].modes_stop):
        found = fit(network, units, op, network.modes[index], arrival, int64(NONE))
        cost = found.end + 2 * (found.setup + found.stall) + network.modes[index].duration
        if cost < least:
            best, least = index, cost
    return best


@inner
def retime(network: Network, bench: Bench, change: Change, leeway: int, is_kept: bool) -> Tally:
    """Time the list from a change on. An operation with no mode gets the one that suits it then.

    It gives up once work behind the change passes its latest start by more than `leeway`.
    """
    first, is_new = change.first, False
    (order, modes), units, times = bench.plan, bench.units, bench.times
    overdue = work = disturbance = 0
    clear(units)
    for place in range(first):
        op = order[place]
        slot, mode = bench.slots[op], network.modes[uint32(modes[op])]
        occupy(units, op, mode.queue, slot.person, slot.copy, slot.freed, slot.end)
        work, disturbance = work + slot.work, disturbance + _disturbance(network, units, op, mode)
    for place in range(first, len(order)):
        op = order[uint32(place)]
        arrival, holder = arrival_of(network, times, op)
        if modes[op] == NONE:
            modes[op] = _earliest_mode(network, units, op, arrival)
        mode = network.modes[uint32(modes[op])]
        start, freed, end, person, copy, holder, setup, stall = fit(
            network, units, op, mode, arrival, holder
        )
        occupy(units, op, mode.queue, person, copy, freed, end)
        times[op].start, times[op].end = start, end
        work += setup + stall + mode.duration
        disturbance += _disturbance(network, units, op, mode)
        if place > change.last and start - bench.slots[op].latest > leeway:
            return Tally(NEVER, work, disturbance, place + 1, is_new)
        is_new |= (start != bench.slots[op].start) | (modes[op] != bench.slots[op].mode)
        if is_kept:
            slot, bench.kept[place], bench.place[op] = bench.slots[op], op, place
            slot.mode, slot.person, slot.copy, slot.holder = modes[op], person, copy, holder
            slot.start, slot.freed, slot.end = start, freed, end
            slot.arrival, slot.setup = max(arrival, mode.release), setup
            slot.work = setup + stall + mode.duration
    for op in network.pinned:
        overdue += times[op].start - network.nodes[op].pin
    return Tally(overdue, work, disturbance, len(order), is_new)


@inline
def _hand_over(units: Array, unit: int, op: int, start: int) -> int:
    """Put an operation at the head of a unit's list, and return the one that was there."""
    if unit < 0:
        return NONE
    following, units[uint32(unit)].last, units[uint32(unit)].free = (
        units[uint32(unit)].last,
        op,
        start,
    )
    return following


@inner
def look_back(network: Network, bench: Bench, deadlines: Array) -> None:
    """Work out each latest start that keeps the jobs' deadlines, and each unit's list."""
    units, slots, calendars = bench.heads, bench.slots, network.calendars
    for index in range(len(units)):
        units[index].last, units[index].free = NONE, NEVER
    for place in range(len(slots) - 1, -1, -1):
        op = bench.kept[uint32(place)]
        node, slot = network.nodes[op], slots[op]
        mode, end = network.modes[uint32(slot.mode)], deadlines[uint32(node.job)] - node.wait
        person, tool = alone_in(mode.crew, mode.crew_stop), alone_in(node.tool, node.tool_stop)
        for index in range(node.out, node.out_stop):
            arc = network.arcs[uint32(index)]
            end = min(end, slots[uint32(arc.other)].latest - arc.wait)
        slot.needed = end
        end = min(end, units[uint32(mode.queue)].free) if mode.queue >= 0 else end
        end = min(end, units[uint32(tool)].free) if tool >= 0 else end
        end = _before_work(calendars, mode.alone, end, mode.duration - mode.attended)
        end = min(end, units[uint32(person)].free) if person >= 0 else end
        start = _before_work(calendars, mode.together, end, mode.attended)
        slot.latest = start = node.pin if node.pin >= 0 else start
        slot.next_on_machine = _hand_over(units, mode.queue, op, start - slot.setup)
        slot.next_of_person = _hand_over(units, person, op, start)
        slot.next_of_tool = _hand_over(units, tool, op, start)
