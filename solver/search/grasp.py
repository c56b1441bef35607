"""`grasp-pr`: GRASP with tabu search, and path relinking over an elite pool.

After Aiex, Binato and Resende (2003) and Peng, Lü and Cheng (2015). Every thread runs the same
loop, and meets the others only at the pool and at the best plan.
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from solver.kernels.arrays import Plan
from solver.kernels.relink import relink
from solver.search.construct import Builder, shift_job
from solver.search.pool import Elite, Pool
from solver.search.problem import Timer
from solver.search.run import Run
from solver.search.tabu import TabuSearch
from solver.search.tuning import tune

MAX_POOL = 30


class GraspPr:
    def __init__(self, run: Run, starts: list[Plan], prover: Iterator[bool]) -> None:
        self.run, self.starts, self.pool = run, starts, Pool()
        self.tuning = tune(run.problem)
        self.timed = run.params.iterations_allowed == math.inf
        self._prover, self._proving_seconds = prover, 0.0

    @property
    def iterations(self) -> int:
        return self.run.iterations

    def work(self, thread: int) -> None:
        run, rng = self.run, np.random.default_rng([self.run.seed, thread])
        search = TabuSearch(run, self.tuning, rng)
        timer = Timer(run.problem)
        openings = Builder(run.problem).openings(timer, rng)
        while claimed := run.claim():
            number, deadline = claimed.start - len(self.starts), math.inf
            if number < len(openings) or len(self.pool.elites) < self._capacity():
                noise = 0.0 if number < len(openings) else run.params.alpha
                build = openings[number % len(openings)]
                plan = self.starts[claimed.start] if number < 0 else build(noise)
                deadline = self._opening_deadline()
            else:
                plan = self._child(search, timer, rng)
            score, plan = search.improve(plan, deadline)
            run.stop_if_done()
            if run.stopped:
                return
            spacing = self.tuning.spacing * (1 - run.progress)
            elite = Elite.of(score, plan, run.problem.shop.machine_count)
            self.pool.add(elite, self._capacity(), spacing)
            if thread == 0:
                self._tighten_bound()

    def _opening_deadline(self) -> float:
        run = self.run
        return (
            run.seconds + self.tuning.opening_share * run.seconds_allowed
            if self.timed
            else math.inf
        )

    def _capacity(self) -> int:
        """Size the pool by the iterations that the whole run will have had, at the pace so far."""
        run = self.run
        expected = run.iterations / max(run.progress, 1e-9)
        return int(min(max(self.tuning.pool_factor * math.sqrt(expected), 1), MAX_POOL))

    def _child(self, search: TabuSearch, timer: Timer, rng: np.random.Generator) -> Plan:
        origin, guide = self.pool.parents(rng)
        if rng.random() < self.tuning.job_shifts:
            return shift_job(timer, origin.plan, rng)
        child = origin.plan.copy()
        shop, bits = self.run.problem.shop, search.memory.rng
        relink(shop, search.graph, child, guide.plan, guide.plan.places(), bits)
        return child

    def _tighten_bound(self) -> None:
        """Give the prover its share of the time, or one slice where the run must repeat."""
        run = self.run
        share = min(self.tuning.bound_share * run.params.thread_count, 0.5)
        while not run.stopped:
            began = time.perf_counter()
            worked = next(self._prover, False)
            self._proving_seconds += time.perf_counter() - began
            run.stop_if_done()
            if not worked or not self.timed or self._proving_seconds > share * run.seconds:
                break
