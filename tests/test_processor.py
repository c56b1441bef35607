"""The frozen programs' first step, which looks at the processor."""

import ctypes
import io
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

HOOK = Path(__file__).parents[1] / "packaging" / "processor.py"
CORE_2 = "flags\t\t: fpu sse sse2 pni ssse3 cx16 sse4_1 lahf_lm\n"


def start(cpuinfo=""):
    runpy.run_path(HOOK, {"open": lambda _: io.StringIO(cpuinfo)}, "__main__")


def test_an_old_processor_on_linux_gets_a_message(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "linux")
    start(CORE_2.replace("sse4_1", "sse4_1 sse4_2 popcnt"))
    start("Features\t: fp asimd\n")  # ARM
    with pytest.raises(SystemExit, match="1"):
        start(CORE_2)
    assert capsys.readouterr().err.count("cannot run on this processor") == 1


@pytest.mark.parametrize(
    ("build", "has_it", "is_refused"), [(19_045, 0, True), (19_045, 1, False), (17_763, 0, False)]
)
def test_windows_is_believed_only_if_it_can_tell(monkeypatch, build, has_it, is_refused):
    windows, stop = Mock(), Mock()
    windows.kernel32.IsProcessorFeaturePresent = {38: has_it}.get
    with monkeypatch.context() as staged:
        staged.setattr(ctypes, "windll", windows, raising=False)
        staged.setattr(sys, "getwindowsversion", lambda: SimpleNamespace(build=build), False)
        for name, value in {
            "platform": "win32",
            "stderr": None,
            "argv": [""],
            "exit": stop,
        }.items():
            staged.setattr(sys, name, value)
        start()
    assert windows.user32.MessageBoxW.called == stop.called == is_refused
