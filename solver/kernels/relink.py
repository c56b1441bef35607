"""Walking from one plan towards another: path relinking, and settling back after a replan."""

from numba import boolean, int64, uint32

from solver.kernels.arrays import NONE, Array, Plan, Shop
from solver.kernels.jit import inline, kernel
from solver.kernels.timing.changes import commit, last_in_load, put, put_seat, relocate, undo
from solver.kernels.timing.evaluator import Timing, judge, load_timing, retime
from solver.kernels.timing.graph import Graph, load, seat_sentinel, store, update_ends, update_tails


@kernel
def measure_paths(shop: Shop, graph: Graph, plan: Plan, paces: Array) -> None:
    """Leave a plan's rough heads and tails in the graph, as if pauses only slowed machines down."""
    load(shop, graph, plan)
    for op in graph.order:
        graph.duration[op] *= paces[graph.machine[op]]
    update_ends(graph, int64(0))
    update_tails(graph, len(graph.order) - 1)


@inline
def _place_in_guide(graph: Graph, guide_place: Array, op: int, machine: int) -> int:
    """Return the node to put `op` after, to bring it closer to where the guide has it."""
    size = len(graph.order)
    before = graph.up.machine[op if machine == graph.machine[op] else uint32(size + machine)]
    while before < size and guide_place[before] > guide_place[op]:
        before = graph.up.machine[before]
    return last_in_load(graph, before)


@inline
def _has_units_of(graph: Graph, guide: Plan, op: int) -> bool:
    is_same = graph.mode[op] == guide.mode[op]
    for seat in range(graph.seat_start[op], graph.seat_start[op + 1]):
        is_same &= not NONE != graph.seats[seat].unit != guide.unit[seat]
    return is_same


@inline
def _put_like(timing: Timing, guide: Plan, guide_place: Array, op: int, before: int) -> bool:
    """Put `op` after a node, with the mode and the units that it has in the guide."""
    graph, mode = timing.graph, timing.shop.modes[guide.mode[op]]
    if not (relocate(timing, op, before) and put(timing, op, graph.up.machine[op], guide.mode[op])):
        return False
    for seat in range(graph.seat_start[op], graph.seat_start[op] + mode.uses_stop - mode.uses):
        sentinel = seat_sentinel(graph, int64(guide.unit[seat]))
        other = graph.up.seat[sentinel]
        while other != sentinel and guide_place[graph.seats[other].op] > guide_place[op]:
            other = graph.up.seat[other]
        if not put_seat(timing, uint32(seat), other):
            return False
    return True


@kernel
def settle(timing: Timing, plan: Plan, guide: Plan, guide_place: Array, ops: Array) -> int:
    """Move each of `ops` back towards the guide, if the score is no worse. Counts the moves."""
    load_timing(timing, plan)
    graph, score, moves = timing.graph, judge(timing), 0
    for op in ops:
        machine, old_before = timing.shop.modes[guide.mode[op]].machine, graph.up.machine[op]
        if (
            timing.shop.modes[guide.mode[op]].load_kind
            or timing.shop.modes[graph.mode[op]].load_kind
        ):
            continue  # loads stay as they are
        home = _place_in_guide(graph, guide_place, op, machine)
        if home == old_before and _has_units_of(graph, guide, op):
            continue
        is_shift = home != old_before and machine == graph.machine[op]
        for before in (home, graph.up.machine[graph.leader[old_before]] if is_shift else home):
            is_made = _put_like(timing, guide, guide_place, op, before)
            retime(timing, boolean(False))
            settled = judge(timing)
            if is_made and settled <= score:
                commit(timing)
                score, moves = settled, moves + 1
                break
            undo(timing, int64(0))
    store(graph, plan)
    return moves
