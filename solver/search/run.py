"""What the threads of one solve share: the best plan, the bound, and the reasons to stop."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Plan
from solver.kernels.timing.score import Score
from solver.model import TICKS_PER_UNIT, Objective
from solver.search.params import Params
from solver.search.problem.problem import Problem

SLICE_SECONDS = 0.01


class Best(NamedTuple):
    score: Score
    plan: Plan
    seconds: float


class Run:
    """The lock guards a few assignments. No thread holds it while a kernel runs."""

    def __init__(self, problem: Problem, params: Params, seed: int, began: float) -> None:
        self.problem, self.params, self.seed, self.began = problem, params, seed, began
        self.best: Best | None = None
        self.hints: list[Plan] = []  # good plans that the prover came across
        self.makespan_bound = 0
        self.objective_bound = Fraction(0)
        self.iterations = self.moves = 0
        self.seconds_allowed = params.seconds_allowed
        self.is_timed = params.iterations_allowed == math.inf
        self.stop_flag = np.zeros(1, np.uint8)  # an array, so that kernels can poll it
        self.lock = threading.Lock()
        self._target = None if params.target is None else Fraction(str(params.target))

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    @property
    def progress(self) -> float:
        """The share of the budget used. An iteration limit rules, so that such runs repeat."""
        if self.is_timed:
            return self.seconds / self.seconds_allowed
        return self.iterations / self.params.iterations_allowed

    def deadline(self, share: float) -> float:
        """Return when a task that begins now has had this share of the time limit."""
        return self.seconds + share * self.seconds_allowed if self.is_timed else math.inf

    def rounds(self, count: int, deadline: float) -> Iterator[float]:
        """Yield how far each round of a task is, from 0 to 1: by the count, or by the clock."""
        began = self.seconds
        allowed = min(deadline, self.seconds_allowed) - began if self.is_timed else math.inf
        for number in range(count):
            yield max(number / (count - 1), min((self.seconds - began) / max(allowed, 1e-9), 1))
            if self.stopped or self.seconds >= deadline:
                return

    def stop(self) -> None:
        self.stop_flag[0] = 1

    @property
    def stopped(self) -> bool:
        return bool(self.stop_flag[0]) or self.seconds >= self.seconds_allowed

    def claim(self, count: int = 1) -> range:
        """Take the next iterations. The range is empty once the run is over."""
        with self.lock:
            first = self.iterations
            if not self.stopped:
                self.iterations = int(min(first + count, self.params.iterations_allowed))
            return range(first, self.iterations)

    def take_hint(self) -> Plan | None:
        with self.lock:
            hints, self.hints = self.hints, []
        return hints[-1] if hints else None

    def count_moves(self, moves: int) -> None:
        with self.lock:
            self.moves += moves

    def offer(self, score: Score, plan: Plan) -> None:
        """Keep a copy of the plan if it is the best so far."""
        with self.lock:
            if self.best is None or score < self.best.score:
                self.replace_best(score, plan)

    def replace_best(self, score: Score, plan: Plan) -> None:
        self.best = Best(score, plan.copy(), self.seconds)

    @property
    def best_makespan(self) -> int:
        assert self.best is not None
        return self.best.score.makespan

    def raise_bound(self, makespan: int) -> None:
        self.makespan_bound = max(self.makespan_bound, makespan)

    @property
    def lower_bound(self) -> Fraction:
        is_makespan = self.problem.objective == Objective.MAKESPAN
        return max(self.objective_bound, self.problem.value(self.makespan_bound * is_makespan))

    @property
    def makespan_goal(self) -> int:
        """The makespan that ends the run: the bound, or the user's target."""
        if self._target is None or self.problem.objective != Objective.MAKESPAN:
            return self.makespan_bound
        target = math.floor(self._target * TICKS_PER_UNIT / self.problem.grain)
        return max(self.makespan_bound, min(target, 2**62))

    def stop_if_done(self) -> None:
        """Stop at the target, or when neither the objective nor its tie-break can improve."""
        if self.best is None or self.best.score.infeasibility:
            return
        value = self.problem.value_of(self.best.score)
        proved = value <= self.lower_bound and self.best_makespan <= self.makespan_bound
        proved &= not self.best.score.disturbance
        if proved or (self._target is not None and value <= self._target):
            self.stop()


class Pacer:
    """Sizes slices of kernel work to about ten milliseconds. The size never changes a result."""

    def __init__(self) -> None:
        self.steps = 1

    def run(self, work: Callable[[int], bool]) -> bool:
        """Call `work` with a number of steps. It returns whether it ended early."""
        began = time.perf_counter()
        ended = work(self.steps)
        if not ended:
            speed = SLICE_SECONDS / max(time.perf_counter() - began, 1e-9)
            self.steps = max(1, int(self.steps * min(speed, 4)))
        return ended
