"""Heads and tails under calendars, pins, setups and lags, at nearly the classic speed.

Each is kept in its own machine's worked time, so only a job's passage between two machines needs
converting. That conversion is linear in pieces, and each operation's *gate* remembers the piece
that it used last. A head is an end. A tail is `ORIGIN` less the latest start that keeps all pins
and a deadline, so a head and a tail add up to `ORIGIN` plus a lateness.
"""

from numba import boolean, int64, uint32, uint64

from solver.kernels.arrays import MOST_MISSED, Array, Calendars, Rules, Shop, record
from solver.kernels.jit import inline, inner
from solver.kernels.timing.graph import Graph
from solver.kernels.timing.hours import (
    end_time,
    row_at_time,
    row_at_work,
    setup_time,
    time_of,
    worked_by,
)

ORIGIN = 2**60

# While the job's path is from `low` to `high`, it counts here as `max(path + shift, floor)`.
GATE = record(i8="low high shift floor")


@inner
def _convert(
    calendars: Calendars, source: int, target: int, worked: int, last_tick: int, lag: int
) -> tuple[int, int, int, bool]:
    """Return one machine's worked time, with a lag by the clock, as another's.

    Also return how far its piece reaches down and up, and whether that piece is flat.
    """
    one, other, pauses = calendars.hours[source], calendars.hours[target], calendars.pauses
    if one.number == other.number and (lag == 0 or len(pauses) == 0):
        return worked + lag, ORIGIN, ORIGIN, False
    worked -= last_tick
    time = time_of(calendars, source, worked) + last_tick + lag
    if uint64(time) >= uint64(other.horizon) or worked < 0:
        return worked_by(calendars, target, time), 0, 0, False
    row = int64(row_at_work(calendars, source, worked))
    down, up = worked - pauses[row].cut, pauses[row + 1].cut - 1 - worked
    row = int64(row_at_time(calendars, target, time))
    pause, resumes = pauses[row], pauses[row].cut + pauses[row].lost
    if time < resumes:
        return pause.cut, min(down, time - pause.start), min(up, resumes - time), True
    up = min(up, pauses[row + 1].start - time)
    return time - pause.lost, min(down, time - resumes), up, False


@inline
def _gate(shop: Shop, rules: Rules, graph: Graph, is_head: bool, op: int, machine: int) -> tuple:
    """Return the fields of the gate that `op` would have on a machine."""
    direction, calendars, pin = graph.up if is_head else graph.down, rules.calendars, rules.pin[op]
    step = direction.job[op]
    path = direction.path[step]
    time = path if is_head else ORIGIN - path
    if step < len(graph.order):
        source, last_tick = graph.machine[step], int64(is_head and graph.duration[step] > 0)
        lag = direction.lag[op] if is_head else -direction.lag[op]
        worked, down, up, is_flat = _convert(calendars, source, machine, time, last_tick, lag)
    else:
        time = 0 if is_head else time
        worked, down, up, is_flat = worked_by(calendars, machine, time), 0, 0, False
    floor = worked_by(calendars, machine, shop.operations[op].release if is_head else max(pin, 0))
    if not is_head:
        worked, down, up = ORIGIN - worked, up, down
        floor = ORIGIN - floor - graph.duration[op] if pin >= 0 else 0
    if is_flat:
        return path - down, path + up, worked - path - up, max(floor, worked)
    return path - down, path + up, worked - path, floor


@inline
def by_job_on(shop: Shop, rules: Rules, graph: Graph, is_head: bool, op: int, machine: int) -> int:
    """Return what `by_job` would be on another machine."""
    direction = graph.up if is_head else graph.down
    _, _, shift, floor = _gate(shop, rules, graph, is_head, op, machine)
    return max(direction.path[direction.job[op]] + shift, floor)


@inline
def _turn_to_decisive(shop: Shop, rules: Rules, graph: Graph, is_head: bool, op: int) -> None:
    """Of several precedences, the one with the longest path becomes the job's neighbour."""
    direction, longest, decisive = graph.up if is_head else graph.down, -ORIGIN, 0
    start, arcs = direction.precedences
    for index in range(start[op], start[op + 1]):
        direction.job[op], direction.lag[op] = arcs[index].other, arcs[index].lag
        path = by_job_on(shop, rules, graph, is_head, op, graph.machine[op])
        longest, decisive = (path, int64(index)) if path > longest else (longest, decisive)
    direction.job[op], direction.lag[op] = arcs[decisive].other, arcs[decisive].lag


@inline
def _extend(shop: Shop, rules: Rules, graph: Graph, gates: Array, is_head: bool, op: int) -> None:
    direction, gate = graph.up if is_head else graph.down, gates[op]
    start = direction.precedences.start
    if graph.is_general and start[op + 1] > start[op] + 1:
        _turn_to_decisive(shop, rules, graph, is_head, op)
        gate.low = gate.high = -ORIGIN
    path = direction.path[direction.job[op]]
    if uint64(path - gate.low) > uint64(gate.high - gate.low):
        fields = _gate(shop, rules, graph, is_head, op, graph.machine[op])
        gate.low, gate.high, gate.shift, gate.floor = fields
    by_job = direction.by_job[op] = max(path + gate.shift, gate.floor)
    by_machine = direction.path[direction.machine[op]]
    if len(rules.setups.listed):
        if is_head:
            graph.setup[op] = setup_time(rules.setups, graph.machine[op], direction.machine[op], op)
        by_machine += graph.setup[op if is_head else direction.machine[op]]
    direction.path[op] = graph.duration[op] + max(by_job, by_machine)


@inner
def update_gated(
    shop: Shop, rules: Rules, graph: Graph, gates: Array, first: int, last: int
) -> None:
    """Recompute the heads from place `first` on, and the tails from place `last` back."""
    heads, tails = gates[0], gates[1]
    for place in range(first, len(graph.order)):
        _extend(shop, rules, graph, heads, boolean(True), graph.order[uint32(place)])
    for place in range(last, -1, -1):
        _extend(shop, rules, graph, tails, boolean(False), graph.order[uint32(place)])


@inline
def close_gates(graph: Graph, gates: Array, op: int) -> None:
    """Forget the pieces that depend on an operation's machine."""
    for own, ahead in ((gates[0], graph.down), (gates[1], graph.up)):
        start, arcs = ahead.precedences
        own[op].low = own[op].high = -ORIGIN
        for index in range(start[op], start[op + 1]):
            own[arcs[index].other].low = own[arcs[index].other].high = -ORIGIN


@inline
def real_score(shop: Shop, rules: Rules, graph: Graph) -> tuple[int, int]:
    """Return by how much the pins are missed, and the makespan in real time."""
    calendars, up, size, infeasibility, longest = rules.calendars, graph.up, len(graph.order), 0, 0
    for op in rules.pinned:
        pin = worked_by(calendars, graph.machine[op], rules.pin[op])
        infeasibility += min(up.path[op] - graph.duration[op] - pin, MOST_MISSED)
    for machine in range(shop.machine_count):
        last = up.machine[uint32(size + machine)]
        if last < size:
            end = end_time(calendars, uint32(machine), up.path[last], graph.duration[last])
            longest = max(longest, end)
    return infeasibility, longest
