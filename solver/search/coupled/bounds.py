"""Lower bounds for a coupled shop, from its longest paths and from the load of its resources."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from heapq import nsmallest
from itertools import accumulate
from operator import add

from solver.kernels.score import Score
from solver.model import NOBODY, Objective, WorkingTime
from solver.search.coupled.problem import CoupledProblem

MAX_HOURS_TIMED = 16  # distinct modes of one operation, beyond which its calendars are left aside

Task = tuple[int, int, int]  # head, work and tail, in ticks


class CoupledBounds:
    """A head is the earliest start with the shop to itself, and a tail the work and waits after."""

    def __init__(self, problem: CoupledProblem) -> None:
        self.problem, self.instance = problem, problem.instance
        self.heads, self.ends, self.tails = ([0] * problem.size for _ in range(3))
        self.shortest = (problem.shortest * problem.grain).tolist()
        for op in problem.order:
            self._time_alone(op)
        for op in reversed(problem.order):
            for before, _, wait in self.instance.links_into(op):
                self.tails[before] = max(
                    self.tails[before], wait + self.shortest[op] + self.tails[op]
                )

    def _time_alone(self, op: int) -> None:
        instance, operation = self.instance, self.instance.operations[op]
        floor = operation.pin.start if operation.pin else instance.now
        self.heads[op] = head = max(instance.arrival(op, self.ends), floor)
        self.ends[op], ways = head + self.shortest[op], operation.staffing or operation.options
        if len(self.problem.network.calendars.pauses) and len(ways) <= MAX_HOURS_TIMED:
            works = (instance.work(op, way) for way in operation.usable_ways)
            self.ends[op] = min(w.end(w.next_start(head)) for w in works if w.is_possible)

    @cached_property
    def objective(self) -> Fraction:
        instance, objective = self.instance, self.problem.objective
        waits = [each.wait * (objective != Objective.MAKESPAN) for each in instance.operations]
        routes = map(instance.route, range(len(instance.jobs)))
        ends = [max(self.ends[op] + waits[op] for op in route) for route in routes]
        return objective.exact(instance.jobs, ends)

    def unavoidable(self) -> float:
        """Return the bound on the objective as a score's value."""
        if self.problem.objective == Objective.MAKESPAN:
            return float(self.makespan)
        return float(self.objective / self.problem.value_of(Score.of_makespan(1)))

    @cached_property
    def makespan(self) -> int:
        """In grains."""
        loads = (_load_bound(tasks, hours) for hours, tasks in self._loads())
        return -(-max(*self.ends, 0, *loads) // self.problem.grain)

    def _loads(self) -> Iterator[tuple[list[WorkingTime], list[Task]]]:
        """Yield each set of machines, people or copies with the work that only it can do."""
        instance, tasks = self.instance, defaultdict[tuple[str, frozenset[int]], list[Task]](list)
        for op in range(self.problem.size):
            for key, work in self._needs(op):
                tasks[key].append((self.heads[op], work, self.tails[op]))
        for kind in ("machines", "people"):  # all of a kind share all its work
            keys = [key for key in tasks if key[0] == kind]
            everyone = frozenset().union(*(members for _, members in keys))
            tasks[kind, everyone] = [task for key in keys for task in tasks[key]]
        always = WorkingTime(instance.clock, None, ())
        hours = {"machines": instance.working_times, "people": instance.operator_times}
        for (kind, members), own in tasks.items():
            if own and kind == "tool":
                yield [always] * min(len(own), instance.tools[min(members)].copies), own
            elif own:
                yield [hours[kind][member] for member in members], own

    def _needs(self, op: int) -> Iterator[tuple[tuple[str, frozenset[int]], int]]:
        operation, machines = self.instance.operations[op], self.instance.machines
        if not any(machines[machine].is_unlimited for machine, _ in operation.usable_options):
            yield ("machines", frozenset(m for m, _ in operation.usable_options)), self.shortest[op]
        if operation.staffing and NOBODY not in (
            people := frozenset(w.operator for w in operation.staffing)
        ):
            yield ("people", people), min(way.attended for way in operation.staffing)
        if operation.tool is not None:
            yield ("tool", frozenset([operation.tool])), self.shortest[op]


def _load_bound(tasks: list[Task], hours: list[WorkingTime]) -> int:
    """All the work lies between the first head and the last tail, on those who are at work."""
    heads, works, tails = zip(*tasks, strict=True)
    first, total, kinds = min(heads), sum(works), Counter(hours)
    if all(each.always for each in kinds):
        count = min(len(hours), len(tasks))  # one who has no work has no head or tail
        sums = accumulate(map(add, nsmallest(count, heads), nsmallest(count, tails)))
        return min(-(-(total + idle) // used) for used, idle in enumerate(sums, 1))

    def is_enough(end: int) -> bool:
        return (
            sum(n * (each.worked(end) - each.worked(first)) for each, n in kinds.items()) >= total
        )

    last = hours[0].end(first, total)
    return bisect_left(range(first, last + 1), True, key=is_enough) + first + min(tails)
