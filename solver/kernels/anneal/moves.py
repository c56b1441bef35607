"""Drawing a small move: shift a few operations, or give one another mode or other units."""

from typing import NamedTuple

from numba import boolean, int64

from solver.kernels.anneal.chain import Chain, seek
from solver.kernels.arrays import NONE, Array
from solver.kernels.jit import inline, part
from solver.kernels.rng import below, chance
from solver.kernels.timing.evaluator import Timing
from solver.kernels.timing.graph import mode_on, walk
from solver.kernels.timing.hours import worked_by

REACH = 40  # places that a move looks along a machine, and the longest run that it shifts
REASSIGN, RESEAT, SWAP, WHOLE_RUN, TO_FAMILY, FARTHER = 0.4, 0.2, 0.3, 0.3, 0.4, 0.4  # chances


class Move(NamedTuple):
    """Put the run from `first` to `last` after `before`. In a swap, the next there comes back."""

    first: int
    last: int
    before: int
    is_swap: bool


@inline
def distance(rng: Array) -> int:
    """Draw how many places to move: mostly one, and ever more rarely farther."""
    steps = 1
    while steps < REACH and chance(rng, FARTHER):
        steps += steps
    return steps - below(rng, (steps + 1) >> 1)


@inline
def _walk_while(timing: Timing, links: Array, node: int, op: int, is_related: bool) -> int:
    """Follow the links while the next operation is of the family of `op`, or while it is not."""
    family, size = timing.rules.setups.family, len(timing.graph.order)
    for _ in range(REACH):
        if links[node] >= size or (family[links[node]] == family[op]) != is_related:
            break
        node = links[node]
    return node


@inline
def _draw_shift(timing: Timing, rng: Array, op: int) -> Move:
    graph, has_families = timing.graph, len(timing.rules.setups.listed) > 0
    is_earlier = chance(rng, 0.5)
    links, end, steps = graph.up.machine if is_earlier else graph.down.machine, op, distance(rng)
    if has_families and chance(rng, WHOLE_RUN):
        end = _walk_while(timing, links, op, op, boolean(True))
    passed = end
    if has_families and chance(rng, TO_FAMILY):
        passed = _walk_while(timing, links, passed, op, boolean(True))
        passed, steps = _walk_while(timing, links, passed, op, boolean(False)), steps - 1
    passed = walk(links, len(graph.order), passed, steps)
    if is_earlier:
        return Move(end, op, graph.up.machine[passed], boolean(False))
    return Move(op, end, passed, boolean(False))


@inline
def _draw_machine(timing: Timing, rng: Array, op: int) -> int:
    """Draw the machine of another mode. That may be the same one, with other people."""
    shop, first = timing.shop, int64(timing.shop.mode_start[op])
    index = first + below(rng, shop.mode_start[op + 1] - first - 1)
    return shop.modes[index + (index >= timing.graph.mode[op])].machine


@inline
def _draw_reassignment(timing: Timing, chain: Chain, op: int, machine: int) -> Move:
    shop, graph, rng, size = timing.shop, timing.graph, chain.rng, len(timing.graph.order)
    end = worked_by(timing.rules.calendars, machine, graph.up.path[op])
    before = seek(timing, chain, machine, end - graph.duration[op])
    is_earlier = chance(rng, 0.5)
    links = graph.up.machine if is_earlier else graph.down.machine
    node = graph.down.machine[before] if is_earlier else before
    if len(timing.rules.setups.listed) and chance(rng, TO_FAMILY):
        node = _walk_while(timing, links, node, op, boolean(False))
    node = walk(links, size, node, distance(rng) - 1)
    before = graph.up.machine[node] if is_earlier else node
    other = graph.down.machine[before]
    can_swap = other < size and mode_on(shop, other, graph.machine[op]) != NONE
    return Move(op, op, before, can_swap and chance(rng, SWAP))


@part
def draw_move(timing: Timing, chain: Chain, op: int) -> Move:
    """A move that leaves `op` where it is only seats it anew."""
    graph, slot, rng = timing.graph, timing.slots[op], chain.rng
    in_place = Move(op, op, graph.up.machine[op], boolean(False))
    if not slot.is_plain and chance(rng, RESEAT if slot.seated == slot.start else RESEAT / 4):
        return in_place
    if timing.shop.mode_start[op + 1] - timing.shop.mode_start[op] > 1 and chance(rng, REASSIGN):
        machine = _draw_machine(timing, rng, op)
        if machine == graph.machine[op]:
            return in_place
        return _draw_reassignment(timing, chain, op, machine)
    return _draw_shift(timing, rng, op)
