"""One thread's annealing of a list: its prices, its cooling and its rounds."""

import math

import numpy as np

from solver.kernels.arrays import Plan
from solver.kernels.lists.annealing import anneal_list, begin_list
from solver.kernels.lists.chain import new_list_chain
from solver.kernels.timing.score import Score
from solver.model import Objective
from solver.search.improve.aims import typical
from solver.search.problem.timer import Timer
from solver.search.run import Run
from solver.search.tuning import FOR_MAKESPAN, FOR_SUMS, LISTS


class ListAnnealing:
    def __init__(self, run: Run, rng: np.random.Generator) -> None:
        self.run, self.rng, self.problem, self.timer = run, rng, run.problem, Timer(run.problem)
        self.chain, self.runs = new_list_chain(run.problem.shop, run.problem.rules, rng), 0
        self.settings, self.progress = self.chain.settings[0], self.chain.progress[0]
        size = self.problem.size
        self.steps = max(1, min(LISTS.round_work // size, max(4 * size, LISTS.least_steps)))
        length = LISTS.length * size**2 if run.is_timed else LISTS.untimed_length * size
        self.rounds = max(2, round(length / self.steps))

    @property
    def score(self) -> Score:
        return Score(*(self.progress[name].item() for name in Score._fields))

    def improve(self, plan: Plan, deadline: float, cooled: float = 0.0) -> tuple[Score, Plan]:
        """Cool a plan down, from the part `cooled` of the cooling on. Gains are shared live.

        Later runs have a temperature and a price of work of their own, since the usual ones may
        stand in the way in some shops.
        """
        run, first_move, began = self.run, int(self.progress["moves"]), self.run.seconds
        allowed = min(deadline, run.seconds_allowed) - began if run.is_timed else math.inf
        factors = self.rng.lognormal(0, 0.7), max(0.0, self.rng.uniform(-0.5, 1.5))
        factors, self.runs = factors if self.runs and not cooled else (1.0, 1.0), self.runs + 1
        begin_list(self.chain, plan)
        for number in range(self.rounds):
            done = max(number / (self.rounds - 1), (run.seconds - began) / max(allowed, 1e-9))
            self._tune(cooled + (1 - cooled) * done, *factors)
            anneal_list(self.chain, run.stop_flag, self.steps)
            if run.best is None or self.score < run.best.score:
                run.offer(self.timer.score(self.chain.best), self.chain.best)
            run.stop_if_done()
            if run.stopped or done >= 1:
                break
        run.count_moves(int(self.progress["moves"]) - first_move)
        return self.timer.score(self.chain.best), self.chain.best.copy()

    def _tune(self, share: float, factor: float, work_price: float) -> None:
        """Energy is counted in grains of a typical job's lateness, or of the makespan."""
        problem, objective, unit = self.problem, self.problem.objective, self.problem.mean_duration
        weights, is_makespan = problem.shop.jobs["weight"], objective == Objective.MAKESPAN
        is_settled = is_makespan or problem.value_of(self.score) <= self.run.lower_bound
        tuning = FOR_MAKESPAN if is_settled else FOR_SUMS
        prices = {
            Objective.MAKESPAN: 1.0,
            Objective.MAX_TARDINESS: 1.0,
            Objective.LATE_JOBS: LISTS.late_jump * unit,
        }
        value_price = prices.get(objective, 1 / typical(weights))
        is_flat = objective in (Objective.LATE_JOBS, Objective.MAX_TARDINESS)
        self._set(
            temperature=factor
            * unit
            * tuning.first_temperature
            * (tuning.last_temperature / tuning.first_temperature) ** share,
            value_price=value_price,
            makespan_price=0.0 if is_makespan else 1.0 if is_settled else LISTS.tie_weight,
            lateness_price=LISTS.lateness * unit**0.5 * is_flat,
            work_price=work_price * tuning.work_price / len(problem.instance.machines),
            pin_price=LISTS.pin_price * (1 + value_price * weights.sum()),
            **{name: getattr(tuning, name) * unit for name in ("stride", "noise", "leeway")},
            **{name: getattr(tuning, name) for name in ("critical", "shifts", "blind")},
            **{name: getattr(LISTS, name) for name in ("same_mode", "yielding", "quickness")},
        )

    def _set(self, **values: float) -> None:
        for name, value in values.items():
            self.settings[name] = value
