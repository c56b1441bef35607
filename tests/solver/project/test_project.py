import json
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import given

import solver
from solver import InputError, Params, solve
from solver.analysis import retime
from solver.book import Book, Order, Resource, Step, Unread, compile_book
from solver.formats import NamedSchedule, Project, load, tables_of, write
from solver.project.file import dump
from solver.project.json_values import PIECE, compact_json, no_pause

from support.books import dues, instance_of, times, workshop
from support.names import named_shops
from support.shops import classic_shops, routes, tiny

SAVED = Path(__file__).parent / "saved"


def quick(instance):
    return solve(instance, Params(iterations=5, seed=1, threads=1))


def saved_again(project, folder):
    write(project, folder / "again.jsp")
    return load(folder / "again.jsp").project


@given(named_shops(), classic_shops())
def test_a_project_keeps_schedules_of_earlier_shops_and_a_draft(
    tmp_path_factory, instance, earlier
):
    project = Project(instance, Params(seed=4), draft=tables_of(earlier)).with_run(quick(instance))
    project = project.with_schedule(NamedSchedule("old", quick(earlier).schedule, "late-jobs"))
    assert saved_again(project, tmp_path_factory.getbasetemp()) == project


def test_a_book_is_kept_with_its_faults_and_the_last_good_shop(tmp_path):
    project = Project(tiny()).with_book(workshop())
    assert saved_again(project, tmp_path) == project
    faulty = project.with_book(
        replace(workshop(), orders=(Order("WO-3", due=Unread("soon", "No.")),))
    )
    assert saved_again(faulty, tmp_path) == faulty and faulty.instance == project.instance
    assert "saved with faults" in load(tmp_path / "again.jsp").notices[0]


def test_a_program_that_swaps_the_instance_saves_that_instance(tmp_path):
    project = replace(Project(tiny()).with_book(workshop()), instance=tiny())
    assert saved_again(project, tmp_path).instance == tiny()


def test_a_run_adds_its_schedule_and_what_changed_but_not_the_shop(tmp_path):
    book = Book(
        orders=tuple(Order(f"J{job}", due=job) for job in range(100)),
        operations=tuple(Step(f"J{n // 5}", str(n % 5), "Mills", n) for n in range(500)),
        machines=tuple(Resource(f"M{number}", "Mills") for number in range(40)),
    )
    project, sizes = Project(tiny()), []
    for due in range(4):
        book = replace(book, orders=(book.orders[0]._replace(due=due), *book.orders[1:]))
        project = project.with_book(book)
        schedule = retime(project.instance, [range(500), *[()] * 39])
        project = project.with_schedule(NamedSchedule(f"Run {due}", schedule))
        sizes.append(len(dump(project)))
    assert sizes[-1] - sizes[-2] < 15 * 500  # bytes an operation
    assert saved_again(project, tmp_path) == project


def test_a_project_saved_in_format_1_opens_whole(tmp_path):
    reading = load(SAVED / "format-1.jsp")
    project = reading.project
    assert len(project.instance.features) == 9 and project.params.iterations == 20
    assert [(n.name, n.schedule.makespan) for n in project.schedules] == [
        ("Run 1", 180),
        ("Run 2", 180),
    ]
    assert instance_of(reading.book) == project.instance
    for each in (project, reading.as_project()):
        assert saved_again(each, tmp_path) == each


def test_release_1s_typed_tables_keep_their_instants_and_their_machines():
    project = load(SAVED / "format-1-typed.jsp").as_project()
    assert dues(project.instance) == {"A": "2027-03-25 00:00", "B": "2027-03-22 20:00", "C": None}
    assert project.instance.jobs == load(SAVED / "format-1-typed.jsp").instance.jobs
    assert routes(project.instance)["C"] == [("Mill", 1)]
    assert project.book.shifts[0].calendar == "Spare"


def test_release_1s_faults_stay_in_their_cells():
    project = load(SAVED / "format-1-faulty.jsp").as_project()
    assert [fault[:3] for fault in compile_book(project.book).faults] == [("Jobs", 2, 3)]
    mended = project.book.with_rows("Jobs", (*project.book.orders[:2], Order("C")))
    assert instance_of(mended) == project.instance
    assert mended.downtime[0].end == datetime(2027, 3, 24)


def test_a_workbook_that_release_1_wrote_keeps_its_instants():
    found = load(SAVED / "release-1.xlsx")
    assert found.instance == solver.read(SAVED / "format-1-faulty.jsp") and not found.doubts


def test_a_project_saved_in_format_2_opens_whole():
    project = load(SAVED / "format-2.jsp").project
    assert times(project.instance)["WO-1"] == [20, 90] and project.book == workshop()
    assert [times(named.schedule.instance)["WO-1"] for named in project.schedules] == [
        [35, 150],
        [20, 90],
    ]
    assert project.schedules[0].schedule.instance.details(0)["Customer"] == "Harbour"
    assert project.feed.columns == {"Jobs": {"job": "Order"}}
    assert [len(each.plan.schedule.sequences) for each in project.scenarios] == [4]


def test_a_project_saved_in_format_2_keeps_its_people_tools_and_links():
    project = load(SAVED / "format-2-coupled.jsp").project
    shop = project.instance
    assert [len(each) for each in (shop.operators, shop.tools, shop.links)] == [6, 3, 18]
    assert {"waits", "outside work"} <= set(shop.features)
    assert project.plan.instance == shop and project.plan.operators[:4] == (4, 1, 5, 0)


def test_a_project_saved_in_format_3_keeps_its_loads_teams_and_parts(tmp_path):
    project = load(SAVED / "format-3-routings.jsp").project
    rules = {"loads", "hand-overs", "crews", "several tools", "sending ahead", "split lots"}
    assert rules < set(project.instance.features) and project.plan.instance == project.instance
    teams = map(project.plan.team_of, range(len(project.instance.operations)))
    assert project.plan.loads and any(len(place) > 1 for team in teams for place in team)
    write(project, tmp_path / "again.jsp")
    assert load(tmp_path / "again.jsp").project == project


def test_a_newer_project_is_refused(reading):
    with pytest.raises(InputError, match="A newer Job Shop Planner saved it, in format 99"):
        reading('{"format": "job-shop-planner", "version": 99}')


def test_a_project_with_a_broken_schedule_is_refused(reading):
    document = json.loads(dump(Project(tiny()).with_run(quick(tiny()))))
    document["schedules"][0]["starts"][1] = 0
    with pytest.raises(InputError, match="in 'schedules': J1 step 2 starts at 0"):
        reading(json.dumps(document))


def test_a_number_of_rows_is_not_trusted(reading):
    document = json.loads(dump(Project(tiny()).with_book(workshop())))
    document["book"]["Links"] = {"rows": 900_000}
    assert len(reading(json.dumps(document)).book.links) <= 1_000
    document["book"]["Jobs"]["rows"] = 900_000
    with pytest.raises(InputError, match="the columns of Jobs do not have its 900000 rows"):
        reading(json.dumps(document))


@pytest.mark.parametrize("length", [0, PIECE, PIECE + 1, 2 * PIECE])
def test_json_written_in_pieces_is_the_same_as_at_one_go(length):
    value = {'"é': {"rows": [[number, "]"] for number in range(length)], "none": {}}, "b": None}
    whole = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    assert compact_json(value, no_pause) == whole


def test_a_schedules_starts_are_written_in_pieces_too():
    pauses, value = [], {"schedules": [{"starts": [0] * 50 * PIECE}]}
    assert json.loads(compact_json(value, lambda: pauses.append(1))) == value
    assert len(pauses) > 50
