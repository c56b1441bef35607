"""The disjunctive graph: loading a plan, storing it, and longest paths."""

from typing import NamedTuple

import numpy as np
from numba import boolean, int64, uint32, uint64

from solver.kernels.arrays import FULL, NONE, Array, Plan, Precedences, Shop, copy_into, record
from solver.kernels.jit import inline, inner
from solver.kernels.rng import below
from solver.kernels.timing.modes import twin_of

# The operations' seats are followed by a sentinel for each resource, and one for vacant seats.
SEAT = record(i8="taken freed", u4="op", i4="unit")


class Direction(NamedTuple):
    """The graph seen upstream or downstream: the neighbours, and the longest path that way.

    The path includes the node itself. Upstream it is the node's end, downstream its tail.
    """

    job: Array  # the neighbour by a precedence; of several, a tabu search keeps the decisive one
    lag: Array  # to that neighbour
    machine: Array
    path: Array
    by_job: Array  # the longest path that goes by a precedence, without the node
    precedences: Precedences
    seat: Array


class Graph(NamedTuple):
    """A plan being changed. `order` stays topological, and `place` is its inverse."""

    up: Direction
    down: Direction
    duration: Array
    setup: Array  # before each node, as far as a tabu search keeps it
    machine: Array
    mode: Array
    seat_start: Array
    seats: Array
    order: Array
    place: Array
    leader: Array  # of each node's load. What is alone leads itself.
    marked: Array  # all zero between kernels
    scratch: Array
    is_general: bool  # otherwise the neighbours `job` and `machine` are all that work waits for
    has_loads: bool


def new_graph(shop: Shop) -> Graph:
    size = len(shop.job_of)
    nodes = size + shop.machine_count + len(shop.jobs)
    seats = np.zeros(shop.seat_count + shop.resource_count + 1, SEAT)
    seats["op"], seats["unit"] = size, NONE
    seats["op"][: shop.seat_count] = shop.op_of_seat
    seats["unit"][shop.seat_count : -1] = range(shop.resource_count)
    up, down = (_direction(shop, each, nodes, len(seats)) for each in (shop.into, shop.out))
    up.path[nodes - len(shop.jobs) :] = shop.operations["release"][shop.jobs["first"]]
    is_last = down.job[:size] >= size
    down.lag[:size][is_last] = shop.operations["wait"][is_last]
    return Graph(
        up,
        down,
        duration=np.zeros(nodes, np.int64),
        setup=np.zeros(nodes, np.int64),
        machine=np.zeros(size, np.uint32),
        mode=np.zeros(size, np.uint32),
        seat_start=shop.seat_start,
        seats=seats,
        order=np.zeros(size, np.uint32),
        place=np.full(nodes, size, np.uint32),
        leader=np.arange(nodes, dtype=np.uint32),
        marked=np.zeros(nodes, np.uint8),
        scratch=np.zeros(2 * size + 1, np.uint32),
        is_general=shop.has_links or shop.has_loads or not shop.modes["is_plain"].all(),
        has_loads=shop.has_loads,
    )


def _direction(shop: Shop, precedences: Precedences, nodes: int, seats: int) -> Direction:
    job, has_arc = np.arange(nodes, dtype=np.uint32), np.flatnonzero(np.diff(precedences.start))
    job[: len(shop.job_of)] = nodes - len(shop.jobs) + shop.job_of
    firsts = precedences.arcs[precedences.start[has_arc]]
    lag, path, by_job = np.zeros((3, nodes), np.int64)
    job[has_arc], lag[has_arc] = firsts["other"], firsts["lag"]
    machine, seat = np.zeros(nodes, np.uint32), np.zeros(seats, np.uint32)
    return Direction(job, lag, machine, path, by_job, precedences, seat)


@inline
def mode_on(shop: Shop, op: int, machine: int) -> int:
    """Return the quickest mode on a machine, or NONE if that cannot do the operation."""
    for index in range(shop.mode_start[op], shop.mode_start[op + 1]):
        if shop.modes[index].machine == machine:
            return int64(index)
    return int64(NONE)


@inline
def assign(shop: Shop, graph: Graph, op: int, mode: int) -> None:
    graph.mode[op] = mode
    graph.machine[op], graph.duration[op] = shop.modes[mode].machine, shop.modes[mode].duration


@inline
def link(graph: Graph, before: int, after: int) -> None:
    graph.down.machine[before] = after
    graph.up.machine[after] = before


@inline
def link_seats(graph: Graph, before: int, after: int) -> None:
    graph.down.seat[before] = after
    graph.up.seat[after] = before


@inline
def seat_sentinel(graph: Graph, unit: int) -> int:
    """Return a unit's sentinel. That of NONE is the neighbour of every vacant seat."""
    return uint32(graph.seat_start[len(graph.order)] + unit if unit >= 0 else len(graph.seats) - 1)


@inline
def insert_seat(graph: Graph, seat: int, before: int) -> None:
    unit = graph.seats[seat].unit = graph.seats[before].unit
    link_seats(graph, seat, graph.down.seat[before] if unit >= 0 else before)
    link_seats(graph, before, seat)


@inline
def fill_of(shop: Shop, graph: Graph, last: int) -> float:
    """Return how full a load is, up to one of its operations."""
    fill = shop.modes[graph.mode[last]].fill
    while graph.leader[last] != last:
        last = graph.up.machine[last]
        fill += shop.modes[graph.mode[last]].fill
    return fill


@inline
def _can_join(shop: Shop, graph: Graph, plan: Plan, op: int) -> bool:
    """Does the last operation so far suit the load before it, and wait for nothing later?"""
    mode, before, size = shop.modes[plan.mode[op]], graph.up.machine[op], len(graph.order)
    if before >= size or shop.modes[graph.mode[before]].load_kind != mode.load_kind:
        return False
    can_join, place = (
        fill_of(shop, graph, before) + mode.fill <= FULL,
        graph.place[graph.leader[before]],
    )
    for index in range(shop.into.start[op], shop.into.start[op + 1]):
        can_join &= graph.place[shop.into.arcs[index].other] < place
    for seat in range(graph.seat_start[op], graph.seat_start[op] + mode.uses_stop - mode.uses):
        other = graph.seats[graph.up.seat[seat_sentinel(graph, int64(plan.unit[seat]))]].op
        can_join &= other == size or graph.place[other] < place
    return can_join


@inline
def _first_unit(shop: Shop, first_use: int, use: int) -> int:
    """Return the first unit of a pool that a mode's earlier uses leave."""
    unit = int64(shop.uses[use].first)
    for earlier in range(int64(first_use), use):
        unit += shop.uses[earlier].first == shop.uses[use].first
    return unit


@inner
def load(shop: Shop, graph: Graph, plan: Plan) -> None:
    """Link each resource's operations in the plan's order. The paths are left stale.

    An operation that cannot join the load before it leads one of its own.
    """
    size = len(graph.order)
    for machine in range(shop.machine_count):
        link(graph, uint32(size + machine), uint32(size + machine))
    for sentinel in range(graph.seat_start[size], len(graph.seats)):
        link_seats(graph, uint32(sentinel), uint32(sentinel))
    for place in range(size):
        op = plan.order[place]
        graph.order[place], graph.place[op] = op, place
        assign(shop, graph, op, plan.mode[op])
        sentinel = uint32(size + graph.machine[op])
        link(graph, graph.up.machine[sentinel], op)
        link(graph, op, sentinel)
        mode, is_turned_away = shop.modes[plan.mode[op]], False
        if shop.has_loads:
            is_turned_away = mode.is_joining and not _can_join(shop, graph, plan, op)
            is_member = mode.is_joining and not is_turned_away
            graph.leader[op] = graph.leader[graph.up.machine[op]] if is_member else op
        if is_turned_away:
            assign(shop, graph, op, uint32(twin_of(shop, op, mode.load_kind, boolean(False))))
            mode = shop.modes[graph.mode[op]]
        for seat in range(graph.seat_start[op], graph.seat_start[op + 1]):
            use, unit = int64(mode.uses + seat - graph.seat_start[op]), int64(plan.unit[seat])
            if use >= mode.uses_stop:
                unit = int64(NONE)
            elif is_turned_away:
                unit = _first_unit(shop, mode.uses, use)
            sentinel = seat_sentinel(graph, unit)
            is_vacant = graph.seats[sentinel].unit == NONE
            insert_seat(graph, uint32(seat), sentinel if is_vacant else graph.up.seat[sentinel])


@inline
def store(graph: Graph, plan: Plan) -> None:
    copy_into(plan.order, graph.order)
    copy_into(plan.mode, graph.mode)
    for seat in range(len(plan.unit)):
        plan.unit[seat] = graph.seats[seat].unit


@inline
def _extend_path(direction: Direction, duration: Array, op: int) -> None:
    by_job = direction.by_job[op] = direction.path[direction.job[op]]
    direction.path[op] = duration[op] + max(by_job, direction.path[direction.machine[op]])


@inline
def update_ends(graph: Graph, first: int) -> None:
    """Recompute the upstream paths from place `first` on."""
    # An index as wide as the counter needs no register of its own, and these loops have none spare.
    for place in range(first, len(graph.order)):
        _extend_path(graph.up, graph.duration, graph.order[uint64(place)])


@inline
def update_tails(graph: Graph, last: int) -> None:
    """Recompute the downstream paths from place `last` back."""
    for place in range(last, -1, -1):
        _extend_path(graph.down, graph.duration, graph.order[uint64(place)])


@inline
def trace(graph: Graph, pin: Array, op: int, rng: Array, path: Array) -> int:
    """Write a random longest path to `op` into `path`, backwards, and return its size.

    Nothing that comes before a pin can bring it forward, so the path begins there.
    """
    up, count = graph.up, 0
    while op < len(graph.order):
        path[uint32(count)] = op
        count += 1
        if len(pin) and pin[op] >= 0 and count > 1:
            break
        step, before = up.job[op], up.machine[op]
        # The operation's own start tells the way, so the walk need not wait for a neighbour's end.
        is_by_job = up.by_job[op] == up.path[op] - graph.duration[op]
        if up.by_job[op] == up.path[before] + graph.setup[op]:
            is_by_job = below(rng, int64(2)) == 1
        op = step if is_by_job else before
    return count


@inline
def walk(links: Array, size: int, node: int, steps: int) -> int:
    """Follow a machine's links, but not past its last operation that way."""
    for _ in range(steps):
        if links[node] >= size:
            break
        node = links[node]
    return node


@inline
def machine_of(graph: Graph, node: int) -> int:
    size = len(graph.order)
    return graph.machine[node] if node < size else uint32(node - size)
