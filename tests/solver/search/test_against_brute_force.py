import time
from dataclasses import replace
from math import prod
from operator import eq, le

from hypothesis import assume, given
from hypothesis import strategies as st

from solver import Params, solve
from solver.analysis import Explanation, repair, rough_schedule
from solver.kernels.timing.score import Score
from solver.model import Objective
from solver.search import RULES, apply_rule
from solver.search.bounds.prover import refute
from solver.search.bounds.quick import Bounds
from solver.search.construct.builder import Builder
from solver.search.problem.problem import Problem
from solver.search.run import Run

from support.brute_force import optimum
from support.coupled import any_shops, is_searched_in_full
from support.shops import classic_shops


def is_small(instance):
    return prod(len(each.modes) for each in instance.operations) <= 64


@given(classic_shops(jobs=3, steps=3))
def test_classic_shops_with_revisits_and_zero_durations_are_solved_to_optimality(instance):
    assume(len(instance.operations) <= 7)
    result = solve(instance, Params(iterations=20, seed=1, threads=1))
    assert result.lower_bound <= result.value == optimum(instance)[0]


@given(any_shops(), st.sampled_from(Objective))
def test_every_mix_of_rules_and_objectives_is_solved_to_optimality(instance, objective):
    assume("due dates" in instance.features or not objective.needs_due_dates)
    assume(is_searched_in_full(instance))
    assume(is_small(instance))
    result = solve(instance, Params(objective=objective, iterations=40, seed=1, threads=1))
    assert (result.value, result.schedule.makespan) == optimum(instance, objective)
    assert result.lower_bound <= result.value
    assert (result.status == "optimal") == (result.lower_bound == result.value)


@given(classic_shops(jobs=4, steps=2) | any_shops())
def test_the_prover_never_passes_the_optimum_however_poor_the_best_schedule(instance):
    assume(len(instance.operations) <= 7 and is_small(instance))
    problem = Problem(instance, Objective.MAKESPAN)
    run, bounds = Run(problem, Params(), 0, time.perf_counter()), Bounds(problem)
    run.raise_bound(bounds.makespan())
    best = optimum(instance)[0]
    for makespan in (3 * run.makespan_bound + 5, run.makespan_bound + 2):
        run.replace_best(Score.of_makespan(makespan), Builder(problem).quick())
        for worked in refute(run, bounds):
            if not worked:
                break
        assert run.lower_bound <= best


@given(classic_shops(jobs=7, steps=6), st.sampled_from(["paper", "grasp-pr"]), st.integers(0, 9))
def test_larger_degenerate_shops_are_solved(instance, method, seed):
    result = solve(instance, Params(method=method, iterations=4, seed=seed, threads=2))
    assert result.lower_bound <= result.value == result.schedule.makespan


@given(any_shops(jobs=7, steps=5), st.sampled_from(["makespan", "weighted-flow-time"]))
def test_larger_shops_are_planned_explained_and_kept(instance, objective):
    params = Params(objective=objective, iterations=10, seed=1, threads=1)
    result = solve(instance, params)
    plan, explanation = result.schedule, Explanation(result.schedule)
    assert result.lower_bound <= result.value
    reasons = [explanation.reason(op) for op, end in enumerate(plan.ends) if end > plan.starts[op]]
    assert min(explanation.slacks) >= 0 and "later than it has to" not in "".join(reasons)
    repaired = repair(plan, instance).starts
    assert all(map(le, repaired, plan.starts))
    assert repaired == plan.starts or any(map(eq, plan.starts, plan.ends))  # instants may swap
    assert solve(instance, replace(params, iterations=1), start=plan).value <= result.value


@given(any_shops(jobs=6, steps=4), st.sampled_from(list(RULES)))
def test_rules_and_the_rough_plan_keep_every_rule_and_the_bound(instance, rule):
    assume("pins" not in instance.features)
    bound = solve(instance, Params(iterations=1, threads=1)).lower_bound
    assert bound <= min(apply_rule(instance, rule).makespan, rough_schedule(instance).makespan)
