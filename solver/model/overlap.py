"""Steps that overlap, because the earlier one sends a share of its pieces ahead.

The later one may begin when those are there. It must still have that share of its own run to do
when the last pieces come. A load goes in and comes out whole, so it overlaps with nothing.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from solver.model.data import InstanceData, Times
from solver.model.parts import Link, Mode


def lead(instance: InstanceData, op: int, mode: Mode) -> int:
    """Return how much of its work an operation has to do before its next step may begin."""
    share, run = instance.operations[op].send_ahead, _run(instance, op, mode)
    if not share or instance.machines[mode.machine].load_capacity:
        return mode.duration
    return min(max(0, mode.duration - run + _rounded_up(instance, share * run)), mode.duration)


def head(instance: InstanceData, op: int, mode: Mode) -> int:
    """Return how much of its work an operation may do before the last pieces come."""
    links = filter(instance.is_overlap, instance.links_into(op))
    share = max((instance.operations[link.before].send_ahead or 0 for link in links), default=0)
    tail = _rounded_up(instance, share * _run(instance, op, mode))
    is_whole = not tail or instance.machines[mode.machine].load_capacity
    return 0 if is_whole else max(0, mode.duration - tail)


def _run(instance: InstanceData, op: int, mode: Mode) -> int:
    return dict(instance.operations[op].run_times).get(mode.machine, mode.duration)


def _rounded_up(instance: InstanceData, ticks: int | Fraction) -> int:
    """Dates are in whole seconds."""
    step = instance.clock.ticks_per_second if instance.clock.start else 1
    return math.ceil(Fraction(ticks, step)) * step


def sent_at(instance: InstanceData, op: int, mode: Mode, start: int, end: int) -> int:
    """Return when an operation's first pieces leave it."""
    ticks = lead(instance, op, mode)
    return end if ticks == mode.duration else instance.work(op, mode).first(ticks).end(start)


def trailing_start(instance: InstanceData, link: Link, mode: Mode, ends: Times) -> int:
    """Return the first start from which an overlap's later step does not run out of pieces."""
    last_pieces = ends[link.before] + link.wait
    ticks, work = head(instance, link.after, mode), instance.work(link.after, mode)
    if not (ticks and work.together.weekly_work):
        return last_pieces
    return max(0, work.first(ticks + 1).latest_start(last_pieces, last_pieces) + 1)


def let_in(instance: InstanceData, link: Link, mode: Mode, ends: Times, sent: Times) -> int:
    """Return from when a link lets its later operation start, in some mode."""
    if not instance.is_overlap(link):
        return ends[link.before] + link.wait
    return max(sent[link.before] + link.wait, trailing_start(instance, link, mode, ends))


def ready(instance: InstanceData, op: int, mode: Mode, ends: Times, sent: Times) -> int:
    """Return from when its release and all its links let an operation start, in some mode."""
    if not instance.senders:
        return instance.arrival(op, ends)
    times = (let_in(instance, link, mode, ends, sent) for link in instance.links_into(op))
    return max([instance.release_of(op), *times])


def latest_end(
    instance: InstanceData, link: Link, mode_of: Callable[[int], Mode], start: int
) -> int:
    """Return by when a link's earlier operation must end, for the later one to start then."""
    (before, after, wait), needed = link, start - link.wait
    if not instance.is_overlap(link):
        return needed
    modes = mode_of(before), mode_of(after)
    first, ahead = lead(instance, before, modes[0]), head(instance, after, modes[1])
    if first == modes[0].duration or not ahead:
        return needed
    sender, receiver = instance.work(before, modes[0]), instance.work(after, modes[1])
    by_first = sender.end(max(0, sender.first(first).latest_start(needed, needed)))
    return min(by_first, receiver.first(ahead + 1).end(start) - 1 - wait)
