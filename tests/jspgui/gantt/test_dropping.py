"""A bar that is dropped into free time lands there, or the reason is given why it cannot."""

from datetime import datetime, timedelta

import pytest
from PySide6.QtCore import QPoint

from jspgui.document import changes
from jspgui.document.document import State
from solver import Instance
from solver.analysis import retime
from solver.book import Book, Order, Period, Person, Resource, Settings, ShiftRow, Step
from solver.formats import Project
from solver.model import Objective

SHAFT, PLATE = 0, 1  # the first step of each
WEEKDAYS = (0, 1, 2, 3, 4)


def march(day, hour):
    """The 22nd is a Monday."""
    return datetime(2027, 3, day) + timedelta(hours=hour)


def open_lathes(planner, in_overtime, shaft=None, plate=None, plate_hours=2):
    """A shaft on Lathe 1 and a plate on Lathe 2. Tuesday has overtime from 16:00 to 20:00."""
    book = Book(
        plan=(Settings(march(22, 7), "h"),),
        orders=(Order("Shaft", release=shaft), Order("Plate", release=plate), Order("Last")),
        operations=(
            Step("Shaft", "10", "Lathes", 2, operator="turner"),
            Step("Plate", "10", "Lathes", plate_hours, operator="Cy"),
            Step("Last", "10", "Saw", 30),
        ),
        machines=(
            Resource("Lathe 1", "Lathes", "Days"),
            Resource("Lathe 2", "Lathes", "Days"),
            Resource("Saw", "", "Days"),
        ),
        operators=tuple(
            Person(name, skill, "Days")
            for name, skill in (("Ann", "turner"), ("Bob", "turner"), ("Cy", ""))
        ),
        shifts=(ShiftRow("Days", WEEKDAYS, 420, 720), ShiftRow("Days", WEEKDAYS, 750, 930)),
        overtime=tuple(Period(name, march(23, 16), march(23, 20)) for name in in_overtime),
    )
    state = State(Project(Instance("", (), ())).with_book(book))
    plan = retime(state.project.instance, [[SHAFT], [PLATE], [2]])
    planner.document.open(changes.with_schedule(state, "Plan", plan, Objective.MAKESPAN))
    planner.wait(lambda: planner.chart.board)
    return plan


def drop_on_lathe_2(planner, moment):
    board = planner.chart.board
    place = board.timeline.place_of_date(moment)
    grip = planner.point(board.start[SHAFT], board.row[SHAFT]) + QPoint(4, 0)
    planner.drag(grip, planner.point(place, board.labels.index("Lathe 2")) + QPoint(4, 0))


def shaft_of(planner):
    plan = planner.schedule
    machine = plan.instance.machines[plan.machines[SHAFT]].name
    return machine, plan.instance.clock.date(plan.starts[SHAFT]), plan.needs(SHAFT)["operator"]


@pytest.mark.parametrize("person", ["Ann", "Bob"])
def test_overtime_goes_to_whoever_works_it(planner, person):
    open_lathes(planner, ["Lathe 2", person])
    drop_on_lathe_2(planner, march(23, 17))
    assert shaft_of(planner) == ("Lathe 2", march(23, 17), person)


@pytest.mark.parametrize(
    "plate",
    [{}, {"plate": march(22, 13), "plate_hours": 24}],
    ids=["the lathe is idle", "its work rests during the overtime"],
)
def test_overtime_that_nobody_works_is_refused(planner, plate):
    plan = open_lathes(planner, ["Lathe 2"], **plate)
    drop_on_lathe_2(planner, march(23, 17))
    assert planner.schedule == plan
    assert planner.remark == (
        "Not possible: Nobody who can do Shaft step 10 works at Tue 23 Mar 17:00. "
        "Give one of them overtime, or choose another time."
    )


def test_a_bar_that_is_dragged_straight_down_keeps_its_time(planner):
    open_lathes(planner, ["Lathe 1", "Lathe 2", "Ann"])
    board = planner.chart.board
    place = board.timeline.place_of_date(march(23, 17)) + 1
    planner.drag(planner.point_of(SHAFT), planner.point(place, board.row[SHAFT]))
    drop_on_lathe_2(planner, march(23, 17))
    assert shaft_of(planner) == ("Lathe 2", march(23, 17), "Ann")


def test_free_time_just_before_other_work_is_free_time(planner):
    open_lathes(planner, ["Lathe 2", "Ann"], plate=march(24, 7))
    drop_on_lathe_2(planner, march(23, 19.75))
    assert shaft_of(planner) == ("Lathe 2", march(23, 19.75), "Ann")


def test_a_folded_night_does_not_make_the_work_of_the_day_before_near(planner):
    open_lathes(planner, [], plate=march(22, 13.4))
    drop_on_lathe_2(planner, march(23, 7.05))
    assert shaft_of(planner)[:2] == ("Lathe 2", march(23, 7))


def test_a_time_before_the_work_can_start_is_refused(planner):
    plan = open_lathes(planner, ["Lathe 2", "Ann"], shaft=march(25, 9))
    drop_on_lathe_2(planner, march(23, 17))
    assert planner.schedule == plan
    assert planner.remark.startswith("It cannot start there before Thu 25 Mar 09:00.")
    assert "release" in planner.remark
