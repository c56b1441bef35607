"""`paper`: the published GRASP. Iterations are independent, so threads just share them out."""

from solver.kernels.arrays import NEVER, Plan
from solver.kernels.paper import new_draft, run_paper
from solver.kernels.timing.graph import new_graph
from solver.kernels.timing.score import Score
from solver.search.construct.builder import Builder
from solver.search.run import Pacer, Run


class PaperGrasp:
    """The winner is the earliest of the best iterations, so any number of threads agree on it."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.winner = (max(run.best_makespan, run.makespan_goal) if run.best else NEVER, -1)
        self.completed = 0

    def quick_plan(self) -> Plan:
        return Builder(self.run.problem).quick()

    def work(self, thread: int) -> None:
        run, shop, pacer = self.run, self.run.problem.shop, Pacer()
        graph, draft, goal = new_graph(shop), new_draft(shop), run.makespan_goal

        def run_batch(count: int) -> bool:
            if not (batch := run.claim(count)):
                return True
            span, alpha = (batch.start, batch.stop), float(run.params.alpha)
            length, iteration, done, swaps = run_paper(
                shop, graph, draft, alpha, run.seed % 2**63, span, goal, run.stop_flag
            )
            with run.lock:
                run.moves, self.completed = run.moves + swaps, self.completed + done
                if done and (max(length, goal), iteration) < self.winner:
                    self.winner = (max(length, goal), iteration)
                    run.replace_best(Score.of_makespan(length), draft.best)
            return False

        # A batch that has begun is finished: it may hold an earlier iteration that meets the goal.
        while self.winner[0] > goal and not pacer.run(run_batch):
            pass

    @property
    def iterations(self) -> int:
        makespan, iteration = self.winner
        return iteration + 1 if makespan <= self.run.makespan_goal else self.completed
