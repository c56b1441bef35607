from dataclasses import replace

import pytest

from solver.model import (
    Job,
    Machine,
    Objective,
    Pin,
    Schedule,
    ScheduleError,
    Setup,
    sequences_from_times,
    to_ticks,
    verify,
)

from support.shops import DAYS, HOURS, shop, step, tiny


def arguments(instance, slots):
    machines, starts, ends = zip(*slots, strict=True)
    starts, ends = tuple(map(to_ticks, starts)), tuple(map(to_ticks, ends))
    return instance, sequences_from_times(instance, machines, starts, ends), starts, ends


def faults(instance, *slots):
    return [violation.message for violation in verify(*arguments(instance, slots))]


def test_a_good_schedule_has_no_violations():
    assert faults(tiny(), (0, 0, 3), (1, 4, 6), (1, 0, 4), (0, 4, 5)) == []


def test_each_violation_is_listed():
    assert faults(tiny(), (0, 0, 3), (1, 2, 4), (1, 0, 5), (None, 0, 0)) == [
        "J2 step 2 is not scheduled.",
        "J2 step 1 ends at 5, but from 0 its 4 on M1 end at 4.",
        "J1 step 2 starts at 2, before step 1 ends at 3.",
        "J1 step 2 starts on M1 at 2, while J2 step 1 runs there until 5.",
    ]


def test_an_invalid_schedule_cannot_be_made():
    with pytest.raises(ScheduleError, match="M1, which cannot do it"):
        Schedule(*arguments(shop([step(0, 1)], [step(1, 1)]), [(1, 0, 1), (1, 1, 2)]))


def test_a_long_operation_overlaps_all_that_run_inside_it():
    instance = shop([step(0, 9)], [step(0, 1)], [step(0, 1)])
    assert len(faults(instance, (0, 0, 9), (0, 1, 2), (0, 5, 6))) == 2


@pytest.mark.parametrize(("instant", "count"), [(0, 0), (2, 1), (4, 0)])
def test_a_zero_duration_needs_its_machine_free(instant, count):
    assert len(faults(shop([step(0, 4)], [step(0, 0)]), (0, 0, 4), (0, instant, instant))) == count


def test_releases_pins_and_now_are_checked():
    released = Job("A", (step(0, 1),), release=to_ticks(3))
    instance = shop(released, [step(1, 1, pin=Pin(1, 0))], now=to_ticks(2))
    assert faults(instance, (0, 1, 2), (1, 5, 6)) == [
        'A step 1 starts at 1, before "now" (2).',
        "J2 step 1 is on M1 at 5, but is pinned to M1 at 0.",
        "A step 1 starts at 1, before its release at 3.",
    ]


def two_families(**more):
    setups = (Setup(None, "A", "B", to_ticks(9)), Setup(0, "A", "B", to_ticks(2)))
    return shop([step(0, 7, family="A")], [step(0, 1, family="B")], setups=setups, **more)


def test_a_setup_takes_working_time_and_the_machines_own_entry_wins():
    instance = two_families(machines=[Machine("M", calendar=DAYS)], clock=HOURS)
    assert faults(instance, (0, 8, 15), (0, 33, 34)) == []
    assert "needs a setup of 2 h" in faults(instance, (0, 8, 15), (0, 32, 33))[0]
    assert "is not working" in faults(instance, (0, 8, 15), (0, 41, 57))[0]


def test_a_setup_cannot_lie_in_the_past():
    instance = two_families(now=to_ticks(20))
    done = Job("J1", (step(0, 7, family="A", pin=Pin(0, 0)),))
    instance = replace(instance, jobs=(done, instance.jobs[1]))
    assert "has only 0" in faults(instance, (0, 0, 7), (0, 20, 21))[0]
    assert faults(instance, (0, 0, 7), (0, 22, 23)) == []


def test_zero_durations_at_one_instant_are_ordered_so_that_their_setups_fit():
    instance = shop(
        [step(0, 0, family="A")], [step(0, 0, family="B")], setups=(Setup(None, "A", "B", 5),)
    )
    assert faults(instance, (0, 0, 0), (0, 0, 0)) == []


def test_the_five_objectives():
    jobs = (
        Job("A", (step(0, 4),), due=to_ticks(1), weight=0.5),
        Job("B", (step(0, 2),), release=to_ticks(1), due=to_ticks(5), weight=3),
        Job("C", (step(0, 1),)),
    )
    schedule = Schedule(*arguments(shop(*jobs), [(0, 0, 4), (0, 4, 6), (0, 6, 7)]))
    assert [objective.value_of(schedule) for objective in Objective] == [7, 4.5, 3, 2, 24]
