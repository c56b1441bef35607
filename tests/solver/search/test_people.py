from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import solver
from solver import InputError, Params, solve
from solver.analysis import reordered_operations
from solver.book import Book, Order, Person, Resource, Step, with_like_order
from solver.model import (
    Instance,
    Job,
    Link,
    Machine,
    Mode,
    Objective,
    Operation,
    Operator,
    Pin,
    to_ticks,
)
from solver.search import apply_rule
from solver.search.construct.builder import Builder
from solver.search.construct.list_rule import ListRule
from solver.search.construct.rollouts import roll_out
from solver.search.improve.list_anneal import ListAnnealing
from solver.search.improve.tabu import TabuSearch
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.run import Run
from solver.search.setup import Search
from solver.search.strategy import strategy_for
from solver.search.tuning import LISTS

from support.books import instance_of
from support.coupled import coupled_shops, frames

QUICK = Params(iterations=10, seed=1, threads=1)


def list_rule(instance, objective):
    run = Run(Problem(instance, Objective(objective)), QUICK, 1, 0.0)
    run.seconds_allowed = np.inf
    return ListRule(run), Builder(run.problem), Timer(run.problem)


@given(coupled_shops(jobs=5, steps=3), st.floats(0, 1))
def test_a_list_can_be_dispatched_on_from_any_beginning(instance, share):
    assume("pins" not in instance.features)
    rule, builder, timer = list_rule(instance, "weighted-flow-time")
    first = rule.plan(builder, rule.first)
    head, before = first.order[: int(share * len(first.order))], timer.schedule(first)
    plan = timer.schedule(rule.plan(builder, -rule.first, head=first._replace(order=head)))
    assert all(plan.machines[op] == before.machines[op] for op in head)


def test_rollouts_better_a_poor_plan():
    rule, builder, timer = list_rule(instance_of(many_frames()), "weighted-flow-time")
    poor = builder.rule("lpt")
    rule.run.offer(timer.score(poor), poor)
    assert timer.score(roll_out(rule, builder, np.random.default_rng(1))) < timer.score(poor)


def staffed(instance, share, count):
    """Every so many steps need one of some like people throughout."""

    def changed(number, operation):
        ((machine, ticks),) = operation.options
        modes = (Mode(machine, person, ticks, ticks) for person in range(count))
        return operation if number % share else operation.with_modes(modes)

    routes = [
        map(changed, instance.route(n), job.operations) for n, job in enumerate(instance.jobs)
    ]
    jobs = (replace(j, operations=tuple(r)) for j, r in zip(instance.jobs, routes, strict=True))
    return replace(
        instance, jobs=tuple(jobs), operators=tuple(Operator(f"P{n}") for n in range(count))
    )


@pytest.mark.parametrize(
    ("share", "count", "search"), [(50, 1, TabuSearch), (1, 10, TabuSearch), (1, 4, ListAnnealing)]
)
def test_only_a_shop_that_is_short_of_people_is_searched_as_a_list(share, count, search):
    run = Run(
        Problem(staffed(solver.read("ft10"), share, count), Objective.MAKESPAN), QUICK, 1, 0.0
    )
    assert isinstance(strategy_for(run).equip(0, np.random.default_rng(1)).search, search)


def test_rules_that_hardly_bind_cost_the_search_little():
    shop = staffed(solver.read("ft10"), 50, 1)
    shop = replace(shop, links=(Link(0, 19, to_ticks(1)),))
    assert solve(shop, replace(QUICK, iterations=60)).value <= 945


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
    search = Search(instance_of(book), QUICK, None, False)
    assert search.timer.schedule(search.run.best.plan).makespan == 1 + 5


@pytest.mark.parametrize("rule", [None, "edd"])
def test_the_first_plan_keeps_a_pin_behind_more_jobs_than_compete_at_a_time(rule):
    step = Operation.staffed([Mode(0, 0, to_ticks(1), to_ticks(1))])
    routes = [(step, step)] * 3 * LISTS.window + [(replace(step, pin=Pin(0, to_ticks(50))),)]
    jobs = tuple(Job(f"J{number}", route) for number, route in enumerate(routes))
    instance = Instance("Many", (Machine("Saw"),), jobs, operators=(Operator("Sawyer"),))
    search = Search(instance, QUICK, None, False)
    plan = apply_rule(instance, rule) if rule else search.timer.schedule(search.run.best.plan)
    assert plan.starts[-1] == to_ticks(50)


def test_more_pins_than_compete_at_a_time_do_not_keep_other_work_waiting():
    step = Operation.staffed([Mode(0, 0, to_ticks(1), to_ticks(1))])
    pins = [replace(step, pin=Pin(0, to_ticks(50 + n))) for n in range(2 * LISTS.window)]
    jobs = tuple(Job(f"J{number}", (op,)) for number, op in enumerate([*pins, step]))
    assert (
        apply_rule(
            Instance("Many", (Machine("Saw"),), jobs, operators=(Operator("Sawyer"),)), "edd"
        ).starts[-1]
        == 0
    )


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
        (frozen.schedule.starts[op], frozen.schedule.mode(op)) == (plan.starts[op], plan.mode(op))
        for op in early
    )


def test_a_calm_replan_moves_nothing_for_no_gain():
    plan = solve(instance_of(many_frames()), replace(QUICK, iterations=30)).schedule
    book = many_frames()
    instance = instance_of(replace(book, machines=(*book.machines, Resource("Spare"))))
    again = solve(instance, replace(QUICK, seed=2), start=plan, calm=True).schedule
    assert not reordered_operations(plan, again) and again.operators == plan.operators
