"""Slow steps that the planner has to wait for, kept off the GUI thread."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

Outcome = TypeVar("Outcome")
QUICK_SECONDS = 0.03


def wait_for(work: Callable[[], Outcome]) -> Outcome:
    """Run `work` on a thread. Meanwhile the window is painted, and input waits its turn."""
    with ThreadPoolExecutor(1) as executor:
        future = executor.submit(work)
        if not wait([future], QUICK_SECONDS).done:
            loop, timer = QEventLoop(), QTimer(interval=10)
            timer.timeout.connect(lambda: loop.quit() if future.done() else None)
            timer.start()
            QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            QApplication.restoreOverrideCursor()
            timer.stop()
            timer.timeout.disconnect()
        return future.result()
