from dataclasses import replace

import pytest
from hypothesis import given

from solver.analysis import retime, rough_schedule
from solver.model import (
    Instance,
    Link,
    Mode,
    Operation,
    Operator,
    Schedule,
    ScheduleError,
    Tool,
)
from solver.model.bulk.verifier import keeps_the_rules
from solver.model.schedule import BULK_OPERATIONS

from support.counting import calls
from support.coupled import any_shops
from support.shops import long_plan, shop


@given(any_shops(jobs=4, steps=3).map(rough_schedule).filter(bool))
def test_the_arrays_say_what_the_schedule_does(plan):
    arrays, ops = plan.arrays, range(len(plan.starts))
    assert arrays.duration.tolist() == [plan.work(op).duration for op in ops]
    assert arrays.attended.tolist() == [plan.work(op).attended for op in ops]
    assert arrays.freed.tolist() == [plan.freed(op) for op in ops]
    assert arrays.before.tolist() == [plan.previous.get(op, -1) for op in ops]
    assert arrays.setup.tolist() == [plan.setups.get(op, 0) for op in ops]
    assert plan.completions() == [plan.completion(job) for job in range(len(plan.instance.jobs))]


def test_a_shop_with_no_work_has_arrays_too():
    assert keeps_the_rules(Schedule(Instance("empty", (), ()), (), (), ()).arrays)


def staffed_plan(count):
    operation = Operation.staffed([Mode(0, 0, 5, 2)], tool=0, wait=1)
    more = {"operators": (Operator("Fitter"),), "tools": (Tool("Jig"),), "links": (Link(0, 1),)}
    return retime(shop(*[[operation]] * count, **more), [range(count)])


@pytest.mark.parametrize("error", [1, 0.5, 2**63, -(2**62)])
def test_a_large_schedule_with_one_wrong_time_is_refused_in_words(error):
    plan = long_plan(BULK_OPERATIONS)
    with pytest.raises(ScheduleError) as raised:
        Schedule(
            plan.instance, plan.sequences, plan.starts, (*plan.ends[:-1], plan.ends[-1] + error)
        )
    assert f"J{BULK_OPERATIONS} step 1 ends at" in str(raised.value)


@pytest.mark.parametrize("build", [long_plan, staffed_plan])
def test_a_large_schedule_is_verified_without_a_call_for_each_operation(build):
    plan = build(BULK_OPERATIONS)
    assert calls(lambda: replace(plan)) < BULK_OPERATIONS / 2
