"""Changes to the list on the floor. One that is not made begins at NONE."""

from typing import Any

from numba import int64, uint32

from solver.kernels.arrays import NEVER, NONE
from solver.kernels.jit import inline, inner
from solver.kernels.lists.chain import ListChain
from solver.kernels.lists.decoder import Span
from solver.kernels.rng import chance, uniform
from solver.kernels.timing.hours import setup_time
from solver.kernels.timing.modes import after_work


@inline
def _earliest_place(chain: ListChain, op: int) -> int:
    (start, arcs), place = chain.shop.into, 0
    for index in range(start[op], start[op + 1]):
        place = max(place, chain.place[arcs[index].other] + 1)
    return place


@inline
def _put(chain: ListChain, op: int, place: int) -> None:
    chain.floor.plan.order[place], chain.place[op] = op, place


@inner
def _relocate(chain: ListChain, op: int, target: int) -> Span:
    """Move an operation to a place. On its way down the list, it takes along what waits for it."""
    order, old, (start, arcs) = chain.floor.plan.order, int64(chain.place[op]), chain.shop.into
    if target <= old:
        target = max(target, _earliest_place(chain, op))
        for place in range(old, target, -1):
            _put(chain, order[place - 1], place)
        _put(chain, op, target)
        return Span(target, old)
    count, chain.marked[op] = 0, 1
    for place in range(old, target + 1):
        other = order[place]
        for index in range(start[other], start[other + 1]):
            chain.marked[other] |= chain.marked[arcs[index].other]
        if chain.marked[other]:
            chain.carried[count], count = other, count + 1
        else:
            _put(chain, other, place - count)
    for index in range(count):
        _put(chain, chain.carried[index], target + 1 - count + index)
        chain.marked[chain.carried[index]] = 0
    return Span(old, int64(target))


@inline
def _draw_mode(chain: ListChain, op: int) -> int:
    """The quicker modes are drawn more often."""
    settings, first = chain.settings[0], int64(chain.shop.mode_start[op])
    if chance(chain.rng, settings.same_mode):
        return int64(chain.slots[op].mode)
    count = chain.shop.mode_start[op + 1] - first
    return first + min(int64(count * uniform(chain.rng) ** settings.quickness), count - 1)


@inline
def _open_cursors(chain: ListChain, op: int, mode: Any) -> int:
    """Point at the first turn on each resource of a mode, and note which of them `op` leaves."""
    shop, cursors, count = chain.shop, chain.cursors, 1
    cursors[0].turn = chain.heads[mode.machine].turn
    cursors[0].is_relieved = shop.modes[chain.slots[op].mode].machine == mode.machine
    for index in range(mode.uses, mode.uses_stop):
        unit, seat = shop.uses[index].first, shop.seat_start[op] + index - mode.uses
        if shop.uses[index].stop == unit + 1:
            cursors[count].turn = chain.heads[unit].turn
            cursors[count].is_relieved, count = chain.kept.unit[seat] == unit, count + 1
    return count


@inline
def _list_rivals(chain: ListChain, op: int, mode: Any) -> int:
    """List what shares a resource with `op` in a mode, with its times as if `op` were not there."""
    cursors, turns = chain.cursors[: _open_cursors(chain, op, mode)], chain.turns
    rivals = chain.rivals
    own, relief, free, count = chain.place[op], chain.slots[op].end - chain.slots[op].start, 0, 0
    while True:
        place, end, is_relieved = uint32(len(chain.slots)), 0, False
        for index in range(len(cursors)):
            place = min(place, turns[cursors[index].turn].place)
        if place == len(chain.slots):
            break
        for index in range(len(cursors)):
            cursor, turn = cursors[index], turns[cursors[index].turn]
            if turn.place == place:
                end, cursor.turn = max(end, turn.until), turn.next
                is_relieved |= cursor.is_relieved != 0
        if place != own:
            rival, other = rivals[count], chain.kept.order[place]
            slot = chain.slots[other]
            if is_relieved and place > own:
                end -= min(relief, slot.start - max(free, slot.arrival))
            free, count = max(free, end), count + 1
            rival.op, rival.place, rival.free = other, place, free
            rival.latest = slot.latest + relief * (is_relieved and place < own)
    latest = rivals[count].latest = NEVER
    for index in range(count - 1, -1, -1):
        slot = chain.slots[rivals[index].op]
        bound = max(slot.latest, min(latest, slot.needed) - (slot.end - slot.start))
        latest = rivals[index].latest = min(latest, rivals[index].latest, bound)
    return count


@inner
def reinsert(chain: ListChain, op: int, allowed: float) -> Span:
    """Draw a mode, and go to the new place that overruns the latest starts there the least."""
    rules, own, settings = chain.rules, chain.slots[op], chain.settings[0]
    number = _draw_mode(chain, op)
    mode, old, rivals = chain.shop.modes[number], int64(chain.place[op]), chain.rivals
    count, lowest = _list_rivals(chain, op, mode), _earliest_place(chain, op)
    best, least, excess = int64(NONE), float(NEVER), 0.0
    for index in range(count + 1):
        first = max(lowest, int64(rivals[index - 1].place + 1) if index else 0)
        last = int64(rivals[index].place) if index < count else len(chain.slots)
        if first > last or (number == own.mode and first <= old <= last):
            continue
        start = max(own.arrival, rivals[index - 1].free if index else 0)
        end = after_work(rules.calendars, mode.together, start, mode.duration)
        over = end - min(own.needed, rivals[index].latest)
        if index and index < count:
            over += setup_time(rules.setups, mode.machine, rivals[index - 1].op, op)
            over += setup_time(rules.setups, mode.machine, op, rivals[index].op)
        cost = over + settings.noise * uniform(chain.rng)
        if cost < least:
            best, least, excess = min(max(old, first), last), cost, float(over)
            best -= best > old
        if start > own.needed and index < count and best >= 0:
            break
    price = settings.work_price * (mode.duration - chain.shop.modes[own.mode].duration)
    is_hopeless = max(excess, 0.0) + price > allowed
    if best < 0 or (is_hopeless and not chain.progress[0].is_infeasible):
        return Span(NONE, NONE)
    chain.floor.plan.mode[op] = number
    return _relocate(chain, op, best)


@inline
def _stride(chain: ListChain) -> float:
    """Draw a time to move by, either way: mostly short, and now and then very long."""
    length = chain.settings[0].stride * (uniform(chain.rng) ** -0.7 - 0.8)
    return length if chance(chain.rng, 0.5) else -length


@inline
def _place_at(chain: ListChain, near: int, time: float) -> int:
    """Return the first place in the kept list at which work starts no earlier than some time."""
    kept, slots = chain.kept.order, chain.slots
    while near > 0 and slots[kept[near - 1]].start >= time:
        near -= 1
    while near < len(kept) - 1 and slots[kept[near]].start < time:
        near += 1
    return near


@inner
def displace(chain: ListChain, op: int) -> Span:
    """Go in front of the operation that holds this one up, or send that behind, or go blindly."""
    slot, old, lowest = chain.slots[op], int64(chain.place[op]), _earliest_place(chain, op)
    can_pass = slot.cause < len(chain.slots) and chain.place[slot.cause] >= lowest
    if can_pass and chance(chain.rng, 0.5):
        if chance(chain.rng, 0.5):
            return _relocate(chain, op, int64(chain.place[slot.cause]))
        return _relocate(chain, uint32(slot.cause), old)
    target, mode = _place_at(chain, old, slot.start + _stride(chain)), _draw_mode(chain, op)
    if max(target, lowest) == old and mode == slot.mode:
        return Span(NONE, NONE)
    chain.floor.plan.mode[op] = mode
    return _relocate(chain, op, target)
