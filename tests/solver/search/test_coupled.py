from dataclasses import replace
from math import prod
from operator import eq, le

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import InputError, Params, solve
from solver.analysis import Explanation, reordered_operations, repair, rough_schedule
from solver.book import Book, Order, Person, Resource, Step, with_like_order
from solver.model import Instance, Job, Machine, Objective, Operation, Option, Pin, to_ticks
from solver.search import RULES, apply_rule
from solver.search.coupled.annealing import ListAnnealing
from solver.search.coupled.problem import CoupledProblem
from solver.search.coupled.relaxing import race_relaxed_starts, suits_relaxing
from solver.search.coupled.rollouts import roll_out
from solver.search.coupled.rules import Dispatcher, Urgency, Weights
from solver.search.coupled.setup import CoupledSearch
from solver.search.coupled.timer import ListTimer
from solver.search.tuning import COUPLED

from support.books import instance_of
from support.coupled import coupled_shops, frames, optimum

QUICK = Params(iterations=10, seed=1, threads=1)


@given(coupled_shops(), st.sampled_from(Objective))
def test_every_mix_is_solved_to_the_optimum_of_brute_force(instance, objective):
    assume("due dates" in instance.features or not objective.needs_due_dates)
    assume(len(instance.operations) <= 4 and prod(len(op.ways) for op in instance.operations) <= 32)
    result = solve(instance, replace(QUICK, objective=objective, iterations=40))
    assert (result.value, result.schedule.makespan) == optimum(instance, objective)
    assert result.lower_bound <= result.value


@given(coupled_shops(jobs=6, steps=4), st.sampled_from(["makespan", "weighted-flow-time"]))
def test_larger_shops_are_planned_explained_and_kept(instance, objective):
    params = replace(QUICK, objective=objective)
    result = solve(instance, params)
    plan, explanation = result.schedule, Explanation(result.schedule)
    assert result.lower_bound <= result.value
    reasons = [explanation.reason(op) for op, end in enumerate(plan.ends) if end > plan.starts[op]]
    assert min(explanation.slacks) >= 0 and "later than it has to" not in "".join(reasons)
    repaired = repair(plan, instance).starts
    assert all(map(le, repaired, plan.starts))
    assert repaired == plan.starts or any(map(eq, plan.starts, plan.ends))  # instants may swap
    assert solve(instance, replace(params, iterations=1), start=plan).value <= result.value


@given(coupled_shops(jobs=5, steps=3), st.sampled_from(list(RULES)))
def test_rules_and_the_rough_plan_keep_every_rule(instance, rule):
    assume("pins" not in instance.features)
    bound = solve(instance, replace(QUICK, iterations=1)).lower_bound
    assert bound <= min(apply_rule(instance, rule).makespan, rough_schedule(instance).makespan)


@given(coupled_shops(jobs=5, steps=3), st.floats(0, 1))
def test_a_list_can_be_dispatched_on_from_any_beginning(instance, share):
    problem = CoupledProblem(instance, Objective.WEIGHTED_FLOW_TIME)
    dispatcher, urgency, weights = Dispatcher(problem), Urgency(problem), np.array(Weights())
    first, kept = dispatcher.by_weights(urgency, weights), int(share * problem.size)
    head = first.order[:kept]
    plan = dispatcher.by_weights(urgency, -weights, head=first._replace(order=head))
    assert list(plan.order[:kept]) == list(head) and list(plan.mode[head]) == list(first.mode[head])
    assert sorted(plan.order) == list(range(problem.size))
    if not (timer := ListTimer(problem)).score(plan).overdue:
        assert timer.schedule(plan).instance == instance  # which verifies it


def test_rollouts_better_the_first_plan_of_a_long_list():
    params = replace(QUICK, objective="weighted-tardiness")
    search = CoupledSearch(instance_of(many_frames()), params, None, False)
    run, method, first = search.run, search.method, search.run.best.score
    roll_out(run, method.urgency, -method.fitting.first, np.random.default_rng(1))
    assert run.best.score <= first and search.timer.score(run.best.plan) == run.best.score
    worst = Dispatcher(run.problem).by_priority(-method.urgency.due, method.urgency)
    run.replace_best(poor := search.timer.score(worst), worst)
    roll_out(run, method.urgency, method.fitting.first, np.random.default_rng(1))
    assert run.best.score < poor


@settings(max_examples=40)
@given(coupled_shops(jobs=5, steps=3, only_resources=True))
def test_a_start_that_was_planned_without_people_and_tools_gets_them_back(instance):
    assert suits_relaxing(instance, Objective.MAKESPAN)
    search, rng = (
        CoupledSearch(instance, Params(time_limit=0.05), None, False),
        np.random.default_rng(1),
    )
    annealing = ListAnnealing(search.run, rng)
    race_relaxed_starts(search.run, annealing, rng)
    assert search.timer.score(annealing.chain.best) == annealing.score >= search.run.best.score
    assert search.timer.schedule(annealing.chain.best).makespan >= search.run.lower_bound


@pytest.mark.parametrize("order", [1, -1])
def test_the_first_plan_keeps_the_only_welder_for_welding(order):
    book = Book(
        orders=(Order("Cut", "Cut", 1), Order("Weld", "Weld", 1, release=1)),
        routings=(
            Step("Cut", "10", "Saw", 5, operator="Sawing"),
            Step("Weld", "10", "Bench", 5, operator="Welding"),
        ),
        operators=(Person("Welder", "Welding, Sawing"), Person("Sawyer", "Sawing"))[::order],
    )
    search = CoupledSearch(instance_of(book), QUICK, None, False)
    assert search.timer.schedule(search.run.best.plan).makespan == 1 + 5


@pytest.mark.parametrize("rule", [None, "edd"])
def test_the_first_plan_keeps_a_pin_behind_more_jobs_than_compete_at_a_time(rule):
    step = Operation((Option(0, to_ticks(1)),), wait=to_ticks(1))
    routes = [(step, step)] * 3 * COUPLED.window + [(replace(step, pin=Pin(0, to_ticks(50))),)]
    jobs = tuple(Job(f"J{number}", route) for number, route in enumerate(routes))
    instance = Instance("Many", (Machine("Saw"),), jobs)
    search = CoupledSearch(instance, QUICK, None, False)
    plan = apply_rule(instance, rule) if rule else search.timer.schedule(search.run.best.plan)
    assert plan.starts[-1] == to_ticks(50)


def test_more_pins_than_compete_at_a_time_do_not_keep_other_work_waiting():
    step = Operation((Option(0, to_ticks(1)),), wait=to_ticks(1))
    pins = [replace(step, pin=Pin(0, to_ticks(50 + n))) for n in range(2 * COUPLED.window)]
    jobs = tuple(Job(f"J{number}", (op,)) for number, op in enumerate([*pins, step]))
    assert apply_rule(Instance("Many", (Machine("Saw"),), jobs), "edd").starts[-1] == 0


def test_one_welder_cannot_be_at_two_benches():
    book = replace(frames(), links=())
    assert solve(instance_of(book), QUICK).value == 4 + 4 + 2 + 9
    two = (*book.operators, Person("Second welder", "Welding"))
    assert solve(instance_of(replace(book, operators=two)), QUICK).value == 4 + 2 + 9


def test_the_papers_method_refuses_such_a_shop():
    with pytest.raises(InputError, match="operators, tools, links, waits, outside work"):
        solve(instance_of(frames()), Params(method="paper"))


def many_frames():
    book = frames()
    for number in range(3, 9):
        book = with_like_order(book, "Frame 1", Order(f"Frame {number}", due=30))
    return book


def test_frozen_work_keeps_its_place_and_its_person_before_a_rush_order():
    params = replace(QUICK, objective="weighted-tardiness")
    plan = solve(instance_of(many_frames()), params).schedule
    rushed = instance_of(with_like_order(many_frames(), "Frame 1", Order("Rush", due=0, weight=99)))
    free, frozen = (solve(rushed, replace(params, freeze=hours), start=plan) for hours in (0, 12))
    early = [op for op in range(len(plan.starts)) if plan.starts[op] < to_ticks(12)]
    assert free.value < frozen.value
    assert all(
        (frozen.schedule.starts[op], frozen.schedule.way(op)) == (plan.starts[op], plan.way(op))
        for op in early
    )


def test_a_calm_replan_moves_nothing_for_no_gain():
    plan = solve(instance_of(many_frames()), replace(QUICK, iterations=30)).schedule
    book = many_frames()
    instance = instance_of(replace(book, machines=(*book.machines, Resource("Spare"))))
    again = solve(instance, replace(QUICK, seed=2), start=plan, calm=True).schedule
    assert not reordered_operations(plan, again) and again.operators == plan.operators
