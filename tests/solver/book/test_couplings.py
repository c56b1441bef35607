from dataclasses import replace
from datetime import datetime

import pytest
from hypothesis import assume, given

from solver import Params, solve
from solver.book import (
    Book,
    LinkRow,
    Order,
    Period,
    Person,
    Report,
    Resource,
    Settings,
    ShiftRow,
    Status,
    Step,
    ToolRow,
    as_planned,
    book_of,
    compile_book,
    step_name,
    with_like_order,
    with_now,
    with_order_status,
    with_pinned,
    with_reports,
    without_jobs,
)
from solver.model import Pin, to_ticks, to_units

from support.books import instance_of, times
from support.coupled import coupled_shops, frames
from support.week import statuses

MONDAY = datetime(2027, 3, 22)
EVERY_DAY = tuple(range(7))


def planned(book):
    """Return each step's start, end and person."""
    plan = solve(instance_of(book), Params(iterations=10, seed=1, threads=1)).schedule
    return {
        step_name(plan.instance, op): (
            to_units(start),
            to_units(end),
            plan.needs(op).get("operator"),
        )
        for op, (start, end) in enumerate(zip(plan.starts, plan.ends, strict=True))
    }


def one_step(**fields):
    """A step of 12 hours, on a machine that never stops, for a setter who works from 8 to 16."""
    return Book(
        plan=(Settings(MONDAY, "h"),),
        operations=(
            Step("A", "1", "Mill", setup_time=2, run_time=10, operator="Setting", **fields),
        ),
        shifts=(ShiftRow("Days", EVERY_DAY, 480, 960),),
        operators=(Person("Setter", "Setting", "Days"),),
    )


@pytest.mark.parametrize(("attended", "end"), [(None, 36), ("setup", 20), (9, 36), (8, 20)])
def test_work_advances_with_its_person_and_then_by_itself(attended, end):
    assert planned(one_step(attended=attended))["A", "1"] == (8, end, "Setter")


@pytest.mark.parametrize(("name", "end"), [("Setter", 21), ("Jig", 21), ("", 21), ("Mill", 21)])
def test_downtime_may_name_a_person_or_a_tool(name, end):
    book = replace(one_step(attended="setup", tool="Jig"), downtime=(Period(name, 9, 10),))
    assert planned(book)["A", "1"][1] == end


def test_overtime_of_the_whole_shop_holds_for_its_people():
    assert planned(replace(one_step(), overtime=(Period("", 16, 20),)))["A", "1"][1] == 20


def test_outside_work_takes_any_number_at_once_and_keeps_no_holiday():
    steps = tuple(Step(job, "1", "", 48) for job in "ABC")
    assert set(planned(Book(operations=steps, downtime=(Period("", 0, 9),))).values()) == {
        (0, 48, None)
    }
    firm = Book(
        operations=tuple(s._replace(machine="Plater") for s in steps),
        machines=(Resource("Plater", count="unlimited"),),
    )
    assert set(planned(firm).values()) == {(0, 48, None)}


@pytest.mark.parametrize(("copies", "makespan"), [(1, 9), (2, 6), (3, 3)])
def test_a_tool_has_so_many_copies(copies, makespan):
    steps = tuple(Step(job, "1", f"M{job}", 3, tool="Jig") for job in "ABC")
    book = Book(operations=steps, tools=(ToolRow("Jig", copies),))
    assert max(end for _, end, _ in planned(book).values()) == makespan


def test_a_row_for_one_person_overrules_that_for_their_skill():
    rows = (
        Step("A", "1", "Mill", 5, operator="Milling"),
        Step("A", "1", "Mill", 3, operator="Expert"),
    )
    people = Person("Learner", "Milling"), Person("Expert", "Milling")
    (operation,) = instance_of(Book(operations=rows, operators=people)).operations
    assert [(way.operator, to_units(way.duration)) for way in operation.modes] == [(0, 5), (1, 3)]


def edited(book, sheet, row, **fields):
    rows = list(book.rows(sheet))
    rows[row] = rows[row]._replace(**fields)
    return book.with_rows(sheet, rows)


@pytest.mark.parametrize(
    ("sheet", "row", "fields", "words"),
    [
        ("Routings", 1, {"operator": "Brazing"}, "Nobody can do this step"),
        ("Routings", 1, {"attended": "setup"}, "no Setup time"),
        ("Routings", 2, {"follows": "15"}, "no list of this route's steps"),
        ("Links", 0, {"before": "Feet"}, "no job 'Feet'"),
        ("Links", 0, {"after_step": "30"}, "has no step '30'"),
        ("Tools", 0, {"count": 0}, "whole number"),
        ("Operators", 1, {"operator": "welder"}, "listed twice"),
    ],
)
def test_a_fault_is_reported_at_its_row(sheet, row, fields, words):
    fault = compile_book(edited(frames(), sheet, row, **fields)).faults[0]
    assert fault[:2] == (sheet, row) and words in fault.message


def test_a_cycle_and_people_who_never_meet_their_machine_are_named():
    circular = replace(frames(), links=(*frames().links, LinkRow("Frame 1", "Legs 1")))
    message = compile_book(circular).faults[0].message
    assert "would wait for itself" in message and "Legs 1 step 10" in message
    shifts = (*one_step().shifts, ShiftRow("Nights", EVERY_DAY, 1320, 360))
    book = replace(one_step(), shifts=shifts, machines=(Resource("Mill", calendar="Nights"),))
    assert "Setter and Mill never work at the same time" in compile_book(book).faults[0].message


def test_a_wait_runs_on_after_its_step_or_its_part_is_done():
    done = {
        ("Frame 1", "10"): Report(Status.DONE, actual_end=19),
        ("Legs 2", "10"): Report(Status.DONE, actual_end=20),
    }
    plan = planned(with_reports(with_now(frames(), 20), done))
    assert (plan["Frame 1", "20"][0], plan["Frame 2", "10"][0]) == (21, 21)


def test_an_assembly_waits_with_a_part_on_hold_but_not_for_one_that_is_gone():
    assert list(times(instance_of(with_order_status(frames(), ["Legs 1"], Status.HELD)))) == [
        "Legs 2",
        "Frame 2",
    ]
    for book in (
        with_order_status(frames(), ["Legs 1"], Status.CANCELLED),
        without_jobs(frames(), ["Legs 1"]),
    ):
        assert len(instance_of(book).links) == 1 and "Frame 1" in times(instance_of(book))


def test_running_work_shares_its_one_person_in_turn_and_ignores_its_parts():
    running = dict.fromkeys(
        [("Frame 1", "10"), ("Frame 2", "10")], Report(Status.RUNNING, remaining=3)
    )
    plan = planned(with_reports(with_now(frames(), 5), running))
    assert sorted(plan[step] for step in running) == [(5, 8, "Welder"), (8, 11, "Welder")]


def test_a_setter_is_not_needed_again_for_work_that_has_run_on():
    book = one_step(attended="setup")
    plan = solve(instance_of(book), Params(iterations=1)).schedule
    book = with_reports(with_now(book, 17), as_planned(plan, to_ticks(17)))
    assert planned(book)["A", "1"] == (17, 20, None)


def test_a_done_branch_leaves_the_other_to_do():
    steps = (
        Step("A", "1", "L", 7),
        Step("A", "2", "R", 8, follows="none"),
        Step("A", "3", "J", 1, follows="1, 2"),
    )
    assert planned(Book(operations=steps))["A", "3"][:2] == (8, 9)
    book = with_reports(Book(operations=steps), {("A", "2"): Report(Status.DONE)})
    assert statuses(book)["A"] == ["open", "done", "open"] and planned(book)["A", "3"][0] == 7


@pytest.mark.parametrize("needs", [{"operator": "Fitter"}, {"tool": "Jig"}, {"wait": 3}])
def test_a_step_keeps_its_needs_after_a_like_one_that_has_none(needs):
    plain, needy = Step("A", "1", "Saw", 2), Step("B", "1", "Saw", 2, **needs)
    alone, both = (instance_of(Book(operations=rows)) for rows in ((needy,), (plain, needy)))
    assert both.operations[1] == alone.operations[0] != both.operations[0]


def test_a_step_with_no_machine_can_be_pinned():
    book = Book(operations=(Step("A", "1", "Saw", 2), Step("A", "2", "", 5)))
    pins = {1: Pin(1, to_ticks(3))}
    pinned = instance_of(with_pinned(book, instance_of(book), pins))
    assert pinned.operations[1].pin == pins[1] and pinned.machines[1].is_unlimited


def test_a_like_order_gets_parts_of_its_own():
    book = with_like_order(frames(), "Frame 2", Order("New", quantity=3))
    assert book.orders[-2] == Order("New / Legs 2", "Legs", 3)
    assert book.links[-1] == LinkRow("New / Legs 2", "New", wait=1)


@given(coupled_shops(jobs=4, steps=3))
def test_a_book_made_from_an_instance_asks_for_the_same(instance):
    def needs(shop):
        return [
            (
                set(each.modes),
                each.tool,
                each.earliest_start,
                each.can_pause,
                set(shop.links_into(op)),
            )
            for op, each in enumerate(shop.operations)
        ]

    again = instance_of(book := book_of(instance))
    assume(not compile_book(book).lapsed)  # a pin that "now" has overtaken keeps only its machine
    assert needs(again) == needs(instance)
    assert (again.machines, again.operators, again.tools) == (
        instance.machines,
        instance.operators,
        instance.tools,
    )
