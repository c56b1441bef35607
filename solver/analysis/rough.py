"""A first plan that needs no kernel."""

from contextlib import suppress
from heapq import heappop, heappush

from solver.analysis.order import successors
from solver.model import Instance, Placer, Schedule, ScheduleError


def rough_schedule(instance: Instance) -> Schedule | None:
    """Return a first-come, first-served plan without any kernel, or None if it misses a pin."""
    placer, (afters, waiting) = Placer(instance), successors(instance, ())
    arrivals = sorted((instance.release_of(op), op) for op, n in enumerate(waiting) if not n)
    while arrivals:
        _, op = heappop(arrivals)
        if (offer := placer.earliest(op, instance.operations[op].usable_modes)) is None:
            return None
        placer.place(op, offer)
        for after in afters[op]:
            waiting[after] -= 1
            if not waiting[after]:
                heappush(arrivals, (instance.arrival(after, placer.ends), after))
    with suppress(ScheduleError):
        return placer.schedule()
    return None
