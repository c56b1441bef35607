"""Tabu search on makespan. Only a shop with `gates` pays for them."""

from numba import int64, uint32

from solver.kernels.arrays import NEVER, Graph, Plan, Rules, Shop
from solver.kernels.estimated import choose_move
from solver.kernels.gates import ORIGIN, close_gates, real_score, update_gated
from solver.kernels.graph import (
    assign,
    load,
    machine_of,
    move,
    store,
    trace,
    update_ends,
    update_tails,
)
from solver.kernels.jit import inline, inner, kernel, part
from solver.kernels.memory import Memory, forbid_undoing, wear_down
from solver.kernels.rng import below


@part
def _update(rules: Rules, graph: Graph, memory: Memory, first: int, last: int) -> None:
    if memory.gates.size:
        update_gated(rules, graph, memory.gates, first, last)
    else:
        update_ends(graph, first)
        update_tails(graph, last)


@inline
def _worst_end(shop: Shop, rules: Rules, graph: Graph, memory: Memory) -> tuple[int, int]:
    """Draw where a longest path ends, last on a machine or at a pin, and return its length too."""
    size, worst, longest, ties = len(graph.order), uint32(0), -1, 0
    machines = shop.machine_count
    for index in range(machines + len(rules.pinned)):
        is_pin = index >= machines
        op = rules.pinned[index - machines] if is_pin else graph.up.machine[uint32(size + index)]
        length = graph.up.path[op] + graph.down.by_job[op]
        if length < longest or op >= size:
            continue
        if not (length > ORIGIN if is_pin else graph.down.job[op] >= size):
            continue
        ties = ties + 1 if length == longest else 1
        if ties == 1 or below(memory.rng, ties) == 0:
            worst, longest = op, length
    return worst, longest


@inner
def _keep_if_best(rules: Rules, graph: Graph, memory: Memory) -> bool:
    """A new best plan moves the deadline that the tails count from."""
    state, score = memory.state[0], real_score(rules, graph)
    if score >= (state.overdue, state.makespan):
        return False
    state.overdue, state.makespan = score
    state.stalled, state.record = 0, ORIGIN + 1 if memory.gates.size else state.makespan
    store(graph, memory.best)
    if memory.gates.size:
        deadline = state.makespan - 1 if state.overdue == 0 else 2 * state.makespan
        for node in range(len(graph.order) + len(rules.calendars.hours), len(graph.place)):
            graph.down.path[node] = ORIGIN - deadline
        update_gated(rules, graph, memory.gates, len(graph.order), len(graph.order) - 1)
    return True


@kernel
def begin_tabu(shop: Shop, rules: Rules, graph: Graph, memory: Memory, plan: Plan) -> None:
    """Make `plan` the current and the best plan of a new run."""
    load(shop, graph, plan)
    for op in range(len(graph.order) if memory.gates.size else 0):
        close_gates(graph, memory.gates, uint32(op))
    _update(rules, graph, memory, int64(0), len(graph.order) - 1)
    memory.state[0].overdue = NEVER
    _keep_if_best(rules, graph, memory)


@kernel
def run_tabu(shop: Shop, rules: Rules, graph: Graph, memory: Memory, steps: int) -> bool:
    """Make up to `steps` moves. Returns whether the run has ended; if not, it can be resumed."""
    state = memory.state[0]
    for _ in range(steps):
        end, length = _worst_end(shop, rules, graph, memory)
        if (length < state.record or state.overdue) and _keep_if_best(rules, graph, memory):
            continue
        if state.stalled >= state.patience or (state.overdue, state.makespan) <= (0, state.goal):
            return True
        count = trace(graph, rules.pin, end, memory.rng, memory.path)
        if not choose_move(shop, rules, graph, memory, count):
            return True
        op, before, was_wary = state.op, state.before, state.is_wary
        forbid_undoing(graph, memory, op, before)
        wear_down(memory, op)
        first, last = move(graph, op, before)
        state.step, state.stalled, state.is_wary = state.step + 1, state.stalled + 1, first < 0
        if state.is_wary:
            state.stalled += was_wary * state.patience
            continue
        if machine_of(graph, before) != graph.machine[op]:
            assign(shop, graph, op, machine_of(graph, before))
            if memory.gates.size:
                close_gates(graph, memory.gates, op)
        _update(rules, graph, memory, first, last)
    return False
