"""Typing, copying and pasting as a spreadsheet on the same computer does."""

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QTableWidget

from jspgui.common.tables import ListView
from solver.book import Book, Order, Step

from support.planner import click_button, typing_into

FORMULAS = ["=1+1", "+49 89", "-A1", "@SUM(A1)", "'=x"]


def open_shop(planner, locale, machines=("Saw", "Mill"), unit_time=1.125):
    QLocale.setDefault(QLocale(locale))
    steps = (Step("A", str(n), m, unit_time=unit_time) for n, m in enumerate(machines, 1))
    planner.open_book(Book(orders=(Order("A", quantity=8),), operations=tuple(steps)))


def paste(planner, text, column="Time per piece"):
    QApplication.clipboard().setText(text)
    planner.go_to_cell("Operations", 0, column)
    planner.press("Ctrl+V")


def unit_times(planner):
    return [row.unit_time for row in planner.document.book.operations]


@pytest.mark.parametrize(
    ("locale", "text", "number"),
    [
        ("de_DE", "1.250", 1250),
        ("de_DE", "1,250", 1.25),
        ("de_DE", "1.25", 1.25),
        ("de_DE", "1,250.5", 1250.5),
        ("en_GB", "1.250", 1.25),
        ("en_GB", "1,250", 1250),
        ("fr_FR", "1,250", 1.25),
        ("fr_FR", "1.250", 1.25),  # there, only a space parts the thousands
    ],
)
def test_a_number_follows_the_locale_unless_it_is_clear(planner, locale, text, number):
    open_shop(planner, locale)
    paste(planner, text)
    planner.enter("Operations", 1, "Time per piece", text)
    assert unit_times(planner) == [number, number]


@pytest.mark.parametrize(("second", "numbers"), [("2", [1250, 2]), ("2.5", [1.25, 2.5])])
@pytest.mark.parametrize(
    "form", ["1.250\n{}\n", "Job\tMachine\tTime per piece\nA\tSaw\t1.250\nA\tMill\t{}\n"]
)
def test_another_number_in_the_pasted_column_overrules_the_locale(planner, form, second, numbers):
    open_shop(planner, "de_DE")
    paste(planner, form.format(second))
    assert unit_times(planner) == numbers


def test_a_number_is_edited_and_replaced_with_the_local_mark(planner):
    def replace_digit(dialog):
        for field, text in zip(dialog.findChildren(QLineEdit), ("125", "375"), strict=True):
            typing_into(field, text)
        click_button(dialog, "Replace all")

    open_shop(planner, "de_DE")
    planner.go_to_cell("Operations", 0, "Time per piece")
    planner.press("F2", "End", "Backspace")
    planner.type("6\n")
    planner.will(replace_digit).press("Ctrl+H")
    assert unit_times(planner) == [1.126, 1.375]


def test_so_it_is_in_the_dialog_of_a_bar(planner):
    def change_last_digit(dialog):
        (field,) = (f for f in dialog.findChildren(QLineEdit) if f.text().endswith("125"))
        typing_into(field, field.text()[:-1] + "6")
        click_button(dialog, "Change")

    open_shop(planner, "de_DE")
    planner.solve()
    planner.select(0)
    planner.will(change_last_digit).press("F2")
    assert unit_times(planner) == [1.126, 1.125]


@pytest.mark.parametrize("locale", ["de_DE", "en_GB", "fr_FR", "de_CH"])
@pytest.mark.parametrize("number", [1.125, 1 / 3, 12.345678, 0.00001, 1250])
def test_what_is_copied_pastes_back_the_same(planner, locale, number):
    open_shop(planner, locale, FORMULAS, number)
    steps = planner.document.book.operations
    planner.go_to_cell("Operations", 0, 0)
    planner.press("Ctrl+A", "Ctrl+C")
    copied = QApplication.clipboard().text()
    assert [line.split("\t")[2] for line in copied.splitlines()] == [f"'{f}" for f in FORMULAS]
    open_shop(planner, locale, "VWXYZ", 7)
    paste(planner, copied, 0)
    assert planner.document.book.operations == steps


def test_a_list_copies_names_as_text_and_numbers_as_numbers(qtbot):
    QLocale.setDefault(QLocale("de_DE"))
    qtbot.addWidget(view := ListView("Orders"))
    view.show_table([("Order", "Slack", "Gap", "Share"), ("=A1", "-2 h", "-5", 1.5)])
    view.selectAll()
    QTest.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "'=A1\t'-2 h\t-5\t1,5\n"


def test_so_does_the_preview_of_a_file(planner, tmp_path):
    def copy(dialog):
        grid = dialog.findChild(QTableWidget)
        grid.setCurrentItem(*grid.findItems("=1+1", Qt.MatchFlag.MatchExactly))
        dialog.activateWindow()
        grid.setFocus()
        planner.wait(grid.hasFocus)
        QTest.keySequence(grid, "Ctrl+C")
        dialog.reject()

    (path := tmp_path / "shop.csv").write_text("Job,Machine,Time\n=1+1,Saw,3\n")
    planner.will(copy).window.files.open(str(path))
    assert QApplication.clipboard().text() == "'=1+1\n"
