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
        operation = instance.operations[op]
        if operation.is_simple and len(operation.options) == 1:
            placer.place_simple(op, *operation.options[0])
        elif offer := placer.earliest(op, operation.usable_modes):
            placer.place(op, offer)
        else:
            return None
        for after in afters[op]:
            waiting[after] -= 1
            if not waiting[after]:
                heappush(arrivals, (instance.arrival(after, placer.ends, placer.sent), after))
    with suppress(ScheduleError):
        return placer.schedule()
    return None
