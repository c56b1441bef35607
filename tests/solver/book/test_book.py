from dataclasses import replace
from datetime import date, datetime

import pytest
from hypothesis import given

from solver.book import (
    Book,
    Order,
    Period,
    Resource,
    Settings,
    ShiftRow,
    Status,
    Step,
    Unread,
    advice_on,
    book_of,
    compile_book,
    in_route_order,
    in_unit,
    merged,
    with_like_order,
    with_pinned,
)
from solver.model import Pin, to_ticks

from support.books import START, dues, instance_of, times, workshop
from support.names import named_shops
from support.shops import routes


def edited(book, sheet, row, **fields):
    rows = list(book.rows(sheet))
    rows[row] = rows[row]._replace(**fields)
    return book.with_rows(sheet, rows)


def route_of(*steps, quantity=10):
    rows = (Step("A", str(10 * n), "Saw", **step) for n, step in enumerate(steps, 1))
    return Book(orders=(Order("A", quantity=quantity),), operations=tuple(rows))


def test_orders_take_their_products_routing_and_their_quantity_sets_the_times():
    assert times(instance_of(workshop())) == {"WO-1": [20, 90], "WO-2": [11, 54], "WO-3": [24]}
    larger = edited(edited(workshop(), "Jobs", 0, quantity=20), "Jobs", 2, quantity=12)
    assert times(instance_of(larger)) == {"WO-1": [35, 150], "WO-2": [11, 54], "WO-3": [48]}


def test_an_operation_remembers_its_label_position_and_details():
    instance = instance_of(workshop())
    assert (instance.label(4), instance.origin(4).position) == ("WO-3 step 20", 2)
    assert instance.details(0) == {
        "Product": "Shaft",
        "Quantity": "10",
        "Customer": "Harbour",
        "Operation": "Cut",
    }


def test_a_date_alone_closes_a_due_date_and_is_a_whole_day_of_downtime():
    instance = instance_of(workshop())
    assert dues(instance) == {"WO-1": "2027-03-24 00:00", "WO-2": "2027-03-24 00:00", "WO-3": None}
    for machine in instance.machines:
        assert [instance.clock.date(t).day for t in machine.downtime[0]] == [26, 27]


def test_dates_stay_dates_when_the_plan_starts_later():
    later = workshop().with_settings(start=datetime(2027, 3, 23, 6))
    assert dues(instance_of(later)) == dues(instance_of(workshop()))


def test_a_count_is_like_machines_that_share_the_work_and_the_setups():
    instance = instance_of(workshop())
    assert routes(instance)["WO-2"][1] == [("Lathe 1", 54), ("Lathe 2", 54)]
    assert [setup.machine for setup in instance.setups] == [1, 2]


@pytest.mark.parametrize("centre", ["", "Mill"])
def test_a_machine_that_joins_a_work_centre_gets_its_work(centre):
    machines = (Resource("Mill", centre), Resource("Mill 2", "Mill"))
    book = Book(operations=(Step("A", "1", "Mill", 3),), machines=machines)
    assert routes(instance_of(book)) == {"A": [[("Mill", 3), ("Mill 2", 3)]]}
    assert not advice_on(book)


def test_a_machine_that_would_stay_idle_is_pointed_out_with_a_cure():
    machines = (Resource("Mill", "Milling"), Resource("Mill 2", "Milling"))
    (advice,) = advice_on(book := Book(operations=(Step("A", "1", "Mill", 3),), machines=machines))
    assert "'Mill 2' will get no work" in advice.text
    assert routes(instance_of(advice.apply(book))) == {"A": [[("Mill", 3), ("Mill 2", 3)]]}


def test_shifts_that_nobody_works_are_pointed_out_with_a_cure():
    book = replace(workshop(), machines=(Resource("Saw"), Resource("Lathe")))
    (advice,) = advice_on(book)
    assert "round the clock" in advice.text
    assert all(machine.calendar for machine in instance_of(advice.apply(book)).machines)


@pytest.mark.parametrize(
    ("steps", "left"),
    [
        ([{}, {"status": Status.DONE}, {}], [25]),
        ([{}, {"status": Status.CANCELLED}, {}], [25, 25]),
        ([{}, {"status": Status.HELD}, {}], [25]),
        ([{"status": Status.RUNNING}], [25]),
        ([{"status": Status.RUNNING, "quantity_done": 4}], [12]),
        ([{"status": Status.RUNNING, "quantity_done": 4, "remaining": 7}], [7]),
        ([{"status": Status.OPEN, "quantity_done": 4}], [17]),
        ([{"quantity_done": 10}, {}], [25]),
        ([{"actual_end": 3}, {"actual_start": 3, "quantity_done": 5}], [10]),
    ],
)
def test_only_what_remains_is_planned(steps, left):
    book = route_of(*({"setup_time": 5, "unit_time": 2} | step for step in steps))
    assert times(instance_of(book)) == {"A": left}


def test_what_is_not_planned_needs_no_sound_data():
    book = route_of({"duration": Unread("?", "no"), "status": Status.DONE}, {"duration": 1})
    assert times(instance_of(book)) == {"A": [1]}


@pytest.mark.parametrize(
    ("sheet", "row", "fields", "column", "words"),
    [
        ("Jobs", 0, {"quantity": None}, 2, "quantity is missing"),
        ("Jobs", 1, {"job": "WO-1"}, 0, "listed twice"),
        ("Routings", 0, {"duration": 3}, 3, "given twice"),
        ("Routings", 0, {"unit_time": Unread("x", "Not a number.")}, 6, "Not a number"),
        ("Operations", 1, {"rate": 0}, 7, "never ends"),
        ("Operations", 1, {"pinned_start": 5, "pinned_machine": "Saw"}, 21, "cannot do"),
        ("Machines", 1, {"count": 1.5}, 3, "whole number"),
        ("Machines", 0, {"calendar": "Nights"}, 2, "has no shifts"),
        ("Overtime", 0, {"machine": "Laser"}, 0, "or tool 'Laser'"),
        ("Overtime", 0, {"end": date(2027, 3, 1)}, 2, "end after it starts"),
        ("Plan", 0, {"unit": ""}, 1, "needs a unit"),
    ],
)
def test_a_fault_is_reported_at_its_cell(sheet, row, fields, column, words):
    fault = compile_book(edited(workshop(), sheet, row, **fields)).faults[0]
    assert fault[:3] == (sheet, row, column) and words in fault.message


@pytest.mark.parametrize(
    "labels",
    [
        ("10", "10A", "20", "100"),
        ("1", "1.25", "1.5", "2"),
        ("1.1", "1.2", "1.9", "1.10", "1.11"),
        ("op9", "op10", "op10a"),
        ("1.2.1", "1.10.1"),
    ],
)
def test_step_labels_sort_as_people_mean_them(labels):
    assert in_route_order(labels[::-1]) == labels


def test_steps_that_are_words_keep_their_order():
    assert in_route_order(("turn", "cut")) == ("turn", "cut")


def test_converting_the_unit_keeps_what_the_times_mean():
    before, after = instance_of(workshop()), instance_of(in_unit(workshop(), "h"))
    assert (after.total_time * 60, dues(after)) == (before.total_time, dues(before))
    assert in_unit(in_unit(workshop(), "h"), "min") == workshop()


def test_a_pin_on_a_step_of_a_routing_leaves_the_order_on_that_routing():
    book, pin = workshop(), Pin(2, to_ticks(60))
    pinned = with_pinned(book, instance_of(book), {1: pin})
    larger = instance_of(edited(pinned, "Routings", 1, unit_time=7))
    assert (larger.operations[1].pin, times(larger)["WO-1"]) == (pin, [20, 100])
    assert with_pinned(pinned, instance_of(pinned), {1: None}) == book


@pytest.mark.parametrize(("like", "expected"), [("WO-1", [9.5, 48]), ("WO-3", [10, 12])])
def test_a_like_order_starts_afresh(like, expected):
    book = with_like_order(workshop(), like, Order("New", quantity=3))
    assert times(instance_of(book))["New"] == expected


def test_merging_goes_by_name_and_keeps_a_pin_only_with_its_own_step():
    pinned = Step("A", "20", "Mill", 2, pinned_start=9)
    book = Book(
        orders=(Order("A", due=5, weight=2),),
        operations=(Step("A", "10", "Saw", 1), pinned, Step("B", "10", "Saw", 4)),
    )
    new = Book(
        orders=(Order("A", due=7),),
        operations=(Step("A", "20", "Mill", 3), Step("A", "30", "Saw", 6)),
    )
    instance = instance_of(merged(book, new))
    assert routes(instance) == {"A": [("Mill", 3), ("Saw", 6)], "B": [("Saw", 4)]}
    assert [bool(op.pin) for op in instance.operations] == [True, False, False]
    assert (instance.jobs[0].due, instance.jobs[0].weight) == (to_ticks(7), 2)


@given(named_shops())
def test_any_instance_has_a_book_that_compiles_to_it(instance):
    assert instance_of(book_of(instance)) == instance


def test_overtime_adds_hours_and_downtime_wins():
    saturday = date(2027, 3, 27)
    book = Book(
        plan=(Settings(START, "h"),),
        operations=(Step("A", "1", "Saw", 1),),
        machines=(Resource("Saw", calendar="Days"),),
        shifts=(ShiftRow("Days", (0, 1, 2, 3, 4), 360, 840),),
        overtime=(Period("", saturday),),
        downtime=(Period("Saw", datetime(2027, 3, 27, 4), saturday),),
    )
    hours, week = instance_of(book).working_times[0], to_ticks(7 * 24)
    assert [hours.worked(weeks * week) for weeks in (1, 2, 9)] == list(map(to_ticks, (44, 84, 364)))
