import os
import time
from pathlib import Path

import pytest

from solver.kernels.jit import store

OTHERS = f"rank-{'0' * 24}.kernel"


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("JSP_CACHE_DIR", str(tmp_path))


def aged(path, days):
    path.touch()
    os.utime(path, (time.time() - days * store.DAY,) * 2)
    return path


def tidy(folder):
    store.tidy.__wrapped__(folder)


def test_a_kernel_file_has_the_mode_of_any_other(tmp_path):
    store.save("rank", 1, b"code")
    (file,) = tmp_path.iterdir()
    assert file.stat().st_mode == aged(tmp_path / "other", 0).stat().st_mode
    assert (store.load("rank", 1), store.load("rank", 2)) == (b"code", None)


@pytest.mark.parametrize("step", ["write_bytes", "replace"])
def test_a_denied_save_is_tried_once_and_leaves_nothing(tmp_path, monkeypatch, step):
    attempts = []

    def deny(path, _):
        attempts.append(path)
        raise PermissionError

    monkeypatch.setattr(Path, step, deny)
    store.save("rank", 1, b"code")
    assert (len(attempts), list(tmp_path.iterdir())) == (1, [])


@pytest.mark.parametrize(
    ("name", "days", "stays"),
    [
        (OTHERS, 29, True),
        (OTHERS, 31, False),
        (f"{OTHERS}.0123abcd.tmp", 0, True),
        (f"{OTHERS}.0123abcd.tmp", 2, False),
        ("notes.kernel", 999, True),
        ("tmpab12cd34", 999, True),
    ],
)
def test_only_our_own_stale_files_are_removed(tmp_path, name, days, stays):
    path = aged(tmp_path / name, days)
    tidy(tmp_path)
    assert path.exists() == stays


def test_any_left_over_goes_from_the_programs_own_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "_own_folder", lambda: tmp_path)
    path = aged(tmp_path / "tmpab12cd34", 2)
    tidy(tmp_path)
    assert not path.exists()


def test_two_versions_in_use_keep_each_others_files(tmp_path, monkeypatch):
    store.save("rank", 1, b"code")
    aged(next(tmp_path.iterdir()), 999)
    tidy(tmp_path)
    with monkeypatch.context() as other:
        other.setattr(store, "_version", lambda: "0" * 12)
        tidy(tmp_path)
    assert store.load("rank", 1) == b"code"
