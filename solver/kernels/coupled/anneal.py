"""Simulated annealing over a list. The kept list is in order of time, so a place is a time too."""

import numpy as np
from numba import boolean, int64, uint32

from solver.kernels.arrays import MAKESPAN, NEVER, Array
from solver.kernels.coupled.arrays import Bench, Change, ListPlan, Network
from solver.kernels.coupled.chain import Chain
from solver.kernels.coupled.judging import copy_plan, judge
from solver.kernels.coupled.moves import displace, reinsert, shift_job
from solver.kernels.coupled.timing import Tally, look_back, retime
from solver.kernels.jit import inline, inner, kernel
from solver.kernels.rng import below, chance, uniform
from solver.kernels.score import Score, surcharge

TRIALS_PER_PATH = 8


@inner
def _energy(network: Network, bench: Bench, chain: Chain, tally: Tally) -> tuple[float, Score]:
    """Return the energy, which adds to the objective what leads towards a better one."""
    settings, score, lateness = chain.settings[0], judge(network, bench, tally), 0.0
    for index in range(len(network.jobs) if settings.lateness_price else 0):
        lateness += np.sqrt(max(0, bench.job_ends[index] - network.jobs[index].due))
    energy = settings.value_price * score.value + settings.makespan_price * score.makespan
    energy += settings.lateness_price * lateness + settings.work_price * tally.work
    energy += settings.calm_price * surcharge(network.calm, tally.disturbance)
    return energy + settings.pin_price * tally.overdue, score


@inner
def _keep(network: Network, bench: Bench, chain: Chain, first: int) -> None:
    """Sort the list on trial by time, which delays nothing, and make it the kept one."""
    order, times, progress = bench.plan.order, bench.times, chain.progress[0]
    for place in range(max(first, 1), len(order)):
        op = order[place]
        while place and times[order[place - 1]].start > times[op].start:
            order[place], place = order[place - 1], place - 1
        order[place], first = op, min(first, place)
    tally = retime(network, bench, Change(int64(first), len(order)), int64(0), boolean(True))
    progress.energy, score = _energy(network, bench, chain, tally)
    progress.is_overdue = score.overdue > 0
    if score < Score(
        progress.overdue, progress.cost, progress.disturbance, progress.makespan, progress.value
    ):
        progress.overdue, progress.cost, progress.disturbance, progress.makespan, progress.value = (
            score
        )
        copy_plan(bench.plan, chain.best)
    for index in range(len(network.jobs)):
        due = min(network.jobs[index].due, score.makespan)
        chain.deadlines[index] = (
            score.makespan if network.objective == MAKESPAN else max(due, bench.job_ends[index])
        )
    look_back(network, bench, chain.deadlines)


@inline
def _undo(bench: Bench, first: int, stop: int) -> None:
    for place in range(first, stop):
        op = bench.kept[uint32(place)]
        slot, bench.plan.order[uint32(place)], bench.place[op] = bench.slots[op], op, place
        bench.times[op].start, bench.times[op].end, bench.plan.mode[op] = (
            slot.start,
            slot.end,
            slot.mode,
        )


@inner
def _trace(network: Network, bench: Bench, chain: Chain) -> None:
    """Draw a missed pin, or else a late job or the last one, and list what holds it up."""
    op, rank = int64(0), -1.0
    for sink in network.sinks:
        end, job = bench.slots[sink].end, network.jobs[network.nodes[sink].job]
        if (
            network.objective != MAKESPAN
            and end + network.nodes[sink].wait > job.due
            and job.weight > 0
        ):
            own = NEVER * (1 + uniform(chain.rng) ** (1 / job.weight))
        else:
            own = end + uniform(chain.rng) if end + 1 > rank else 0.0
        op, rank = (int64(sink), own) if own > rank else (op, rank)
    for pinned in network.pinned:
        if bench.slots[pinned].start > network.nodes[pinned].pin and chance(chain.rng, 0.7):
            op = int64(pinned)
    count = 0
    while op >= 0:
        chain.path[count], op, count = op, int64(bench.slots[op].holder), count + 1
    chain.progress[0].path_length = count


@inline
def _waits_for_a_pool(network: Network, bench: Bench, op: int) -> bool:
    """The latest starts know nothing of pools, so they cannot guide such an operation's move."""
    slot, node = bench.slots[op], network.nodes[op]
    mode = network.modes[slot.mode]
    has_pool = mode.crew_stop > mode.crew + 1 or node.tool_stop > node.tool + 1
    is_held = has_pool and slot.holder >= 0 and slot.start > slot.arrival
    return is_held and bench.slots[slot.holder].next_on_machine != op


@kernel
def begin_annealing(network: Network, bench: Bench, chain: Chain, plan: ListPlan) -> None:
    """Make `plan` the current and the best plan of a new run."""
    copy_plan(plan, bench.plan)
    retime(network, bench, Change(0, len(plan.order)), int64(0), boolean(False))
    chain.progress[0].overdue = NEVER
    _keep(network, bench, chain, int64(0))


@kernel
def anneal(network: Network, bench: Bench, chain: Chain, stop: Array, steps: int) -> None:
    settings, progress, rng = chain.settings[0], chain.progress[0], chain.rng
    _keep(network, bench, chain, int64(len(bench.kept)))  # the prices may have changed
    for _ in range(steps):
        if stop[0]:
            return
        if progress.trials % TRIALS_PER_PATH == 0:
            _trace(network, bench, chain)
        progress.trials += 1
        op, allowed = (
            uint32(below(rng, int64(len(bench.kept)))),
            -settings.heat * np.log(uniform(rng)),
        )
        if chance(rng, settings.critical):
            op = chain.path[below(rng, progress.path_length)]
        if chance(rng, settings.shifts):
            change = shift_job(network, bench, chain, op)
        elif chance(
            rng, settings.yielding if _waits_for_a_pool(network, bench, op) else settings.blind
        ):
            change = displace(network, bench, chain, op)
        else:
            change = reinsert(network, bench, chain, op, allowed)
        if change.first < 0:
            continue
        leeway = (
            NEVER if progress.is_overdue else int64(min(allowed + settings.leeway, 1.0 * NEVER))
        )
        tally = retime(network, bench, change, leeway, boolean(False))
        is_whole = tally.is_new and tally.overdue < NEVER
        if is_whole and _energy(network, bench, chain, tally)[0] <= progress.energy + allowed:
            _keep(network, bench, chain, change.first)
            progress.moves += 1
        else:
            _undo(bench, change.first, tally.reached)
