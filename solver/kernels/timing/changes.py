"""The changes of which a trial is made. Each goes into the journal, so that it can be undone."""

from numba import boolean, int64, uint32

from solver.kernels.arrays import NONE
from solver.kernels.jit import apart, inline, inner
from solver.kernels.timing.evaluator import Timing, retime
from solver.kernels.timing.graph import Graph, assign, link, machine_of, mode_on, seat_sentinel
from solver.kernels.timing.modes import twin_of
from solver.kernels.timing.reorder import lead_from, merge, move, move_seat


@inline
def limbo(timing: Timing, op: int) -> int:
    """Return the node to put an operation after, to take it off its machine."""
    shop = timing.shop
    return uint32(len(shop.job_of) + shop.machine_count + shop.job_of[op])


@inline
def _note(timing: Timing, change: tuple[int, int, int, bool], nodes: tuple[int, int, int]) -> None:
    tally = timing.tally[0]
    entry, tally.changes = timing.journal[tally.changes], tally.changes + 1
    entry.node, entry.old_before, entry.old_mode, entry.is_seat = change
    for node in nodes:
        timing.touched[tally.touched] = node
        tally.touched += 1


@apart
def put(timing: Timing, op: int, before: int, mode: int) -> bool:
    """Put `op` after a node, in a mode. False, with nothing changed, if that would close a cycle.

    In limbo an operation keeps its precedences and its duration, but waits for no machine. One
    that changes its place must be alone. One that stays may join the load before it, or leave it.
    """
    graph, modes = timing.graph, timing.shop.modes
    old_before, old_after, old_mode = graph.up.machine[op], graph.down.machine[op], graph.mode[op]
    if before == limbo(timing, op):
        link(graph, old_before, old_after)
        graph.up.machine[op] = graph.down.machine[op] = before
    elif before != old_before and move(graph, op, before)[0] == NONE:
        return False
    nodes = op, old_after, graph.down.machine[op]
    if graph.has_loads and modes[mode].is_joining != modes[old_mode].is_joining:
        nodes = op, old_after, before
        if not modes[mode].is_joining:
            lead_from(graph, op, op)
        elif not merge(timing.shop, graph, op):
            return False
    assign(timing.shop, graph, op, mode)
    _note(timing, (op, old_before, old_mode, boolean(False)), nodes)
    return True


@apart
def put_seat(timing: Timing, seat: int, before: int) -> bool:
    """Put a seat after another. False, with nothing changed, if that would close a cycle."""
    graph, seats = timing.graph, timing.graph.seats
    old_before, old_after = graph.up.seat[seat], graph.down.seat[seat]
    if not move_seat(graph, seat, before):
        return False
    nodes = seats[seat].op, seats[old_after].op, seats[graph.down.seat[seat]].op
    _note(timing, (seat, old_before, uint32(0), boolean(True)), nodes)
    return True


@inline
def _vacate(timing: Timing, op: int) -> None:
    graph = timing.graph
    for seat in range(graph.seat_start[op], graph.seat_start[op + 1]):
        if graph.seats[seat].unit != NONE:
            put_seat(timing, uint32(seat), seat_sentinel(graph, int64(NONE)))


@apart
def regroup(timing: Timing, op: int, joins: bool) -> bool:
    """Let an operation and the rest of its load join the load before them, or part from it."""
    shop, graph, before = timing.shop, timing.graph, timing.graph.up.machine[op]
    if before >= len(graph.order) or timing.rules.follows[op] >= 0:
        return False
    load, has_members = (
        shop.modes[graph.mode[before]].load_kind,
        graph.leader[graph.down.machine[op]] == op,
    )
    twin = twin_of(shop, op, load, joins)
    if twin == NONE or (has_members and shop.modes[graph.mode[op]].load_kind != load):
        return False
    _vacate(timing, op)
    return put(timing, op, before, uint32(twin))


@inline
def last_in_load(graph: Graph, node: int) -> int:
    while graph.leader[graph.down.machine[node]] != graph.down.machine[node]:
        node = graph.down.machine[node]
    return node


@apart
def _relocate_among_loads(timing: Timing, op: int, before: int) -> bool:
    """The rest of its load stays together. It goes after the whole of another, and alone."""
    shop, graph, after = timing.shop, timing.graph, timing.graph.down.machine[op]
    is_member, has_next = graph.leader[op] != op, graph.leader[after] != after
    if has_next and not regroup(timing, after, boolean(False)):
        return False
    if is_member and not regroup(timing, op, boolean(False)):
        return False
    if is_member and has_next:
        put(timing, op, limbo(timing, op), graph.mode[op])
        regroup(timing, after, boolean(True))
    mode = graph.mode[op]
    if before != limbo(timing, op):
        before, machine = last_in_load(graph, before), machine_of(graph, before)
        if (
            machine != graph.machine[op] or not shop.modes[mode].load_kind
        ):  # else it keeps its people
            mode = uint32(mode_on(shop, op, machine))
    return put(timing, op, before, mode)


@inline
def relocate(timing: Timing, op: int, before: int) -> bool:
    """Vacate an operation's seats, and put it after a node in its quickest mode there."""
    graph, mode = timing.graph, timing.graph.mode[op]
    _vacate(timing, op)
    if graph.has_loads:
        return _relocate_among_loads(timing, op, before)
    if before != limbo(timing, op):
        mode = uint32(mode_on(timing.shop, op, machine_of(graph, before)))
    return put(timing, op, before, mode)


@inline
def has_room(timing: Timing) -> bool:
    """Can the trial take one more move?"""
    return 5 * timing.tally[0].changes < 2 * len(timing.journal)


@inline
def commit(timing: Timing) -> None:
    timing.tally[0].changes = 0


@inner
def undo(timing: Timing, kept: int) -> None:
    """Take back all but the first `kept` changes of the trial."""
    for index in range(timing.tally[0].changes - 1, kept - 1, -1):
        entry = timing.journal[index]
        if entry.is_seat:
            put_seat(timing, entry.node, entry.old_before)
        else:
            put(timing, entry.node, entry.old_before, entry.old_mode)
    retime(timing, boolean(False))
    timing.tally[0].changes = kept
