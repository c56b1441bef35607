"""Choosing a tabu search's move, where heads and tails give its worth without making it.

The neighbourhood is N7 (Zhang, Li, Guan and Rao 2007) plus reassignments (Mastrolilli and
Gambardella 2000). The estimate is that of Balas and Vazacopoulos (1998), built up along a block so
that each move costs O(1).
"""

from numba import boolean, int64, uint32

from solver.kernels.arrays import NEVER, Array, Rules, Shop
from solver.kernels.jit import inline, inner, part
from solver.kernels.rng import below
from solver.kernels.tabu.gates import by_job_on
from solver.kernels.tabu.memory import Memory, is_tabu_move
from solver.kernels.timing.graph import Direction, Graph, machine_of
from solver.kernels.timing.hours import setup_time


@inline
def _offer(graph: Graph, memory: Memory, op: int, before: int, estimate: int) -> None:
    """Let a move take the lead. Tabu moves tie for last, unless they promise a new best."""
    state = memory.state[0]
    if estimate >= state.record and is_tabu_move(graph, memory, op, before):
        estimate = NEVER
    if estimate < state.estimate:
        state.op, state.before, state.estimate, state.equals = op, before, estimate, 1
    elif estimate == state.estimate:
        state.equals += 1
        if below(memory.rng, state.equals) == 0:
            state.op, state.before = op, before


@inline
def _may_pass(
    graph: Graph, memory: Memory, ahead: Direction, op: int, by_job: int, target: int
) -> bool:
    """Is it certain that no path leads from the next step of `op`'s job to `target`?

    The comparison is strict, and leaves out that step's own duration, so it also holds with
    zero durations and with jobs that revisit a machine. Only under mixed calendars can leaving
    it out be wrong, and then the next move is chosen warily.
    """
    step = ahead.job[op]
    beyond = by_job - (0 if memory.state[0].is_wary else graph.duration[step])
    return (step >= len(graph.order)) | ((step != target) & (beyond < ahead.path[target]))


@inline
def _offer_pass(
    graph: Graph, memory: Memory, forward: bool, op: int, target: int, estimate: int
) -> None:
    ahead = graph.down if forward else graph.up
    estimate += int64(memory.frequency[op] + memory.frequency[target])
    if estimate <= memory.state[0].estimate and _may_pass(
        graph, memory, ahead, op, ahead.by_job[op], target
    ):
        _offer(graph, memory, op, target if forward else graph.up.machine[target], estimate)


@inline
def _move_first_inwards(
    graph: Graph, memory: Memory, forward: bool, first: int, last: int, anywhere: bool
) -> None:
    """Offer to put a block's first operation after its last or, if `anywhere`, after any other."""
    behind, ahead = (graph.up, graph.down) if forward else (graph.down, graph.up)
    arrival, leaving = behind.by_job[first], ahead.by_job[first]
    free, longest, target = behind.path[behind.machine[first]], 0, first
    while target != last:
        target = ahead.machine[target]
        free = max(free, behind.by_job[target]) + graph.duration[target]
        longest = max(longest, free + ahead.by_job[target])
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
        duration, arrival = graph.duration[passed], behind.by_job[passed]
        machine_to_machine += duration
        machine_to_job = duration + max(machine_to_job, ahead.by_job[passed])
        job_to_machine = max(job_to_machine, arrival + machine_to_machine)
        job_to_job = max(job_to_job, arrival + machine_to_job)
        free = behind.path[behind.machine[op]]
        start = max(free + machine_to_machine, job_to_machine, behind.by_job[op])
        through = start + graph.duration[op] + max(ahead.by_job[op], following)
        if passed != last:  # the plain swap is the other direction's first move inwards
            estimate = max(through, free + machine_to_job, job_to_job)
            _offer_pass(graph, memory, forward, op, last, estimate)
        passed, op = op, behind.machine[op]


@part
def _offer_block(graph: Graph, memory: Memory, first: int, last: int, open_end: bool) -> None:
    """A new first operation cannot help a block that starts at zero, nor a new last the final."""
    open_start = graph.up.path[first] > graph.duration[first]
    _move_first_inwards(graph, memory, boolean(True), first, last, open_start)
    if graph.down.machine[first] != last:
        _move_first_inwards(graph, memory, boolean(False), last, first, open_end)
        if open_end:
            _move_inner_out(graph, memory, boolean(True), first, last)
        if open_start:
            _move_inner_out(graph, memory, boolean(False), last, first)


@inline
def _setup(rules: Rules, machine: int, forward: bool, one: int, other: int) -> int:
    return setup_time(rules.setups, machine, one if forward else other, other if forward else one)


@inline
def _shift_with_setups(
    rules: Rules, graph: Graph, memory: Memory, forward: bool, op: int, last: int
) -> None:
    """Offer to put an operation after each of those that follow it in its block."""
    behind, ahead = (graph.up, graph.down) if forward else (graph.down, graph.up)
    machine, passed, target = graph.machine[op], behind.machine[op], op
    free, longest = behind.path[passed], 0
    while target != last and longest <= memory.state[0].estimate:
        target = ahead.machine[target]
        free += _setup(rules, machine, forward, passed, target)
        free = max(free, behind.by_job[target]) + graph.duration[target]
        longest, passed = max(longest, free + ahead.by_job[target]), target
        start = max(free + _setup(rules, machine, forward, target, op), behind.by_job[op])
        following = ahead.machine[target]
        rest = ahead.path[following] + _setup(rules, machine, forward, op, following)
        estimate = max(longest, start + graph.duration[op] + max(ahead.by_job[op], rest))
        _offer_pass(graph, memory, forward, op, target, estimate)


@inner
def _offer_block_with_setups(
    rules: Rules, graph: Graph, memory: Memory, first: int, last: int
) -> None:
    """Here a move within a block can help too, since it changes the setups."""
    op = first
    while op != last:
        _shift_with_setups(rules, graph, memory, boolean(True), op, last)
        op = graph.down.machine[op]
        _shift_with_setups(rules, graph, memory, boolean(False), op, first)


@part
def _offer_machine(
    shop: Shop, rules: Rules, graph: Graph, memory: Memory, op: int, machine: int, duration: int
) -> None:
    """Offer the places on another machine that no other place there dominates."""
    up, down, size = graph.up, graph.down, len(graph.order)
    arrival, leaving, hours = up.by_job[op], down.by_job[op], rules.calendars.hours
    if memory.gates.size and hours[machine].number != hours[graph.machine[op]].number:
        arrival = by_job_on(shop, rules, graph, boolean(True), op, machine)
        leaving = by_job_on(shop, rules, graph, boolean(False), op, machine)
    least = up.path[up.machine[op]] + down.path[down.machine[op]]
    least += setup_time(rules.setups, graph.machine[op], up.machine[op], down.machine[op])
    added = duration - graph.duration[op]
    surcharge = int64(memory.state[0].work_price * added + 2 * memory.frequency[op])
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
    while before >= size or _may_pass(graph, memory, down, op, leaving, before):
        after = down.machine[before]
        start = max(arrival, up.path[before] + setup_time(rules.setups, machine, before, op))
        rest = max(leaving, down.path[after] + setup_time(rules.setups, machine, op, after))
        estimate = max(start + duration + rest, least) + surcharge
        if estimate <= memory.state[0].estimate and (
            after >= size or _may_pass(graph, memory, up, op, arrival, after)
        ):
            _offer(graph, memory, op, before, estimate)
        if down.path[after] <= leaving:
            break
        before = after


@inner
def _offer_reassignments(
    shop: Shop, rules: Rules, graph: Graph, memory: Memory, count: int
) -> None:
    for op in memory.path[:count]:
        for index in range(shop.mode_start[op], shop.mode_start[op + 1]):
            mode = shop.modes[index]
            if mode.machine != graph.machine[op] and mode.is_quickest:
                _offer_machine(shop, rules, graph, memory, op, mode.machine, mode.duration)


@inline
def _list_blocks(graph: Graph, path: Array, count: int) -> int:
    """Write the two ends of each of the path's blocks into the scratch, and count the blocks."""
    path[count] = len(graph.place)  # no node, so that the last block ends
    blocks, last = 0, path[0]
    for index in range(count):
        op, earlier = path[uint32(index)], path[uint32(index + 1)]
        is_first = graph.up.machine[op] != earlier
        # Always writing, and only sometimes advancing, avoids a branch that cannot be predicted.
        graph.scratch[uint32(2 * blocks)], graph.scratch[uint32(2 * blocks + 1)] = op, last
        blocks += is_first & (op != last)
        last = earlier if is_first else last
    return blocks


@part
def choose_move(shop: Shop, rules: Rules, graph: Graph, memory: Memory, count: int) -> bool:
    """Leave the best move of the traced path in the state. False if there is none."""
    state, path = memory.state[0], memory.path
    state.estimate, state.equals = NEVER, 0
    for block in range(_list_blocks(graph, path, count)):
        first, last = graph.scratch[uint32(2 * block)], graph.scratch[uint32(2 * block + 1)]
        if len(rules.setups.listed):
            _offer_block_with_setups(rules, graph, memory, first, last)
        else:
            _offer_block(graph, memory, first, last, last != path[0] or rules.pin[last] >= 0)
    if len(shop.modes) > len(graph.order):
        _offer_reassignments(shop, rules, graph, memory, count)
    return state.equals > 0
