"""The set-up script, with the system's programs stood in for."""

import os
import shutil
import sys

import pytest

import run

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="system packages are Debian's")


@pytest.fixture
def commands(monkeypatch):
    called = []
    monkeypatch.setattr(
        run, "is_loadable", lambda library: "EGL" not in library and "cursor" not in library
    )
    monkeypatch.setattr(run, "succeeds", lambda *command: called.append(command) or True)
    monkeypatch.setattr(shutil, "which", lambda _: "/usr/bin/apt-get")
    monkeypatch.setenv("DEBIAN_FRONTEND", "")
    return called


@linux_only
def test_root_gets_the_missing_libraries_installed(commands, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    run.prepare_qt()
    assert commands[-1][:5] == ("apt-get", "install", "-y", "libegl1", "libxcb-cursor0")


@linux_only
def test_anyone_else_gets_one_line_to_copy(commands, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(SystemExit, match="sudo apt-get install -y libegl1 libxcb-cursor0"):
        run.prepare_qt()
    assert not commands
