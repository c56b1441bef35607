"""One thread's annealing of a list: its prices, its cooling and its rounds."""

import numpy as np

from solver.kernels.coupled.anneal import anneal, begin_annealing
from solver.kernels.coupled.arrays import ListPlan, new_bench
from solver.kernels.coupled.chain import new_chain
from solver.kernels.score import Score
from solver.model import Objective
from solver.search.aims import typical
from solver.search.coupled.problem import CoupledProblem
from solver.search.run import RunOf
from solver.search.tuning import COUPLED, FOR_MAKESPAN, FOR_SUMS

ListRun = RunOf[CoupledProblem, ListPlan]


class ListAnnealing:
    def __init__(self, run: ListRun, rng: np.random.Generator) -> None:
        self.run, self.rng, self.problem, self.network = run, rng, run.problem, run.problem.network
        self.bench, self.chain = new_bench(self.network), new_chain(self.network, rng)
        self.settings, self.progress = self.chain.settings[0], self.chain.progress[0]
        size = self.problem.size
        self.steps = max(1, min(COUPLED.round_work // size, max(4 * size, COUPLED.least_steps)))
        length = COUPLED.length * size**2 if run.is_timed else COUPLED.untimed_length * size
        self.rounds = max(2, round(length / self.steps))

    @property
    def score(self) -> Score:
        return Score(*(self.progress[name].item() for name in Score._fields))

    def improve(
        self, plan: ListPlan, is_varied: bool = False, share: float = 1.0, cooled: float = 0.0
    ) -> None:
        """Cool a plan down, within a share of the time limit. Gains are shared live.

        It skips the part `cooled` of the cooling. A varied run has a heat and a thrift of its own,
        since the usual ones may stand in the way in some shops.
        """
        run, first_move, began = self.run, int(self.progress["moves"]), self.run.progress
        factors = self.rng.lognormal(0, 0.7), max(0.0, self.rng.uniform(-0.5, 1.5))
        begin_annealing(self.network, self.bench, self.chain, plan)
        for number in range(self.rounds):
            elapsed = (run.progress - began) / max(min(share, 1 - began), 1e-9) * run.is_timed
            done = max(number / (self.rounds - 1), elapsed)
            self._tune(cooled + (1 - cooled) * done, *(factors if is_varied else (1, 1)))
            anneal(self.network, self.bench, self.chain, run.stop_flag, self.steps)
            run.offer(self.score, self.chain.best)
            run.stop_if_done()
            if run.stopped or done >= 1:
                break
        run.count_moves(int(self.progress["moves"]) - first_move)

    def _tune(self, share: float, warmth: float, thrift: float) -> None:
        """Energy is counted in grains of a typical job's lateness, or of the makespan."""
        problem, objective, unit = self.problem, self.problem.objective, self.problem.mean_duration
        weights, is_makespan = self.network.jobs["weight"], objective == Objective.MAKESPAN
        is_settled = is_makespan or problem.value_of(self.score) <= self.run.lower_bound
        tuning = FOR_MAKESPAN if is_settled else FOR_SUMS
        prices = {Objective.MAKESPAN: 1.0, Objective.LATE_JOBS: COUPLED.late_jump * unit}
        value_price = prices.get(objective, 1 / typical(weights))
        avoidable = value_price * (self.score.value - self.network.calm.unavoidable)
        is_flat = objective in (Objective.LATE_JOBS, Objective.MAX_TARDINESS)
        self._set(
            heat=warmth
            * unit
            * tuning.first_heat
            * (tuning.last_heat / tuning.first_heat) ** share,
            value_price=value_price,
            makespan_price=0.0 if is_makespan else 1.0 if is_settled else COUPLED.tie_weight,
            lateness_price=COUPLED.lateness * unit**0.5 * is_flat,
            work_price=thrift * tuning.thrift / len(problem.instance.machines),
            pin_price=COUPLED.pin_price * (1 + value_price * weights.sum()),
            calm_price=max(avoidable, COUPLED.least_stake * unit),
            **{name: getattr(tuning, name) * unit for name in ("stride", "noise", "leeway")},
            **{name: getattr(tuning, name) for name in ("critical", "shifts", "blind")},
            **{name: getattr(COUPLED, name) for name in ("same_mode", "yielding", "quickness")},
        )

    def _set(self, **values: float) -> None:
        for name, value in values.items():
            self.settings[name] = value
