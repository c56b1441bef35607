"""The disjunctive graph: loading a plan, moving an operation, and longest paths."""

from numba import int64, uint32, uint64

from solver.kernels.arrays import Array, Graph, Plan, Shop, Side
from solver.kernels.jit import inline, inner
from solver.kernels.rng import below


@inline
def duration_on(shop: Shop, op: int, machine: int) -> int:
    """Return -1 if the machine cannot do the operation."""
    for index in range(shop.option_start[op], shop.option_start[op + 1]):
        if shop.options[index].machine == machine:
            return shop.options[index].duration
    return -1


@inline
def link(graph: Graph, before: int, after: int) -> None:
    graph.down.machine[before] = after
    graph.up.machine[after] = before


@inner
def load(shop: Shop, graph: Graph, plan: Plan) -> None:
    """Link each machine's operations in the plan's order. The paths are left stale."""
    size = len(graph.order)
    for machine in range(shop.machine_count):
        link(graph, uint32(size + machine), uint32(size + machine))
    for place in range(size):
        op = plan.order[place]
        machine = plan.machine[op]
        graph.order[place], graph.place[op] = op, place
        graph.machine[op], graph.duration[op] = machine, duration_on(shop, op, machine)
        sentinel = uint32(size + machine)
        link(graph, graph.up.machine[sentinel], op)
        link(graph, op, sentinel)


@inline
def store(graph: Graph, plan: Plan) -> None:
    for place in range(len(graph.order)):
        plan.order[place] = graph.order[place]
    for op in range(len(graph.order)):
        plan.machine[op] = graph.machine[op]


@inline
def _extend_path(side: Side, duration: Array, op: int) -> None:
    by_job = side.by_job[op] = side.path[side.job[op]]
    side.path[op] = duration[op] + max(by_job, side.path[side.machine[op]])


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
def _relink(graph: Graph, op: int, before: int) -> None:
    link(graph, graph.up.machine[op], graph.down.machine[op])
    link(graph, op, graph.down.machine[before])
    link(graph, before, op)


@inline
def _carry(graph: Graph, behind: Side, op: int, anchor: int, step: int) -> bool:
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
        depends = marked[behind.job[node]] | marked[behind.machine[node]]
        marked[node] = depends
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
def move(graph: Graph, op: int, before: int) -> tuple[int, int]:
    """Put `op` right after the node `before`, on that node's machine, and repair the order.

    Returns the first place whose end, and the last whose tail, may be stale. A move that would
    close a cycle changes nothing, and returns -1 twice.
    """
    size, place = len(graph.order), int64(graph.place[op])
    old_before = graph.up.machine[op]
    _relink(graph, op, before)
    after = graph.down.machine[op]
    behind, anchor, step = graph.up, op, 1
    if before < size and graph.place[before] > place:
        anchor = before
    elif after < size and graph.place[after] < place:
        behind, anchor, step = graph.down, after, -1
    other = int64(graph.place[anchor])
    if anchor != op and not _carry(graph, behind, op, anchor, step):
        _relink(graph, op, old_before)
        return -1, -1
    return min(place, other), max(place, other)


@inline
def machine_of(graph: Graph, node: int) -> int:
    size = len(graph.order)
    return graph.machine[node] if node < size else uint32(node - size)


@inline
def assign(shop: Shop, graph: Graph, op: int, machine: int) -> None:
    graph.machine[op], graph.duration[op] = machine, duration_on(shop, op, machine)
