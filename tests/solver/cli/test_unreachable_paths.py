import os

import pytest

from support.forbidden import forbid

COMMANDS = [
    "info {}/shop.csv",
    "info tiny.txt {}/shop.csv",
    "solve tiny.txt --iterations 1 -o {}/out/plan.csv",
    "convert tiny.txt {}/shop.xlsx",
    "check tiny.txt {}/plan.csv",
    "update {}/shop.jsp",
    "update tiny.jsp {}/orders.csv",
    "experiment tiny.txt --iterations 1 -o {}/runs",
]


def assert_refused(jsp, command, folder):
    assert jsp("convert", "tiny.txt", "tiny.jsp")[0] == 0
    code, _, error = jsp(*command.format(folder).split())
    assert code == 2 and error.startswith("jsp: error: ") and folder in error
    return error


@pytest.mark.parametrize("command", COMMANDS)
def test_a_folder_that_may_not_be_entered(jsp, tmp_path, monkeypatch, command):
    (tmp_path / "theirs").mkdir()
    forbid(monkeypatch, tmp_path / "theirs")
    error = assert_refused(jsp, command, "theirs")
    assert any(cure in error for cure in ("access", "where you may write", "Choose another"))


@pytest.mark.skipif(os.name == "nt", reason="making a link needs a privilege there")
@pytest.mark.parametrize("command", COMMANDS)
def test_a_link_that_leads_to_itself(jsp, tmp_path, monkeypatch, command):
    monkeypatch.setattr("solver.formats.files.RETRY_SECONDS", ())
    (tmp_path / "circle").symlink_to("circle")
    assert_refused(jsp, command, "circle")


@pytest.mark.parametrize("command", COMMANDS)
def test_a_name_that_is_too_long(jsp, monkeypatch, command):
    monkeypatch.setattr("solver.formats.files.RETRY_SECONDS", ())
    assert_refused(jsp, command, "n" * 300)
