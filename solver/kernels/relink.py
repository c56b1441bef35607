"""Walking from one plan towards another: path relinking, and settling back after a replan."""

from numba import boolean, int64, uint32

from solver.kernels.arrays import Array, Graph, Plan, Shop
from solver.kernels.graph import load, store, update_ends, update_tails
from solver.kernels.jit import inline, kernel
from solver.kernels.timing import Timed, commit, judge, load_timed, relocate, retime, undo


@kernel
def rank(plan: Plan, ranks: Array, counts: Array) -> None:
    """Write each operation's position on its machine. `counts` comes as zeros."""
    for op in plan.order:
        ranks[op] = counts[plan.machine[op]]
        counts[plan.machine[op]] += 1


@kernel
def distance(one: Plan, one_ranks: Array, other: Plan, other_ranks: Array) -> int:
    """Sum how far each operation's positions differ. Another machine counts as two places."""
    total = 0
    for op in range(len(one_ranks)):
        same = one.machine[op] == other.machine[op]
        total += abs(int64(one_ranks[op]) - int64(other_ranks[op])) if same else 2
    return total


@kernel
def measure_paths(shop: Shop, graph: Graph, plan: Plan, paces: Array) -> None:
    """Leave a plan's rough heads and tails in the graph, as if pauses only slowed machines down."""
    load(shop, graph, plan)
    for op in graph.order:
        graph.duration[op] *= paces[graph.machine[op]]
    update_ends(graph, int64(0))
    update_tails(graph, len(graph.order) - 1)


@inline
def _place_in_guide(graph: Graph, guide: Plan, guide_place: Array, op: int) -> int:
    """Return the node to put `op` after, to bring it closer to where the guide has it."""
    size = len(graph.order)
    same_machine = guide.machine[op] == graph.machine[op]
    before = graph.up.machine[op if same_machine else uint32(size + guide.machine[op])]
    while before < size and guide_place[before] > guide_place[op]:
        before = graph.up.machine[before]
    return before


@kernel
def settle(timed: Timed, plan: Plan, guide: Plan, guide_place: Array, ops: Array) -> int:
    """Move each of `ops` back towards the guide, if the score is no worse. Counts the moves."""
    load_timed(timed, plan)
    graph, score, moves = timed.graph, judge(timed), 0
    for op in ops:
        old_before, home = graph.up.machine[op], _place_in_guide(graph, guide, guide_place, op)
        if home == old_before:
            continue
        one_place = graph.up.machine[old_before] if guide.machine[op] == graph.machine[op] else home
        for before in (home, one_place):
            if not relocate(timed, op, before):
                continue
            retime(timed, boolean(False))
            settled = judge(timed)
            if settled <= score:
                commit(timed)
                score, moves = settled, moves + 1
                break
            undo(timed, int64(0))
    store(graph, plan)
    return moves
