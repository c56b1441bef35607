"""`grasp-pr` for a coupled shop: lists from a fitted rule, improved by annealing."""

from contextlib import suppress

import numpy as np

from solver.kernels.coupled.arrays import ListPlan
from solver.search.construct import Stopped
from solver.search.coupled.annealing import ListAnnealing, ListRun
from solver.search.coupled.relaxing import race_relaxed_starts, suits_relaxing
from solver.search.coupled.rollouts import roll_out, suits_rollouts
from solver.search.coupled.rules import FIRST_WEIGHTS, SPREAD, Dispatcher, Urgency, Weights
from solver.search.coupled.timer import ListTimer
from solver.search.fitting import Fitting
from solver.search.tuning import COUPLED, LEARNING


class ListGrasp:
    def __init__(self, run: ListRun) -> None:
        self.run, self.problem, self.urgency = run, run.problem, Urgency(run.problem)
        first = FIRST_WEIGHTS.get(run.problem.objective, Weights())
        self.fitting = Fitting(np.array(first, float), SPREAD)

    @property
    def iterations(self) -> int:
        return self.run.iterations

    def quick_plan(self) -> ListPlan:
        return Dispatcher(self.problem).by_weights(self.urgency, self.fitting.first)

    def work(self, thread: int) -> None:
        run, rng = self.run, np.random.default_rng([self.run.seed, thread])
        search, dispatcher = ListAnnealing(run, rng), Dispatcher(self.problem, run.stop_flag)
        with suppress(Stopped):
            if thread % 2 and self._can_relax:
                race_relaxed_starts(run, search, rng)
            if not self.problem.is_calm:  # a new plan would disturb everything
                self._fit(dispatcher, rng)
            if suits_rollouts(self.problem):
                roll_out(run, self.urgency, self.fitting.centre, rng)
            while claimed := run.claim():
                is_first = claimed.start < run.params.thread_count
                search.improve(self._opening(is_first, dispatcher, rng), is_varied=not is_first)

    @property
    def _can_relax(self) -> bool:
        problem = self.problem
        is_free = not problem.is_calm and bool((problem.pins < 0).all())
        return is_free and self.run.is_timed and suits_relaxing(problem.instance, problem.objective)

    def _fit(self, dispatcher: Dispatcher, rng: np.random.Generator) -> None:
        run, timer, fitting = self.run, ListTimer(self.problem), self.fitting
        deadline = run.deadline(COUPLED.fitting_share)
        by_iterations = LEARNING.trials_per_iteration * run.params.iterations_allowed
        while fitting.trials < min(LEARNING.trials * self.problem.size, by_iterations):
            weights = fitting.draw(rng)
            score = timer.score(plan := dispatcher.by_weights(self.urgency, weights))
            fitting.note(score, weights)
            run.offer(score, plan)
            run.stop_if_done()
            if run.stopped or run.seconds > deadline:
                return

    def _opening(
        self, is_first: bool, dispatcher: Dispatcher, rng: np.random.Generator
    ) -> ListPlan:
        """The best plan goes first and, late in the run, again. In between come new ones."""
        run, elites = self.run, self.fitting.elites
        assert run.best is not None
        if is_first or not elites or run.progress > COUPLED.endgame:
            return run.best.plan
        shift = run.params.alpha * rng.standard_normal(len(self.problem.instance.jobs))
        return dispatcher.by_weights(
            self.urgency, elites[0][1], shift[self.problem.network.nodes["job"]]
        )
