"""The work that a set of machines cannot have done by each time, for bounds on sums over jobs."""

from numba import uint32

from solver.kernels.arrays import Array, Calendars
from solver.kernels.jit import kernel
from solver.kernels.timing.hours import worked_by


@kernel
def add_capacity(calendars: Calendars, machines: Array, times: Array, capacity: Array) -> None:
    """Add how long the machines have been open by each time."""
    for machine in machines:
        for index in range(len(times)):
            capacity[index] += worked_by(calendars, uint32(machine), times[index])


@kernel
def weigh_backlog(
    due: Array, work: Array, weight: Array, times: Array, capacity: Array, backlog: Array
) -> None:
    """Raise each time's `backlog` to the least weight of the jobs that are due and not done.

    That is a fractional knapsack. Jobs come sorted by falling weight for their work.
    """
    for index in range(len(times)):
        room, left = capacity[index], 0.0
        for job in range(len(due)):
            if due[job] <= times[index]:
                done = min(room, work[job])
                room, left = room - done, left + weight[job] * (1 - done / work[job])
        backlog[index] = max(backlog[index], left)
