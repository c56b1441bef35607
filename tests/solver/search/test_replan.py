from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import solver
from solver import Params, solve
from solver.analysis import PinError, reordered_operations, repair, retime
from solver.model import Clock, Interval, Job, Machine, Objective, Pin, random_instance, to_ticks
from solver.search import apply_rule

from support.coupled import any_shops
from support.shops import shop, step

QUICK = Params(objective="weighted-tardiness", iterations=30, seed=1, threads=1)


def order(name, *steps, due=1_000, weight=1):
    return Job(name, steps, due=to_ticks(due), weight=weight)


def names(schedule):
    instance = schedule.instance
    return [
        "".join(instance.jobs[instance.job_of[op]].name for op in ops) for ops in schedule.sequences
    ]


def backwards(**more):
    """Four orders of an hour on one machine, planned with the most urgent last."""
    jobs = [order(name, step(0, 60), due=0, weight=2**n) for n, name in enumerate("ABCD")]
    return retime(shop(*jobs, **more), [range(4)])


def with_jobs(plan, *jobs):
    return replace(plan.instance, jobs=(*plan.instance.jobs, *jobs))


def with_job(plan, index, job):
    jobs = plan.instance.jobs
    return replace(plan.instance, jobs=(*jobs[:index], job, *jobs[index + 1 :]))


def frozen(instance, plan, freeze):
    return solve(instance, replace(QUICK, freeze=freeze), start=plan).schedule


@pytest.mark.parametrize(
    ("clock", "freeze", "expected"),
    [
        (Clock("min"), 0, "DCBA"),
        (Clock("min"), 1, "ADCB"),
        (Clock("min"), 1.5, "ABDC"),
        (Clock("min"), 1e300, "ABCD"),
        (Clock(), 61, "ABDC"),
    ],
)
def test_a_freeze_keeps_the_first_hours_or_units(clock, freeze, expected):
    plan = backwards(clock=clock)
    assert names(frozen(plan.instance, plan, freeze)) == [expected]


def test_a_freeze_counts_from_when_work_next_begins():
    plan = backwards(machines=[Machine("M0", downtime=(Interval(0, to_ticks(500)),))])
    assert names(frozen(plan.instance, plan, 61)) == ["ABDC"]


def test_work_that_should_have_begun_stays_first_and_slides():
    plan = backwards()
    after = frozen(replace(plan.instance, now=to_ticks(30)), plan, 1)
    assert (names(after), after.starts[0]) == (["ABDC"], to_ticks(30))


def test_a_rush_order_gets_into_no_gap_before_frozen_work():
    plan = retime(shop(order("A", step(0, 9), step(1, 1))), [[0], [1]])
    rushed = with_jobs(plan, order("R", step(1, 1), due=1, weight=100))
    assert names(frozen(rushed, plan, 10)) == ["A", "AR"]
    assert names(frozen(rushed, plan, 9)) == ["A", "RA"]


def test_frozen_work_goes_round_a_new_pin():
    plan = backwards()
    pinned = with_jobs(plan, order("P", step(0, 10, pin=Pin(0, to_ticks(70)))))
    assert names(frozen(pinned, plan, 61)) == ["APBDC"]


def test_a_step_that_a_pin_needs_goes_before_frozen_work():
    plan = backwards(machines=[Machine("M0"), Machine("M1")])
    pinned = with_jobs(plan, order("P", step(0, 10), step(1, 5, pin=Pin(1, to_ticks(20)))))
    assert names(frozen(pinned, plan, 61)) == ["PABDC", "P"]


def test_a_frozen_step_is_freed_by_losing_its_machine_or_gaining_a_predecessor():
    plan = backwards(machines=[Machine("M0"), Machine("M1")])
    elsewhere = with_job(plan, 0, order("A", step(1, 60)))
    assert names(frozen(elsewhere, plan, 61)) == ["BDC", "A"]
    kept = replace(step(0, 60), origin=plan.instance.origin(0))
    new = replace(step(1, 500), origin=kept.origin._replace(step="0", position=0))
    assert names(frozen(with_job(plan, 0, order("A", new, kept)), plan, 61)) == ["BDCA", "A"]


@given(any_shops(jobs=5, steps=3), st.sampled_from([0.5, 3, 30]), st.booleans())
def test_a_freeze_holds_in_any_shop(instance, hours, calm):
    try:
        plan = apply_rule(instance, "lpt")
    except PinError:
        assume(False)
    params = Params(objective="weighted-flow-time", iterations=8, seed=1, threads=1, freeze=hours)
    after = solve(instance, params, start=plan, calm=calm).schedule
    begins = min((start for start in plan.starts if start >= instance.now), default=instance.now)
    is_kept = [start < begins + to_ticks(hours) for start in plan.starts]
    for old, new in zip(*map(instance.queues, (plan.sequences, after.sequences)), strict=True):
        kept = [op for op in old if is_kept[op]]
        assert list(new[: len(kept)]) == kept
    assert all(after.mode(op) == plan.mode(op) for op, stays in enumerate(is_kept) if stays)


@given(any_shops(jobs=5, steps=3), st.sampled_from(["makespan", "weighted-flow-time"]))
def test_with_nothing_changed_a_replan_moves_nothing_or_gains_much(instance, objective):
    params = Params(objective=objective, iterations=3, seed=1, threads=1)
    before = solve(instance, params)
    after = solve(instance, replace(params, seed=2, iterations=9), start=before.schedule, calm=True)
    assert after.schedule == before.schedule or after.value < before.value


@given(any_shops(jobs=5, steps=3), st.sampled_from([0, 3]), st.booleans())
def test_any_shop_can_be_replanned_with_a_new_order_and_a_later_now(instance, hours, calm):
    assume("pins" not in instance.features)
    plan = apply_rule(replace(instance, jobs=instance.jobs[:-1] or instance.jobs, links=()), "spt")
    later = replace(instance, now=instance.now + to_ticks(2))
    params = Params(objective="weighted-flow-time", iterations=4, seed=1, threads=1, freeze=hours)
    result = solve(later, params, start=plan, calm=calm)
    slid = Objective(params.objective).value_of(repair(plan, later))
    assert result.lower_bound <= result.value and (hours or calm or result.value <= slid)


def test_one_changed_order_moves_under_a_tenth_of_the_work():
    routes = random_instance(60, 10)
    jobs = tuple(replace(job, due=to_ticks(1_500 + 20 * n)) for n, job in enumerate(routes.jobs))
    params = replace(QUICK, iterations=8)
    plan = solve(replace(routes, jobs=jobs, clock=Clock("h")), params).schedule
    changed = with_job(plan, 17, replace(jobs[17], weight=10))
    assert (
        len(reordered_operations(plan, solve(changed, params, start=plan, calm=True).schedule)) < 60
    )


def test_the_papers_method_gives_way_to_one_that_can_freeze():
    plan = apply_rule(solver.read("ft06"), "lpt")
    result = solve(plan.instance, Params(method="paper", iterations=2, freeze=999), start=plan)
    assert (result.method, result.schedule) == ("grasp-pr", plan)


def test_a_calm_replan_makes_only_the_moves_that_earn_their_disturbance():
    weights = {"A": 1_000, "B": 1_001, "C": 1, "D": 1_000}
    jobs = [order(n, step(int(n > "B"), 60), due=0, weight=w) for n, w in weights.items()]
    plan = retime(shop(*jobs, clock=Clock("min")), [[0, 1], [2, 3]])
    assert names(solve(plan.instance, QUICK, start=plan).schedule) == ["BA", "DC"]
    assert names(solve(plan.instance, QUICK, start=plan, calm=True).schedule) == ["AB", "DC"]


def test_a_calm_replan_works_round_a_breakdown():
    jobs = [order(name, step(0, 60, 1, 70), due=300) for name in "ABC"]
    plan = retime(shop(*jobs, clock=Clock("min")), [[0, 1, 2], []])
    broken = Machine("M0", downtime=(Interval(0, to_ticks(5_000)),))
    instance = replace(plan.instance, machines=(broken, Machine("M1")))
    assert solve(instance, QUICK, start=plan, calm=True).value == 0


@pytest.mark.parametrize("calm", [False, True])
def test_a_very_heavy_new_order_goes_straight_through(calm):
    routes = solver.read("la21")
    jobs = tuple(replace(job, due=to_ticks(900)) for job in routes.jobs)
    params = replace(QUICK, iterations=40)
    plan = solve(replace(routes, jobs=jobs), params).schedule
    rush = replace(jobs[0], name="Rush", due=0, weight=100_000)
    after = solve(with_jobs(plan, rush), params, start=plan, calm=calm).schedule
    assert after.completion(len(jobs)) == sum(op.shortest for op in rush.operations)


def test_a_light_new_order_uses_the_slack_of_very_heavy_ones():
    heavy = [order(f"J{n}", step(0, 10), due=10 * n + 20, weight=100_000) for n in range(40)]
    plan = retime(shop(*heavy), [range(40)])
    after = solve(with_jobs(plan, order("N", step(0, 10), due=0)), QUICK, start=plan)
    assert after.value == 10
