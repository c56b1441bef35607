"""Changing the graph's arcs so that its order stays topological: moves, seats and merged loads."""

from numba import boolean, int64, uint8, uint32

from solver.kernels.arrays import FULL, NONE, Shop
from solver.kernels.jit import apart, inline
from solver.kernels.timing.graph import (
    Direction,
    Graph,
    fill_of,
    insert_seat,
    link,
    link_seats,
)


@inline
def _relink(graph: Graph, op: int, before: int) -> None:
    link(graph, graph.up.machine[op], graph.down.machine[op])
    link(graph, op, graph.down.machine[before])
    link(graph, before, op)


@inline
def _follows_marked(graph: Graph, behind: Direction, op: int) -> int:
    """Does an operation follow a marked one by any precedence, or on a unit?"""
    (start, arcs), depends = behind.precedences, uint8(0)
    for index in range(start[op], start[op + 1]):
        depends |= graph.marked[arcs[index].other]
    for seat in range(graph.seat_start[op], graph.seat_start[op + 1]):
        depends |= graph.marked[graph.seats[behind.seat[seat]].op]
    return depends


@inline
def _load_follows_marked(graph: Graph, op: int, step: int) -> int:
    """A leader also waits for all that the rest of its load does."""
    depends, member = uint8(0), graph.down.machine[op]
    if step > 0:
        while graph.leader[member] == op:
            depends |= _follows_marked(graph, graph.up, member)
            member = graph.down.machine[member]
        return depends
    start, arcs = graph.down.precedences
    for index in range(start[op], start[op + 1]):
        depends |= graph.marked[graph.leader[arcs[index].other]]
    for seat in range(graph.seat_start[op], graph.seat_start[op + 1]):
        depends |= graph.marked[graph.leader[graph.seats[graph.down.seat[seat]].op]]
    return depends


@inline
def _carry(
    graph: Graph, behind: Direction, op: int, anchor: int, step: int, is_general: bool
) -> bool:
    """Carry `op`, and all that depends on it, just past `anchor` in the order.

    Returns False, with nothing changed, if the anchor itself depends on `op`: a cycle.
    """
    size, marked, scratch = len(graph.order), graph.marked, graph.scratch
    first = int64(graph.place[op])
    span = (int64(graph.place[anchor]) - first) * step + 1
    marked[op], scratch[size] = 1, op
    kept, carried = 0, 1
    for offset in range(1, span):
        node = graph.order[uint32(first + offset * step)]
        by_job = _follows_marked(graph, behind, node) if is_general else marked[behind.job[node]]
        if is_general and graph.has_loads:
            by_job |= _load_follows_marked(graph, node, step)
        depends = marked[node] = by_job | marked[behind.machine[node]]
        # Writing to both lists, and advancing one, avoids a branch that cannot be predicted.
        scratch[uint32(kept)] = scratch[uint32(size + carried)] = node
        kept += 1 - int64(depends)
        carried += int64(depends)
    acyclic = marked[anchor] == 0
    for index in range(carried):
        node = scratch[uint32(size + index)]
        marked[node], scratch[uint32(kept + index)] = 0, node
    if acyclic:
        for offset in range(span):
            node, place = scratch[uint32(offset)], uint32(first + offset * step)
            graph.order[place], graph.place[node] = node, place
    return acyclic


@inline
def _order_between(graph: Graph, before: int, op: int, after: int) -> tuple[int, int]:
    """Repair the order for new neighbours of `op`, unless they close a cycle.

    Returns the first place whose end, and the last whose tail, may be stale, or NONE twice.
    """
    size, place = len(graph.order), int64(graph.place[op])
    behind, anchor, step = graph.up, op, 1
    if before < size and graph.place[before] > place:
        anchor = before
    elif after < size and graph.place[after] < place:
        behind, anchor, step = graph.down, after, -1
    other = int64(graph.place[anchor])
    if anchor == op:
        return place, place
    if graph.is_general:  # two copies of the loop, so that the classic one stays tight
        is_acyclic = _carry(graph, behind, op, anchor, step, boolean(True))
    else:
        is_acyclic = _carry(graph, behind, op, anchor, step, boolean(False))
    return (min(place, other), max(place, other)) if is_acyclic else (NONE, NONE)


@inline
def move(graph: Graph, op: int, before: int) -> tuple[int, int]:
    """Put `op` right after the node `before`, on that node's machine, and repair the order.

    Returns the stale places. A move that would close a cycle changes nothing, and returns NONE.
    """
    old_before = graph.up.machine[op]
    _relink(graph, op, before)
    first, last = _order_between(graph, before, op, graph.down.machine[op])
    if first == NONE:
        _relink(graph, op, old_before)
    return first, last


@apart
def _put_in_order(graph: Graph, before: int, op: int, after: int) -> bool:
    """Repair the order for one new arc, into or out of `op`. False if that closes a cycle."""
    return before != op != after and _order_between(graph, before, op, after)[0] != NONE


@inline
def move_seat(graph: Graph, seat: int, before: int) -> bool:
    """Put a seat right after another, on that one's unit. False if that would close a cycle."""
    seats, old_before, nobody = graph.seats, graph.up.seat[seat], uint32(len(graph.order))
    link_seats(graph, old_before, graph.down.seat[seat])
    insert_seat(graph, seat, before)
    after, op = graph.down.seat[seat], seats[seat].op
    earlier, leader, later = seats[before].op, graph.leader[op], graph.leader[seats[after].op]
    is_after = earlier == nobody or graph.place[earlier] < graph.place[leader]
    is_after = is_after or _put_in_order(graph, earlier, leader, nobody)
    if is_after and (
        graph.place[op] < graph.place[later] or _put_in_order(graph, nobody, op, later)
    ):
        return True
    link_seats(graph, before, after)
    insert_seat(graph, seat, old_before)
    return False


@inline
def lead_from(graph: Graph, op: int, leader: int) -> None:
    """Give an operation, and the rest of its load after it, another leader."""
    old = graph.leader[op]
    while graph.leader[op] == old:
        graph.leader[op], op = leader, graph.down.machine[op]


@apart
def merge(shop: Shop, graph: Graph, first: int) -> bool:
    """Make one of a load and the one before it. False if they do not fit, or close a cycle."""
    before, last, nobody = graph.up.machine[first], first, uint32(len(graph.order))
    leader, (start, arcs) = graph.leader[before], shop.into
    while graph.leader[graph.down.machine[last]] == first:
        last = graph.down.machine[last]
    if fill_of(shop, graph, before) + fill_of(shop, graph, last) > FULL:
        return False
    lead_from(graph, first, leader)
    op, is_acyclic = first, True
    while is_acyclic and graph.leader[op] == leader:
        count = int64(start[op + 1] - start[op])
        for index in range(count + graph.seat_start[op + 1] - graph.seat_start[op]):
            if index < count:
                other = arcs[start[op] + index].other
            else:
                other = graph.seats[graph.up.seat[graph.seat_start[op] + index - count]].op
            if is_acyclic and other != nobody and graph.place[other] >= graph.place[leader]:
                is_acyclic = _put_in_order(graph, other, leader, nobody)
        op = graph.down.machine[op]
    if not is_acyclic:
        lead_from(graph, first, first)
    return is_acyclic
