"""The window's speed and memory. It needs a display; without one, put `xvfb-run` in front.

python run.py python benchmarks/gui.py
"""

import os
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import median

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication
from shops import real_shop

from jspgui.app import make_application, tune_interpreter
from jspgui.document.document import State
from jspgui.shell.window import MainWindow
from solver import Instance, Params, read
from solver.formats import Project
from solver.model import random_instance
from solver.search import warm_up_stages

STOP_AFTER = (0.1, 0.4, 0.9, 1.7, 3.0)  # seconds after the first plan


def run_until(done: Callable[[], bool]) -> list[float]:
    """Run the event loop, and return the milliseconds between the beats of a 1 ms timer."""
    loop, timer, beats = (
        QEventLoop(),
        QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer),
        [time.perf_counter()],
    )

    def beat() -> None:
        beats.append(time.perf_counter())
        if done():
            loop.quit()

    timer.timeout.connect(beat)
    timer.start()
    loop.exec()
    timer.stop()
    return [1000 * (later - earlier) for earlier, later in pairwise(beats)]


def pause(seconds: float) -> list[float]:
    until = time.perf_counter() + seconds
    return run_until(lambda: time.perf_counter() > until)


def show(window: MainWindow, instance: Instance, seconds: float, aim: str = "makespan") -> None:
    window.document.open(State(Project(instance, Params(time_limit=seconds, objective=aim))))
    pause(0.3)


def solve_and_stop(window: MainWindow, title: str, begin: Callable[[], None]) -> None:
    """Stop is timed from the click until the search has ended and the project has its plan.

    That is noticed between events, so it mostly includes painting the plan as well.
    """
    controller, document, gaps, answers = window.controller, window.document, [], []
    for wait in STOP_AFTER:
        count = len(document.project.schedules)
        begin()
        gaps += run_until(lambda: bool(controller.worker and controller.worker.best))
        gaps += pause(wait)
        began = time.perf_counter()
        controller.stop()
        gaps += run_until(lambda: not controller.is_running)
        answers.append(1000 * (time.perf_counter() - began))
        assert len(document.project.schedules) == count + 1
        gaps += pause(1.5)
        document.undo_stack.undo()
    document.undo_stack.redo()
    print(
        f"{title}: the longest stall during a solve is {max(gaps):.0f} ms; "
        f"Stop answers in {median(answers):.0f} ms, and at worst in {max(answers):.0f} ms"
    )


def frames(window: MainWindow, title: str) -> None:
    """Each frame is timed from the change of view until it has been painted."""
    chart = window.workspace.chart_page.chart

    def timed(change: Callable[[], None]) -> float:
        began = time.perf_counter()
        change()
        QApplication.processEvents()
        return 1000 * (time.perf_counter() - began)

    zooms, pans = [], []
    chart.fit()
    for level in range(40):  # from the whole plan down to a few bars, with labels
        zooms.append(timed(lambda: chart.zoom(1.12)))
        zooms.append(timed(lambda: chart.zoom_rows(1.08)))
        pans += [timed(lambda way=way: chart.pan(9 * way, 3 * way)) for way in (1, -1) if level]
    worst = max(median(pans[first : first + 8]) for first in range(0, len(pans), 8))
    print(
        f"{title}: median frame {median(zooms):.1f} ms zooming, "
        f"{median(pans):.1f} ms panning ({worst:.1f} ms at the slowest zoom)"
    )


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def memory(window: MainWindow) -> None:
    """Every run is kept in the project, so only runs that are undone can leave nothing behind."""
    for title, is_kept in (("undone", False), ("kept", True)):
        show(window, read("ta21"), 0.1)
        sizes = []
        for _ in range(130):
            window.controller.solve()
            run_until(lambda: not window.controller.is_running)
            sizes.append(resident_megabytes())
            if not is_kept:
                window.document.undo_stack.undo()
        print(f"Memory over 100 solves, each {title}: {sizes[29]:.0f} MB to {sizes[-1]:.0f} MB")


def main() -> None:
    for stage in warm_up_stages():
        stage()
    application, window = make_application(), MainWindow()
    window.complete()
    window.resize(1366, 768)
    window.show()
    tune_interpreter(application)
    memory(window)
    for title, build, aim in (
        ("10,000 operations", lambda: random_instance(100, 100), "makespan"),
        ("100,000 operations", lambda: random_instance(200, 500), "makespan"),
        ("A real shop of 100,000", lambda: real_shop(100_000), "weighted-tardiness"),
    ):
        show(window, build(), 60, aim)
        solve_and_stop(window, title, window.controller.solve)
        frames(window, f"{title}, while the new plan is autosaved")
        pause(3)
        frames(window, title)
        solve_and_stop(window, f"{title}, replanned", window.controller.replan)
    window.document.undo_stack.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["JSP_DATA_DIR"] = folder
        main()
