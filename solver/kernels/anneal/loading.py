"""The small moves of an operation that can share a load. They are made with no estimate."""

from numba import boolean, int64, uint32

from solver.kernels.anneal.chain import Chain, seek
from solver.kernels.anneal.moves import REACH, distance
from solver.kernels.arrays import FULL, NONE
from solver.kernels.jit import apart, inline
from solver.kernels.rng import below, chance
from solver.kernels.timing.changes import last_in_load, regroup, relocate
from solver.kernels.timing.evaluator import Timing
from solver.kernels.timing.graph import Graph, fill_of, machine_of, mode_on
from solver.kernels.timing.hours import worked_by
from solver.kernels.timing.modes import twin_of

ELSEWHERE, WHOLE_LOAD, ALONE, SWAP = 0.5, 0.35, 0.15, 0.2  # chances


@inline
def _next_load(graph: Graph, last: int, is_earlier: bool) -> int:
    """Go from the last operation of a load, or from a sentinel, to that of its neighbour."""
    if is_earlier:
        return graph.up.machine[graph.leader[last]] if last < len(graph.order) else last
    after = graph.down.machine[last]
    return last_in_load(graph, after) if after < len(graph.order) else last


@inline
def _draw_start(timing: Timing, chain: Chain, op: int) -> int:
    """Return the last node of its own load, or of one at the same time on another machine."""
    shop, graph, first = timing.shop, timing.graph, int64(timing.shop.mode_start[op])
    machine = shop.modes[first + below(chain.rng, shop.mode_start[op + 1] - first)].machine
    if machine == graph.machine[op] or not chance(chain.rng, ELSEWHERE):
        return last_in_load(graph, op)
    return seek(
        timing, chain, machine, worked_by(timing.rules.calendars, machine, graph.up.path[op])
    )


@inline
def _draw_host(timing: Timing, chain: Chain, op: int, last: int) -> int:
    """Return the last operation of a near load that `op` is of a kind with, or NONE."""
    shop, graph, is_earlier = timing.shop, timing.graph, chance(chain.rng, 0.5)
    passed = distance(chain.rng)
    for _ in range(REACH):
        is_other = last < len(graph.order) and graph.leader[last] != graph.leader[op]
        if (
            is_other
            and twin_of(shop, op, shop.modes[graph.mode[last]].load_kind, boolean(True)) != NONE
        ):
            passed -= 1
            if passed == 0:
                return int64(last)
        following = _next_load(graph, last, is_earlier)
        if following == last:
            break
        last = following
    return int64(NONE)


@apart
def _put_after(timing: Timing, op: int, before: int, joins: bool) -> bool:
    is_free = timing.rules.follows[op] < 0 and before != op
    if not is_free or mode_on(timing.shop, op, machine_of(timing.graph, before)) == NONE:
        return False
    return relocate(timing, op, before) and (not joins or regroup(timing, op, boolean(True)))


@inline
def _move_load(timing: Timing, leader: int, before: int) -> bool:
    graph, op, last = timing.graph, leader, last_in_load(timing.graph, leader)
    for _ in range(REACH):
        following = graph.down.machine[op]
        if not _put_after(timing, op, before, boolean(op != leader)):
            return False
        if op == last:
            break
        before, op = op, following
    return True


@inline
def _swap(timing: Timing, chain: Chain, op: int, last: int) -> bool:
    """Change places with one of another load."""
    graph, other = timing.graph, last
    while graph.leader[other] != other and chance(chain.rng, 0.6):
        other = graph.up.machine[other]
    home, is_shared = _mate_or_place(graph, op)
    is_hosted = _mate_or_place(graph, other)[1]
    if home == other:
        return False
    return (
        _put_after(timing, op, other, boolean(False))
        and _put_after(timing, other, home, is_shared)
        and (not is_hosted or regroup(timing, op, boolean(True)))
    )


@inline
def _mate_or_place(graph: Graph, op: int) -> tuple[int, bool]:
    """Return another of an operation's load, or else the node before it, and which that is."""
    before, after = graph.up.machine[op], graph.down.machine[op]
    if graph.leader[after] == op:
        return after, boolean(True)
    return before, boolean(graph.leader[op] != op)


@apart
def move_among_loads(timing: Timing, chain: Chain, op: int) -> bool:
    """Move an operation's whole load, or send it alone or into another. False if that fails."""
    shop, graph, rng, last = timing.shop, timing.graph, chain.rng, _draw_start(timing, chain, op)
    is_whole = chance(rng, WHOLE_LOAD)
    if is_whole or chance(rng, ALONE):
        is_earlier, is_own = chance(rng, 0.5), graph.leader[last] == graph.leader[op]
        for _ in range(distance(rng) - 1 + (is_own and is_whole) + (is_own and is_earlier)):
            last = _next_load(graph, last, is_earlier)
        if not is_whole:
            return _put_after(timing, op, last, boolean(False))
        leader = graph.leader[op]
        is_moved = graph.leader[last] != leader and last != graph.up.machine[leader]
        return is_moved and _move_load(timing, leader, last)
    host = _draw_host(timing, chain, op, last)
    if host == NONE:
        return False
    last = uint32(host)
    twin = twin_of(shop, op, shop.modes[graph.mode[last]].load_kind, boolean(True))
    if fill_of(shop, graph, last) + shop.modes[twin].fill > FULL or chance(rng, SWAP):
        return _swap(timing, chain, op, last)
    return _put_after(timing, op, last, boolean(True))
