"""Decoding a list on the floor, where each operation takes whichever of like units suits it."""

from typing import NamedTuple

from numba import boolean, uint32

from solver.kernels.arrays import NEVER
from solver.kernels.construct.floor import clear, fit, occupy
from solver.kernels.jit import inline, inner
from solver.kernels.lists.chain import ListChain
from solver.kernels.timing.modes import arrival_of, latest_start


class Span(NamedTuple):
    """The first and the last place in the list that a move has touched."""

    first: int
    last: int


class Decoded(NamedTuple):
    infeasibility: int
    makespan: int
    work: int
    reached: int  # the place at which the decoding ended
    is_new: bool  # has any time or mode changed?


@inner
def decode(chain: ListChain, span: Span, leeway: int, is_kept: bool) -> Decoded:
    """Time the list from a move on, until later work passes its latest start by over `leeway`."""
    shop, rules, floor, slots = chain.shop, chain.rules, chain.floor, chain.slots
    order, modes, is_new = floor.plan.order, floor.plan.mode, False
    infeasibility = makespan = work = 0
    clear(floor)
    for op in order[: span.first]:
        occupy(shop, floor, op, shop.modes[modes[op]], slots[op].freed, slots[op].end)
        work += slots[op].work
    for place in range(span.first, len(order)):
        op = order[uint32(place)]
        slot, arrival = slots[op], arrival_of(shop, floor.end, floor.sent, op)
        mode = shop.modes[modes[op]]
        found = fit(shop, rules, floor, op, mode, arrival, boolean(False))
        start, freed, floor.sent[op], end, cause, setup, stall = found
        occupy(shop, floor, op, mode, freed, end)
        floor.start[op], floor.end[op], work = start, end, work + setup + stall + mode.duration
        if place > span.last and start - slot.latest > leeway:
            return Decoded(NEVER, NEVER, work, place + 1, is_new)
        is_new |= (start != slot.start) | (modes[op] != slot.mode)
        if is_kept:
            chain.kept.order[place], chain.place[op], slot.mode = op, place, modes[op]
            slot.start, slot.freed, slot.end, slot.arrival = start, freed, end, arrival[0]
            slot.sent = found.sent
            slot.cause, slot.setup, slot.work = cause, setup, setup + stall + mode.duration
    for op in rules.pinned:
        infeasibility += floor.start[op] - rules.pin[op]
    for op in shop.sinks:
        makespan = max(makespan, floor.end[op])
    return Decoded(infeasibility, makespan, work, len(order), is_new)


@inline
def _put_first(chain: ListChain, resource: int, turn: int, place: int, times: tuple) -> None:
    head, own = chain.heads[resource], chain.turns[turn]
    own.place, own.next, head.turn = place, head.turn, turn
    head.latest, own.until = times


@inner
def find_latest_starts(chain: ListChain, makespan: int) -> None:
    """Work out each latest start that keeps the makespan, and each resource's turns.

    Pools of several units are left aside.
    """
    shop, slots, heads, size = chain.shop, chain.slots, chain.heads, len(chain.slots)
    for index in range(len(heads)):
        heads[index].turn, heads[index].latest = len(chain.turns) - 1, NEVER
    for place in range(size - 1, -1, -1):
        op = chain.kept.order[uint32(place)]
        slot, mode, freed = slots[op], shop.modes[slots[op].mode], NEVER
        end = makespan
        for index in range(shop.out.start[op], shop.out.start[op + 1]):
            end = min(end, slots[shop.out.arcs[index].other].latest - shop.out.arcs[index].lag)
        slot.needed, end = end, min(end, heads[mode.machine].latest)
        for index in range(mode.uses, mode.uses_stop):
            latest, is_attended = heads[shop.uses[index].first].latest, shop.uses[index].is_attended
            freed, end = (min(freed, latest), end) if is_attended else (freed, min(end, latest))
        start, pin = latest_start(chain.rules.calendars, mode, freed, end), chain.rules.pin[op]
        slot.latest = start = pin if pin >= 0 else start
        _put_first(chain, mode.machine, op, place, (start - slot.setup, slot.end))
        for index in range(mode.uses, mode.uses_stop):
            use, turn = shop.uses[index], uint32(size + shop.seat_start[op] + index - mode.uses)
            if use.stop == use.first + 1:
                until = slot.freed if use.is_attended else slot.end
                _put_first(chain, use.first, turn, place, (start, until))
