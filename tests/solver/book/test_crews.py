"""Crews, several tools, and handing work over to the next shift."""

import json
from dataclasses import replace

import pytest

from solver.analysis import needs_text, repair
from solver.book import (
    Person,
    Settings,
    Step,
    as_planned,
    book_of,
    with_now,
    with_reports,
)
from solver.formats import load, load_schedule, write
from solver.model import ScheduleError, to_ticks

from support.books import instance_of
from support.routings import MONDAY, book, fault_in, solved, spans

HANDING_OVER = (Settings(MONDAY, "h", hand_over=True),)


def jobs(*crews, people=2, hours=4, **sheets):
    """A job for each crew, each on a machine of its own."""
    steps = (
        Step(f"J{n}", "1", f"M{n}", hours, operator="Fitting", crew=c) for n, c in enumerate(crews)
    )
    fitters = tuple(Person(f"Fitter {n}", "Fitting") for n in range(people))
    return book(*steps, **{"operators": fitters} | sheets)


def shifts(*calendars):
    return tuple(Person(f"{each} {n}", "Fitting", each) for n, each in enumerate(calendars))


@pytest.mark.parametrize(
    ("shop", "makespan"),
    [
        (jobs(2, 2), 8),
        (jobs(2, 1, people=3), 4),
        (jobs(2, 2, people=3), 8),
        (jobs(0.5, 0.5, people=1), 4),
        (jobs(0.5, 0.5, 0.5, people=1), 8),
        (jobs(0.33, 0.33, 0.33, people=1), 4),
        (jobs(0.75, 0.25, people=1), 4),
        (jobs(0.5, 1, people=1), 8),
        (jobs(0.6, 0.6, 0.6), 8),  # a share is of one person, and cannot be made up of two
        (jobs(0, 1, people=1), 4),
    ],
)
def test_a_crew_takes_so_many_people_or_such_a_share_of_one(shop, makespan):
    result = solved(shop)
    assert (result.value, result.status) == (makespan, "optimal")
    assert instance_of(book_of(result.schedule.instance)) == result.schedule.instance


def test_a_plus_b_needs_both_people_and_both_tools(tmp_path):
    lift = Step("A", "1", "M1", 4, operator="Fitter + Rigger", tool="Jig + Crane")
    others = Step("B", "1", "M2", 2, operator="Rigger"), Step("C", "1", "M3", 1, tool="Crane")
    plan = solved(book(lift, *others)).schedule
    write(plan, path := tmp_path / "plan.json")
    entry = json.loads(path.read_text())["operations"][0]
    assert plan.makespan == 6 and (entry["operator"], entry["tool"]) == ("Fitter", "Jig")
    assert (entry["operators"], entry["tools"]) == (["Fitter", "Rigger"], ["Jig", "Crane"])


def test_a_crew_works_only_while_all_of_it_does():
    steps = Step("A", "1", "M1", 10, operator="Early 0 + Temp")
    assert spans(solved(book(steps, operators=(*shifts("Early"), Person("Temp")))).schedule) == [
        (6, 32)
    ]


@pytest.mark.parametrize(
    ("shop", "words"),
    [
        (jobs(3), "only 2"),
        (jobs(1.5), "whole number"),
        (jobs(2, operators=shifts("Early", "Late")), "never 2 people"),
        (book(Step("A", "1", "M1", 4, crew=2)), "names no Operator"),
    ],
)
def test_a_crew_that_cannot_be_had_is_a_fault_at_its_cell(shop, words):
    place, message = fault_in(shop)
    assert place == ("Operations", 0, "crew") and words in message


def test_the_verifier_counts_heads_and_shares():
    plan = solved(jobs(2)).schedule
    with pytest.raises(ScheduleError, match="needs a crew of 2, and has 1"):
        replace(plan, teams=())
    plan = solved(jobs(0.5, 0.5, 0.5, people=1)).schedule
    with pytest.raises(ScheduleError, match="while Fitter 0 is with"):
        replace(plan, starts=(0,) * 3, ends=(to_ticks(4),) * 3)


@pytest.mark.parametrize(("plan", "end"), [(HANDING_OVER, 18), (jobs(1).plan, 34)])
def test_the_late_shift_goes_on_only_where_the_plan_allows_it(plan, end):
    shop = jobs(1, hours=12, operators=shifts("Early", "Late"), plan=plan)
    assert spans(solved(shop).schedule) == [(6, end)]


def test_only_somebody_who_is_free_takes_over():
    shop = jobs(1, 1, hours=12, operators=shifts("Early", "Early", "Late"), plan=HANDING_OVER)
    result = solved(shop, "weighted-flow-time")
    assert sorted(spans(result.schedule)) == [(6, 18), (6, 34)] and result.lower_bound <= 52


@pytest.mark.parametrize("ending", ["json", "csv", "jsp"])
def test_the_result_says_who_does_which_stretch_of_a_crews_work(tmp_path, ending):
    people = shifts("Early", "Early", "Late", "Late")
    plan = solved(jobs(2, hours=12, operators=people, plan=HANDING_OVER)).schedule
    write(plan, path := tmp_path / f"plan.{ending}")
    assert (
        load(path).project.plan if ending == "jsp" else load_schedule(path, plan.instance)
    ) == plan
    if ending == "json":
        stretches = json.loads(path.read_text())["operations"][0]["stretches"]
        seen = sorted((each["start"], each["end"], each["operator"]) for each in stretches)
        assert seen == [
            (6, 14, "Early 0"),
            (6, 14, "Early 1"),
            (14, 18, "Late 2"),
            (14, 18, "Late 3"),
        ]


def test_a_hand_over_is_no_pause():
    step = Step("A", "1", "M1", 12, operator="Fitting", can_pause=False)
    shop = book(step, operators=shifts("Early", "Late"))
    assert fault_in(shop)[0] == ("Operations", 0, "can_pause")
    assert spans(solved(replace(shop, plan=HANDING_OVER)).schedule) == [(6, 18)]


@pytest.mark.parametrize("hour", [7, 14, 15])
@pytest.mark.parametrize("crew", [1, 2, 0.5])
def test_running_work_is_still_handed_over(hour, crew):
    people = shifts("Early", "Early", "Late", "Late")
    plan = solved(shop := jobs(crew, hours=12, operators=people, plan=HANDING_OVER)).schedule
    shop = with_reports(with_now(shop, hour), as_planned(plan, to_ticks(hour)))
    assert (
        solved(shop, start=plan, calm=True).value == repair(plan, instance_of(shop)).makespan == 18
    )


def test_work_that_is_pushed_past_its_shift_is_handed_over():
    plan = solved(
        shop := jobs(1, hours=6, operators=shifts("Early", "Late"), plan=HANDING_OVER)
    ).schedule
    later = repair(plan, instance_of(with_now(shop, 10)))
    assert spans(later) == [(10, 16)] and needs_text(later, 0)["operator"] == "Early 0 then Late 1"


@pytest.mark.parametrize("needs", ["Boss + Fitting", "Fitting + Boss"])
def test_one_of_a_crew_is_relieved_while_another_stays(needs):
    people = (Person("Boss"), *shifts("Early", "Late"))
    shop = book(Step("A", "1", "M", 12, operator=needs), operators=people, plan=HANDING_OVER)
    assert spans(solved(shop).schedule) == [(6, 18)]
