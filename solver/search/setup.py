"""Setting up the search of a shop in which only routes and machines tie operations together."""

import time
from collections.abc import Callable

from solver.kernels.arrays import Plan
from solver.model import Instance, Objective, Schedule
from solver.search.bounds import Bounds
from solver.search.calm import calmed
from solver.search.construct import Builder
from solver.search.earlier import Earlier
from solver.search.freeze import freeze
from solver.search.grasp import GraspPr
from solver.search.outcome import schedule_of
from solver.search.paper import PaperGrasp
from solver.search.params import Params
from solver.search.problem import Problem, Timer
from solver.search.prover import prove
from solver.search.replan import settle_back, starts_from
from solver.search.run import Run


def schedule_by_rule(instance: Instance, rule: str) -> Schedule:
    problem = Problem(instance, Objective.MAKESPAN)
    return schedule_of(Timer(problem), Builder(problem).rule(rule), "this rule cannot keep")


class Search:
    def __init__(
        self, instance: Instance, params: Params, start: Schedule | None, calm: bool
    ) -> None:
        began, problem = time.perf_counter(), Problem(instance, Objective(params.objective))
        bounds, starts, self.start = Bounds(problem), list[Plan](), start
        if start:
            earlier = Earlier(problem, start)
            if params.freeze:
                problem = freeze(problem, earlier, params.freeze)
            if calm:
                problem = calmed(problem, earlier, bounds.unavoidable())
            starts = starts_from(problem, earlier)
            self.home = starts[0]
        self.timer, self.run = Timer(problem), Run(problem, params, params.drawn_seed(), began)
        run = self.run
        run.raise_bound(bounds.makespan())
        if problem.objective != Objective.MAKESPAN:
            run.objective_bound = bounds.objective()
        for plan in starts:
            run.offer(self.timer.score(plan), plan)
        self.method: GraspPr | PaperGrasp
        if params.method == "paper":
            self.method = PaperGrasp(run)
        else:
            starts = sorted(starts, key=self.timer.score)[: 1 if calm else 2]
            self.method = GraspPr(run, starts, prove(run, bounds))
            self.offer_quick_plan()

    def offer_quick_plan(self) -> None:
        plan = self.method.quick_plan()
        self.run.offer(self.timer.score(plan), plan)

    def settled(self, plan: Plan, go_on: Callable[[], bool]) -> Schedule:
        """Return a plan with as little changed from the start as its score allows."""
        return schedule_of(self.timer, settle_back(self.timer, plan, self.home, go_on))
