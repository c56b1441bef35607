"""Tabu search on makespan, for machines and precedences. Only a shop with `gates` pays for them."""

from numba import int64, uint32

from solver.kernels.arrays import NEVER, Plan, Rules, Shop
from solver.kernels.jit import inline, inner, kernel, part
from solver.kernels.rng import below
from solver.kernels.tabu.estimated import choose_move
from solver.kernels.tabu.gates import ORIGIN, close_gates, real_score, update_gated
from solver.kernels.tabu.memory import Memory, count_move, forbid_undoing
from solver.kernels.timing.graph import (
    Graph,
    assign,
    load,
    machine_of,
    mode_on,
    store,
    trace,
    update_ends,
    update_tails,
)
from solver.kernels.timing.reorder import move


@part
def _update(shop: Shop, rules: Rules, graph: Graph, memory: Memory, first: int, last: int) -> None:
    if memory.gates.size:
        update_gated(shop, rules, graph, memory.gates, first, last)
    else:
        update_ends(graph, first)
        update_tails(graph, last)


@inline
def _worst_end(shop: Shop, rules: Rules, graph: Graph, memory: Memory) -> tuple[int, int]:
    """Draw where a longest path ends, last on a machine or at a pin, and return its length too."""
    size, worst, longest, equals = len(graph.order), uint32(0), -1, 0
    machines = shop.machine_count
    for index in range(machines + len(rules.pinned)):
        is_pin = index >= machines
        op = rules.pinned[index - machines] if is_pin else graph.up.machine[uint32(size + index)]
        length = graph.up.path[op] + graph.down.by_job[op]
        if length < longest or op >= size:
            continue
        if not (length > ORIGIN if is_pin else graph.down.job[op] >= size):
            continue
        equals = equals + 1 if length == longest else 1
        if equals == 1 or below(memory.rng, equals) == 0:
            worst, longest = op, length
    return worst, longest


@inner
def _keep_if_best(shop: Shop, rules: Rules, graph: Graph, memory: Memory) -> bool:
    """A new best plan moves the deadline that the tails count from."""
    state, score = memory.state[0], real_score(shop, rules, graph)
    if score >= (state.infeasibility, state.makespan):
        return False
    state.infeasibility, state.makespan = score
    state.stalled, state.record = 0, ORIGIN + 1 if memory.gates.size else state.makespan
    store(graph, memory.best)
    if memory.gates.size:
        deadline = state.makespan - 1 if state.infeasibility == 0 else 2 * state.makespan
        for node in range(len(graph.order) + shop.machine_count, len(graph.place)):
            graph.down.path[node] = ORIGIN - deadline
        update_gated(shop, rules, graph, memory.gates, len(graph.order), len(graph.order) - 1)
    return True


@kernel
def begin_tabu(shop: Shop, rules: Rules, graph: Graph, memory: Memory, plan: Plan) -> None:
    """Make `plan` the current and the best plan of a new run."""
    load(shop, graph, plan)
    for op in range(len(graph.order) if memory.gates.size else 0):
        close_gates(graph, memory.gates, uint32(op))
    _update(shop, rules, graph, memory, int64(0), len(graph.order) - 1)
    memory.state[0].infeasibility = NEVER
    _keep_if_best(shop, rules, graph, memory)


@kernel
def run_tabu(shop: Shop, rules: Rules, graph: Graph, memory: Memory, steps: int) -> bool:
    """Make up to `steps` moves. Returns whether the run has ended; if not, it can be resumed."""
    state = memory.state[0]
    for _ in range(steps):
        end, length = _worst_end(shop, rules, graph, memory)
        may_be_best = length < state.record or state.infeasibility > 0
        if may_be_best and _keep_if_best(shop, rules, graph, memory):
            continue
        is_done = state.infeasibility == 0 and state.makespan <= state.goal
        if is_done or state.stalled >= state.patience:
            return True
        count = trace(graph, rules.pin, end, memory.rng, memory.path)
        if not choose_move(shop, rules, graph, memory, count):
            return True
        op, before, was_wary = state.op, state.before, state.is_wary
        forbid_undoing(graph, memory, op, before)
        count_move(memory, op)
        first, last = move(graph, op, before)
        state.step, state.stalled, state.is_wary = state.step + 1, state.stalled + 1, first < 0
        if state.is_wary:
            state.stalled += was_wary * state.patience
            continue
        if machine_of(graph, before) != graph.machine[op]:
            assign(shop, graph, op, uint32(mode_on(shop, op, machine_of(graph, before))))
            if memory.gates.size:
                close_gates(graph, memory.gates, op)
        _update(shop, rules, graph, memory, first, last)
    return False
