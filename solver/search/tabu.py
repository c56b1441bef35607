"""One thread's tabu search, in slices between which it shares its gains."""

from functools import partial

import numpy as np

from solver.kernels.arrays import Graph, Plan, new_graph
from solver.kernels.memory import new_memory
from solver.kernels.score import Score
from solver.kernels.tabu import begin_tabu, run_tabu
from solver.search.run import Pacer, Run
from solver.search.tuning import tune_tabu


class TabuSearch:
    def __init__(self, run: Run, rng: np.random.Generator) -> None:
        problem, tuning = run.problem, tune_tabu(run.problem)
        self.run, self.tuning, self.rng, self.pacer = run, tuning, rng, Pacer()
        self.memory = new_memory(problem.shop, problem.is_gated, rng)
        self.state = self.memory.state[0]
        for name in ("tenure", "machine_tenure", "wear", "fading"):
            self.state[name] = getattr(tuning, name)

    @property
    def score(self) -> Score:
        return Score.of_makespan(int(self.state["makespan"]))._replace(
            overdue=int(self.state["overdue"])
        )

    def _patience(self) -> int:
        """The fewer steps there is time for, the shorter each run, so that the pool can evolve."""
        run, tuning = self.run, self.tuning
        if not (run.is_timed and run.moves and run.progress):
            return tuning.patience
        return int(min(tuning.patience, tuning.stamina * (run.moves / run.progress) ** 0.5))

    def _graph(self) -> Graph:
        """A machine's first setup begins no earlier than "now"."""
        problem, instance = self.run.problem, self.run.problem.instance
        graph = new_graph(problem.shop)
        for node, hours in enumerate(instance.working_times * bool(instance.setups), problem.size):
            graph.up.path[node] = hours.worked(instance.now) // problem.grain
        return graph

    def improve(self, plan: Plan, deadline: float) -> tuple[Score, Plan]:
        """Search until it stalls, or the run stops or reaches `deadline`. Gains are shared live."""
        run, first_step = self.run, int(self.state["step"])
        self.memory.expiry.fill(0)
        self.memory.wear.fill(0)
        self.state["patience"] = self._patience()
        self.state["thrift"] = self.tuning.thrift * self.rng.uniform(0, 2)
        self.state["goal"] = run.makespan_goal
        # A graph for each run takes the room that building the plan has just given back.
        arrays = run.problem.shop, run.problem.rules, self._graph(), self.memory
        begin_tabu(*arrays, plan)
        while True:
            stalled = self.pacer.run(partial(run_tabu, *arrays))
            run.offer(self.score, self.memory.best)
            if stalled:
                break
            if run.is_timed:  # otherwise the size of a slice would decide where the run ends
                run.stop_if_done()
            if run.stopped or run.seconds >= deadline:
                break
        run.count_moves(int(self.state["step"]) - first_step)
        return self.score, self.memory.best.copy()
