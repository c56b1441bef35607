"""One thread's simulated annealing: the rounds of a run, and the settings for each."""

import numpy as np

from solver.kernels.anneal.annealing import anneal, begin_annealing
from solver.kernels.anneal.chain import new_chain
from solver.kernels.arrays import NEVER, Plan
from solver.kernels.timing.evaluator import new_timing
from solver.kernels.timing.score import Score
from solver.model import Objective
from solver.search.improve.aims import aim_at_makespan, aim_at_objective, typical
from solver.search.run import Run
from solver.search.tuning import ANNEALING, CALM, tune_cooling, tune_length


class Annealing:
    def __init__(self, run: Run, rng: np.random.Generator) -> None:
        problem = self.problem = run.problem
        self.run, self.rng, size = run, rng, problem.size
        self.timing = new_timing(problem.shop, problem.rules)
        self.chain = new_chain(problem.shop, rng)
        self.settings, self.progress = self.chain.settings[0], self.chain.progress[0]
        self.cooling = tune_cooling(problem, ruins=0)
        self.steps, self.rounds = tune_length(problem, run.is_timed)
        self.temperature_scale = self.calm_scale = 0.0
        self.calm_rate = problem.rules.calm.rate
        self._set(
            blur=ANNEALING.blur * problem.mean_duration,
            due_blur=ANNEALING.due_blur * problem.mean_duration,
            noise=ANNEALING.noise,
            foresight=ANNEALING.foresight,
            moves=min(ANNEALING.moves, 4 * size),
            repricing=max(1, ANNEALING.repricing * size),
            runs=ANNEALING.runs,
            allowance=problem.rules.calm.allowance,
            whole_route=ANNEALING.whole_route,
        )

    @property
    def score(self) -> Score:
        return Score(*(self.progress[name].item() for name in Score._fields))

    def improve(self, plan: Plan, deadline: float) -> tuple[Score, Plan]:
        """Cool a plan down, unless the run stops or reaches `deadline`. Gains are shared live."""
        run, first_move = self.run, int(self.progress["moves"])
        begin_annealing(self.timing, self.chain, plan)
        first_temperature = self.cooling.first * self.cooling.spread ** self.rng.random()
        aimed, ruins = None, 0
        for share in run.rounds(self.rounds, deadline):
            ruins += self.steps
            if aimed != self.score:
                self._aim(aimed := self.score)
            self._cool(first_temperature, max(share, ANNEALING.overall * run.progress))
            self._steer_disturbance()
            anneal(self.timing, self.chain, run.stop_flag, self.steps)
            run.offer(self.score, self.chain.best)
            run.stop_if_done()
        self.cooling = tune_cooling(self.problem, ruins)
        run.count_moves(int(self.progress["moves"]) - first_move)
        return self.score, self.chain.best.copy()

    def _set(self, **values: float) -> None:
        for name, value in values.items():
            self.settings[name] = value

    def _aim(self, best: Score) -> None:
        """Set the aims and prices that lead on from a score."""
        problem, aims = self.problem, self.timing.aims
        unit = aim_at_objective(aims, problem, best)
        weight = typical(aims["weight"])
        is_late = aims["kept_end"] > aims["due"]
        at_stake = min(weight, typical(aims["weight"][is_late], weight))
        if problem.objective != Objective.MAKESPAN and not problem.has_baseline:
            aim_at_makespan(aims, problem, best, at_stake)
        avoidable = unit * (best.value - problem.rules.calm.unavoidable)
        self.temperature_scale = at_stake * problem.mean_duration
        self.calm_scale = max(avoidable, self.temperature_scale)
        self._set(
            overrun_price=ANNEALING.overrun_price * weight,
            move_overrun_price=ANNEALING.move_overrun_price * weight,
            pin_price=ANNEALING.pin_price * aims["weight"].sum() + weight,
            punctual_price=ANNEALING.punctual_price * at_stake * at_stake / weight,
            work_price=ANNEALING.work_price * at_stake,
            idle=ANNEALING.idle * at_stake,
            haste=ANNEALING.haste * at_stake,
            reprieve=ANNEALING.reprieve * self.temperature_scale,
            horizon=min(2 * best.makespan + 1, NEVER // 2),
        )

    def _cool(self, first_temperature: float, share: float) -> None:
        scale, cooling = self.temperature_scale * self.cooling.last**share, self.cooling
        self._set(
            temperature=scale * first_temperature ** (1 - share),
            move_temperature=scale * cooling.first ** (1 - share) * cooling.moves,
        )

    def _steer_disturbance(self) -> None:
        """Raise the price while the allowance is used up, so that poor moves make way for good."""
        calm = self.problem.rules.calm
        is_full = self.timing.tally[0]["disturbance"] > CALM.fill * calm.allowance
        rate = self.calm_rate * CALM.pace if is_full else self.calm_rate / CALM.pace
        self.calm_rate = min(max(rate, calm.rate), calm.rate + calm.steep_rate)
        self._set(calm_price=self.calm_scale * self.calm_rate)
