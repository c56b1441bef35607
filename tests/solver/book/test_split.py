"""Split: a lot goes on several machines at once."""

import json
from dataclasses import replace

import pytest

from solver.analysis import repair
from solver.book import (
    Export,
    Order,
    Report,
    Resource,
    Status,
    Step,
    as_planned,
    step_states,
    updated,
    with_now,
    with_pinned,
    with_reports,
)
from solver.formats import Project, ReadOptions, export_of, load, load_export, load_schedule, write
from solver.model import Pin, to_ticks, to_units
from solver.planning import try_remedies, update
from solver.search import Params

from support.books import instance_of
from support.routings import book, fault_in, solved, spans


def split(parts, quantity=10, machines=3, **more):
    mill = Step("A", "10", "Mill", setup_time=1, unit_time=1, split=parts, **more)
    steps = mill, Step("A", "20", "Bench", 2)
    return book(*steps, quantity=quantity, machines=(Resource("Mill", count=machines),))


def durations(shop):
    return [to_units(operation.shortest) for operation in instance_of(shop).operations]


@pytest.mark.parametrize(
    ("shop", "times"),
    [
        (split(2), [6, 6, 2]),
        (split(3), [5, 4, 4, 2]),  # in whole pieces, each with all of the setup
        (split(5, machines=2), [6, 6, 2]),
        (split(3, quantity=2), [2, 2, 2]),
        (split(3, quantity=1), [2, 2]),
        (split(2, quantity=2.5), [2.25, 2.25, 2]),
    ],
)
def test_a_lot_has_no_more_parts_than_machines_or_pieces(shop, times):
    assert durations(shop) == times
    assert solved(shop).value == times[0] + 2


def test_an_order_can_split_a_step_of_its_routing():
    routing = tuple(row._replace(owner="Pin", split=None) for row in split(2).operations)
    orders = Order("A", "Pin", 10), Order("B", "Pin", 10)
    shop = replace(
        split(2), orders=orders, routings=routing, operations=(Step("B", "10", split=2),)
    )
    assert durations(shop) == [11, 2, 6, 6, 2]


@pytest.mark.parametrize(
    ("shop", "field"), [(split(2, send_ahead=0.5), "send_ahead"), (split(1.5), "split")]
)
def test_what_cannot_work_is_a_fault_at_its_cell(shop, field):
    assert fault_in(shop)[0] == ("Operations", 0, field)


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_plan_with_parts_reads_back(tmp_path, ending):
    plan = solved(split(3)).schedule
    write(plan, path := tmp_path / f"plan.{ending}")
    assert load_schedule(path, plan.instance) == plan
    if ending == "json":
        entries = json.loads(path.read_text())["operations"]
        assert [(e["step"], e.get("part")) for e in entries] == [(1, 1), (1, 2), (1, 3), (2, None)]


@pytest.mark.parametrize(
    ("report", "times"),
    [
        (Report(Status.RUNNING, quantity_done=4), [3, 3, 2]),
        (Report(Status.RUNNING, "Mill 2", quantity_done=4), [1, 6, 2]),
        (Report(Status.RUNNING, "Mill 2", quantity_done=7), [3, 2]),
        (Report(Status.DONE), [2]),
    ],
)
def test_progress_of_the_whole_step_is_shared_out(report, times):
    assert durations(with_reports(split(2), {("A", "10"): report})) == times


def test_the_step_is_done_once_all_of_its_parts_are():
    shop = with_reports(split(2), {("A", "10 part 2"): Report(Status.DONE)})
    step = step_states(shop)["A"][0]
    assert (step.status, step.progress.quantity_done, durations(shop)) == (
        Status.RUNNING,
        5,
        [6, 2],
    )
    shop = with_reports(shop, {("A", "10 part 1"): Report(Status.DONE)})
    assert step_states(shop)["A"][0].status is Status.DONE and durations(shop) == [2]


@pytest.mark.parametrize("hour", [1, 4.5, 5, 6])
def test_a_floor_that_follows_the_plan_keeps_it_through_a_workbook(tmp_path, hour):
    plan = solved(shop := split(3)).schedule
    shop = with_reports(with_now(shop, hour), as_planned(plan, to_ticks(hour)))
    assert repair(plan, instance_of(shop)).makespan == 7
    write(Project(instance_of(shop)).with_book(shop), path := tmp_path / "shop.xlsx")
    assert load(path).instance.jobs == instance_of(shop).jobs


def test_an_update_keeps_where_the_parts_run_and_adds_the_pieces_that_the_export_has():
    reports = {("A", f"10 part {n}"): Report(Status.RUNNING, f"Mill {n + 1}") for n in (1, 2)}
    export = Export(split(2, status=Status.RUNNING, quantity_done=4))
    shop = updated(with_reports(split(2), reports), export)
    assert durations(shop) == [3, 3, 2] and solved(shop).schedule.machines[:2] == (1, 2)


def test_a_part_can_be_pinned_by_itself():
    shop = with_pinned(shop := split(2), instance_of(shop), {1: Pin(2, to_ticks(3))})
    assert spans(solved(shop).schedule) == [(0, 6), (3, 9), (9, 11)]


def test_a_remedy_splits_a_lot_where_that_saves_an_order():
    shop = replace(split(None), orders=(Order("A", quantity=10, due=9),))
    project = Project(instance_of(shop), Params(iterations=5, threads=1)).with_book(shop)
    (saving,) = (trial for trial in try_remedies(project) if trial.saved)
    assert saving.title.startswith("Split") and saving.plan.makespan == 8


FULL = "Job,Quantity,Step,Machine,Setup time,Time per piece,Split,Status,Quantity done\n"
BENCH = "A,10,20,Bench,2,0,,,\n"


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("Job,Step,Status\nA,10 part 1,done", [6, 2]),
        ("Job,Step,Status\nA,10 part 1,done\nA,10 part 2,running", [6, 2]),
        ("Job,Step,Status\nA,10 part 1,done\nA,10 part 2,done", [2]),
        (
            FULL
            + "A,10,10 part 1,Mill 1,1,1,,done,\nA,10,10 part 2,Mill 2,1,1,,running,1\n"
            + BENCH,
            [4, 2],
        ),
        (FULL + "A,10,10,Mill,1,1,2,running,\nA,10,10 part 1,Mill 1,1,1,,done,\n" + BENCH, [6, 2]),
        (FULL + "A,10,10,Mill 1,1,1,2,done,5\nA,10,10,Mill 2,1,1,2,running,1\n" + BENCH, [4, 2]),
    ],
)
def test_an_export_may_tell_of_each_part(tmp_path, text, times):
    (path := tmp_path / "export.csv").write_text(text)
    project = Project(instance_of(split(2))).with_book(split(2))
    reading = load_export(str(path), project, ReadOptions())
    result = update(project, export_of(reading, project), reading.feed, 1)
    assert durations(result.project.data) == times


def test_a_step_with_the_name_of_a_part_is_a_fault():
    shop = split(2)
    shop = replace(shop, operations=(*shop.operations, Step("A", "10 part 1", "Bench", 1)))
    assert fault_in(shop)[0] == ("Operations", 2, "step")
