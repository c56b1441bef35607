"""Changes to the list on the bench. One that is not made begins at NONE."""

from typing import Any

from numba import int64, uint32

from solver.kernels.arrays import MAKESPAN, NEVER
from solver.kernels.coupled.arrays import NONE, Bench, Change, Network
from solver.kernels.coupled.chain import Chain
from solver.kernels.coupled.timing import after_work, alone_in
from solver.kernels.hours import setup_time
from solver.kernels.jit import inline, inner
from solver.kernels.rng import chance, uniform

MAX_SHIFTED = 50  # steps of one job


@inline
def _earliest_place(network: Network, bench: Bench, op: int) -> int:
    node, place = network.nodes[op], 0
    for index in range(node.into, node.into_stop):
        place = max(place, bench.place[network.arcs[index].other] + 1)
    return place


@inline
def _put(bench: Bench, op: int, place: int) -> None:
    bench.plan.order[place], bench.place[op] = op, place


@inner
def _relocate(network: Network, bench: Bench, chain: Chain, op: int, target: int) -> Change:
    """Move an operation to a place. On its way down the list, it takes along what waits for it."""
    order, old = bench.plan.order, int64(bench.place[op])
    if target <= old:
        target = max(target, _earliest_place(network, bench, op))
        for place in range(old, target, -1):
            _put(bench, order[place - 1], place)
        _put(bench, op, target)
        return Change(target, old)
    count, chain.marked[op] = 0, 1
    for place in range(old, target + 1):
        other = order[place]
        node = network.nodes[other]
        for index in range(node.into, node.into_stop):
            chain.marked[other] |= chain.marked[network.arcs[index].other]
        if chain.marked[other]:
            chain.carried[count], count = other, count + 1
        else:
            _put(bench, other, place - count)
    for index in range(count):
        _put(bench, chain.carried[index], target + 1 - count + index)
        chain.marked[chain.carried[index]] = 0
    return Change(old, int64(target))


@inline
def _draw_mode(network: Network, bench: Bench, chain: Chain, op: int) -> int:
    """Modes are sorted by duration, and the quicker ones are drawn more often."""
    node, rng = network.nodes[op], chain.rng
    if chance(rng, chain.settings[0].same_mode):
        return int64(bench.slots[op].mode)
    count = node.modes_stop - node.modes
    return node.modes + min(int64(count * uniform(rng) ** chain.settings[0].quickness), count - 1)


@inline
def _place_of(bench: Bench, op: int) -> int:
    return bench.place[uint32(op)] if op >= 0 else len(bench.place)


@inline
def _list_rivals(network: Network, bench: Bench, chain: Chain, op: int, mode: Any) -> int:
    """List what shares a unit with `op` in a mode, with its times as if `op` were not there."""
    own, place, rivals, node = bench.slots[op], bench.place[op], chain.rivals, network.nodes[op]
    person, tool = alone_in(mode.crew, mode.crew_stop), alone_in(node.tool, node.tool_stop)
    on_machine = bench.heads[mode.queue].last if mode.queue >= 0 else NONE
    of_person = bench.heads[person].last if person >= 0 else NONE
    of_tool = bench.heads[tool].last if tool >= 0 else NONE
    queue, relief, free, count = network.modes[own.mode].queue, own.end - own.start, 0, 0
    while max(on_machine, of_person, of_tool) >= 0:
        index = min(
            _place_of(bench, on_machine), _place_of(bench, of_person), _place_of(bench, of_tool)
        )
        other = bench.kept[uint32(index)]
        slot, is_whole = bench.slots[other], (other == on_machine) | (other == of_tool)
        is_relieved = ((other == on_machine) & (queue == mode.queue)) | (other == of_tool)
        is_relieved |= (other == of_person) & (person == own.person)
        on_machine = slot.next_on_machine if other == on_machine else on_machine
        of_person = slot.next_of_person if other == of_person else of_person
        of_tool = slot.next_of_tool if other == of_tool else of_tool
        if other != op:
            end = slot.end if is_whole else slot.freed
            if is_relieved and index > place:
                end -= min(relief, slot.start - max(free, slot.arrival))
            rival, free = rivals[count], max(free, end)
            rival.op, rival.place, rival.free = other, index, free
            rival.latest, count = slot.latest + relief * (is_relieved and index < place), count + 1
    latest = rivals[count].latest = NEVER
    for index in range(count - 1, -1, -1):
        slot = bench.slots[rivals[index].op]
        bound = max(slot.latest, min(latest, slot.needed) - (slot.end - slot.start))
        latest = rivals[index].latest = min(latest, rivals[index].latest, bound)
    return count


@inner
def reinsert(network: Network, bench: Bench, chain: Chain, op: int, allowed: float) -> Change:
    """Draw a mode, and go to the new place that overruns the latest starts there the least."""
    own, settings, number = (
        bench.slots[op],
        chain.settings[0],
        _draw_mode(network, bench, chain, op),
    )
    mode, old, rivals = network.modes[number], bench.place[op], chain.rivals
    count, lowest = (
        _list_rivals(network, bench, chain, op, mode),
        _earliest_place(network, bench, op),
    )
    best, least, excess = int64(NONE), float(NEVER), 0.0
    for index in range(count + 1):
        first = max(lowest, rivals[index - 1].place + 1 if index else 0)
        last = rivals[index].place if index < count else len(bench.kept)
        if first > last or (number == own.mode and first <= old <= last):
            continue
        start = max(own.arrival, mode.release, rivals[index - 1].free if index else 0)
        end = after_work(network.calendars, mode.together, start, mode.duration)
        over = end - min(own.needed, rivals[index].latest)
        if index and index < count and mode.queue >= 0:
            over += setup_time(network.setups, uint32(mode.queue), uint32(rivals[index - 1].op), op)
            over += setup_time(network.setups, uint32(mode.queue), op, uint32(rivals[index].op))
        cost = over + settings.noise * uniform(chain.rng)
        if cost < least:
            best, least, excess = min(max(old, first), last), cost, float(over)
            best -= best > old
        if start > own.needed and index < count and best >= 0:
            break
    price = settings.work_price * (mode.duration - network.modes[own.mode].duration)
    is_hopeless = network.objective == MAKESPAN and max(excess, 0.0) + price > allowed
    is_hopeless &= not chain.progress[0].is_overdue and not len(network.habits)
    if best < 0 or is_hopeless:
        return Change(NONE, NONE)
    bench.plan.mode[op] = number
    return _relocate(network, bench, chain, op, best)


@inline
def _stride(chain: Chain) -> float:
    """Draw a length of time: mostly short, and now and then very long."""
    return chain.settings[0].stride * (uniform(chain.rng) ** -0.7 - 0.8)


@inline
def _place_at(bench: Bench, near: int, time: float) -> int:
    """Return the first place in the kept list at which work starts no earlier than some time."""
    kept, slots = bench.kept, bench.slots
    while near > 0 and slots[kept[near - 1]].start >= time:
        near -= 1
    while near < len(kept) - 1 and slots[kept[near]].start < time:
        near += 1
    return near


@inner
def displace(network: Network, bench: Bench, chain: Chain, op: int) -> Change:
    """Go in front of the operation that holds this one up, or send that behind, or go blindly."""
    slot, old, rng = bench.slots[op], int64(bench.place[op]), chain.rng
    if (
        slot.holder >= 0
        and bench.place[slot.holder] >= _earliest_place(network, bench, op)
        and chance(rng, 0.5)
    ):
        if chance(rng, 0.5):
            return _relocate(network, bench, chain, op, int64(bench.place[slot.holder]))
        return _relocate(network, bench, chain, uint32(slot.holder), old)
    target = _place_at(
        bench, old, slot.start + (_stride(chain) if chance(rng, 0.5) else -_stride(chain))
    )
    bench.plan.mode[op] = _draw_mode(network, bench, chain, op)
    if max(target, _earliest_place(network, bench, op)) == old and bench.plan.mode[op] == slot.mode:
        return Change(NONE, NONE)
    return _relocate(network, bench, chain, op, target)


@inner
def shift_job(network: Network, bench: Bench, chain: Chain, op: int) -> Change:
    """Move the steps of a job from `op` on earlier or later, perhaps to the modes that suit."""
    job, rng = network.jobs[network.nodes[op].job], chain.rng
    shift, is_free = 2 * _stride(chain) * (1 if chance(rng, 0.5) else -1), chance(rng, 0.5)
    first, lowest, highest, ready = (
        job.first if chance(rng, 0.5) else int64(op),
        len(bench.kept),
        NONE,
        0.0,
    )
    for step in range(first, min(job.last, first + MAX_SHIFTED) + 1):
        slot = bench.slots[step]
        if network.nodes[step].pin < 0:
            time = max(slot.start + shift, ready, network.modes[slot.mode].release)
            target = _place_at(bench, int64(bench.place[step]), time)
            change = _relocate(network, bench, chain, uint32(step), target)
            lowest, highest = min(lowest, change.first), max(highest, change.last)
            ready = time + network.modes[slot.mode].duration
            bench.plan.mode[step] = NONE if is_free else slot.mode
    return Change(min(lowest, highest), highest)
