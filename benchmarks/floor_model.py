"""A simulated shop floor, on which steps take other times than were planned.

It shares no code with the search. A changeover may be done before the job arrives, as in a plan.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver import Instance, Schedule
from solver.analysis import match_operations
from solver.model import NOBODY, Mode, Operation

STRICT, SKIPPING, NO_PLAN = "strict", "skipping", "no plan"
DAY_SECONDS = 86_400


class Run(NamedTuple):
    mode: Mode
    start: int
    end: int


Choices = Callable[[int], Iterator[tuple[object, Mode]]]  # an operation's ways, each with its rank


def with_real_times(shop: Instance, variation: float, seed: int) -> Instance:
    """Multiply each step's time by a lognormal factor whose mean is 1."""
    rng, second = random.Random(seed), shop.clock.ticks_per_second

    def real(operation: Operation) -> Operation:
        factor = math.exp(rng.gauss(-(variation**2) / 2, variation)) / second
        return operation.with_modes(
            Mode(machine, person, *(round(factor * time) * second for time in times))
            for machine, person, *times in operation.modes
        )

    jobs = (replace(job, operations=tuple(map(real, job.operations))) for job in shop.jobs)
    return replace(shop, jobs=tuple(jobs), variation=0)


class Floor:
    """`shop` has the real times, which nobody on the floor or in the office knows beforehand."""

    def __init__(self, shop: Instance) -> None:
        self.shop, self.now, size = shop, 0, len(shop.operations)
        self.runs, self.ends = dict[int, Run](), dict[int, int]()
        self.last: list[int | None] = [None] * len(shop.machines)
        self.people_free, self.afters = defaultdict[int, int](int), defaultdict(list)
        for op in range(size):
            for link in shop.links_into(op):
                self.afters[link.before].append(op)
        self.arrivals = {op: shop.release_of(op) for op in range(size) if not shop.links_into(op)}

    @property
    def is_done(self) -> bool:
        return not self.arrivals

    def completions(self) -> list[int]:
        return [
            max(self.ends[op] for op in self.shop.route(job)) for job in range(len(self.shop.jobs))
        ]

    def work_from(self, plan: Schedule, discipline: str, until: int) -> None:
        """A strict floor works each list in order. One that skips takes the first that is there.

        Where the plan is just in time, neither begins an order before its planned start.
        """
        shop, planned = self.shop, match_operations(plan.instance, self.shop)
        mine = {theirs: op for op, theirs in planned.items()}
        lists = [
            [mine[op] for op in reversed(ops) if mine[op] not in self.runs]
            for ops in plan.sequences
        ]
        for op in self.arrivals:
            self.arrivals[op] = max(
                plan.held_starts.get(planned[op], 0), shop.arrival(op, self.ends)
            )

        def choices(op: int) -> Iterator[tuple[object, Mode]]:
            machine, person = plan.machines[planned[op]], plan.operator_of(planned[op])
            while lists[machine][-1] in self.runs:
                lists[machine].pop()
            if discipline == SKIPPING or op == lists[machine][-1]:
                for mode in shop.operations[op].modes_on(machine):
                    yield (plan.starts[planned[op]], mode.operator != person), mode

        self._work(choices, until)

    def work_with_no_plan(self) -> None:
        """A free machine takes the order that is due first, with its own family a day sooner."""
        shop, dues = self.shop, _due_dates(self.shop)
        day = DAY_SECONDS * shop.clock.ticks_per_second

        def choices(op: int) -> Iterator[tuple[object, Mode]]:
            operation = shop.operations[op]
            for mode in operation.modes:
                last = self.last[mode.machine]
                is_own = last is not None and shop.operations[last].family == operation.family
                yield (dues[op] - day * is_own, mode.duration), mode

        self._work(choices, math.inf)

    def _work(self, choices: Choices, until: float) -> None:
        while self.arrivals:
            waiting = defaultdict(list)
            for op, arrival in self.arrivals.items():
                for rank, mode in choices(op) if arrival < until else ():
                    ready = max(arrival, self.people_free[mode.operator])
                    waiting[mode.machine].append((ready, rank, op, mode))
            turns = [self._next_on(machine, queue) for machine, queue in waiting.items()]
            if not turns or min(turns)[0] >= until:
                break
            time, _, op, mode = min(turns)
            self._start(op, mode, time)
        self.now = until

    def _free(self, machine: int) -> int:
        last = self.last[machine]
        return 0 if last is None else self.ends[last]

    def _next_on(self, machine: int, queue: list[tuple]) -> tuple:
        ready = max(self.now, self._free(machine), min(each[0] for each in queue))
        time = self.shop.working_times[machine].next_start(ready)
        return time, *min(each[1:] for each in queue if each[0] <= time)

    def _start(self, op: int, mode: Mode, time: int) -> None:
        shop, machine, work = self.shop, mode.machine, self.shop.work(op, mode)
        set_up = shop.setup_end(machine, self.last[machine], op, self._free(machine))
        start = work.next_start(max(time, set_up))
        self.runs[op], self.ends[op] = Run(mode, start, work.end(start)), work.end(start)
        self.last[machine] = op
        if mode.operator != NOBODY:
            self.people_free[mode.operator] = work.freed(start)
        del self.arrivals[op]
        for after in self.afters[op]:
            if all(link.before in self.ends for link in shop.links_into(after)):
                self.arrivals[after] = shop.arrival(after, self.ends)


def _due_dates(shop: Instance) -> list[float]:
    """A part is due with its assembly."""
    dues = [math.inf if job.due is None else job.due for job in shop.jobs]
    for before, after, _ in shop.links:
        dues[shop.job_of[before]] = min(dues[shop.job_of[before]], dues[shop.job_of[after]])
    return [dues[job] for job in shop.job_of]
