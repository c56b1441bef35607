"""Improving a long list from its start on: keep ever more of it, and dispatch the rest anew.

Where work just fits into people's shifts, a small move makes later work miss a shift, and so is
nearly always a loss. Dispatching adapts to that, and its luck differs widely from one try to the
next. Keeping the luckiest beginning again and again adds that luck up.
"""

import numpy as np

from solver.kernels.arrays import Plan
from solver.search.construct.builder import Builder
from solver.search.construct.list_rule import ListRule
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.tuning import LEARNING, ROLLOUTS


def suits_rollouts(problem: Problem) -> bool:
    has_shifts = any(person.calendar for person in problem.instance.operators)
    return has_shifts and problem.size >= ROLLOUTS.least_operations


def roll_out(rule: ListRule, builder: Builder, rng: np.random.Generator) -> Plan:
    """All threads go on from the run's best plan. Each varies the weights that it last won with."""
    run, problem, timer, weights = rule.run, rule.problem, Timer(rule.problem), rule.centre
    assert run.best is not None
    trials = int(min(LEARNING.trials_per_iteration * run.params.iterations_allowed, 2**62))
    for share in run.rounds(trials, run.deadline(ROLLOUTS.share)):
        best, kept = timer.in_time(run.best.plan), int(ROLLOUTS.reach * share * problem.size)
        varied = weights + ROLLOUTS.spread * rng.standard_normal(len(weights))
        shift = ROLLOUTS.job_spread * rng.standard_normal(len(problem.shop.jobs))
        head = best._replace(order=best.order[:kept])
        plan = rule.plan(builder, varied, shift[problem.shop.job_of], head)
        if (score := timer.score(plan)) < run.best.score:
            weights = varied
            run.offer(score, plan)
            run.stop_if_done()
    return run.best.plan
