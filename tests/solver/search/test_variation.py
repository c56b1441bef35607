"""Planning for variation, the chances that follow from it, and starting just in time."""

import math
from dataclasses import replace
from datetime import datetime
from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Params, solve
from solver.analysis import (
    Cause,
    Explanation,
    PinError,
    just_in_time,
    move,
    releases,
    retime,
    retimed,
    time_to_spare,
)
from solver.model import (
    Clock,
    Instance,
    Job,
    Machine,
    Objective,
    Operation,
    Option,
    Origin,
    to_ticks,
    to_units,
)
from solver.search import outlook, safe_dues

from support.coupled import any_shops
from support.shops import DAYS, tiny

QUICK = Params(objective="weighted-tardiness", iterations=6, seed=1, threads=1)
LATE_START = replace(QUICK, just_in_time=True)
MONDAY = Clock("h", datetime(2027, 3, 22))


def job(name, *steps, due=None, **more):
    route = tuple(Operation((Option(machine, to_ticks(time)),)) for machine, time in steps)
    return Job(name, route, due=due and to_ticks(due), **more)


def shop(*jobs, variation=0.25, calendar=None):
    machines = tuple(Machine(name, calendar=calendar) for name in ("Saw", "Mill"))
    return Instance("Shop", machines, jobs, clock=MONDAY, variation=variation)


def chance_within(limit, planned, variation):
    return NormalDist(-(variation**2) / 2, variation).cdf(math.log(limit / planned))


@pytest.mark.parametrize("due", [90, 100, 120, 140])
def test_a_lone_steps_chance_is_that_of_its_lognormal_time(due):
    (prospect,) = outlook(solve(shop(job("A", (0, 100), due=due)), QUICK).schedule)
    assert prospect.chance == pytest.approx(chance_within(due, 100, 0.25), abs=0.03)
    assert chance_within(to_units(prospect.safe_end), 100, 0.25) == pytest.approx(0.9, abs=0.03)


def test_a_night_to_spare_is_no_safety():
    """It ends a minute before the shift does, and is due at midnight."""
    plan = solve(shop(job("A", (0, 8 - 1 / 60), due=24), calendar=DAYS), QUICK).schedule
    (prospect,) = outlook(plan)
    assert to_units(time_to_spare(plan, 0)) == pytest.approx(1 / 60)
    assert 0.5 < prospect.chance < 0.6
    assert MONDAY.date(prospect.safe_end).strftime("%a %H") == "Tue 10"


def test_a_machines_own_variation_overrules_the_shops():
    varied = shop(job("A", (0, 10), due=10), job("B", (1, 10), due=10))
    varied = replace(varied, machines=(Machine("Saw", variation=0), Machine("Mill")))
    steady, unsteady = outlook(solve(varied, QUICK).schedule)
    assert (steady.chance, steady.safe_end) == (1, steady.end) and unsteady.chance < 0.7


def test_without_variation_the_plan_is_certain():
    plan = solve(shop(job("A", (0, 5), due=4), job("B", (1, 5)), variation=0), QUICK).schedule
    assert outlook(plan) == ((to_ticks(5), to_ticks(5), 0), (to_ticks(5), to_ticks(5), None))


def test_the_search_gives_up_a_tie_break_for_time_to_spare():
    """B first ends all work soonest, but then A has nothing to spare."""
    jobs = job("A", (0, 10), due=20), job("B", (0, 10), (1, 10), due=200)
    on_paper, hedged = (solve(shop(*jobs, variation=v), QUICK) for v in (0, 0.25))
    assert [to_units(each.schedule.completion(0)) for each in (on_paper, hedged)] == [20, 10]
    assert hedged.value == on_paper.value == 0


def test_a_machine_does_not_count_on_a_job_that_arrives_just_as_it_comes_free():
    """On paper A may arrive at the mill as B leaves it. C, which is there, is the safer next."""
    jobs = job("A", (0, 10), (1, 10)), job("B", (1, 10)), job("C", (1, 10), release=to_ticks(1))
    plan = solve(shop(*jobs), replace(QUICK, objective="weighted-flow-time")).schedule
    assert plan.sequences[1] == (2, 3, 1) and to_units(plan.finish) == 30


@given(any_shops(), st.sampled_from(list(Objective)), st.booleans())
def test_any_shop_with_variation_gets_a_plan_with_its_value_on_paper(instance, objective, is_late):
    objective = objective if "due dates" in instance.features else Objective.MAKESPAN
    params = replace(QUICK, objective=objective.value, iterations=2)
    try:
        certain = solve(instance, params)
    except PinError:
        return
    result = solve(replace(instance, variation=0.5), replace(params, just_in_time=is_late))
    assert result.value == objective.value_of(result.schedule)
    assert result.lower_bound <= min(result.value, certain.value)
    for prospect, end in zip(outlook(result.schedule), result.schedule.completions(), strict=True):
        assert prospect.end == end <= prospect.safe_end and 0 <= (prospect.chance or 0) <= 1


def test_a_replan_with_nothing_changed_moves_nothing_where_times_vary():
    varied = shop(*(job(f"J{n}", (n % 2, 3 + n), (1 - n % 2, 9 - n), due=20 + n) for n in range(8)))
    plan = solve(varied, QUICK).schedule
    assert solve(varied, replace(QUICK, seed=2), start=plan, calm=True).schedule == plan


def test_the_papers_method_takes_no_heed_of_variation():
    params = Params(method="paper", iterations=5, seed=1)
    plans = (solve(replace(tiny(), variation=v), params).schedule.starts for v in (0, 0.3))
    assert len(set(plans)) == 1


def test_just_in_time_ends_on_the_due_date_and_keeps_an_order_together():
    jobs = job("A", (0, 2), (1, 3), due=100), job("B", (0, 4), (1, 1), due=50)
    plan = solve(shop(*jobs, variation=0), LATE_START).schedule
    assert list(map(to_units, plan.starts)) == [95, 97, 45, 49] and releases(plan) == [2, 0]
    assert Explanation(plan).hold(0).cause is Cause.JUST_IN_TIME


def test_just_in_time_leaves_an_order_safe():
    plan = solve(shop(job("A", (0, 4), (1, 4), due=24 * 12), calendar=DAYS), LATE_START).schedule
    assert MONDAY.date(plan.starts[0]) > datetime(2027, 3, 31) and outlook(plan)[0].chance > 0.99


def test_an_order_that_has_begun_is_not_held_back():
    begun = Job("A", (Operation((Option(0, 5),), origin=Origin("20", 2)),), due=to_ticks(100))
    plan = solve(shop(begun), LATE_START).schedule
    assert plan.starts == (0,) and releases(plan) == []


def test_orders_stay_held_back_through_a_drag_and_an_edit():
    jobs = job("A", (0, 2), due=100), job("B", (0, 4), due=50), job("C", (1, 1), due=70)
    plan = solve(instance := shop(*jobs, variation=0), LATE_START).schedule
    assert list(map(to_units, move(plan, 0, 0, 0).starts)) == [0, 46, 69]
    assert retimed(plan, replace(instance, now=to_ticks(3))).starts == plan.starts


def test_a_replan_follows_the_choice_though_nothing_else_has_changed():
    instance = shop(job("A", (0, 2), due=100), variation=0)
    late = solve(instance, LATE_START, start=retime(instance, [[0], []]), calm=True).schedule
    assert to_units(late.starts[0]) == 98
    assert solve(instance, QUICK, start=late, calm=True).schedule.starts == (0,)


def test_the_choice_changes_no_orders_lateness_for_the_worse():
    varied = shop(
        *(job(f"J{n}", (n % 2, 3 + n), (1 - n % 2, 9 - n), due=9 * n + 9) for n in range(8))
    )
    usual, late = (solve(varied, params).schedule for params in (QUICK, LATE_START))
    assert all(late.tardiness(n) <= usual.tardiness(n) for n in range(8))
    assert sum(late.starts) > sum(usual.starts)


@given(any_shops(jobs=4, steps=3), st.integers(0, 60))
def test_just_in_time_makes_nothing_late_or_later(instance, more):
    jobs = (replace(j, due=j.due and j.due + to_ticks(more)) for j in instance.jobs)
    try:
        plan = solve(replace(instance, jobs=tuple(jobs)), Params(iterations=1, seed=1)).schedule
    except PinError:
        return
    late = just_in_time(plan, safe_dues(plan))
    for index, each in enumerate(plan.instance.jobs):
        assert late.tardiness(index) <= plan.tardiness(index)
        assert (
            each.due is not None
            or instance.links
            or late.completion(index) <= plan.completion(index)
        )
