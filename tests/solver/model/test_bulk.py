from dataclasses import replace

import pytest
from hypothesis import assume, given, settings

from solver import Params, solve
from solver.model import Schedule, ScheduleError, to_ticks, verify
from solver.model.bulk.plan import PlanArrays
from solver.model.schedule import BULK_OPERATIONS

from support.counting import calls
from support.shops import long_plan, real_shops


def near_misses(schedule):
    """Yield the schedule, and every mode to get one thing in it wrong. Some modes stay valid."""
    instance, starts, ends = schedule.instance, schedule.starts, schedule.ends
    sequences = schedule.sequences
    yield instance, sequences, starts, ends
    for now in (instance.now + 1, *starts):
        yield replace(instance, now=now), sequences, starts, ends
    for op, machine in enumerate(schedule.machines):

        def timed(start, end, op=op):
            return (*starts[:op], start, *starts[op + 1 :]), (*ends[:op], end, *ends[op + 1 :])

        hours, duration = instance.working_times[machine], schedule.arrays.duration.item(op)
        for shift in (-1, 1, *map(to_ticks, (-9, -1, -0.5, 1, 9))):
            start = starts[op] + shift
            yield instance, sequences, *timed(start, hours.end(start, duration))
            yield instance, sequences, *timed(starts[op], ends[op] + shift)
        without = [[other for other in sequence if other != op] for sequence in sequences]
        yield instance, without, starts, ends
        for base in (without, sequences):
            for target, sequence in enumerate(base):
                for place in range(len(sequence) + 1):
                    longer = [*sequence[:place], op, *sequence[place:]]
                    yield instance, [*base[:target], longer, *base[target + 1 :]], starts, ends


@settings(max_examples=settings().max_examples * 2)
@given(real_shops(jobs=3, steps=3))
def test_the_check_in_bulk_passes_exactly_what_the_plain_one_does(instance):
    assume(len(instance.operations) > 1)
    schedule = solve(instance, Params(iterations=5, seed=1, threads=1)).schedule
    for shop, *plan in near_misses(schedule):
        assert PlanArrays(shop.arrays, *plan).keeps_the_rules() == (not verify(shop, *plan))


@pytest.mark.parametrize("error", [1, 0.5, 2**63, -(2**62)])
def test_a_large_schedule_with_one_wrong_time_is_refused_in_words(error):
    plan = long_plan(BULK_OPERATIONS)
    with pytest.raises(ScheduleError) as raised:
        Schedule(
            plan.instance, plan.sequences, plan.starts, (*plan.ends[:-1], plan.ends[-1] + error)
        )
    assert f"J{BULK_OPERATIONS} step 1 ends at" in str(raised.value)


def test_a_large_schedule_is_verified_without_a_call_for_each_operation():
    plan = long_plan(BULK_OPERATIONS)
    assert calls(lambda: replace(plan)) < BULK_OPERATIONS / 2
