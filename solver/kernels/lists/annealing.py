"""Annealing a list for makespan. The kept list is in order of time, so a place is a time too."""

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.arrays import NEVER, Array, Plan, copy_into
from solver.kernels.jit import inline, inner, kernel
from solver.kernels.lists.chain import ListChain
from solver.kernels.lists.decoder import Decoded, Span, decode, find_latest_starts
from solver.kernels.lists.moves import displace, reinsert
from solver.kernels.rng import below, chance, uniform

TRIALS_PER_PATH = 8


@inline
def _copy_plan(target: Plan, source: Plan) -> None:
    copy_into(target.order, source.order)
    copy_into(target.mode, source.mode)
    copy_into(target.unit, source.unit)


@inline
def _energy(chain: ListChain, decoded: Decoded) -> float:
    """Less work leads towards a shorter plan."""
    settings = chain.settings[0]
    missed = settings.pin_price * decoded.infeasibility
    return decoded.makespan + settings.work_price * decoded.work + missed


@inner
def _keep(chain: ListChain, first: int) -> None:
    """Sort the list on trial by time, which delays nothing, and make it the kept one."""
    floor, order, best = chain.floor, chain.floor.plan.order, chain.progress[0]
    for place in range(max(first, 1), len(order)):
        op = order[place]
        while place and floor.start[order[place - 1]] > floor.start[op]:
            order[place], place = order[place - 1], place - 1
        order[place], first = op, min(first, place)
    decoded = decode(chain, Span(int64(first), len(order)), int64(0), boolean(True))
    copy_into(chain.kept.unit, floor.plan.unit)
    best.energy, best.is_infeasible = _energy(chain, decoded), decoded.infeasibility > 0
    if (decoded.infeasibility, decoded.makespan) < (best.infeasibility, best.makespan):
        best.infeasibility, best.makespan = decoded.infeasibility, decoded.makespan
        _copy_plan(chain.best, floor.plan)
    find_latest_starts(chain, decoded.makespan)


@inline
def _undo(chain: ListChain, first: int, stop: int) -> None:
    floor, seat_start = chain.floor, chain.shop.seat_start
    for place in range(first, stop):
        op = chain.kept.order[uint32(place)]
        slot, floor.plan.order[uint32(place)], chain.place[op] = chain.slots[op], op, place
        floor.start[op], floor.end[op], floor.plan.mode[op] = slot.start, slot.end, slot.mode
        floor.sent[op] = slot.sent
        for seat in range(seat_start[op], seat_start[op + 1]):
            floor.plan.unit[seat] = chain.kept.unit[seat]


@inner
def _trace(chain: ListChain) -> None:
    """Draw a missed pin, or else an operation that ends last, and list what holds it up."""
    rules, op, rank, count = chain.rules, int64(0), -1.0, 0
    for sink in chain.shop.sinks:
        end = chain.slots[sink].end
        own = end + uniform(chain.rng) if end + 1 > rank else 0.0
        op, rank = (int64(sink), own) if own > rank else (op, rank)
    for pinned in rules.pinned:
        if chain.slots[pinned].start > rules.pin[pinned] and chance(chain.rng, 0.7):
            op = int64(pinned)
    while op < len(chain.slots):
        chain.path[count], op, count = op, chain.slots[op].cause, count + 1
    chain.progress[0].path_length = count


@inline
def _waits_for_a_pool(chain: ListChain, op: int) -> bool:
    """The latest starts know nothing of pools, so they cannot guide such an operation's move."""
    slot, uses, has_pool = chain.slots[op], chain.shop.uses, False
    mode = chain.shop.modes[slot.mode]
    for index in range(mode.uses, mode.uses_stop):
        has_pool |= uses[index].stop > uses[index].first + 1
    is_held = has_pool and slot.cause < len(chain.slots) and slot.start > slot.arrival
    return is_held and chain.turns[slot.cause].next != op


@inline
def _draw_move(chain: ListChain, allowed: float) -> Span:
    settings, rng = chain.settings[0], chain.rng
    op = uint32(below(rng, int64(len(chain.slots))))
    if chance(rng, settings.critical):
        op = chain.path[below(rng, chain.progress[0].path_length)]
    if chance(rng, settings.yielding if _waits_for_a_pool(chain, op) else settings.blind):
        return displace(chain, op)
    return reinsert(chain, op, allowed)


@kernel
def begin_list(chain: ListChain, plan: Plan) -> None:
    """Make `plan` the current and the best plan of a new run."""
    _copy_plan(chain.floor.plan, plan)
    decode(chain, Span(0, len(plan.order)), int64(0), boolean(False))
    chain.progress[0].infeasibility = NEVER
    _keep(chain, int64(0))


@kernel
def anneal_list(chain: ListChain, stop: Array, steps: int) -> None:
    settings, progress = chain.settings[0], chain.progress[0]
    _keep(chain, int64(len(chain.slots)))  # the prices may have changed
    for _ in range(steps):
        if stop[0]:
            return
        if progress.trials % TRIALS_PER_PATH == 0:
            _trace(chain)
        progress.trials += 1
        allowed = -settings.temperature * np.log(uniform(chain.rng))
        span = _draw_move(chain, allowed)
        if span.first < 0:
            continue
        leeway = int64(min(allowed + settings.leeway, 1.0 * NEVER))
        decoded = decode(chain, span, NEVER if progress.is_infeasible else leeway, boolean(False))
        is_whole = decoded.is_new and decoded.infeasibility < NEVER
        if is_whole and _energy(chain, decoded) <= progress.energy + allowed:
            _keep(chain, span.first)
            progress.moves += 1
        else:
            _undo(chain, span.first, decoded.reached)
