"""Starts from the shop without its people and tools, which tabu search plans far faster.

Where they are seldom short, such a plan needs only a cool annealing to make room for them.
"""

import time
from dataclasses import replace

import numpy as np

from solver.kernels.coupled.arrays import ListPlan
from solver.model import Instance, Objective, Schedule
from solver.search.coupled.annealing import ListAnnealing, ListRun
from solver.search.coupled.earlier import EarlierList
from solver.search.grasp import GraspPr
from solver.search.params import Params
from solver.search.problem import Problem, Timer
from solver.search.run import Best, Run
from solver.search.tuning import RELAXING


def suits_relaxing(instance: Instance, objective: Objective) -> bool:
    is_small = len(instance.operations) <= RELAXING.most_operations
    is_tied = not {"links", "waits", "outside work", "pins"}.isdisjoint(instance.features)
    return objective == Objective.MAKESPAN and is_small and not is_tied


def race_relaxed_starts(run: ListRun, search: ListAnnealing, rng: np.random.Generator) -> None:
    """Try several starts, and give the rest of the time to the best, unless they prove useless."""
    problem, tried = Problem(_relaxed(run.problem.instance), Objective.MAKESPAN), []
    for _ in range(RELAXING.starts):
        guide = _solve(problem, run, int(rng.integers(2**32)))
        start = EarlierList(run.problem, guide).plans(run.problem)[0]
        search.improve(start, share=RELAXING.annealing_share, cooled=RELAXING.cooled)
        tried.append(Best[ListPlan](search.score, search.chain.best.copy(), run.seconds))
        best = min(tried, key=lambda each: each.score)
        stretch = run.problem.value_of(best.score) / (guide.makespan or 1)
        if run.stopped or stretch > RELAXING.most_stretch:
            return
    search.improve(best.plan, cooled=RELAXING.cooled)


def _relaxed(instance: Instance) -> Instance:
    jobs = (
        replace(job, operations=tuple(replace(op, staffing=(), tool=None) for op in job.operations))
        for job in instance.jobs
    )
    return replace(instance, jobs=tuple(jobs), operators=(), tools=())


def _solve(problem: Problem, outer: ListRun, seed: int) -> Schedule:
    params = Params(time_limit=RELAXING.tabu_share * outer.seconds_allowed, threads=1)
    run, timer = Run(problem, params, seed, time.perf_counter()), Timer(problem)
    run.stop_flag = outer.stop_flag
    method = GraspPr(run, [], iter(()))
    run.offer(timer.score(plan := method.quick_plan()), plan)
    method.work(0)
    assert run.best is not None
    return timer.schedule(run.best.plan)
