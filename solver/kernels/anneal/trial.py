"""Trying a small move. It is first only linked in, and estimated from the prices.

The few moves that pass are timed exactly.
"""

from numba import boolean

from solver.kernels.anneal.chain import Chain, allowance, energy
from solver.kernels.anneal.loading import move_among_loads
from solver.kernels.anneal.moves import Move, draw_move
from solver.kernels.anneal.seating import seat_relocated
from solver.kernels.jit import inline, part
from solver.kernels.timing.changes import relocate, undo
from solver.kernels.timing.evaluator import Timing, retime
from solver.kernels.timing.graph import Graph, link, machine_of, mode_on
from solver.kernels.timing.hours import end_time, setup_time, worked_by
from solver.kernels.timing.modes import expected_start
from solver.kernels.timing.prices import delay_cost, end_cost
from solver.kernels.timing.score import disturbance_of


@inline
def _splice(graph: Graph, first: int, last: int, before: int) -> None:
    link(graph, graph.up.machine[first], graph.down.machine[last])
    link(graph, last, graph.down.machine[before])
    link(graph, before, first)


@inline
def _run(timing: Timing, op: int, machine: int, free: int, setup: int) -> tuple[int, int]:
    """Return the worked start and the duration of `op`, on a machine that falls free then."""
    rules, graph, slot = timing.rules, timing.graph, timing.slots[op]
    if rules.pin[op] >= 0:
        return max(slot.floor, free + setup), graph.duration[op]
    scatter = timing.shop.operations[op].scatter
    if graph.machine[op] == machine:
        free = max(slot.floor - slot.setup, free) + setup
        return expected_start(free, slot.arrival, scatter), graph.duration[op]
    duration = timing.shop.modes[mode_on(timing.shop, op, machine)].duration
    return expected_start(
        free + setup, worked_by(rules.calendars, machine, slot.ready), scatter
    ), duration


@inline
def _stretch_cost(timing: Timing, chain: Chain, before: int, stop: int) -> float:
    """Estimate the cost of the relinked operations between two nodes of a machine."""
    rules, graph, settings = timing.rules, timing.graph, chain.settings[0]
    machine, free = machine_of(graph, before), timing.slots[before].end
    cost, work, disturbance, op = 0.0, 0, 0, graph.down.machine[before]
    while op < len(graph.order):
        slot, setup = timing.slots[op], setup_time(rules.setups, machine, before, op)
        start, duration = _run(timing, op, machine, free, setup)
        work += setup + duration - slot.setup - graph.duration[op]
        if len(rules.baseline):
            disturbance += disturbance_of(rules.baseline, op, machine, graph.up.machine, before)
            disturbance -= slot.disturbance
        if op == stop or rules.pin[op] >= 0:
            cost += delay_cost(timing, chain.prices, settings.move_overrun_price, op, start)
        if op == stop:
            break
        free = start + duration
        end = end_time(rules.calendars, machine, free, duration)
        cost += end_cost(timing, chain.prices, settings.move_overrun_price, op, end)
        before, op = op, graph.down.machine[op]
    return cost + settings.work_price * work + chain.settings[0].calm_price * disturbance


@part
def _estimate(timing: Timing, chain: Chain, move: Move) -> float:
    graph, (first, last, before, is_swap) = timing.graph, move
    old_before, old_after = graph.up.machine[first], graph.down.machine[last]
    other = graph.down.machine[before]
    left, stretches = (old_before, old_after), 2
    entered = before, graph.down.machine[other] if is_swap else other
    if machine_of(graph, before) == graph.machine[first]:
        is_later = before < len(graph.order) and graph.place[before] > graph.place[first]
        left, stretches = (old_before, other) if is_later else (before, old_after), 1
    _splice(graph, first, last, before)
    if is_swap:
        _splice(graph, other, other, old_before)
    cost = 0.0
    for index in range(stretches):
        start, stop = entered if index else left
        cost += _stretch_cost(timing, chain, start, stop)
    if is_swap:
        _splice(graph, other, other, last)
    _splice(graph, first, last, old_before)
    return cost


@inline
def _make(timing: Timing, move: Move) -> bool:
    """Relocate the operations of a move. False if that would close a cycle."""
    graph, (op, last, before, is_swap) = timing.graph, move
    other, old_before = graph.down.machine[before], graph.up.machine[op]
    while before != last:
        following = graph.down.machine[op]
        if not relocate(timing, op, before):
            return False
        before, op = op, following
    return not is_swap or relocate(timing, other, old_before)


@part
def try_move(timing: Timing, chain: Chain, op: int) -> bool:
    """Try one move of `op`, and return whether it was kept."""
    graph, tally = timing.graph, timing.tally[0]
    if timing.rules.follows[op] >= 0:
        return False
    is_load = graph.has_loads and timing.shop.modes[graph.mode[op]].load_kind != 0
    move = Move(op, op, op, boolean(False)) if is_load else draw_move(timing, chain, op)
    is_in_place = move.before == graph.up.machine[move.first]
    if not is_load and (move.before == move.last or (is_in_place and timing.slots[op].is_plain)):
        return False
    allowed = allowance(chain, chain.settings[0].move_temperature)
    if not (is_load or is_in_place) and _estimate(timing, chain, move) > allowed:
        return False
    limit, kept = (tally.infeasibility, energy(timing, chain) + allowed), tally.changes
    if move_among_loads(timing, chain, op) if is_load else _make(timing, move):
        retime(timing, boolean(False))
        is_hopeful = (tally.infeasibility, energy(timing, chain)) <= limit
        is_whole = is_hopeful and seat_relocated(timing, chain, kept)
        if is_whole and (tally.infeasibility, energy(timing, chain)) <= limit:
            return True
    undo(timing, kept)
    return False
