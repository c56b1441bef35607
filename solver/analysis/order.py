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


def order_by(instance: Instance, sequences: Sequences, keys: Sequence[Any]) -> list[int]:
    """Of the operations whose links and machine let them go next, take that with the least key."""
    return order_like(instance, sequences, sorted(range(len(keys)), key=keys.__getitem__))


def order_in_time(schedule: Schedule) -> list[int]:
    """Return an order that agrees with every person's and every tool's too."""
    starts, ends = schedule.starts, schedule.ends
    if all(map(lt, starts, ends)):  # then nothing starts together with what it waits for
        return sorted(range(len(starts)), key=starts.__getitem__)
    keys = [2 * start + (end > start) for start, end in zip(starts, ends, strict=True)]
    return order_by(schedule.instance, schedule.sequences, keys)


def order_like(instance: Instance, sequences: Sequences, preferred: Sequence[int]) -> list[int]:
    """Keep the preferred order, but put each operation off until all that it waits for has gone."""
    (afters, waiting), order, turns = successors(instance, sequences), [], [0] * len(preferred)
    for turn, op in enumerate(preferred):
        turns[op] = turn
    for turn, first in enumerate(preferred):
        ready = [] if waiting[first] else [turn]  # and then those that were put off for it
        while ready:
            order.append(op := preferred[heappop(ready)])
            for after in afters[op]:
                waiting[after] -= 1
                if not waiting[after] and turns[after] < turn:
                    heappush(ready, turns[after])
    if len(order) < len(waiting):
        raise _cycle(instance, afters)
    return order


def successors(instance: Instance, sequences: Sequences) -> tuple[Sequences, list[int]]:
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
