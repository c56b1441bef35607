"""Fitting a dispatching rule's weights to a shop, by drawing new ones round the best so far."""

import threading
from abc import ABC, abstractmethod

import numpy as np

from solver.kernels.arrays import Array, Plan
from solver.kernels.timing.score import Score
from solver.search.construct.builder import Builder, Opening
from solver.search.problem.timer import Timer
from solver.search.run import Run
from solver.search.tuning import LEARNING, learning_share


class FittedRule(ABC):
    """All threads share one. Its elites are the best weights so far, with their scores."""

    def __init__(self, run: Run, first: Array, spread: Array) -> None:
        self.run, self.problem, self.first, self.spread = run, run.problem, first, spread
        self.elites: list[tuple[Score, Array]] = []
        self.trials, self._lock = 0, threading.Lock()

    @abstractmethod
    def plan(self, builder: Builder, weights: Array, shift: Array | float = 0.0) -> Plan:
        """Dispatch by these weights. `shift` is added to each operation's index."""

    def first_plan(self) -> Plan:
        return self.plan(Builder(self.problem), self.first)

    def opening(self, builder: Builder, rng: np.random.Generator) -> Opening:
        """With no noise, the opening first goes on fitting."""
        timer, shop = Timer(self.problem), self.problem.shop

        def opening(noise: float) -> Plan:
            deadline = self.run.deadline(learning_share(self.problem))
            while not self.elites or (not noise and self._is_worth_learning(deadline)):
                self._try(builder, timer, self._draw(rng))
            shift = noise * rng.standard_normal(len(shop.jobs))[shop.job_of]
            return self.plan(builder, self.elites[0][1], shift)

        return opening

    @property
    def centre(self) -> Array:
        """The elites' mean, which owes less to luck than the best of them."""
        return np.mean([weights for _, weights in self.elites] or [self.first], axis=0)

    def _is_worth_learning(self, deadline: float) -> bool:
        run, best = self.run, self.run.best
        by_iterations = LEARNING.trials_per_iteration * run.params.iterations_allowed
        is_behind = best and self.elites[0][0].cost > LEARNING.hopeless * best.score.cost
        if is_behind and self.trials >= LEARNING.elites:
            return False
        has_trials = self.trials < min(LEARNING.trials * self.problem.size, by_iterations)
        return has_trials and run.seconds < deadline and not run.stopped

    def _try(self, builder: Builder, timer: Timer, weights: Array) -> None:
        score = timer.score(plan := self.plan(builder, weights))
        self.run.offer(score, plan)
        with self._lock:
            elites = sorted([*self.elites, (score, weights)], key=lambda elite: elite[0])
            self.elites, self.trials = elites[: LEARNING.elites], self.trials + 1

    def _draw(self, rng: np.random.Generator) -> Array:
        if len(self.elites) < LEARNING.elites:
            return self.first + self.spread * rng.standard_normal(len(self.spread))
        known = np.array([weights for _, weights in self.elites])
        spread = np.hypot(known.std(axis=0), LEARNING.least_spread * self.spread)
        centre = (known.mean(axis=0) + known[rng.integers(len(known))]) / 2
        return np.clip(centre + spread * rng.standard_normal(len(spread)), -8, 8)
