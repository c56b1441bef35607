"""The local searches keep their own times and scores. Here those meet a fresh timing."""

import time
from dataclasses import replace
from itertools import combinations
from math import prod

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import solver
from solver import Params, solve
from solver.kernels.bounds.backlog import add_capacity
from solver.model import Machine, Objective, random_instance, to_ticks
from solver.search import RULES, apply_rule
from solver.search.construct.builder import Builder
from solver.search.construct.list_rule import list_by_rule
from solver.search.grasp import GraspPr
from solver.search.improve.anneal import Annealing
from solver.search.improve.list_anneal import ListAnnealing
from solver.search.improve.relink import relink_by_job, relink_halfway
from solver.search.improve.tabu import TabuSearch
from solver.search.problem import tables
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.replan.calm import calmed
from solver.search.replan.earlier import Earlier
from solver.search.run import Run

from support.brute_force import optimum
from support.coupled import any_shops, is_searched_in_full
from support.shops import DAYS, HOURS, NIGHTS, real_shops


def new_run(problem, iterations=1):
    return Run(problem, Params(iterations=iterations, threads=1), 1, time.perf_counter())


def improved(search, problem):
    plan = Builder(problem).rule("lpt")
    score, better = search(new_run(problem), np.random.default_rng(1)).improve(plan, np.inf)
    timer = Timer(problem)
    assert score == timer.score(better)
    assert score <= timer.score(plan) or (search is TabuSearch and not problem.is_plain)
    return better if score.infeasibility else timer.schedule(better)


@given(any_shops(jobs=7, steps=5))
def test_the_tabu_search_scores_its_plan_rightly_under_calendars_and_pins(instance):
    improved(TabuSearch, Problem(replace(instance, setups=()), Objective.MAKESPAN))


@given(any_shops(jobs=7, steps=5), st.sampled_from([0, 4]))
def test_the_tabu_search_scores_its_plan_rightly_with_setups_from_finished_work(instance, now):
    assume("pins" not in instance.features)
    improved(TabuSearch, Problem(replace(instance, now=to_ticks(now)), Objective.MAKESPAN))


@given(any_shops(jobs=7, steps=5), st.sampled_from(Objective), st.booleans())
def test_annealing_scores_its_plan_rightly(instance, objective, is_calm):
    problem = Problem(instance, objective)
    if is_calm and "pins" not in instance.features:
        earlier = apply_rule(replace(instance, jobs=instance.jobs[::2], links=()), "spt")
        problem = calmed(problem, Earlier(problem, earlier), 0.0)
    improved(Annealing, problem)


@given(any_shops(), st.sampled_from(Objective))
def test_the_search_finds_the_optimum_of_a_tiny_shop_without_the_proof(instance, objective):
    assume("due dates" in instance.features or not objective.needs_due_dates)
    assume(is_searched_in_full(instance))
    assume(prod(len(each.modes) for each in instance.operations) <= 64)
    run = new_run(Problem(instance, objective), iterations=40)
    GraspPr(run, [], iter(())).work(0)
    schedule = Timer(run.problem).schedule(run.best.plan)
    assert objective.value_of(schedule) == optimum(instance, objective)[0]


@given(any_shops(jobs=7, steps=5))
def test_the_list_decoder_times_its_plan_as_the_evaluator_does(instance):
    assume("loads" not in instance.features)  # which get the annealing instead
    run = new_run(Problem(instance, Objective.MAKESPAN))
    search = ListAnnealing(run, np.random.default_rng(1))
    score, _ = search.improve(list_by_rule(Builder(run.problem), "lpt"), np.inf)
    assert score == search.score or (score.infeasibility and search.score.infeasibility)


def machine_pairs(problem, plan):
    pairs, machines = combinations(plan.order.tolist(), 2), problem.machines_in(plan.mode)
    return {(one, other) for one, other in pairs if machines[one] == machines[other]}


@given(
    any_shops(jobs=7, steps=5),
    st.sampled_from([relink_halfway, relink_by_job]),
    st.integers(0, 99),
)
def test_a_child_is_a_plan_on_its_parents_machines(instance, relink, seed):
    problem = Problem(instance, Objective.MAKESPAN)
    one, other = (Builder(problem).rule(rule) for rule in ("spt", "lpt"))
    child = relink(problem, one, other, np.random.default_rng(seed))
    ours, *theirs = (problem.machines_in(plan.mode) for plan in (child, one, other))
    assert np.equal(ours, theirs).any(axis=0).all()
    assert sorted(child.order) == list(range(problem.size))
    if not Timer(problem).score(child).infeasibility:
        Timer(problem).schedule(child)  # which the verifier passes


@pytest.mark.parametrize(("relink", "keeps"), [(relink_halfway, True), (relink_by_job, False)])
def test_only_a_half_way_child_keeps_each_order_that_its_parents_share(relink, keeps):
    problem = Problem(random_instance(15, 6), Objective.MAKESPAN)
    one, other = (Builder(problem).rule(rule) for rule in ("spt", "lpt"))
    child = machine_pairs(problem, relink(problem, one, other, np.random.default_rng(1)))
    assert child not in (machine_pairs(problem, one), machine_pairs(problem, other))
    assert (machine_pairs(problem, one) & machine_pairs(problem, other) <= child) == keeps


@given(real_shops(), st.integers(1, 400))
def test_working_time_is_the_same_within_the_tables_and_beyond(instance, horizon):
    grain = Problem(instance, Objective.MAKESPAN).grain
    calendars, times = (
        tables.calendar_tables(instance.working_times, grain, horizon),
        np.arange(600),
    )
    for machine, hours in enumerate(instance.working_times):
        worked = np.zeros(len(times))
        add_capacity(calendars, np.array([machine]), times, worked)
        assert (worked * grain).tolist() == [hours.worked(t * grain) for t in times.tolist()]


@given(real_shops(jobs=5, steps=3))
def test_setups_are_the_same_without_the_dense_table(instance):
    problem = Problem(instance, Objective.MAKESPAN)
    sparse = problem.changed(
        problem.shop,
        problem.usual_units,
        setups=problem.rules.setups._replace(dense=np.zeros(0, np.int64)),
    )
    plan = Builder(problem).rule("spt")
    assert Timer(sparse).score(plan) == Timer(problem).score(plan)


def test_one_shift_for_all_does_not_hinder_the_search():
    ft10 = solver.read("ft10")
    machines = tuple(replace(machine, calendar=DAYS) for machine in ft10.machines)
    instance = replace(ft10, machines=machines, clock=HOURS)
    result = solve(instance, Params(iterations=60, seed=1, threads=1))
    assert instance.working_times[0].worked(result.schedule.finish) <= to_ticks(940)


@pytest.mark.parametrize("objective", list(Objective))
def test_the_search_beats_every_rule_under_mixed_calendars(objective):
    routes = random_instance(15, 6, longest=9)
    machines = tuple(Machine(f"M{n}", calendar=(DAYS, NIGHTS, None)[n % 3]) for n in range(6))
    dues = [to_ticks(100 + 15 * n) for n in range(15)]
    jobs = tuple(replace(job, due=due) for job, due in zip(routes.jobs, dues, strict=True))
    instance = replace(routes, machines=machines, jobs=jobs, clock=HOURS)
    result = solve(instance, Params(objective=objective, iterations=6, seed=1, threads=1))
    rules = [objective.value_of(apply_rule(instance, rule)) for rule in RULES]
    assert result.value < min(rules) or result.status == "optimal"
