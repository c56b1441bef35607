import pytest

from jspgui.gantt.viewing.tooltips import describe
from solver.book import Book, LinkRow, Order, Person, Step

from support.coupled import frames
from support.planner import pick
from support.views import assert_every_view_and_the_report_show
from support.week import QUICK

LEGS, WELDING, PLATING = 0, 1, 2  # the steps of the first frame


@pytest.fixture
def works(planner):
    planner.open_book(frames())
    planner.solve()
    return planner


def test_only_a_shop_with_operators_has_rows_for_them(solved):
    rows = solved.space.chart_page.controls.rows
    assert rows.count() == 2
    solved.open_book(frames())
    solved.solve()
    pick(rows, "By operator")
    board = solved.chart.board
    assert board.labels == ["Welder", "Setter"] and board.row[PLATING] == -1
    assert board.end[LEGS] - board.start[LEGS] == 1  # only the setup


def test_outside_work_at_the_same_time_gets_a_row_each(works):
    assert works.chart.board.labels.count("Outside") == 2


def test_selecting_a_part_lights_up_its_assembly_and_the_inspector_names_it(works):
    works.select(LEGS)
    assert works.chart.emphasis.lit.tolist() == [True] * 3 + [False] * 3
    works.select(min(WELDING, WELDING + 3, key=works.schedule.starts.__getitem__))
    assert "its part Legs" in works.space.inspector.reason.text()
    assert "Operator: Welder\nTool: Jig\nWait: 2" in describe(works.chart.board, WELDING)


def test_work_is_handed_to_another_person_by_a_drag_if_they_can_do_it(works):
    pick(works.space.chart_page.controls.rows, "By operator")
    other = 1 - works.schedule.operator_of(LEGS)
    works.drag(works.point_of(LEGS), works.point(works.chart.board.start[LEGS] + 0.5, other))
    assert works.schedule.operator_of(LEGS) == other
    works.drag(works.point_of(WELDING), works.point(works.chart.board.start[WELDING] + 2, 1))
    assert "Setter cannot do Frame 1 step 10" in works.remark


def test_an_assembly_cannot_be_dragged_ahead_of_its_part(planner):
    steps = Step("Leg", "1", "Saw", 5), Step("Stool", "1", "Bench", 1), Step("Box", "1", "Bench", 5)
    orders = Order("Leg"), Order("Stool", due=6), Order("Box", due=5)
    planner.open_book(Book(orders=orders, operations=steps, links=(LinkRow("Leg", "Stool"),)))
    plan = planner.solve()
    planner.drag(planner.point_of(1), planner.point(0.5, planner.chart.board.row[1]))
    assert planner.remark == "It cannot start sooner. Its part Leg step 1 ends at 5."
    assert planner.schedule == plan


def test_find_knows_people_and_tools(works):
    works.press("Ctrl+F")
    works.type("jig")
    assert works.chart.emphasis.lit.tolist() == [False, True, False] * 2


def test_a_pin_keeps_its_person_and_a_rename_follows(works):
    works.select(WELDING)
    works.press("Ctrl+K")
    works.enter("Operators", 0, 0, "Fitter")
    assert works.document.book.operators[0] == Person("Fitter", "Welding, Setting")
    assert works.document.book.operations[0].pinned_operator == "Fitter"
    assert works.solve().needs(WELDING)["operator"] == "Fitter"


def test_every_view_and_the_report_show_the_sample(planner, tmp_path):
    planner.choose("Frame works")
    planner.space.solve_panel.use(QUICK)
    plan = planner.solve()
    assert set(plan.instance.features) >= {"operators", "tools", "links", "waits", "outside work"}
    assert_every_view_and_the_report_show(planner, tmp_path)
