"""An export changes or withdraws only what it said itself."""

import json
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

from solver.book import (
    Conflict,
    Export,
    LinkRow,
    Person,
    Report,
    Status,
    Step,
    compile_book,
    in_unit,
    step_states,
    updated,
    with_marks,
    with_order_status,
    with_reports,
    without_jobs,
)
from solver.cli import main
from solver.formats import load, write
from solver.planning import entered, stored
from solver.project import file as project_file

from support import week
from support.books import times, workshop
from support.week import MONDAY_ORDERS, TUESDAY, TUESDAY_ORDERS, export, statuses

SAVED = Path(__file__).parents[1] / "project" / "saved"
MONDAYS = export(MONDAY_ORDERS, {})
ON_THE_MILL = Conflict("WO-5", "20", "Machine", "Mill", "Lathe")


def edited(project, edit, *arguments):
    return project.with_book(edit(project.data, *arguments))


def marked(project, step, **fields):
    return edited(project, with_marks, {step: fields})


def route(project, job):
    states = step_states(project.data)[job]
    return [(s.work.step, *(row.machine for row in s.alternatives)) for s in states]


def saved(project):
    return project_file.load(json.loads(project_file.dump(project)))


@pytest.fixture
def moved(monday):
    return marked(monday, ("WO-5", "20"), machine="Mill")


def test_a_moved_step_stays_and_is_named_until_that_is_settled(moved, take):
    first = take(moved, MONDAYS)
    assert first.conflicts == take(first.project, MONDAYS).conflicts == (ON_THE_MILL,)
    settled = take(saved(take(moved, MONDAYS, answers={}).project), MONDAYS)
    assert not settled.conflicts and route(settled.project, "WO-5")[1] == ("20", "Mill")


def test_it_stays_settled_under_a_new_number_but_not_when_the_export_has_news(moved, take):
    settled = take(moved, MONDAYS, answers={}).project
    assert not take(settled, MONDAYS.replace(",20,Lathe", ",25,Lathe")).conflicts
    result = take(settled, MONDAYS.replace("Lathe", "Turret"))
    assert result.conflicts == (ON_THE_MILL._replace(theirs="Turret"),)


@pytest.mark.parametrize("choice", [{"answers": {ON_THE_MILL: False}}, {"keep_values": False}])
def test_the_planner_may_let_the_export_have_its_way(moved, take, choice):
    result = take(moved, MONDAYS, **choice)
    assert result.overruled == {ON_THE_MILL} and route(result.project, "WO-5")[1] == ("20", "Lathe")
    assert not take(result.project, MONDAYS).conflicts


def test_the_command_keeps_the_planners_and_says_so(moved, path, capsys):
    done = edited(moved, with_reports, {("WO-1", "10"): Report(Status.DONE)})
    write(done, project := path.with_name("shop.jsp"))
    assert main(["update", str(project), "--now", "1500"]) == 0
    said = capsys.readouterr().err
    assert "Yours was kept. WO-5 step 20, Machine: Mill, where the export has Lathe." in said
    assert "WO-1 step 10, Progress: done, where" in said and f"The export is {path}." in said
    assert statuses(load(project).book)["WO-1"][0] == "done"
    assert main(["update", str(project), "--now", "1500", "--overrule"]) == 0
    assert route(load(project).project, "WO-5")[1] == ("20", "Lathe")


def test_each_value_has_its_own_owner(monday, take):
    orders = (
        o._replace(due=date(2027, 4, 9)) if o.job == "WO-4" else o for o in monday.data.orders
    )
    project = marked(
        monday.with_book(replace(monday.data, orders=tuple(orders))), ("WO-4", "10"), unit_time=1
    )
    result = take(project, export(TUESDAY_ORDERS))
    assert [each[:3] for each in result.conflicts] == [("WO-4", "", "Due"), ("WO-4", "10", "Time")]
    assert times(result.project.instance)["WO-4"] == [50, 520, 140]


def test_a_blank_withdraws_the_exports_value_and_leaves_the_planners(path, take):
    text = "Job,Step,Machine,Duration (min),Due,Tool\nA,10,Saw,1,9,{}\nA,20,Mill,1,9,\n"
    project = marked(week.monday(path, text.format("Jig")), ("A", "20"), tool="Vice")
    result = take(project, text.format(""))
    assert [row.tool for row in result.project.data.operations] == ["", "Vice"]
    assert not result.conflicts


def test_the_planners_steps_and_machines_stay_in_their_place(monday, take):
    extra = Step("WO-5", "15", "Mill", 7), Step("WO-5", "20", "Mill", setup_time=30, unit_time=15)
    project = monday.with_book(replace(monday.data, operations=(*monday.data.operations, *extra)))
    text = MONDAYS.replace(",10,Saw", ",1,Saw").replace(",20,Lathe,30", ",2,Lathe,35")
    after = take(project, text.replace(",30,Paint", ",3,Paint")).project
    assert route(after, "WO-5") == [
        ("1", "Saw"),
        ("was 15", "Mill"),
        ("2", "Lathe", "Mill"),
        ("3", "Paint"),
    ]
    assert times(after.instance)["WO-5"] == [110, 7, 335, 100]


def test_steps_that_the_planner_swapped_stay_so_and_get_their_own_progress(monday, take):
    swap = {"10": "20", "20": "10"}
    rows = (
        r._replace(step=swap.get(r.step, r.step)) if r.owner == "WO-5" else r
        for r in monday.data.operations
    )
    project = monday.with_book(replace(monday.data, operations=tuple(rows)))
    result = take(project, export(MONDAY_ORDERS, {("WO-5", 10): "In progress,5"}))
    assert [each.subject for each in result.conflicts] == ["Order of steps"]
    assert route(result.project, "WO-5")[:2] == [("10", "Lathe"), ("20", "Saw")]
    assert statuses(result.project.data)["WO-5"] == ["open", "running", "open"]


def test_what_the_planner_deleted_is_asked_about(monday, take):
    rows = tuple(row for row in monday.data.operations if row[:2] != ("WO-5", "30"))
    project = monday.with_book(without_jobs(replace(monday.data, operations=rows), ["WO-1"]))
    result = take(project, MONDAYS)
    assert [each[:4] for each in result.conflicts] == [
        ("WO-1", "", "Order", "deleted"),
        ("WO-5", "30", "Step", "deleted"),
    ]
    assert times(result.project.instance) == times(project.instance)
    assert times(take(result.project, MONDAYS, keep_values=False).project.instance) == times(
        monday.instance
    )


def test_a_hold_and_a_link_outlast_a_cancellation_of_the_order(path, take):
    text = "Job,Machine,Duration (min),Due,Order Status\nA,Saw,1,9,{}\nB,Saw,1,9,\nC,Saw,1,9,\n"
    project = edited(week.monday(path, text.format("open")), with_order_status, ["A"], Status.HELD)
    project = project.with_book(replace(project.data, links=(LinkRow("A", "B"),)))
    cancelled = take(project, text.format("cancelled")).project
    assert list(times(cancelled.instance)) == ["B", "C"]
    assert list(times(take(cancelled, text.format("open")).project.instance)) == ["C"]


@pytest.mark.parametrize("convert", [in_unit, lambda book, unit: book.with_settings(unit=unit)])
def test_another_unit_makes_no_time_the_planners(path, take, convert):
    text = "Job,Machine,Duration,Due\nA,Saw,30,2027-03-29\n"
    project = edited(week.monday(path, text, unit="min"), convert, "h")
    assert not take(project, text.replace("30", "90")).conflicts


def test_a_scenario_follows_renumbered_steps(monday, take):
    variant = marked(entered(monday, "Idea"), ("WO-5", "20"), machine="Mill")
    live = take(stored(monday, "Idea", variant), MONDAYS.replace(",20,Lathe", ",25,Lathe")).project
    assert route(entered(live, "Idea"), "WO-5")[1] == ("25", "Mill")


def test_two_people_on_four_machines_hold_for_tomorrows_orders(monday, take):
    machines = tuple(m._replace(operator="Machinist") for m in monday.data.machines)
    people = Person("One", "Machinist"), Person("Two", "Machinist")
    project = monday.with_book(replace(monday.data, machines=machines, operators=people))
    instance = take(project, export(TUESDAY_ORDERS)).project.instance
    assert all(len(op.staffing) == 2 for op in instance.operations) and "WO-6" in times(instance)


def test_a_person_whom_only_a_machine_names_is_no_news(monday, take):
    machines = tuple(m._replace(operator="Turner") for m in monday.data.machines)
    assert not take(monday.with_book(replace(monday.data, machines=machines)), MONDAYS).notes


def test_a_step_takes_each_machines_usual_staffing_unless_it_has_its_own():
    book = workshop()
    lathes = (
        book.machines[1]._replace(
            machine=f"L{n}", work_centre="Lathe", count=None, operator=who, attended=part
        )
        for n, who, part in ((1, "Setter", "setup"), (2, "Turner", None))
    )
    book = replace(book, machines=(book.machines[0], *lathes), setups=())

    def ways(book):
        instance = compile_book(book).instance
        names = [each.name for each in instance.operators]
        return [(names[w.operator], w.attended / w.duration) for w in instance.operations[1].modes]

    assert ways(book) == [("Setter", 30 / 90), ("Turner", 1)]
    own = replace(book, routings=(book.routings[0], book.routings[1]._replace(operator="Turner")))
    assert ways(own) == [("Turner", 30 / 90), ("Turner", 1)]
    stranger = replace(book, operators=(Person("Turner"),))
    assert str(compile_book(stranger).faults[0]).startswith(
        "sheet 'Machines', row 2, column E: Nobody"
    )


def test_a_project_of_format_2_knows_whose_its_values_are(take):
    project = load(SAVED / "format-2-updated.jsp").project
    project = marked(project, ("WO-6", "30"), machine="Mill")
    orders = TUESDAY_ORDERS | {"WO-4": ("West", "Cover", 30, "2027-03-25")}
    result = take(project, export(orders, week.TUESDAY_PROGRESS))
    shop = result.project.instance
    assert result.conflicts == (Conflict("WO-6", "30", "Machine", "Mill", "Paint"),)
    assert "WO-5" not in times(shop) and times(shop)["WO-4"] == [70, 400, 110]
    assert [p.name for p in shop.operators] == ["Turner"]
    assert result.project.data.links == (LinkRow("WO-4", "WO-3"),)


def test_a_project_of_format_3_remembers_what_was_settled_and_closed(take, tmp_path):
    project = load(SAVED / "format-3.jsp").project
    write(project, tmp_path / "again.jsp")
    assert load(tmp_path / "again.jsp").project == project
    assert [order.job for order in project.data.orders if order.closed] == ["WO-1"]
    assert [m.attended for m in project.data.machines if m.operator] == ["setup"]
    result = take(project, export(TUESDAY_ORDERS, week.TUESDAY_PROGRESS))
    assert not result.conflicts and not result.changes
    assert step_states(result.project.data)["WO-4"][2].work.machine == "Mill"


def test_a_project_of_format_1_takes_its_first_export(path, take):
    project = load(SAVED / "format-1.jsp").as_project()
    job, unit = project.data.orders[0].job, project.data.settings.unit
    first = next(row for row in project.data.operations if row.owner == job)
    text = f"Job,Step,Machine,Duration ({unit})\n{job},{first.step},{first.machine},77\n"
    result = take(project, text, now=None)
    assert times(result.project.instance) == {job: [77]} and not result.conflicts


def test_merging_two_books_alone_lets_the_export_rule():
    book = workshop()
    orders = (book.orders[0]._replace(quantity=3),)
    merged = updated(book, Export(replace(book, orders=orders, operations=())), kept=["WO-3"])
    assert [(order.job, order.quantity) for order in merged.orders] == [("WO-1", 3), ("WO-3", 6)]


def test_the_record_stores_only_the_rows_that_differ(moved, take):
    project = take(moved, MONDAYS, now=TUESDAY + timedelta(hours=1)).project
    record = json.loads(project_file.dump(project))["provenance"]["exported"]
    assert (
        record["rest"]["Operations"]["rows"] == 1
        and saved(project).provenance == project.provenance
    )
