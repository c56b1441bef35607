"""Reading and saving on Windows: against its calls' documented answers, and there for real."""

import ctypes
import os
from pathlib import Path
from types import SimpleNamespace

import pytest

from solver import InputError
from solver.formats import files, save, windows_files

DELETE, SHARE_READ, SHARE_DELETE = 0x1_0000, 1, 4
on_windows = pytest.mark.skipif(os.name != "nt", reason="it calls Windows")


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "RETRY_SECONDS", (0,))
    (path := tmp_path / "plan.xlsx").write_bytes(b"old")
    return path


@pytest.fixture
def stage(monkeypatch):
    def stage(last_error, **calls):
        monkeypatch.setattr(files, "IS_WINDOWS", True)
        monkeypatch.setattr(windows_files, "_kernel", lambda: SimpleNamespace(**calls))
        monkeypatch.setattr(ctypes, "get_last_error", lambda: last_error, raising=False)
        monkeypatch.setattr(windows_files, "_file_of", lambda handle: os.fdopen(handle, "rb"))

    return stage


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_workbook_that_excel_may_delete_is_read(plan, stage):
    def create(name, access, share, *_):
        return os.open(name, os.O_RDONLY) if share & SHARE_DELETE else -1

    stage(32, CreateFileW=create)
    assert files.read_raw(plan) == b"old"


def test_a_locked_file_is_called_locked(plan, stage):
    stage(32, CreateFileW=lambda *_: -1)
    with pytest.raises(InputError, match=r"Another program has it locked\. Close it in Excel"):
        files.read_raw(plan)


def test_a_save_goes_through_replace_file_and_leaves_no_backup(plan, stage):
    def replace(old, new, backup, *_):
        Path(old).rename(backup)
        Path(new).rename(old)
        replaced.append(Path(old).name)
        return True

    replaced = []
    stage(0, ReplaceFileW=replace)
    save(plan, b"new")
    assert replaced == [plan.name] and contents(plan.parent) == {plan.name: b"new"}


@pytest.mark.parametrize("code", [32, 1175, 1176, 1177])
def test_a_replacement_that_fails_leaves_the_old_file_under_its_name(plan, stage, code):
    def replace(old, new, backup, *_):
        if code == 1177:
            Path(old).rename(backup)
        return False

    stage(code, ReplaceFileW=replace)
    with pytest.raises(InputError, match=r"has it locked.*Close it in Excel"):
        save(plan, b"new")
    assert contents(plan.parent) == {plan.name: b"old"}


def test_a_drive_that_cannot_replace_files_gets_a_rename(plan, stage):
    stage(50, ReplaceFileW=lambda *_: False)  # "not supported"
    save(plan, b"new")
    assert contents(plan.parent) == {plan.name: b"new"}


@on_windows
def test_a_file_that_is_held_as_excel_holds_one_in_onedrive(plan):
    kernel, access = windows_files._kernel(), windows_files.GENERIC_READ | DELETE
    with windows_files._file_of(
        kernel.CreateFileW(str(plan), access, SHARE_READ, None, 3, 0, None)
    ):
        with pytest.raises(PermissionError):
            plan.read_bytes()
        assert files.read_raw(plan) == b"old"
        with pytest.raises(InputError, match="Close it in Excel"):
            save(plan, b"new")
    assert contents(plan.parent) == {plan.name: b"old"}


@on_windows
def test_new_and_old_files_are_saved_and_read_byte_for_byte(plan):
    data = b"a\r\nb\n\x1ac"
    for path in (plan, plan.with_name("計画.xlsx")):
        save(path, data)
        assert files.read_raw(path) == data
    assert len(contents(plan.parent)) == 2
    with pytest.raises(InputError, match="Check its name and its folder"):
        files.read_raw(plan.with_name("gone.xlsx"))
