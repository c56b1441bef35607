"""An order in which a plan's operations can be timed."""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import compress, count, groupby, pairwise
from operator import attrgetter, lt
from typing import Any

from solver.model import Instance, Schedule, ScheduleError, describe_cycle, find_cycle

Sequences = Sequence[Sequence[int]]


def topological_order(instance: Instance, sequences: Sequences) -> list[int]:
    """Order the operations so that each follows its links and its machine's previous one.

    Where that leaves a choice, the earlier step of a job goes first.
    """
    steps = [step for job in instance.jobs for step in range(len(job.operations))]
    return order_by(instance, sequences, steps)


def order_by(
    instance: Instance, sequences: Sequences, keys: Sequence[Any], loads: Sequences = ()
) -> list[int]:
    """Of the operations whose links and machine let them go next, take that with the least key."""
    return order_like(instance, sequences, sorted(range(len(keys)), key=keys.__getitem__), loads)


def order_in_time(schedule: Schedule) -> list[int]:
    """Return an order that agrees with every person's and every tool's too."""
    starts, ends = schedule.starts, schedule.ends
    # Then nothing starts together with what it waits for.
    if all(map(lt, starts, ends)) and not (schedule.instance.senders or schedule.loads):
        return sorted(range(len(starts)), key=starts.__getitem__)
    keys = [2 * start + (end > start) for start, end in zip(starts, ends, strict=True)]
    return order_by(schedule.instance, schedule.sequences, keys, schedule.loads)


def order_like(
    instance: Instance, sequences: Sequences, preferred: Sequence[int], loads: Sequences = ()
) -> list[int]:
    """Keep the preferred order, but put each operation off until all that it waits for has gone.

    The operations of a load go one after the other.
    """
    (afters, waiting), order, turns = successors(instance, sequences), [], [0] * len(preferred)
    mates = _gathered(instance, loads, afters, waiting)
    for turn, op in enumerate(preferred):
        turns[op] = turn
    for turn, first in enumerate(preferred):
        ready = [] if waiting[first] else [turn]  # and then those that were put off for it
        while ready:
            order.append(op := preferred[heappop(ready)])
            order += mates.get(op, ())
            for after in afters[op]:
                waiting[after] -= 1
                if not waiting[after] and turns[after] < turn:
                    heappush(ready, turns[after])
    if len(order) < len(waiting):
        raise _cycle(instance, afters)
    return order


def _gathered(
    instance: Instance, loads: Sequences, afters: list[tuple[int, ...]], waiting: list[int]
) -> dict[int, Sequence[int]]:
    """Let the first of each load stand for all of it, and return the others by that one."""
    first_of = {op: load[0] for load in loads for op in load}
    if first_of:
        arcs = [(op, after) for op, some in enumerate(afters) for after in some]
        afters[:], waiting[:] = [()] * len(afters), [0] * len(waiting)
        for op, after in arcs:
            one, other = first_of.get(op, op), first_of.get(after, after)
            if one != other or any(link.before == op for link in instance.links_into(after)):
                afters[one], waiting[other] = (*afters[one], other), waiting[other] + 1
        for op, first in first_of.items():
            waiting[op] += op != first
    return {load[0]: load[1:] for load in loads if load}


def successors(instance: Instance, sequences: Sequences) -> tuple[list[tuple[int, ...]], list[int]]:
    """Return what waits for each operation, by link or machine, and for how many each waits."""
    waiting = list(map(int, instance.follows_previous))
    # Tuples, since so many lists would keep the garbage collector busy.
    afters: list[tuple[int, ...]] = [()] * len(waiting)
    for op in compress(count(), waiting):
        afters[op - 1] = (op,)
    for sequence in instance.queues(sequences):
        for before, op in pairwise(sequence):
            afters[before] += (op,)
            waiting[op] += 1
    for before, links in groupby(sorted(instance.links), attrgetter("before")):
        afters[before] += (linked := tuple(link.after for link in links))
        for op in linked:
            waiting[op] += 1
    return afters, waiting


def _cycle(instance: Instance, afters: Sequences) -> ScheduleError:
    befores: list[list[int]] = [[] for _ in afters]
    for before, ops in enumerate(afters):
        for op in ops:
            befores[op].append(before)
    cycle = find_cycle(range(len(befores)), befores.__getitem__)
    return ScheduleError(describe_cycle(list(map(instance.label, cycle))))
