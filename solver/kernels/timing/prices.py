"""What it costs to delay each operation of a timed plan, from one pass backwards.

An operation's price is the weight of the late jobs that wait for it. That weight flows back from
each job's end. Where job, machine and units are ready at about the same time it is shared among
them, so work that is nearly critical has a price too. Past its latest start, an operation also
makes a punctual job late, or a late one later than it has been.
"""

from typing import Any

from numba import uint32

from solver.kernels.arrays import NEVER, Array, Shop, record
from solver.kernels.jit import inline, inner
from solver.kernels.timing.changes import limbo
from solver.kernels.timing.evaluator import Timing, ready_at
from solver.kernels.timing.hours import time_of, worked_by
from solver.kernels.timing.modes import completion_of, expected_start, latest_start
from solver.kernels.timing.score import penalty

# `latest` is a start in worked time, and `needed` the same in real time. The machine's previous
# operation must end by `wanted`. Those that it waits for inherit the `by_` parts of the price.
PRICE = record(i8="latest needed wanted", f8="price by_job by_machine by_seat")


@inline
def _share(lead: float, blur: float) -> float:
    """Rise from 0 to 1 as the lead goes from -blur to 0."""
    return 1.0 if lead >= 0 else max(0.0, 1.0 + lead / blur)


@inline
def _price_jobs(timing: Timing, prices: Array, settings: Any) -> None:
    """A punctual job's price is capped, or a very heavy one would keep its slack to itself."""
    for index in range(len(timing.aims)):
        aim, own = timing.aims[index], prices[limbo(timing, timing.shop.jobs[index].last)]
        is_lost = aim.end - aim.due >= aim.reach
        own.needed = NEVER // 2 if is_lost else max(aim.due, aim.kept_end, aim.end)
        weight = aim.weight if aim.end > aim.due else min(aim.weight, settings.punctual_price)
        own.by_job = 0.0 if is_lost else weight * _share(aim.end - aim.due, settings.due_blur)
        if -aim.lead < aim.end - aim.due <= 0:
            slope = 2 * aim.jump * (1 + (aim.end - aim.due) / aim.lead) / aim.lead
            own.by_job = max(own.by_job, slope)


@inline
def _waits_for_one(shop: Shop, op: int, ready: int) -> bool:
    return (
        shop.into.start[op + 1] == shop.into.start[op] + 1 and ready > shop.operations[op].release
    )


@inline
def asked_of(timing: Timing, prices: Array, settings: Any, op: int) -> tuple[int, float]:
    """Return by when an operation's successors and its job need it done, and their price."""
    shop, end, needed, flow = timing.shop, timing.graph.up.path[op], settings.horizon, 0.0
    if not (timing.graph.is_general or shop.has_overlaps):  # then one step follows, or a sentinel
        after = prices[timing.graph.down.job[op]]
        return max(min(needed, after.needed - timing.graph.down.lag[op]), end), after.by_job
    for index in range(shop.out.start[op], shop.out.start[op + 1]):
        arc = shop.out.arcs[index]
        after, ready, lag = prices[arc.other], timing.slots[arc.other].ready, arc.lag
        if arc.is_overlap and _waits_for_one(shop, arc.other, ready):
            lag = ready - end  # which is exact, for as long as no pause comes between
        needed, lead = min(needed, after.needed - lag), end + lag - ready
        flow += after.by_job * _share(lead, settings.blur)
    if shop.operations[op].is_sink:
        job, wait = prices[limbo(timing, op)], shop.operations[op].wait
        needed = min(needed, job.needed - wait)
        flow += job.by_job * _share(end + wait - timing.aims[shop.job_of[op]].end, settings.blur)
    return max(needed, end), flow


@inline
def _asked_by_units(
    timing: Timing, prices: Array, settings: Any, op: int, worked_end: int
) -> tuple[int, float]:
    """Return the latest start that also spares its units' next work, and that work's price."""
    shop, graph, calendars = timing.shop, timing.graph, timing.rules.calendars
    mode, freed, flow = shop.modes[graph.mode[op]], NEVER, 0.0
    end = time_of(calendars, mode.machine, worked_end)
    for use in range(mode.uses, mode.uses_stop):
        seat = uint32(graph.seat_start[op] + use - mode.uses)
        after = graph.seats[graph.down.seat[seat]]
        if after.op < len(graph.order):
            lead, needed = graph.seats[seat].freed - after.taken, prices[after.op].needed
            flow += prices[after.op].by_seat * _share(lead, settings.blur)
            if shop.uses[use].is_attended:
                freed = min(freed, needed)
            else:
                end = min(end, needed)
    start = worked_by(calendars, mode.machine, max(0, latest_start(calendars, mode, freed, end)))
    return max(start, timing.slots[op].start), flow


@inline
def _price_load(timing: Timing, prices: Array, settings: Any, leader: int) -> None:
    """All of a load have its leader's price. It flows on to those that are the last to come."""
    graph, own, op = timing.graph, prices[leader], leader
    by_job = own.by_job
    while graph.leader[op] == leader:
        slot, other = timing.slots[op], prices[op]
        other.latest, other.needed, other.price = own.latest, own.needed, own.price
        other.by_job, other.by_seat = (
            by_job * _share(slot.arrival - slot.gathered, settings.blur),
            own.by_seat,
        )
        op = graph.down.machine[op]


@inner
def reprice(timing: Timing, prices: Array, settings: Any) -> None:
    """Fill in each operation's prices. A machine's sentinel wants nothing, and has no price."""
    graph, calendars, sharpness = timing.graph, timing.rules.calendars, 0.5 / settings.blur
    _price_jobs(timing, prices, settings)
    for place in range(len(graph.order) - 1, -1, -1):
        op = graph.order[uint32(place)]
        slot, own, machine = timing.slots[op], prices[op], graph.machine[op]
        follower = prices[graph.down.machine[op]]
        needed, flow = asked_of(timing, prices, settings, op)
        end = max(slot.end, min(follower.wanted, worked_by(calendars, machine, needed)))
        own.latest, flow, seated = end - graph.duration[op], flow + follower.by_machine, 0.0
        free, arrival = (
            timing.slots[graph.up.machine[op]].end + slot.setup,
            max(slot.arrival, slot.gathered),
        )
        if not slot.is_plain:
            own.latest, more = _asked_by_units(timing, prices, settings, op, end)
            flow += more
            seated = min(1.0, max(0.0, 0.5 + (slot.seated - max(arrival, free)) * sharpness))
        own.price = flow
        if timing.rules.pin[op] >= 0:
            own.latest, own.price = slot.start, settings.pin_price
            flow = settings.pin_price if slot.infeasibility else 0.0
        if graph.has_loads and graph.leader[op] != op:
            own.wanted, own.by_machine = own.latest + graph.duration[op], flow
            continue
        own.needed, own.wanted = time_of(calendars, machine, own.latest), own.latest - slot.setup
        own.by_seat, flow = flow * seated, flow * (1 - seated)
        own.by_job = flow * min(1.0, max(0.0, 0.5 + (arrival - free) * sharpness))
        own.by_machine = flow - own.by_job
        if graph.has_loads:
            _price_load(timing, prices, settings, op)


@inline
def delay_cost(timing: Timing, prices: Array, overrun_price: float, op: int, start: int) -> float:
    """Estimate the cost of starting `op` at another worked time."""
    own = prices[op]
    return own.price * (start - timing.slots[op].start) + overrun_price * max(0, start - own.latest)


@inline
def end_cost(timing: Timing, prices: Array, overrun_price: float, op: int, end: int) -> float:
    """Estimate what another end of `op`, in real time, costs by way of its successors and job."""
    shop, graph, ends, cost = timing.shop, timing.graph, timing.graph.up.path, 0.0
    old_end, ends[op] = ends[op], end
    if shop.has_overlaps:
        timing.sent[op] += end - old_end
    for index in range(shop.out.start[op], shop.out.start[op + 1]):
        after = shop.out.arcs[index].other
        slot, ready = timing.slots[after], ready_at(timing, after)
        arrival = worked_by(timing.rules.calendars, graph.machine[after], ready)
        leader = graph.leader[after] if graph.has_loads else after
        free = timing.slots[graph.up.machine[leader]].end + timing.slots[leader].setup
        start = expected_start(free, arrival, shop.operations[after].scatter)
        start = max(start, slot.floor, slot.seated, slot.gathered)
        cost += delay_cost(timing, prices, overrun_price, after, start)
    if shop.operations[op].is_sink:
        aim, completion = timing.aims[shop.job_of[op]], completion_of(shop, ends, shop.job_of[op])
        cost += penalty(aim, completion) - penalty(aim, aim.end)
    ends[op] = old_end
    if shop.has_overlaps:
        timing.sent[op] -= end - old_end
    return cost
