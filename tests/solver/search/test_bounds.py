import random
from dataclasses import replace
from itertools import islice
from math import prod

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from solver import Params, solve
from solver.model import (
    Job,
    Machine,
    Objective,
    Operation,
    Option,
    Setup,
    random_instance,
    to_number,
    to_ticks,
)
from solver.search.bounds.prover import refute
from solver.search.bounds.quick import Bounds
from solver.search.construct.builder import Builder
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.run import Run

from support.brute_force import every_schedule
from support.coupled import any_shops
from support.shops import DAYS, HOURS, NIGHTS, real_shops, shop, step


def first_bound(instance, objective):
    problem = Problem(instance, Objective(objective))
    bounds = Bounds(problem)
    is_makespan = objective == Objective.MAKESPAN
    return to_number(problem.value(bounds.makespan()) if is_makespan else bounds.objective())


def dated(instance, dues):
    jobs = zip(instance.jobs, dues, strict=False)
    return replace(instance, jobs=tuple(replace(job, due=to_ticks(due)) for job, due in jobs))


@given(
    any_shops(jobs=3, steps=2) | real_shops(jobs=5, steps=1, machines=2),
    st.lists(st.integers(0, 12), min_size=5, max_size=5),
)
def test_no_first_bound_is_above_the_optimum(instance, dues):
    assume(prod(len(each.modes) for each in instance.operations) <= 64)
    instance = dated(instance, dues)
    schedules = list(every_schedule(instance))
    assume(schedules)
    for objective in Objective:
        assert first_bound(instance, objective) <= min(map(objective.value_of, schedules))


@pytest.mark.parametrize(
    ("objective", "least", "optimum"),
    [
        ("weighted-tardiness", 160, 200),
        ("weighted-flow-time", 1_000, 1_100),
        ("max-tardiness", 40, 40),
        ("late-jobs", 8, 8),
    ],
)
def test_the_bounds_count_the_queue_at_a_work_centre(objective, least, optimum):
    """Ten pairs of orders for two machines, with each pair due at 60 and done in 10."""
    jobs = [Job(f"J{n}", (step(0, 10, 1, 10),), due=to_ticks(60)) for n in range(20)]
    bound = first_bound(shop(*jobs), objective)
    assert least <= bound <= optimum


def test_the_bounds_count_a_setup_into_each_family_but_the_first():
    jobs = [Job(f"J{n}", (step(0, 1, family="ABC"[n % 3]),), due=to_ticks(9)) for n in range(9)]
    setups = tuple(Setup(None, a, b, to_ticks(5)) for a in "ABC" for b in "ABC" if a != b)
    instance = shop(*jobs, setups=setups)
    assert first_bound(instance, "makespan") == 19
    assert first_bound(instance, "max-tardiness") == 10
    assert first_bound(instance, "weighted-tardiness") > 0


@pytest.mark.parametrize("objective", list(Objective))
def test_a_shop_of_three_jobs_is_proved_and_stops_at_once(objective):
    def flexible(op, family):
        machine, time = op.options[0]
        return Operation((*op.options, Option((machine + 1) % 6, time + to_ticks(1))), family)

    routes = random_instance(3, 6, longest=9)
    jobs = [
        Job(job.name, tuple(flexible(op, family) for op in job.operations), due=to_ticks(30))
        for job, family in zip(routes.jobs, "ABC", strict=True)
    ]
    machines = [Machine(f"M{n}", calendar=(DAYS, NIGHTS, None)[n % 3]) for n in range(6)]
    setups = tuple(Setup(None, a, b, to_ticks(2)) for a in "ABC" for b in "ABC" if a != b)
    instance = shop(*jobs, machines=machines, setups=setups, clock=HOURS)
    params = Params(objective=objective, iterations=1_000, seed=1, threads=1)
    result = solve(instance, params)
    assert result.status == "optimal"
    assert result.iterations < 10
    assert solve(instance, params, start=result.schedule, calm=True).iterations < 10


def test_windows_that_leave_no_choice_become_a_plan():
    """The jobs change machines at the same moments, so a plan without any wait exists."""
    rng, count = random.Random(1), 12
    times = [rng.randint(1, 99) for _ in range(40)]
    stages = [rng.sample(range(count), count) for _ in times]
    routes = ([step(s[job], t) for s, t in zip(stages, times, strict=True)] for job in range(count))
    instance, length = shop(*routes), sum(times)
    run = Run(Problem(instance, Objective.MAKESPAN), Params(), 0, 0.0)
    bounds, plan = Bounds(run.problem), Builder(run.problem).quick()
    plan = plan._replace(order=np.sort(plan.order))  # one job after another
    run.raise_bound(bounds.makespan())
    run.offer(Timer(run.problem).score(plan), plan)
    list(islice(refute(run, bounds), 100))
    assert Timer(run.problem).schedule(run.take_hint()).makespan == length
