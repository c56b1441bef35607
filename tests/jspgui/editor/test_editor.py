from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QListWidget

import solver
from jspgui.document.shown import Standing
from solver.model import to_units

from support.planner import click_button
from support.shops import HOURS, routes, tiny

TINY = routes(tiny())


def test_a_shop_can_be_typed_from_nothing(planner):
    planner.press("Ctrl+N")
    planner.go_to_cell("Operations", 0, 0)
    planner.type("Gear\t\tSaw\t1,5\t\t\tMill\t2\tAxle\t\tmill\t4\n")
    assert routes(planner.document.instance) == {
        "Gear": [("Saw", 1.5), ("Mill", 2)],
        "Axle": [("Mill", 4)],
    }
    assert planner.solve().makespan == 6


def test_a_fault_is_marked_in_its_cell_and_blocks_solving(solved):
    solved.enter("Operations", 1, 3, "soon")
    cell = solved.space.data_page.view.cells.index(1, 3)
    assert cell.data() == "⚠ soon"
    assert "is not a number" in cell.data(Qt.ItemDataRole.ToolTipRole)
    assert "1 fault in the data. Operations, row 2" in solved.space.banner.text.text()
    solved.will("OK").click("Solve")
    solved.press("Ctrl+Z")
    assert not solved.space.banner.isVisible()


def test_an_edit_repairs_the_schedule_and_says_so(solved):
    solved.enter("Operations", 0, 3, "9")
    assert (solved.document.shown.standing, solved.schedule.makespan) == (Standing.RETIMED, 11)
    assert solved.document.shown.lower_bound is None
    assert "retimed" in solved.space.banner.text.text()


@pytest.mark.parametrize(
    ("sheet", "row", "keys", "expected"),
    [
        ("Operations", 0, "Alt+Down", TINY | {"J1": TINY["J1"][::-1]}),
        ("Operations", 3, "Ctrl+Del", TINY | {"J2": TINY["J2"][:1]}),
        ("Operations", 0, "Ctrl+Shift+D", TINY | {"J1 (2)": TINY["J1"]}),
        ("Jobs", 0, "Ctrl+Del", {"J2": TINY["J2"]}),
        ("Jobs", 0, "Alt+Down", {"J2": TINY["J2"], "J1": TINY["J1"]}),
    ],
)
def test_each_row_command_is_one_undo_step(solved, sheet, row, keys, expected):
    solved.go_to_cell(sheet, row, 0)
    solved.press(keys)
    assert list(routes(solved.document.instance).items()) == list(expected.items())
    assert solved.schedule.instance == solved.document.instance
    solved.press("Ctrl+Z")
    assert solved.document.instance == tiny()
    solved.press("Ctrl+Y")
    assert routes(solved.document.instance) == expected


def test_a_row_added_in_the_middle_of_a_route_is_a_step_there(solved):
    solved.go_to_cell("Operations", 0, 0)
    solved.press("Ctrl+Return")
    solved.type("Oven\t7\n")
    assert routes(solved.document.instance)["J1"] == [("M0", 3), ("Oven", 7), ("M1", 2)]


def test_copy_paste_and_fill_down(solved):
    solved.go_to_cell("Operations", 0, 2)
    solved.press("Shift+Right", "Shift+Down", "Ctrl+C")
    assert QApplication.clipboard().text() == "M0\t3\nM1\t2\n"
    QApplication.clipboard().setText("Machine\tJob\tTime\r\nSaw\t007\t5\r\nM0\t007\t6\r\n")
    solved.go_to_cell("Operations", 4, 0)
    solved.press("Ctrl+V")
    assert routes(solved.document.instance)["007"] == [("Saw", 5), ("M0", 6)]
    solved.go_to_cell("Operations", 0, 3)
    solved.press("Shift+Down", "Shift+Down", "Ctrl+D")
    assert [to_units(op.shortest) for op in solved.document.instance.operations] == [
        3,
        3,
        3,
        1,
        5,
        6,
    ]


def test_renaming_a_machine_renames_it_everywhere(solved):
    solved.enter("Machines", 0, 0, "Saw")
    assert routes(solved.schedule.instance)["J1"][0] == ("Saw", 3)
    assert solved.document.shown.standing is Standing.CURRENT
    solved.will("OK").enter("Machines", 1, 0, "Saw")
    solved.go_to_cell("Machines", 0, 0)
    solved.will("OK").press("Ctrl+Del")
    assert "is taken" in solved.messages[0] and "is in use" in solved.messages[1]


def test_a_plain_shop_keeps_a_simple_screen_and_an_ambiguous_date_is_asked_about(planner):
    planner.load(replace(tiny(), clock=HOURS))
    view = planner.go_to_cell("Jobs", 0, 0)
    assert view.isColumnHidden(2) and not planner.space.solve_panel.objective.isVisible()
    planner.click("Dates, setups and shifts")
    planner.will("1 February").enter("Jobs", 0, 2, "1/2/2027")
    assert view.cells.text(0, 2) == "2027-02-01 00:00"
    assert planner.space.solve_panel.objective.isVisible()


def test_the_preview_lets_the_planner_map_columns_and_remembers(planner, tmp_path):
    def map_and_import(dialog):
        for role, column in (("job", 1), ("machine", 3), ("duration", 2)):
            box = dialog.roles[role]
            QTest.keyClicks(box, box.itemText(column)[0])
        assert dialog.totals.text() == "1 job, 1 machine, 1 operation, total time 2"
        click_button(dialog, "Import")

    for name, hours, answer in (("one.csv", 2, map_and_import), ("two.csv", 5, "Import")):
        (tmp_path / name).write_text(f"Wat,Hoelang,Waar\nA,{hours},Zaag\n")
        planner.will(tmp_path / name, answer).press("Ctrl+O")
        assert routes(planner.document.instance) == {"A": [("Zaag", hours)]}


def test_a_file_with_several_instances_gets_a_chooser(planner, tmp_path):
    def pick_second(dialog):
        QTest.keyClick(dialog.findChild(QListWidget), Qt.Key.Key_Down)
        click_button(dialog, "Go on")

    (tmp_path / "set").write_text("instance a\n1 1\n0 1\ninstance b\n1 1\n0 2\n")
    planner.will(pick_second).window.files.open(str(tmp_path / "set"))
    assert planner.document.instance.name == "b"


def test_the_library_and_the_generator(planner):
    def pick(dialog):
        QTest.keyClicks(dialog.filter, "yn2")
        click_button(dialog, "Open")

    planner.will(pick).press("Ctrl+L")
    assert planner.document.instance == solver.read("yn2")
    planner.will("Generate").choose("New random instance…")
    assert len(planner.document.instance.operations) == 100
