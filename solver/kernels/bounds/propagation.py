"""Lower bounds on makespan: Jackson's preemptive schedule, and refuting a trial makespan.

An operation's head is time that must pass before it starts, and its tail time that must pass
after it ends. Propagation raises both; if they leave an operation no room, the trial is refuted.
The two are mirror images, so `margins[0]` holds the heads, `margins[1]` the tails, and each rule
is written once.
"""

from typing import NamedTuple

from numba import int64

from solver.kernels.arrays import NEVER, Array, copy_into, record
from solver.kernels.heap import push, remove
from solver.kernels.jit import inline, inner, kernel, part

TASK = record(i8="head duration tail raised")


class Relaxation(NamedTuple):
    """The shop with only shortest durations, and only operations that have one machine.

    Machine `m` has `members[direction, member_start[m]:member_start[m + 1]]`, which stay nearly
    sorted by that direction's margin. `machine` is -1 for an operation that is left out. Of the
    precedences it keeps those between neighbours with the same `route`.
    """

    duration: Array
    route: Array
    machine: Array
    member_start: Array
    members: Array
    dirty: Array
    tasks: Array


@kernel
def preemptive_bound(heads: Array, durations: Array, tails: Array, heap: Array) -> int:
    """Always run the available task with the longest tail. Tasks come sorted by head."""
    time, bound, arrived, waiting = 0, -NEVER, 0, 0
    while arrived < len(heads) or waiting:
        if not waiting:
            time = max(time, heads[arrived])
        while arrived < len(heads) and heads[arrived] <= time:
            push(heap, waiting, -tails[arrived], durations[arrived])
            arrived, waiting = arrived + 1, waiting + 1
        running = heap[0]
        spell = min(running.item, (heads[arrived] if arrived < len(heads) else NEVER) - time)
        time, running.item = time + spell, running.item - spell
        if running.item == 0:
            bound = max(bound, time - running.key)
            remove(heap, waiting, int64(0))
            waiting -= 1
    return bound


@inline
def _raise(
    relaxed: Relaxation, margins: Array, direction: int, op: int, to: int, trial: int
) -> bool:
    """Raise a margin and those that follow it in its route. False if that leaves no room."""
    route, size = relaxed.route[op], len(relaxed.route)
    while 0 <= op < size and relaxed.route[op] == route and to > margins[direction, op]:
        margins[direction, op] = to
        to += relaxed.duration[op]
        if to + margins[1 - direction, op] > trial:
            return False
        relaxed.dirty[relaxed.machine[op]] = 1  # -1 lands on a spare entry
        op += 1 - 2 * direction
    return True


@inline
def _find_edges(tasks: Array, count: int, trial: int) -> bool:
    """Edge finding in O(n²) (Martin and Shmoys 1996), on tasks sorted by head.

    For each tail, take the tasks with at least that tail. One outside that cannot be done
    among them must follow them all. Returns False if they overload the machine by themselves.
    """
    for pivot in range(count):
        tail, work, finish = tasks[pivot].tail, 0, -NEVER
        for index in range(count - 1, -1, -1):
            task = tasks[index]
            if task.tail >= tail:
                work += task.duration
                finish = max(finish, task.head + work)
        if finish + tail > trial:
            return False
        earlier = -NEVER
        for index in range(count):
            task = tasks[index]
            if task.tail >= tail:
                earlier = max(earlier, task.head + work)
                work -= task.duration
            elif max(earlier, task.head + work) + task.duration + tail > trial:
                task.raised = max(task.raised, finish)
    return True


@inline
def _detect_precedences(tasks: Array, count: int, trial: int) -> None:
    """A task follows all those that have no room after it (Vilím 2004)."""
    for late in range(count):
        room, finish = trial - tasks[late].head - tasks[late].duration, 0
        for index in range(count):
            task = tasks[index]
            if task.duration + task.tail > room and index != late:
                finish = max(finish, task.head) + task.duration
        tasks[late].raised = max(tasks[late].raised, finish)


@part
def _tighten(relaxed: Relaxation, margins: Array, direction: int, machine: int, trial: int) -> bool:
    first = relaxed.member_start[machine]
    members, tasks = relaxed.members[direction, first:], relaxed.tasks
    count = relaxed.member_start[machine + 1] - first
    for index in range(1, count):
        op, hole = members[index], index
        while hole and margins[direction, members[hole - 1]] > margins[direction, op]:
            members[hole], hole = members[hole - 1], hole - 1
        members[hole] = op
    for index in range(count):
        op, task = members[index], tasks[index]
        task.head = task.raised = margins[direction, op]
        task.duration, task.tail = relaxed.duration[op], margins[1 - direction, op]
    if not _find_edges(tasks, count, trial):
        return False
    _detect_precedences(tasks, count, trial)
    for index in range(count):
        if not _raise(relaxed, margins, direction, members[index], tasks[index].raised, trial):
            return False
    return True


@kernel
def propagate(relaxed: Relaxation, margins: Array, trial: int, budget: int) -> tuple[bool, int]:
    """Tighten dirty machines until none is, or the budget is spent. Returns (is_possible, work)."""
    machines, work, quiet, machine = len(relaxed.member_start) - 1, 0, 0, 0
    while quiet < machines and work < budget:
        quiet += 1
        if relaxed.dirty[machine]:
            relaxed.dirty[machine], quiet = 0, 0
            work += (relaxed.member_start[machine + 1] - relaxed.member_start[machine] + 2) ** 2
            for direction in range(2):
                if not _tighten(relaxed, margins, direction, machine, trial):
                    return False, work
        machine = machine + 1 if machine + 1 < machines else 0
    return True, work


@inner
def _assume(
    relaxed: Relaxation, margins: Array, direction: int, op: int, to: int, trial: int, budget: int
) -> tuple[bool, int]:
    for machine in range(len(relaxed.dirty)):
        relaxed.dirty[machine] = 0
    if not _raise(relaxed, margins, direction, op, to, trial):
        return False, 0
    return propagate(relaxed, margins, trial, budget)


@kernel
def shave(
    relaxed: Relaxation, margins: Array, probe: Array, ops: Array, trial: int, budget: int
) -> tuple[bool, int]:
    """Cut off the ends of each operation's window in which propagation fails.

    Stops once the budget is spent. Returns whether the trial holds, and how many of `ops` are done.
    """
    work = 0
    for done in range(len(ops)):
        if work >= budget:
            return True, done
        op = int64(ops[done])
        for direction in range(2):
            cut = 0
            while work < 4 * budget:
                slack = trial - margins[0, op] - relaxed.duration[op] - margins[1, op]
                width = min(slack, max(2 * cut, relaxed.duration[op] // 8))
                copy_into(probe[0], margins[0])
                copy_into(probe[1], margins[1])
                to = margins[1 - direction, op] + slack - width
                is_possible, spent = _assume(relaxed, probe, 1 - direction, op, to, trial, budget)
                work += spent + len(relaxed.duration) // 8
                if is_possible:
                    break
                cut, to = width + 1, margins[direction, op] + width + 1
                is_possible, spent = _assume(relaxed, margins, direction, op, to, trial, budget)
                work += spent
                if not is_possible:
                    return False, done
    return True, len(ops)
