"""One thread's annealing of a list: its cooling and its rounds."""

import numpy as np

from solver.kernels.arrays import Plan
from solver.kernels.lists.annealing import anneal_list, begin_list
from solver.kernels.lists.chain import new_list_chain
from solver.kernels.timing.score import Score
from solver.search.problem.timer import Timer
from solver.search.run import Run
from solver.search.tuning import LISTS


class ListAnnealing:
    def __init__(self, run: Run, rng: np.random.Generator) -> None:
        self.run, self.rng, self.problem, self.timer = run, rng, run.problem, Timer(run.problem)
        self.chain, self.runs = new_list_chain(run.problem.shop, run.problem.rules, rng), 0
        self.settings, self.progress = self.chain.settings[0], self.chain.progress[0]
        size = self.problem.size
        self.settings["pin_price"] = LISTS.pin_price * len(run.problem.shop.jobs)
        for name in ("critical", "same_mode", "blind", "yielding", "quickness"):
            self.settings[name] = getattr(LISTS, name)
        for name in ("stride", "noise", "leeway"):
            self.settings[name] = getattr(LISTS, name) * self.problem.mean_duration
        self.steps = max(1, min(LISTS.round_work // size, max(4 * size, LISTS.least_steps)))
        length = LISTS.length * size**2 if run.is_timed else LISTS.untimed_length * size
        self.rounds = max(2, round(length / self.steps))

    @property
    def score(self) -> Score:
        progress = self.progress
        return Score.of_makespan(int(progress["makespan"]), int(progress["infeasibility"]))

    def improve(self, plan: Plan, deadline: float, cooled: float = 0.0) -> tuple[Score, Plan]:
        """Cool a plan down, from the part `cooled` of the cooling on. Gains are shared live."""
        run, first_move = self.run, int(self.progress["moves"])
        hottest = self._begin_run(is_varied=self.runs > 0 and not cooled)
        cooling = LISTS.last_temperature / LISTS.first_temperature
        begin_list(self.chain, plan)
        for done in run.rounds(self.rounds, deadline):
            self.settings["temperature"] = hottest * cooling ** (cooled + (1 - cooled) * done)
            anneal_list(self.chain, run.stop_flag, self.steps)
            if run.best is None or self.score < run.best.score:
                run.offer(self.timer.score(self.chain.best), self.chain.best)
            run.stop_if_done()
        run.count_moves(int(self.progress["moves"]) - first_move)
        return self.timer.score(self.chain.best), self.chain.best.copy()

    def _begin_run(self, is_varied: bool) -> float:
        """Set the price of work, and return the first temperature.

        Later runs vary both, since the usual ones may stand in the way in some shops.
        """
        hotter, dearer = self.rng.lognormal(0, 0.7), max(0.0, self.rng.uniform(-0.5, 1.5))
        price, self.runs = LISTS.work_price / len(self.problem.instance.machines), self.runs + 1
        self.settings["work_price"] = price * (dearer if is_varied else 1)
        return LISTS.first_temperature * self.problem.mean_duration * (hotter if is_varied else 1)
