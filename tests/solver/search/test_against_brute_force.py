import time

from hypothesis import assume, given
from hypothesis import strategies as st

from solver import Params, solve
from solver.kernels.timing.score import Score
from solver.model import Objective, verify
from solver.search import RULES, apply_rule
from solver.search.bounds.quick import Bounds
from solver.search.construct.builder import Builder
from solver.search.problem.problem import Problem
from solver.search.bounds.prover import refute
from solver.search.run import Run

from support.brute_force import optimum
from support.shops import classic_shops, real_shops


def assert_valid(schedule):
    assert verify(schedule.instance, schedule.sequences, schedule.starts, schedule.ends) == []


@given(classic_shops(jobs=3, steps=3))
def test_classic_shops_with_revisits_and_zero_durations_are_solved_to_optimality(instance):
    assume(len(instance.operations) <= 7)
    result = solve(instance, Params(iterations=20, seed=1, threads=1))
    assert result.lower_bound <= result.value == optimum(instance)[0]


@given(real_shops(), st.sampled_from(Objective))
def test_every_mix_of_rules_and_objectives_is_solved_to_optimality(instance, objective):
    assume("due dates" in instance.features or not objective.needs_due_dates)
    result = solve(instance, Params(objective=objective, iterations=150, seed=1, threads=1))
    assert (result.value, result.schedule.makespan) == optimum(instance, objective)
    assert result.lower_bound <= result.value
    assert (result.status == "optimal") == (result.lower_bound == result.value)


@given(classic_shops(jobs=4, steps=2) | real_shops())
def test_the_prover_never_passes_the_optimum_however_poor_the_best_schedule(instance):
    assume(len(instance.operations) <= 7)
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
def test_larger_degenerate_shops_get_valid_schedules(instance, method, seed):
    result = solve(instance, Params(method=method, iterations=4, seed=seed, threads=2))
    assert_valid(result.schedule)
    assert result.lower_bound <= result.value == result.schedule.makespan


@given(real_shops(jobs=7, steps=5), st.sampled_from(["makespan", "weighted-flow-time"]))
def test_larger_real_shops_get_valid_schedules(instance, objective):
    result = solve(instance, Params(objective=objective, iterations=30, seed=1, threads=1))
    assert_valid(result.schedule)
    assert result.lower_bound <= result.value


@given(real_shops(jobs=6, steps=4), st.sampled_from(list(RULES)))
def test_dispatching_rules_give_valid_schedules(instance, rule):
    assume("pins" not in instance.features)
    assert_valid(apply_rule(instance, rule))
