"""Loads, parts, crews and hand-overs in the chart, the lists and the editor."""

import pytest

from jspgui.gantt.text.labels import captions_of
from jspgui.gantt.viewing.tooltips import describe
from jspgui.paper.lists import WorkLists
from solver.book import Person, Resource, Settings, Status, Step, ToolRow
from solver.model import to_units

from support.planner import pick
from support.routings import MONDAY, book
from support.views import assert_every_view_and_the_report_show
from support.week import QUICK


def opened(planner, shop):
    planner.open_book(shop)
    planner.solve()
    return planner


def table(planner, ops, person=None):
    headers, lines = WorkLists(planner.document.shown, ()).table(ops, person)
    return [dict(zip(headers, line, strict=True)) for line in lines]


@pytest.fixture
def oven(planner):
    """A and B share a load, and C is of another family."""
    steps = (Step(job, "1", "Oven", 4, family=kind) for job, kind in ("AX", "BX", "CY"))
    return opened(
        planner,
        book(*steps, machines=(Resource("Oven", load_capacity=3),), plan=(Settings(),), shifts=()),
    )


@pytest.fixture
def relay(planner):
    people = Person("Ann", "Fitting", "Early"), Person("Bo", "Fitting", "Late")
    steps = (Step(job, "1", f"M{job}", 12, operator="Fitting", crew=0.5) for job in "AB")
    return opened(
        planner, book(*steps, operators=people, plan=(Settings(MONDAY, "h", hand_over=True),))
    )


def test_a_load_is_one_bar_and_one_line_in_which_each_order_can_be_picked(oven):
    board, (load,) = oven.chart.board, oven.schedule.loads
    assert len(board.work.op) == 2 and set(captions_of(board).of(load[0])[0][0]) == set("A + B")
    for share, op in zip((0.25, 0.75), load, strict=True):
        assert board.nearest(0, board.start[op] + 4 * share) == op
    assert "In a load with: B step 1" in describe(board, 0)
    (line,) = table(oven, load)
    assert sorted(line["Job"].split()) == ["A", "B"] and line["Note"] == "One load, 2 of 3\nX"


def test_a_step_is_dragged_out_of_a_load_and_back_but_not_into_another_family(oven):
    def drag(op, time):
        load = oven.schedule.load_of(op)
        grip = to_units(oven.schedule.starts[op]) + 4 * (load.index(op) + 0.5) / len(load)
        oven.drag(oven.point(grip, 0), oven.point(time, 0))

    drag(2, oven.chart.board.start[0] + 2)
    assert "not of one family" in oven.remark
    drag(0, 7.9)
    assert not oven.schedule.loads and oven.schedule.makespan == 12
    oven.press("Ctrl+0")
    drag(0, oven.chart.board.start[1] + 2)
    assert oven.schedule.makespan == 8 and "In one load with B step 1" in oven.remark


def test_a_pin_holds_the_whole_load(oven):
    oven.select(0)
    oven.press("Ctrl+K")
    assert [bool(each.pin) for each in oven.document.instance.operations] == [True, True, False]


def test_each_person_has_their_own_stretch_and_a_row_for_each_machine_that_they_tend(relay):
    pick(relay.space.chart_page.controls.rows, "By operator")
    board = relay.chart.board
    lengths = (board.work.end - board.work.start).round(3).tolist()
    assert board.labels == ["Ann", "Ann", "Bo", "Bo"] and lengths == [8, 8, 4, 4]
    assert "Ann then Bo\nCrew: 50% of a person" in describe(board, 0)
    notes = [table(relay, [0], person)[0] for person in (0, 1)]
    assert [(each["Time"], each["Note"]) for each in notes] == [
        ("8 h", "Hand over to Bo"),
        ("4 h", "Take over from Ann"),
    ]


def test_a_part_is_marked_as_done_by_itself(planner):
    mill = Step("A", "10", "Mill", unit_time=1, split=2)
    opened(planner, book(mill, quantity=9, machines=(Resource("Mill", count=2),)))
    assert [line["Qty"] for line in table(planner, [0, 1])] == ["5", "4"]
    planner.select(0)
    planner.press("Ctrl+M")
    assert [state.status for state in planner.document.routes["A"]] == [Status.DONE, Status.OPEN]


def test_a_rename_follows_into_a_plus_b(planner):
    tools = ToolRow("Jig"), ToolRow("Clamp")
    planner.open_book(book(Step("A", "1", "Saw", 1, tool="Jig + Clamp"), tools=tools))
    planner.enter("Tools", 1, 0, "Vice")
    assert planner.document.book.operations[0].tool == "Jig + Vice"


def test_a_new_project_with_dates_hands_over(planner, tmp_path):
    (path := tmp_path / "orders.csv").write_text(
        "Exported 2027-03-22\n\nJob,Machine,Hours,Due\nA,Saw,1,2027-03-25"
    )
    planner.window.files.open(str(path), preview=False)
    assert planner.document.book.settings.hand_over


def test_every_view_and_the_report_show_the_sample(planner, tmp_path):
    planner.choose("Gear works")
    planner.space.solve_panel.use(QUICK)
    plan = planner.solve()
    rules = {"loads", "hand-overs", "crews", "several tools", "sending ahead", "split lots"}
    assert rules < set(plan.instance.features) and plan.loads and plan.teams
    assert_every_view_and_the_report_show(planner, tmp_path)
