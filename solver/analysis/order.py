"""An order in which a plan's operations can be timed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from operator import lt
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


def order_like(instance: Instance, sequences: Sequences, preferred: Iterable[int]) -> list[int]:
    """Keep the preferred order, but put each operation off until all that it waits for has gone."""
    befores, order = predecessors(instance, sequences), []
    has_gone, put_off = [False] * len(befores), defaultdict(list)
    for turn in enumerate(preferred):
        due = [turn]
        while due:
            _, op = turn = heappop(due)
            awaited = befores[op]
            while awaited and has_gone[awaited[-1]]:
                awaited.pop()
            if awaited:
                put_off[awaited[-1]].append(turn)
                continue
            has_gone[op] = True
            order.append(op)
            for turn in put_off.pop(op, ()):
                heappush(due, turn)
    if put_off:
        raise _cycle(instance, sequences)
    return order


def predecessors(instance: Instance, sequences: Sequences) -> list[list[int]]:
    """List what each operation waits for, by its links and on its machine."""
    befores = [[op - 1] if follows else [] for op, follows in enumerate(instance.follows_previous)]
    for before, op, _ in instance.links:
        befores[op].append(before)
    for sequence in instance.queues(sequences):
        for before, op in pairwise(sequence):
            befores[op].append(before)
    return befores


def _cycle(instance: Instance, sequences: Sequences) -> ScheduleError:
    befores = predecessors(instance, sequences)
    cycle = find_cycle(range(len(befores)), befores.__getitem__)
    return ScheduleError(describe_cycle(list(map(instance.label, cycle))))
