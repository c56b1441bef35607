from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from solver.book import (
    Changeover,
    Order,
    Period,
    Report,
    Resource,
    Status,
    in_unit,
    with_like_order,
    with_marks,
    with_order_status,
    with_reports,
)
from solver.project.file import dump

from support import week
from support.books import dues, times
from support.week import MONDAY_ORDERS, TUESDAY, TUESDAY_ORDERS, export, statuses

TUESDAYS = export(TUESDAY_ORDERS, week.TUESDAY_PROGRESS)
ORDERS = "Order,Part,Qty,Due Date\nA,Shaft,{},2027-03-24\nB,Shaft,2,2027-03-25\n"


def edited(project, edit, *arguments):
    return project.with_book(edit(project.data, *arguments))


def test_the_export_rules_orders_times_and_progress(monday, take):
    result = take(monday, TUESDAYS)
    assert times(result.project.instance) == {
        "WO-2": [80],
        "WO-3": [270, 140],
        "WO-4": [90, 520, 140],
        "WO-5": [110, 330, 100],
        "WO-6": [30, 160, 50],
    }
    assert result.changes == (
        ("new", "WO-6", "10 × Cover, due 2027-03-29, Harbour"),
        ("changed", "WO-4", "Quantity 30 → 40"),
        ("changed", "WO-5", "Due 2027-03-26 → 2027-03-25"),
        ("closed", "WO-1", "not in the export"),
        ("progress", "WO-2", "step 10 done; step 20 done"),
        ("progress", "WO-3", "step 10 done; step 20 running (12 done)"),
    )
    assert not (result.closing_doubt or result.progress_doubt or result.notes)


def test_the_project_keeps_all_that_the_export_has_no_column_for(monday, take):
    pin = {"pinned_machine": "Mill", "pinned_start": datetime(2027, 3, 25, 6), "family": "Steel"}
    book = replace(
        with_marks(monday.data, {("WO-4", "20"): pin}),
        orders=tuple(
            o._replace(weight=3, details=(*o.details, ("Note", "x"))) for o in monday.data.orders
        ),
        setups=(Changeover("", "Steel", "Brass", 5),),
        downtime=(Period("", datetime(2027, 3, 26).date()),),
    )
    project = take(monday.with_book(book), TUESDAYS).project
    for sheet in ("Machines", "Shifts", "Setups", "Downtime"):
        assert project.data.rows(sheet) == book.rows(sheet)
    assert (project.params, project.schedules) == (monday.params, monday.schedules)
    job = next(job for job in project.instance.jobs if job.name == "WO-4")
    assert (job.weight, dict(job.details)["Note"]) == (3, "x")
    assert job.operations[1].pin and job.operations[1].family == "Steel"


def test_the_same_export_twice_has_no_news(monday, take):
    once = take(monday, TUESDAYS).project
    twice = take(once, TUESDAYS)
    assert not twice.changes and twice.project.data == once.data


def test_rows_and_columns_may_come_in_another_order(monday, take):
    header, *rows = (",".join(line.split(",")[::-1]) for line in TUESDAYS.splitlines())
    project = take(monday, "\n".join([header, *rows[::-1]])).project
    assert times(project.instance) == times(take(monday, TUESDAYS).project.instance)


def test_a_mapping_made_by_hand_is_remembered(path, take):
    def text(orders):
        return export(orders).replace("Due Date", "Kw3").replace("Qty", "Kw9")

    project = week.monday(path, text(MONDAY_ORDERS), columns={"due": "Kw3", "quantity": "Kw9"})
    instance = take(project, text(TUESDAY_ORDERS)).project.instance
    assert times(instance)["WO-4"] == [90, 520, 140]
    assert dues(instance)["WO-5"] == "2027-03-26 00:00"


def test_the_export_is_converted_to_the_unit_of_the_project(monday, take):
    project = take(edited(monday, in_unit, "h"), TUESDAYS).project
    assert times(project.instance)["WO-3"][0] == 4.5


def test_an_export_of_few_orders_is_in_doubt(monday, take):
    result = take(monday, export({"WO-4": MONDAY_ORDERS["WO-4"]}, {}))
    assert result.closing_doubt.startswith("It would close 4 of the 5 open orders.")


@pytest.mark.parametrize(("keep", "first"), [(True, "done"), (False, "open")])
def test_an_export_that_would_undo_progress_is_in_doubt(monday, take, keep, first):
    project = edited(monday, with_reports, {("WO-5", "10"): Report(Status.DONE)})
    result = take(project, TUESDAYS, keep_progress=keep)
    assert "WO-5 step 10 is done, but the export says open" in result.progress_doubt
    assert statuses(result.project.data)["WO-5"][0] == first


def test_the_export_before_the_last_is_in_doubt_but_a_reopened_order_is_not(monday, take):
    tuesday = take(take(monday, export(TUESDAY_ORDERS)).project, export(TUESDAY_ORDERS)).project
    assert take(tuesday, export(MONDAY_ORDERS)).age_doubt.endswith("closed orders again: WO-1.")
    assert not take(tuesday, export(MONDAY_ORDERS | TUESDAY_ORDERS)).age_doubt


def test_an_old_export_is_in_doubt_whatever_came_in_between(monday, take):
    cut = export({"WO-3": TUESDAY_ORDERS["WO-3"]}, week.TUESDAY_PROGRESS)
    for text in (TUESDAYS, cut, TUESDAYS):
        result = take(monday, text)
        monday = result.project
    assert not result.doubts
    assert take(monday, export(MONDAY_ORDERS, {})).age_doubt.endswith("again: WO-1.")


def test_whole_days_stay_so_when_an_export_writes_them_as_midnight(monday, take):
    orders = {job: (*order[:3], f"{order[3]} 00:00") for job, order in MONDAY_ORDERS.items()}
    assert not take(monday, export(orders, {})).changes


def test_an_export_with_no_progress_undoes_none(monday, take):
    reports = {
        ("WO-2", "30"): Report(Status.DONE),
        ("WO-5", "20"): Report(Status.RUNNING, remaining=9),
    }
    result = take(edited(monday, with_reports, reports), export(TUESDAY_ORDERS))
    left = times(result.project.instance)
    assert not result.undone and left["WO-5"] == [9, 100] and "WO-2" not in left


def test_the_planners_time_left_stands_until_the_export_has_news(monday, take):
    overrun = {("WO-3", "20"): Report(Status.RUNNING, remaining=400)}
    project = edited(take(monday, TUESDAYS).project, with_reports, overrun)
    assert times(take(project, TUESDAYS).project.instance)["WO-3"][0] == 400
    later = TUESDAYS.replace("In progress,12", "In progress,28")
    assert times(take(project, later).project.instance)["WO-3"][0] == 30


def test_steps_that_an_export_of_open_steps_has_dropped_are_done(monday, take):
    rows = [row for row in TUESDAYS.splitlines() if "Complete,30" not in row]
    assert statuses(take(monday, "\n".join(rows)).project.data)["WO-3"] == [
        "done",
        "running",
        "open",
    ]


def test_a_hold_that_the_erp_never_knew_of_stays(monday, take):
    project = edited(monday, with_order_status, ["WO-4"], Status.HELD)
    assert "WO-4" not in times(take(project, TUESDAYS).project.instance)


@pytest.mark.parametrize("keep", [True, False])
def test_an_order_that_the_planner_added_stays_unless_they_say_so(monday, take, keep):
    project = edited(monday, with_like_order, "WO-1", Order("Rush"))
    result = take(project, TUESDAYS, keep_own=keep)
    assert result.own == ("Rush",) and ("Rush" in times(result.project.instance)) is keep


def test_a_new_machine_gets_the_shifts_of_the_others(monday, take):
    result = take(monday, TUESDAYS.replace("Paint", "Coat"))
    assert result.project.data.machines[-1] == Resource("Coat", calendar="Days")
    assert "Coat" in result.notes[0]


def test_a_pin_gives_way_when_the_export_moves_its_step(monday, take):
    pin = {"pinned_machine": "Mill", "pinned_start": datetime(2027, 3, 25, 6)}
    project = edited(monday, with_marks, {("WO-4", "20"): pin})
    result = take(project, TUESDAYS.replace("Mill", "Lathe"))
    assert any("WO-4 step 20" in note for note in result.notes)


def test_work_that_runs_elsewhere_than_it_was_pinned_stays_there(monday, take):
    pin = {"pinned_machine": "Lathe", "pinned_start": datetime(2027, 3, 25, 6)}
    project = edited(monday, with_marks, {("WO-3", "20"): pin})
    instance = take(project, TUESDAYS.replace("Lathe", "Mill")).project.instance
    assert instance.machines[instance.jobs[1].operations[0].pin.machine].name == "Mill"


def test_an_export_of_orders_alone_uses_the_routings_of_the_project(tmp_path, path, take):
    (tmp_path / "routings.csv").write_text("Part,Op,Machine,Run (min/pc)\nShaft,10,Saw,3\n")
    path.write_text(ORDERS.format(5))
    sources = [str(path), str(tmp_path / "routings.csv")]
    project = week.load(sources, week.ReadOptions(start="2027-03-22")).as_project()
    assert times(take(project, ORDERS.format(7)).project.instance) == {"A": [21], "B": [6]}


def test_a_project_that_rolls_on_does_not_grow(monday, take):
    project, sizes = monday, []
    for day in range(30):
        now = TUESDAY + timedelta(days=day)
        due = (now + timedelta(days=4)).date()
        orders = {f"WO-{n}": ("West", "Shaft", 5, due) for n in range(100, 105 + day)}
        done = {(job, 30): "Complete,5" for job in list(orders)[:day]}
        project = week.solved(take(project, export(orders, done), now=now).project)
        sizes.append(len(project.data.operations) + len(project.schedules))
        if day == 10:
            early = len(dump(project))
    assert sizes[-1] == sizes[10] and len(dump(project)) < 1.2 * early
