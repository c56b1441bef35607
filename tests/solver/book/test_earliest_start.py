from dataclasses import replace
from datetime import date, datetime

import pytest

from solver import Params, solve
from solver.analysis import Explanation, PinError
from solver.book import Book, Order, Settings, Status, Step, compile_book, with_like_order
from solver.formats import ReadOptions, load, load_export
from solver.model import Setup, to_ticks, to_units

from support import week
from support.books import instance_of
from support.shops import shop, step

QUICK = Params(iterations=4, threads=1)
ROUTED = Book(
    orders=(Order("A", "Shaft"), Order("B", "Shaft")),
    routings=(Step("Shaft", "10", "Saw", 2), Step("Shaft", "20", "Mill", 3)),
    operations=(Step("A", "20", earliest_start=10),),
)


def earliest_starts(instance):
    return {
        job.name: [to_units(op.earliest_start) for op in job.operations] for job in instance.jobs
    }


def read(tmp_path, header, *rows):
    (path := tmp_path / "orders.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return load(path, ReadOptions(start="2027-03-22", unit="h"))


def test_neither_the_steps_before_it_nor_its_changeover_are_held_back():
    late = step(1, 3, family="B", earliest_start=to_ticks(10))
    instance = shop([step(0, 2), late], [step(1, 4, family="A")])
    setups = Setup(1, "A", "B", to_ticks(6)), Setup(1, "B", "A", to_ticks(6))
    result = solve(replace(instance, setups=setups), QUICK)
    assert list(map(to_units, result.schedule.starts)) == [0, 10, 0]
    assert (result.value, result.status) == (13, "optimal")


def test_the_inspector_names_it():
    plan = solve(instance_of(ROUTED), QUICK).schedule
    assert Explanation(plan).reason(1) == "That is its earliest start."


def test_it_belongs_to_one_order_and_not_to_its_routing_or_a_like_order():
    book = with_like_order(ROUTED, "A", Order("C"))
    assert earliest_starts(instance_of(book)) == {"A": [0, 10], "B": [0, 0], "C": [0, 0]}


def test_a_step_that_is_running_goes_on_all_the_same():
    running = Step("A", "20", status=Status.RUNNING, earliest_start=10)
    plan = solve(instance_of(replace(ROUTED, operations=(running,))), QUICK).schedule
    assert plan.starts[0] == 0


def test_a_pin_before_it_is_named():
    pinned = ROUTED.operations[0]._replace(pinned_machine="Mill", pinned_start=5)
    with pytest.raises(PinError, match=r"A step 20 is pinned .* but its earliest start is 10"):
        solve(instance_of(replace(ROUTED, operations=(pinned,))), QUICK)


def test_a_date_in_a_plan_with_no_start_is_a_fault_at_its_cell():
    mark = Step("A", "20", earliest_start=date(2027, 3, 24))
    (fault,) = compile_book(replace(ROUTED, operations=(mark,), plan=(Settings(),))).faults
    assert (fault.sheet, fault.row) == ("Operations", 0) and "start" in fault.message


@pytest.mark.parametrize(
    "header",
    [
        *("Earliest start", "Earliest Start Date", "Not before", "Material available"),
        *("Frühester Start", "Início mais cedo", "Inicio más temprano", "Début au plus tôt"),
        *("Inizio al più presto", "Vroegste start", "En erken başlangıç", "最早开始"),
    ],
)
def test_a_date_beside_one_step_does_not_delay_its_job(tmp_path, header):
    rows = "A,10,Saw,2,", "A,20,Mill,3,2027-03-24", "B,10,Saw,2,"
    reading = read(tmp_path, f"Job,Step,Machine,Duration,{header}", *rows)
    assert earliest_starts(reading.instance) == {"A": [0, 48], "B": [0]}
    assert not any(job.release for job in reading.instance.jobs) and not reading.doubts


def test_the_same_date_beside_every_step_is_the_jobs_release(tmp_path):
    rows = "A,10,Saw,2,2027-03-24", "A,20,Mill,3,2027-03-24", "B,10,Saw,2,"
    instance = read(tmp_path, "Job,Step,Machine,Duration,Earliest start", *rows).instance
    assert [to_units(job.release) for job in instance.jobs] == [48, 0]
    assert "earliest starts" not in instance.features


def test_it_may_stand_beside_a_release_and_an_earliest_finish_is_neither(tmp_path):
    header = "Job,Step,Machine,Duration,Earliest finish,Earliest start,Release"
    rows = "A,10,Saw,2,2027-04-01,,2027-03-23", "A,20,Mill,3,2027-04-02,2027-03-24,2027-03-23"
    instance = read(tmp_path, header, *rows).instance
    assert to_units(instance.jobs[0].release) == 24 and earliest_starts(instance) == {"A": [0, 48]}


def export(*dates):
    rows = (f"WO-1,{n}0,Saw,60,2027-03-30,{day}" for n, day in enumerate(dates, 1))
    return "\n".join(["Job,Step,Machine,Duration (min),Due,Earliest start", *rows])


def test_an_update_follows_the_date_from_the_job_to_a_step_and_away(tmp_path):
    project = week.monday(path := tmp_path / "orders.csv", export("2027-03-24", "2027-03-24"))
    assert project.data.orders[0].release == date(2027, 3, 24)
    project = week.updated_from(project, path, export("", "2027-03-25")).project
    assert project.data.orders[0].release is None
    assert [row.earliest_start for row in project.data.operations] == [None, date(2027, 3, 25)]
    project = week.updated_from(project, path, export("", "")).project
    assert "earliest starts" not in project.instance.features


def test_a_list_of_steps_and_their_dates_will_do_for_an_update(tmp_path):
    project = week.monday(path := tmp_path / "orders.csv", week.export(week.MONDAY_ORDERS))
    text = "Work Order,Op No,Earliest start\nWO-3,20,2027-03-25 10:00\n"
    book = week.updated_from(project, path, text).project.data
    dated = {row[:2]: row.earliest_start for row in book.operations if row.earliest_start}
    assert dated == {("WO-3", "20"): datetime(2027, 3, 25, 10)}
    assert not any(order.release or order.closed for order in book.orders)


def test_a_column_that_the_project_holds_as_a_detail_stays_one_until_the_planner_says(tmp_path):
    text = export("", "2027-03-25")
    project = week.monday(path := tmp_path / "orders.csv", text, details=("Earliest start",))
    project = replace(project, feed=replace(project.feed, options={}))  # as release 2 read it
    kept = week.updated_from(project, path, text).project.data.operations[1]
    assert (kept.earliest_start, kept.details) == (None, (("Earliest start", "2027-03-25"),))
    project = week.updated_from(project, path, text).project
    chosen = ReadOptions(columns={"earliest_start": "Earliest start"})
    reading = load_export(str(path), project, chosen)
    assert reading.book.operations[1].earliest_start == date(2027, 3, 25)
