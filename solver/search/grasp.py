"""`grasp-pr`: GRASP with path relinking over an elite pool.

After Aiex, Binato and Resende (2003) and Peng, Lü and Cheng (2015). Every thread runs the same
loop, and meets the others only at the pool, at the dispatching rule and at the best plan.
"""

import math
import time
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solver.kernels.arrays import Plan
from solver.search.construct.builder import Opening, Stopped
from solver.search.improve.pool import Elite, Pool
from solver.search.run import Run
from solver.search.strategy import strategy_for


class GraspPr:
    def __init__(self, run: Run, starts: list[Plan], prover: Iterator[bool]) -> None:
        self.run, self.starts, self.pool = run, starts, Pool()
        self.tuning, self.quick_plan, self._equip = strategy_for(run)
        self._prover, self._proving_seconds = prover, 0.0

    @property
    def iterations(self) -> int:
        return self.run.iterations

    def work(self, thread: int) -> None:
        with suppress(Stopped):
            self._search(thread)

    def _search(self, thread: int) -> None:
        run, tuning, rng = self.run, self.tuning, np.random.default_rng([self.run.seed, thread])
        search, openings, relink = self._equip(thread, rng)
        while claimed := run.claim():
            if plan := self._newcomer(claimed.start, openings):
                score, plan = search.improve(plan, run.deadline(tuning.opening_share))
            else:
                origin, guide = self.pool.parents(rng)
                child = origin if origin is guide else relink(run.problem, origin, guide, rng)
                score, plan = search.improve(child, run.deadline(tuning.child_share))
            run.stop_if_done()
            if run.stopped:
                return
            elite = Elite.of(score, plan, run.problem)
            self.pool.add(elite, self._capacity(), tuning.spacing * (1 - run.progress))
            if thread == 0:
                self._tighten_bound()

    def _newcomer(self, iteration: int, openings: list[Opening]) -> Plan | None:
        """The given starts, each greedy opening, any hint, then random plans to fill the pool."""
        if (number := iteration - len(self.starts)) < 0:
            return self.starts[iteration]
        if self.run.problem.is_calm:  # a new plan would disturb everything
            return None if self.pool.elites else self.starts[0]
        if number < len(openings):
            return openings[number](0.0)
        if hint := self.run.take_hint():
            return hint
        if self.pool.has_room:
            return openings[number % len(openings)](self.run.params.alpha)
        return None

    def _capacity(self) -> int:
        """Size the pool by the iterations that the whole run will have had, at the pace so far."""
        run, tuning = self.run, self.tuning
        expected = run.iterations / max(run.progress, 1e-9)
        return int(min(max(tuning.pool_factor * math.sqrt(expected), 1), tuning.largest_pool))

    def _tighten_bound(self) -> None:
        """Give the prover its share of the time, or one slice where the run must repeat."""
        run = self.run
        share = min(self.tuning.bound_share * run.params.thread_count, 0.5)
        while not (run.stopped or (run.is_timed and self._proving_seconds > share * run.seconds)):
            began = time.perf_counter()
            worked = next(self._prover, False)
            self._proving_seconds += time.perf_counter() - began
            run.stop_if_done()
            if not worked or not run.is_timed:
                break
