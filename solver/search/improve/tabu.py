"""One thread's tabu search, in slices between which it shares its gains."""

from functools import partial

import numpy as np

from solver.kernels.arrays import Plan
from solver.kernels.tabu.memory import new_memory
from solver.kernels.tabu.search import begin_tabu, run_tabu
from solver.kernels.timing.graph import Graph, new_graph
from solver.kernels.timing.score import Score
from solver.search.construct.builder import Builder
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.run import Pacer, Run
from solver.search.tuning import tune_tabu


def _needs_gates(problem: Problem) -> bool:
    """Does more decide a start than the ends of two neighbours, and the first step's release?"""
    beyond = {
        "shifts",
        "downtime",
        "pins",
        "setups",
        "waits",
        "links",
        "earliest starts",
        "sending ahead",
    }
    return not beyond.isdisjoint(problem.instance.features)


class TabuSearch:
    """It searches the shop without people, tools and variation. The evaluator scores its plans."""

    def __init__(self, run: Run, rng: np.random.Generator) -> None:
        problem, tuning = run.problem.relaxed, tune_tabu(run.problem)
        self.problem, self.builder = problem, Builder(run.problem)
        is_exact = problem is run.problem and "variation" not in problem.instance.features
        self.timers = () if is_exact else (Timer(problem), Timer(run.problem))
        self.run, self.tuning, self.rng, self.pacer = run, tuning, rng, Pacer()
        self.memory = new_memory(problem.shop, _needs_gates(problem), rng)
        self.state = self.memory.state[0]
        for name in ("tenure", "machine_tenure", "frequency_price", "fading"):
            self.state[name] = getattr(tuning, name)

    @property
    def score(self) -> Score:
        return Score.of_makespan(int(self.state["makespan"]), int(self.state["infeasibility"]))

    def _patience(self) -> int:
        """The fewer steps there is time for, the shorter each run, so that the pool can evolve."""
        run, tuning = self.run, self.tuning
        if not (run.is_timed and run.moves and run.progress):
            return tuning.patience
        return int(min(tuning.patience, tuning.stamina * (run.moves / run.progress) ** 0.5))

    def _graph(self) -> Graph:
        """A machine's first setup begins no earlier than "now"."""
        problem, instance = self.problem, self.problem.instance
        graph = new_graph(problem.shop)
        for node, hours in enumerate(instance.working_times * bool(instance.setups), problem.size):
            graph.up.path[node] = hours.worked(instance.now) // problem.grain
        return graph

    def improve(self, plan: Plan, deadline: float) -> tuple[Score, Plan]:
        """Search until it stalls, or the run stops or reaches `deadline`. Gains are shared live."""
        run, first_step = self.run, int(self.state["step"])
        self.memory.expiry.fill(0)
        self.memory.frequency.fill(0)
        self.state["patience"] = self._patience()
        self.state["work_price"] = self.tuning.work_price * self.rng.uniform(0, 2)
        self.state["goal"] = run.makespan_goal
        # A graph for each run takes the room that building the plan has just given back.
        arrays = self.problem.shop, self.problem.rules, self._graph(), self.memory
        begin_tabu(*arrays, plan._replace(unit=plan.unit[:0]))
        shared = None
        while True:
            stalled = self.pacer.run(partial(run_tabu, *arrays))
            if self.score != shared:
                shared, found = self.score, self._best()
                run.offer(*found)
            if stalled:
                break
            if run.is_timed:  # otherwise the size of a slice would decide where the run ends
                run.stop_if_done()
            if run.stopped or run.seconds >= deadline:
                break
        run.count_moves(int(self.state["step"]) - first_step)
        return found

    def _best(self) -> tuple[Score, Plan]:
        if not self.timers:
            return self.score, self.memory.best.copy()
        relaxed, exact = self.timers
        plan = self.builder.staffed(relaxed.in_time(self.memory.best))
        return exact.score(plan), plan
