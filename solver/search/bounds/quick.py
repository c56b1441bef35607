"""Lower bounds that are quick to compute. Each comes from dropping some of the shop's rules."""

from collections import defaultdict
from fractions import Fraction
from functools import cached_property

import numpy as np

from solver.kernels.arrays import NEVER, NONE, Array
from solver.kernels.bounds.propagation import preemptive_bound
from solver.kernels.heap import ENTRY
from solver.kernels.timing.modes import time_alone
from solver.model import Objective
from solver.search.bounds.bottleneck import Bottleneck
from solver.search.bounds.capacity import capacity_bound, unit_bounds
from solver.search.problem.problem import Problem

MAX_MACHINE_SETS = 300  # above this, sets of alternatives are not compared with one another
BUSIEST = 4  # sets of machines whose queues are looked at


class Bounds:
    """Heads, tails and makespans are in the problem's grains."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem = problem.loosened
        shop, times = problem.shop, np.zeros((3, problem.size), np.int64)
        time_alone(shop, problem.rules, problem.order, times)
        self.heads, _, self.ends = times
        completions = self.ends + shop.operations["wait"]
        self.earliest_ends = np.maximum.reduceat(completions, shop.jobs["first"])
        has_one = (problem.machine_counts == 1) & problem.is_exclusive
        self.machine = np.where(has_one, problem.machines_in(shop.mode_start[:-1]), NONE)

    @cached_property
    def members(self) -> list[Array]:
        """For each machine, the operations that must run there, sorted by head."""
        order = np.lexsort((self.heads, self.machine))
        counts = np.bincount(self.machine + 1, minlength=len(self.problem.instance.machines) + 1)
        return np.split(order, counts.cumsum()[:-1])[1:]

    def makespan(self) -> int:
        """Return the most of the longest job, one machine alone, and a set of machines together."""
        problem = self.problem
        can_gain = {"alternative machines", "shifts", "downtime", "setups"}
        sets = self._bottlenecks if can_gain & set(problem.instance.features) else []
        shared = list(map(self._capacity_bound, sets))
        if problem.objective == Objective.MAKESPAN:
            shared += unit_bounds(problem, self.heads)
        return max(int(self.ends.max()), self._one_machine(problem.work_after), *shared)

    def unavoidable(self) -> float:
        """Return the objective, as the kernels count it, if no job ever had to queue."""
        jobs, ends = self.problem.shop.jobs, self.earliest_ends
        late = np.maximum(ends - jobs["due"], 0)
        values = {
            Objective.MAKESPAN: ends.max(),
            Objective.WEIGHTED_TARDINESS: jobs["weight"] @ late,
            Objective.MAX_TARDINESS: late.max(),
            Objective.LATE_JOBS: np.count_nonzero(late),
            Objective.WEIGHTED_FLOW_TIME: jobs["weight"] @ (ends - jobs["release"]),
        }
        return float(values[self.problem.objective])

    def objective(self) -> Fraction:
        """Bound an objective other than makespan: each job alone, and the longest queue."""
        problem, jobs, ends = self.problem, self.problem.shop.jobs, self.earliest_ends
        alone = problem.objective.exact(problem.instance.jobs, (ends * problem.grain).tolist())
        busiest = sorted(self._bottlenecks, key=lambda each: -each.load)[:BUSIEST]
        match problem.objective:
            case Objective.MAX_TARDINESS:
                tails = problem.work_after_in_job - jobs["due"][problem.shop.job_of]
                queues = [each.lateness(jobs["due"]) for each in busiest]
                return max(alone, problem.value(max([self._one_machine(tails), *queues])))
            case Objective.LATE_JOBS:
                due = np.where(ends > jobs["due"], NEVER, jobs["due"])
                return alone + max((each.late_jobs(due) for each in busiest), default=0)
        is_flow = problem.objective == Objective.WEIGHTED_FLOW_TIME
        due = ends if is_flow else np.maximum(ends, jobs["due"])
        delay = max((each.delay(due, jobs["weight"]) for each in busiest), default=0)
        return alone + problem.value(delay)

    def _one_machine(self, tails: Array) -> int:
        heap, durations = np.zeros(self.problem.size, ENTRY), self.problem.shortest
        return max(
            preemptive_bound(self.heads[ops], durations[ops], tails[ops], heap)
            for ops in self.members
        )

    @cached_property
    def _bottlenecks(self) -> list[Bottleneck]:
        """All machines together, and each set of machines that some operation has."""
        problem = self.problem
        machines, cuts = problem.shop.modes["machine"].tolist(), problem.shop.mode_start.tolist()
        by_set = defaultdict(list)
        for op in np.flatnonzero(problem.is_exclusive).tolist():
            by_set[frozenset(machines[cuts[op] : cuts[op + 1]])].append(op)
        own = by_set if len(by_set) <= MAX_MACHINE_SETS else ()
        sets = filter(None, dict.fromkeys([frozenset[int]().union(*by_set), *own]))

        def confined_to(machines: frozenset[int]) -> Array:
            return np.concatenate([ops for part, ops in by_set.items() if part <= machines])

        return [Bottleneck(problem, np.array(sorted(m)), confined_to(m), self.heads) for m in sets]

    def _capacity_bound(self, bottleneck: Bottleneck) -> int:
        problem, ops = self.problem, bottleneck.ops
        work = int(problem.shortest[ops].sum()) + bottleneck.least_setups
        hours = [problem.hours[machine] for machine in bottleneck.machines]
        return capacity_bound(problem, hours, self.heads[ops], work, problem.work_after[ops])
