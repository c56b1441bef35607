"""What a tabu search remembers: recent moves, its best plan, and how long it has stalled."""

from typing import NamedTuple

import numpy as np
from numba import uint32

from solver.kernels.arrays import Array, Plan, Shop, new_plan, record
from solver.kernels.jit import inline
from solver.kernels.rng import below
from solver.kernels.tabu.gates import GATE
from solver.kernels.timing.graph import Graph, machine_of

TABLE_SIZE = 2**14
FADING_STEPS = 1024

# `search/improve/tabu.py` sets the settings, and `search/tuning.py` explains them. `record` is the
# path length below which a plan beats the best, and `is_wary` says that the last move would have
# closed a cycle. `op`, `before` and `estimate` are the move that leads, among so many `equals`.
STATE = record(
    i8="patience goal tenure machine_tenure "
    "step stalled infeasibility makespan record is_wary estimate equals",
    f8="work_price frequency_price fading",
    u4="op before",
)


class Memory(NamedTuple):
    """A pair of nodes is hashed into `expiry`, so memory is linear. A collision is harmless."""

    state: Array
    rng: Array
    salt: Array
    expiry: Array
    frequency: Array  # what its recent moves add to the estimate of an operation's next
    best: Plan
    path: Array
    cursor: Array  # on each machine, a node near the last place that was looked at
    gates: Array  # for heads and for tails; empty in the classic and the flexible problem


def new_memory(shop: Shop, is_gated: bool, rng: np.random.Generator) -> Memory:
    size = len(shop.job_of)
    return Memory(
        state=np.zeros(1, STATE),
        rng=rng.integers(2**64, size=1, dtype=np.uint64),
        salt=rng.integers(TABLE_SIZE, size=size + shop.machine_count, dtype=np.uint16),
        expiry=np.zeros(TABLE_SIZE, np.int64),
        frequency=np.zeros(size),
        best=new_plan(shop),
        path=np.zeros(size + 1, np.uint32),
        cursor=np.arange(size, size + shop.machine_count, dtype=np.uint32),
        gates=np.zeros((2, (size + shop.machine_count + len(shop.jobs)) * is_gated), GATE),
    )


@inline
def is_tabu(memory: Memory, one: int, other: int) -> bool:
    """Two operations may not change order, or an operation may not join a sentinel's machine."""
    return memory.expiry[memory.salt[one] ^ memory.salt[other]] > memory.state[0].step


@inline
def passed_by(graph: Graph, op: int, before: int) -> tuple[int, int]:
    """Return the first node that a move on one machine passes, and the node after the last."""
    if before < len(graph.order) and graph.place[before] > graph.place[op]:
        return graph.down.machine[op], graph.down.machine[before]
    return graph.down.machine[before], op


@inline
def is_tabu_move(graph: Graph, memory: Memory, op: int, before: int) -> bool:
    machine = machine_of(graph, before)
    if machine != graph.machine[op]:
        return is_tabu(memory, op, uint32(len(graph.order) + machine))
    node, stop = passed_by(graph, op, before)
    while node != stop:
        if is_tabu(memory, op, node):
            return True
        node = graph.down.machine[node]
    return False


@inline
def count_move(memory: Memory, op: int) -> None:
    """Work that has often moved gets dearer to move, which drives the search on to other work."""
    state = memory.state[0]
    memory.frequency[op] += state.frequency_price
    for each in range(len(memory.frequency) if state.step % FADING_STEPS == 0 else 0):
        memory.frequency[each] *= state.fading


@inline
def forbid_undoing(graph: Graph, memory: Memory, op: int, before: int) -> None:
    """Call this before the move is made."""
    state, salt = memory.state[0], memory.salt
    if machine_of(graph, before) != graph.machine[op]:
        until = state.step + 1 + state.machine_tenure + below(memory.rng, state.machine_tenure + 1)
        memory.expiry[salt[op] ^ salt[len(graph.order) + graph.machine[op]]] = until
        return
    until = state.step + 1 + state.tenure + below(memory.rng, state.tenure + 1)
    node, stop = passed_by(graph, op, before)
    while node != stop:
        memory.expiry[salt[op] ^ salt[node]] = until
        node = graph.down.machine[node]
