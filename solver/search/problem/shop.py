"""An instance's jobs, precedences and modes as a `Shop`."""

import math

import numpy as np

from solver.kernels.arrays import JOB, NEVER, OPERATION, PRECEDENCE, Array, Precedences, Shop
from solver.model import Instance, Objective, whole_weight
from solver.search.problem.modes import ModeTable


def shop_of(
    instance: Instance, table: ModeTable, objective: Objective, grain: int
) -> tuple[Shop, int]:
    """Return the shop, with its times in *grains*: the most ticks that divide every time.

    They also divide `grain`.
    """
    size, job_of = len(instance.operations), instance.arrays.job.astype(np.uint32)
    operations, jobs, modes = _operations(instance), _jobs(instance), table.modes.copy()
    before, after = instance.arrays.link_before, instance.arrays.link_after
    arcs = np.zeros(len(before), PRECEDENCE)
    arcs["wait"], arcs["is_overlap"] = instance.arrays.link_wait, instance.arrays.is_overlap
    times = [arcs["wait"], operations["release"], operations["wait"]]
    times += (modes[name] for name in ("duration", "attended", "lead", "head"))
    grain = (
        math.gcd(grain, *(int(np.gcd.reduce(each)) for each in times), *_other_times(table)) or 1
    )
    for each in (*times, jobs["release"]):
        each //= grain
    jobs["due"] = [NEVER if job.due is None else job.due // grain for job in instance.jobs]
    operations["wait"] *= objective != Objective.MAKESPAN
    goes_on = (job_of[before] == job_of[after]) & (arcs["wait"] >= operations["wait"][before])
    operations["is_sink"][before[goes_on]] = False
    sinks = np.flatnonzero(operations["is_sink"]).astype(np.uint32)
    cuts = np.searchsorted(job_of[sinks], range(len(jobs) + 1))
    jobs["sinks"], jobs["sinks_stop"] = cuts[:-1], cuts[1:]
    mode_start = _starts(np.bincount(table.ops, minlength=size))
    seats = np.maximum.reduceat(modes["uses_stop"] - modes["uses"], mode_start[:-1])
    quickest = modes[mode_start[:-1]]
    overlaps = np.minimum(
        (quickest["duration"] - quickest["lead"])[before], quickest["head"][after]
    )
    arcs["lag"] = arcs["wait"] - overlaps * arcs["is_overlap"]
    into, out = indexed(after, before, arcs, size), indexed(before, after, arcs, size)
    work = jobs, job_of, operations, into, out, sinks, mode_start, modes, table.uses
    counts = len(table.machine_of), len(table.units.person_of)
    kinds = (
        "links" in instance.features,
        bool(arcs["is_overlap"].any()),
        bool(modes["load_kind"].any()),
    )
    return Shop(*work, _starts(seats), *counts, *kinds), grain


def weight_grain(instance: Instance) -> int:
    return math.gcd(*map(whole_weight, instance.jobs)) or 1


def indexed(owners: Array, others: Array, arcs: Array, size: int) -> Precedences:
    arcs = arcs[order := np.argsort(owners, kind="stable")]
    arcs["other"] = others[order]
    return Precedences(_starts(np.bincount(owners, minlength=size)), arcs)


def _starts(counts: Array) -> Array:
    return np.append(0, counts.cumsum()).astype(np.uint32)


def _jobs(instance: Instance) -> Array:
    shop, jobs, grain = instance.arrays, np.zeros(len(instance.jobs), JOB), weight_grain(instance)
    jobs["first"], jobs["last"], jobs["release"] = shop.first, shop.last, shop.release
    jobs["weight"] = [whole_weight(job) // grain for job in instance.jobs]
    return jobs


def _operations(instance: Instance) -> Array:
    """A release has every fixed time: the job's, a wait after finished work, "now" or a pin."""
    shop, operations = instance.arrays, np.zeros(len(instance.operations), OPERATION)
    operations["release"] = np.maximum(shop.ready, instance.now)
    operations["release"][shop.pinned] = np.maximum(shop.ready[shop.pinned], shop.pin_start)
    operations["wait"], operations["is_sink"] = [each.wait for each in instance.operations], True
    return operations


def _other_times(table: ModeTable) -> set[int]:
    instance = table.instance
    times = {instance.now, *(setup.duration for setup in instance.setups)}
    times.update(time for job in instance.jobs for time in (job.release, job.due or 0))
    times.update(instance.arrays.pin_start.tolist())
    modes = table.modes
    if ((modes["head"] >= modes["attended"]) & (modes["together"] != modes["alone"]))[
        modes["head"] > 0
    ].any():
        times.add(1)  # a start that only just keeps the pieces from running out may be at any tick
    for hours in {*instance.working_times, *table.more_hours}:
        times.update(*hours.off_shift.intervals, *hours.down.intervals)
        times.add(hours.week if hours.off_shift.intervals else 0)
    return times
