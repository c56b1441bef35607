"""Simulated annealing over two kinds of trial.

Ruin and recreate (Schrimpf et al. 2000) takes a few neighbouring jobs off their machines, and puts
each back where it costs least. Between two of those, small moves sweep through the plan.
"""

from numba import boolean, int64, uint32

from solver.kernels.anneal.chain import MENDING_PASSES, Chain, allowance, energy
from solver.kernels.anneal.recreate import insert
from solver.kernels.anneal.ruin import choose_runs
from solver.kernels.anneal.seating import seat_relocated
from solver.kernels.anneal.trial import try_move
from solver.kernels.arrays import NEVER, Array, Plan
from solver.kernels.jit import inner, kernel, part
from solver.kernels.timing.changes import commit, has_room, limbo, relocate, undo
from solver.kernels.timing.evaluator import Timing, judge, load_timing, retime
from solver.kernels.timing.graph import store
from solver.kernels.timing.prices import reprice
from solver.kernels.timing.score import Score, penalty


@inner
def _try_moves(timing: Timing, chain: Chain, ops: Array, stop: Array) -> int:
    """Try moves at fresh prices, until those are stale. Returns how many were tried."""
    settings, kept = chain.settings[0], 0
    reprice(timing, chain.prices, settings)
    for index in range(len(ops)):
        if kept == settings.repricing or not has_room(timing) or stop[0]:
            return index
        if ops[index] < len(timing.graph.order) and try_move(timing, chain, ops[index]):
            kept, chain.progress[0].moves = kept + 1, chain.progress[0].moves + 1
    return len(ops)


@part
def _mend(timing: Timing, chain: Chain, count: int, stop: Array) -> None:
    """Try to move the operations that were put back, those that they push, and their next steps."""
    down, listed = timing.graph.down, 0
    for index in range(MENDING_PASSES * count):
        for op in range(chain.runs[index % count].first, chain.runs[index % count].last + 1):
            for node in (uint32(op), down.machine[op], down.job[down.machine[op]]):
                chain.near[listed], listed = node, listed + 1
    _try_moves(timing, chain, chain.near[:listed], stop)


@part
def _recreate(timing: Timing, chain: Chain, count: int, limit: tuple[int, float]) -> bool:
    """Put the runs back one by one. False as soon as the plan is past the limit."""
    tally = timing.tally[0]
    retime(timing, boolean(False))
    for index in range(count):
        reprice(timing, chain.prices, chain.settings[0])
        # The ruin may have left a load with a new leader, which is still to be seated.
        run, first_change = chain.runs[index], tally.changes if index else 0
        if not insert(timing, chain, int64(run.first), int64(run.last)):
            return False
        retime(timing, boolean(False))
        if (tally.infeasibility, tally.penalty) > limit:
            return False
        if not seat_relocated(timing, chain, first_change):
            return False
        if (tally.infeasibility, tally.penalty) > limit:
            return False
    return True


@part
def _ruin_and_recreate(timing: Timing, chain: Chain, stop: Array) -> None:
    tally, settings = timing.tally[0], chain.settings[0]
    limit = tally.infeasibility, energy(timing, chain) + allowance(chain, settings.temperature)
    lenient, count = (limit[0], limit[1] + settings.reprieve), choose_runs(timing, chain)
    is_whole = True
    for index in range(count):
        for op in range(chain.runs[index].first, chain.runs[index].last + 1):
            is_whole &= relocate(timing, uint32(op), limbo(timing, op))
    is_whole = is_whole and _recreate(timing, chain, count, lenient)
    if is_whole and limit < (tally.infeasibility, energy(timing, chain)) < lenient:
        _mend(timing, chain, count, stop)
    if is_whole and (tally.infeasibility, energy(timing, chain)) <= limit:
        commit(timing)
        chain.progress[0].moves += 1
    else:
        undo(timing, int64(0))


@inner
def _take_stock(timing: Timing, chain: Chain) -> None:
    """Note each job's end, and keep the plan if it is the best so far."""
    for index in range(len(timing.aims)):
        timing.aims[index].kept_end = timing.aims[index].end
    best, score = chain.progress[0], judge(timing)
    if score < Score(best.infeasibility, best.cost, best.disturbance, best.makespan, best.value):
        best.infeasibility, best.cost, best.disturbance, best.makespan, best.value = score
        store(timing.graph, chain.best)


@part
def _sweep(timing: Timing, chain: Chain, stop: Array) -> None:
    """Try to move the next operations in the order. Prices are renewed after every few moves."""
    progress, settings, order = chain.progress[0], chain.settings[0], timing.graph.order
    left = settings.moves
    while left > 0 and not stop[0]:
        _take_stock(timing, chain)
        tried = _try_moves(timing, chain, order[progress.place : progress.place + left], stop)
        commit(timing)
        progress.place, left = (progress.place + tried) % len(order), left - tried


@kernel
def begin_annealing(timing: Timing, chain: Chain, plan: Plan) -> None:
    """Make `plan` the current and the best plan of a new run."""
    load_timing(timing, plan)
    chain.progress[0].infeasibility = NEVER
    _take_stock(timing, chain)


@kernel
def anneal(timing: Timing, chain: Chain, stop: Array, steps: int) -> None:
    """Make `steps` ruins, each followed by a sweep of moves. The aims may have changed."""
    timing.tally[0].penalty = 0.0
    for index in range(len(timing.aims)):
        timing.tally[0].penalty += penalty(timing.aims[index], timing.aims[index].kept_end)
    for _ in range(steps):
        if stop[0]:
            return
        _ruin_and_recreate(timing, chain, stop)
        _sweep(timing, chain, stop)
        _take_stock(timing, chain)
