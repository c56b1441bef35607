"""Loads: a furnace takes several steps at once."""

from dataclasses import replace

import pytest

from solver.analysis import Explanation, move
from solver.book import (
    Changeover,
    Order,
    Report,
    Resource,
    Status,
    Step,
    ToolRow,
    book_of,
    compile_book,
    with_now,
    with_reports,
)
from solver.formats import load, load_schedule, write
from solver.model import InputError, ScheduleError, to_ticks
from solver.search import outlook

from support.books import instance_of
from support.routings import book, fault_in, solved, spans


def oven(*hours, capacity=3, sheets=None, **columns):
    """Each of the columns has a value for each job."""
    steps = [Step(f"J{n}", "1", "Oven", time) for n, time in enumerate(hours)]
    for field, values in columns.items():
        steps = [step._replace(**{field: v}) for step, v in zip(steps, values, strict=True)]
    return book(
        *steps, **{"machines": (Resource("Oven", load_capacity=capacity),)} | (sheets or {})
    )


CHANGEOVERS = {"setups": tuple(Changeover("", a, b, 1) for a in "AB" for b in "AB")}


@pytest.mark.parametrize(
    ("shop", "makespan"),
    [
        (oven(4, 3, 2), 4),
        (oven(4, 4, 1, 1, capacity=2), 5),
        (oven(4, 4, 4, load_size=(2, 2, 1)), 8),
        (oven(4, 4, 4, load_size=(0.1, 0.1, 0.1), capacity=0.3), 4),
        (oven(4, 4, family="AB"), 8),
        (oven(4, 4, 4, family="AAB", sheets=CHANGEOVERS), 9),  # and none within a load
        (oven(4, 1, load_size=(7, 1)), 13),  # three loads, which nothing else joins
        (oven(4, 4, operator=("Hardener", "Hardener")), 4),
        (oven(4, 4, tool=("Rack", "Rack")), 8),
        (oven(4, 4, 4, 4, tool=("Rack",) * 4, sheets={"tools": (ToolRow("Rack", 2),)}), 8),
    ],
)
def test_steps_of_one_family_share_a_load_while_they_fit(shop, makespan):
    result = solved(shop)
    assert result.lower_bound <= result.value == makespan
    assert solved(book_of(result.schedule.instance)).value == makespan


def test_a_load_waits_for_a_short_step_only_where_that_pays():
    orders = (Order("J0", due=99), Order("J1", release=1, due=3))
    shop = oven(10, 2, sheets={"orders": orders})
    together = solved(shop).schedule
    assert spans(together) == [(1, 11), (1, 11)] and "same load" in Explanation(together).reason(0)
    assert spans(solved(shop, "weighted-tardiness").schedule) == [(3, 13), (1, 3)]


@pytest.mark.parametrize(
    ("other", "words"),
    [(oven(4, 3, family="AB"), "not of one family"), (oven(4, 3, load_size=(2, 2)), "add up to 4")],
)
def test_the_verifier_refuses_a_load_that_cannot_be(other, words):
    with pytest.raises(ScheduleError, match=words):
        replace(solved(oven(4, 3)).schedule, instance=instance_of(other))


def test_a_step_may_not_come_out_before_its_load():
    with pytest.raises(ScheduleError, match="its load's"):
        replace(solved(oven(4, 3)).schedule, ends=(to_ticks(4), to_ticks(3)))


def test_a_step_can_be_moved_out_of_a_load_and_into_it():
    apart = move(solved(oven(4, 3, 2)).schedule, 0, 0, 2)
    assert spans(apart) == [(3, 7), (0, 3), (0, 3)]
    assert spans(move(apart, 0, 0, 2, joins=True)) == [(0, 4)] * 3
    with pytest.raises(ScheduleError, match="not of one family"):
        move(solved(oven(4, 3, family="AB")).schedule, 0, 0, 1, joins=True)


@pytest.mark.parametrize("ending", ["json", "csv", "jsp"])
def test_a_plan_with_loads_reads_back(tmp_path, ending):
    plan = solved(oven(4, 3, 2, 1, capacity=2)).schedule
    write(plan, path := tmp_path / f"plan.{ending}")
    back = load(path).project.plan if ending == "jsp" else load_schedule(path, plan.instance)
    assert spans(back) == spans(plan) and len(back.loads) == 2


def test_a_running_load_ends_together_and_takes_nothing_more():
    reports = {(job, "1"): Report(Status.RUNNING, actual_start=0) for job in ("J0", "J1")}
    shop = with_reports(with_now(oven(4, 1, 1), 2), reports)
    assert spans(solved(shop).schedule) == [(2, 4), (2, 4), (4, 5)]
    assert not compile_book(shop).overrunning


def test_pins_at_one_time_are_a_load():
    assert spans(solved(oven(4, 3, pinned_start=(2, 2))).schedule) == [(2, 6), (2, 6)]
    with pytest.raises(InputError, match="not of one family"):
        solved(oven(4, 3, pinned_start=(2, 2), family="AB"))


def test_all_of_a_load_have_the_same_chance():
    orders = tuple(Order(f"J{n}", due=4.2) for n in range(2))
    plan = solved(oven(4, 1, sheets={"orders": orders}).with_settings(variation=0.2)).schedule
    one, other = outlook(plan)
    assert 0.4 < one.chance < 0.8 and one.chance == other.chance


def test_outside_work_has_no_capacity():
    shop = replace(oven(4), machines=(Resource("Oven", count="unlimited", load_capacity=2),))
    assert fault_in(shop)[0] == ("Machines", 0, "load_capacity")
