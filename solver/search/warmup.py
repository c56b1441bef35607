"""Loading or compiling kernels before a solve, so that its clock counts only the search.

Each stage runs the real code on a tiny instance, so that a kernel gets the one signature it needs.
"""

import math
import time
from collections.abc import Callable
from functools import cache

import numpy as np

from solver.model import Instance, Objective, random_instance
from solver.search.bounds.exhaustive import exhaust, is_tiny
from solver.search.bounds.prover import Prover
from solver.search.bounds.quick import Bounds
from solver.search.construct.builder import Builder
from solver.search.construct.list_rule import list_by_rule
from solver.search.grasp import GraspPr
from solver.search.improve.list_anneal import ListAnnealing
from solver.search.improve.relink import relink_by_job
from solver.search.paper import PaperGrasp
from solver.search.params import Params
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.replan.repairs import settle_back
from solver.search.run import Run
from solver.search.tuning import suits_tabu


def stages_for(instance: Instance, params: Params, settling: bool) -> list[Callable[[], None]]:
    objective = Objective(params.objective)
    has_units = not {"operators", "tools", "work that cannot pause", "loads"}.isdisjoint(
        instance.features
    )
    if params.method == "paper":
        return [_common, _paper, *[_settling] * settling]
    return [
        _common,
        _tabu if suits_tabu(instance, objective) else _annealing,
        _prover if objective == Objective.MAKESPAN else _queues,
        *[_exhaustive] * is_tiny(instance),
        *[_lists, _annealing] * has_units,
        *[_settling, _annealing] * settling,
    ]


def _tiny_run(objective: Objective = Objective.MAKESPAN) -> Run:
    problem = Problem(random_instance(3, 3), objective)
    run = Run(problem, Params(iterations=4, threads=1), 0, time.perf_counter())
    run.seconds_allowed = math.inf
    return run


@cache
def _common() -> None:
    problem = _tiny_run().problem
    Timer(problem).score(Builder(problem).quick())
    Bounds(problem).makespan()


@cache
def _tabu() -> None:
    run = _tiny_run()
    GraspPr(run, [], iter(())).work(0)
    plan = Builder(run.problem).quick()  # so short a run may never relink
    relink_by_job(run.problem, plan, plan, np.random.default_rng(0))


@cache
def _annealing() -> None:
    GraspPr(_tiny_run(Objective.WEIGHTED_FLOW_TIME), [], iter(())).work(0)


@cache
def _lists() -> None:
    run = _tiny_run()
    plan = list_by_rule(Builder(run.problem), "spt")
    ListAnnealing(run, np.random.default_rng(0)).improve(plan, math.inf)


@cache
def _paper() -> None:
    PaperGrasp(_tiny_run()).work(0)


@cache
def _prover() -> None:
    run = _tiny_run()
    prover = Prover(run, Bounds(run.problem))
    list(prover.may_hold(prover.margins, 10**6, shaving=True))


@cache
def _exhaustive() -> None:
    list(exhaust(_tiny_run()))


@cache
def _queues() -> None:
    Bounds(_tiny_run(Objective.WEIGHTED_FLOW_TIME).problem).objective()


@cache
def _settling() -> None:
    problem = _tiny_run().problem
    plan = Builder(problem).quick()
    Builder(problem).in_order(plan.order, Builder(problem).layout_of(plan))
    settle_back(Timer(problem), plan, plan, lambda: True)


# Two processes work from the two ends, and meet among the quick ones after equal shares.
STAGES = (_common, _annealing, _settling, _queues, _prover, _exhaustive, _paper, _tabu, _lists)
