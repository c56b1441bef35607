"""Tabu search on makespan, where heads and tails give a move's worth without making it.

It covers the classic problem, release times and alternative machines. The neighbourhood is N7
(Zhang, Li, Guan and Rao 2007) plus reassignments (Mastrolilli and Gambardella 2000). The estimate
is that of Balas and Vazacopoulos (1998), built up along a block so that each move costs O(1).
"""

from numba import boolean, int64, uint32

from solver.kernels.arrays import NEVER, Graph, Plan, Shop, Side
from solver.kernels.graph import (
    assign,
    critical_path,
    load,
    machine_of,
    makespan,
    move,
    store,
    update_ends,
    update_tails,
)
from solver.kernels.jit import inline, inner, kernel
from solver.kernels.memory import Memory, forbid_undoing, is_tabu_move
from solver.kernels.rng import below


@inline
def _offer(graph: Graph, memory: Memory, op: int, before: int, estimate: int) -> None:
    """Let a move take the lead. Tabu moves tie for last, unless they promise a new best."""
    state = memory.state[0]
    if estimate >= state.makespan and is_tabu_move(graph, memory, op, before):
        estimate = NEVER
    if estimate < state.estimate:
        state.op, state.before, state.estimate, state.ties = op, before, estimate, 1
    elif estimate == state.estimate:
        state.ties += 1
        if below(memory.rng, state.ties) == 0:
            state.op, state.before = op, before


@inline
def _may_pass(graph: Graph, ahead: Side, op: int, target: int) -> bool:
    """Is it certain that no path leads from the next step of `op`'s job to `target`?

    The comparison is strict, and leaves out that step's own duration, so it also holds with
    zero durations and with jobs that revisit a machine.
    """
    step = ahead.job[op]
    beyond = ahead.path[step] - graph.duration[step]
    return (step >= len(graph.order)) | ((step != target) & (beyond < ahead.path[target]))


@inline
def _offer_pass(
    graph: Graph, memory: Memory, forward: bool, op: int, target: int, estimate: int
) -> None:
    ahead = graph.down if forward else graph.up
    if estimate <= memory.state[0].estimate and _may_pass(graph, ahead, op, target):
        _offer(graph, memory, op, target if forward else graph.up.machine[target], estimate)


@inline
def _move_first_inwards(
    graph: Graph, memory: Memory, forward: bool, first: int, last: int, anywhere: bool
) -> None:
    """Offer to put a block's first operation after its last or, if `anywhere`, after any other."""
    behind, ahead = (graph.up, graph.down) if forward else (graph.down, graph.up)
    arrival, leaving = behind.path[behind.job[first]], ahead.path[ahead.job[first]]
    free, longest, target = behind.path[behind.machine[first]], 0, first
    while target != last:
        target = ahead.machine[target]
        free = max(free, behind.path[behind.job[target]]) + graph.duration[target]
        longest = max(longest, free + ahead.path[ahead.job[target]])
        end = max(free, arrival) + graph.duration[first]
        estimate = max(longest, end + max(leaving, ahead.path[ahead.machine[target]]))
        if anywhere or target == last:
            _offer_pass(graph, memory, forward, first, target, estimate)


@inline
def _move_inner_out(graph: Graph, memory: Memory, forward: bool, first: int, last: int) -> None:
    """Offer to put each inner operation of a block after its last.

    The operations passed are summed up in four longest paths, which enter by the machine or by
    a job, and leave by the machine or by a job.
    """
    behind, ahead = (graph.up, graph.down) if forward else (graph.down, graph.up)
    following = ahead.path[ahead.machine[last]]
    machine_to_machine = machine_to_job = job_to_machine = job_to_job = 0
    passed, op = last, behind.machine[last]
    while op != first:
        duration, arrival = graph.duration[passed], behind.path[behind.job[passed]]
        machine_to_machine += duration
        machine_to_job = duration + max(machine_to_job, ahead.path[ahead.job[passed]])
        job_to_machine = max(job_to_machine, arrival + machine_to_machine)
        job_to_job = max(job_to_job, arrival + machine_to_job)
        free = behind.path[behind.machine[op]]
        start = max(free + machine_to_machine, job_to_machine, behind.path[behind.job[op]])
        through = start + graph.duration[op] + max(ahead.path[ahead.job[op]], following)
        if passed != last:  # the plain swap is the other direction's first move inwards
            estimate = max(through, free + machine_to_job, job_to_job)
            _offer_pass(graph, memory, forward, op, last, estimate)
        passed, op = op, behind.machine[op]


@inline
def _offer_block(graph: Graph, memory: Memory, first: int, last: int) -> None:
    """A new first operation cannot help a block that starts at zero, nor a new last the final."""
    open_start = graph.up.path[first] > graph.duration[first]
    open_end = graph.down.path[last] > graph.duration[last]
    _move_first_inwards(graph, memory, boolean(True), first, last, open_start)
    if graph.down.machine[first] != last:
        _move_first_inwards(graph, memory, boolean(False), last, first, open_end)
        if open_end:
            _move_inner_out(graph, memory, boolean(True), first, last)
        if open_start:
            _move_inner_out(graph, memory, boolean(False), last, first)


@inline
def _offer_machine(graph: Graph, memory: Memory, op: int, machine: int, duration: int) -> None:
    """Offer the places on another machine that no other place there dominates."""
    up, down, size = graph.up, graph.down, len(graph.order)
    arrival, leaving = up.path[up.job[op]], down.path[down.job[op]]
    least = up.path[up.machine[op]] + down.path[down.machine[op]]
    surcharge = int64(memory.state[0].thrift * (duration - graph.duration[op]))
    if max(least, arrival + duration + leaving) + surcharge > memory.state[0].estimate:
        return
    before = memory.cursor[machine]
    if machine_of(graph, before) != machine:
        before = uint32(size + machine)
    while up.path[before] > arrival:
        before = up.machine[before]
    while down.machine[before] < size and up.path[down.machine[before]] <= arrival:
        before = down.machine[before]
    memory.cursor[machine] = before
    while before >= size or _may_pass(graph, down, op, before):
        after = down.machine[before]
        estimate = max(arrival, up.path[before]) + duration + max(leaving, down.path[after])
        estimate = max(estimate, least) + surcharge
        if estimate <= memory.state[0].estimate and (
            after >= size or _may_pass(graph, up, op, after)
        ):
            _offer(graph, memory, op, before, estimate)
        if down.path[after] <= leaving:
            break
        before = after


@inner
def _offer_reassignments(shop: Shop, graph: Graph, memory: Memory, count: int) -> None:
    for op in memory.path[:count]:
        for index in range(shop.option_start[op], shop.option_start[op + 1]):
            option = shop.options[index]
            if option.machine != graph.machine[op]:
                _offer_machine(graph, memory, op, option.machine, option.duration)


@inline
def _choose_move(shop: Shop, graph: Graph, memory: Memory, length: int) -> bool:
    """Leave the best move of one critical path in the state. False if there is none."""
    state, path = memory.state[0], memory.path
    state.estimate, state.ties = NEVER, 0
    count = critical_path(shop, graph, length, memory.rng, path)
    path[count] = len(graph.place)  # no node, so that the last block ends
    last = path[0]
    for index in range(count):
        op, earlier = path[uint32(index)], path[uint32(index + 1)]
        if graph.up.machine[op] != earlier:
            if op != last:
                _offer_block(graph, memory, op, last)
            last = earlier
    if len(shop.options) > len(graph.order):
        _offer_reassignments(shop, graph, memory, count)
    return state.ties > 0


@kernel
def begin_estimated(shop: Shop, graph: Graph, memory: Memory, plan: Plan) -> None:
    """Make `plan` the current and the best plan of a new run."""
    load(shop, graph, plan)
    update_ends(graph, int64(0))
    update_tails(graph, len(graph.order) - 1)
    store(graph, memory.best)
    memory.state[0].makespan, memory.state[0].stalled = makespan(shop, graph), 0


@kernel
def run_estimated(shop: Shop, graph: Graph, memory: Memory, steps: int) -> bool:
    """Make up to `steps` moves. Returns whether the run has ended; if not, it can be resumed."""
    state = memory.state[0]
    length = makespan(shop, graph)
    for _ in range(steps):
        if state.stalled >= state.patience or state.makespan <= state.goal:
            return True
        if not _choose_move(shop, graph, memory, length):
            return True
        op, before = state.op, state.before
        forbid_undoing(graph, memory, op, before)
        first, last = move(graph, op, before)
        if machine_of(graph, before) != graph.machine[op]:
            assign(shop, graph, op, machine_of(graph, before))
        update_ends(graph, first)
        update_tails(graph, last)
        length = makespan(shop, graph)
        state.step += 1
        state.stalled += 1
        if length < state.makespan:
            state.makespan, state.stalled = length, 0
            store(graph, memory.best)
    return False
