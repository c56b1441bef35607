from dataclasses import replace

import pytest

from solver import InputError
from solver.book import Book, Changeover, Resource, Settings, Status, Step, compile_book
from solver.model import to_units

from support.books import instance_of

MILLS = Resource("Mill 1", "Mills", efficiency=0.8), Resource("Mill 2", "Mills")
HEADER = ["Job", "Step", "Machine", "Duration"]


def times_of(*steps, **more):
    book = Book((Settings(unit="min"),), operations=steps, machines=MILLS, **more)
    return [[to_units(t) for t in mode[2:]] for mode in instance_of(book).operations[0].modes]


def test_a_step_takes_its_whole_time_divided_by_its_machines_efficiency():
    assert times_of(Step("A", "10", "Mills", setup_time=20, run_time=60)) == [[100, 0], [80, 0]]
    staffed = Step("A", "10", "Mill 1", 80, operator="Ann", attended=20)
    assert times_of(staffed) == [[100, 25]]


def test_changeovers_and_the_time_that_the_floor_says_is_left_stay_as_they_are():
    running = Step("A", "10", "Mill 1", 80, status=Status.RUNNING, remaining=40)
    assert times_of(running) == [[40, 0]]
    book = Book(operations=(running,), machines=MILLS, setups=(Changeover("", "X", "Y", 8),))
    assert to_units(instance_of(book).setups[0].duration) == 8


@pytest.mark.parametrize(
    ("cell", "share"),
    [
        ("80%", 0.8),
        ("80 %", 0.8),
        ("%80", 0.8),
        (80, 0.8),
        (0.8, 0.8),
        ("82,5%", 0.825),
        (1.2, 1.2),
    ],
)
def test_a_share_reads_however_it_is_written(reading, cell, share):
    sheets = {"Operations": [HEADER, ["A", 1, "Mill", 6]]}
    read = reading(sheets | {"Machines": [["Machine", "Efficiency (%)"], ["Mill", cell]]})
    assert read.book.machines[0].efficiency == share


def test_the_plans_variation_holds_for_machines_with_none(reading):
    read = reading(
        {
            "Operations": [HEADER, ["A", 1, "Mill", 6], ["A", 2, "Saw", 6]],
            "Machines": [["Machine", "Variation"], ["Mill", "0%"], ["Saw", ""]],
            "Plan": [["Unit", "h"], ["Variation", "25%"]],
        }
    )
    assert read.instance.variations == (0, 0.25)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("Efficiency", cell) for cell in (0, "-5%", "800%", "high")),
        *(("Variation", cell) for cell in ("-1%", "250%", 2, "some")),
    ],
)
def test_a_share_that_makes_no_sense_is_a_fault_at_its_cell(reading, header, cell):
    machines = [["Machine", header], ["Saw", "50%"], ["Mill", cell]]
    with pytest.raises(InputError, match=r"sheet 'Machines', row 3, column B.*%"):
        reading({"Operations": [HEADER, ["A", 1, "Mill", 6]], "Machines": machines})


def test_so_is_the_plans():
    book = Book((Settings(variation=3),), operations=(Step("A", "1", "Mill", 1),))
    assert [fault[:3] for fault in compile_book(book).faults] == [("Plan", 0, 4)]
    assert not compile_book(replace(book, plan=(Settings(variation=1),))).faults
