"""Ten times the data should cost about ten times the time. This shows whether it does.

python run.py python benchmarks/scaling.py [WORD ...]

With words, only the cases whose titles hold one of them are run.
"""

import gc
import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter
from shops import real_shop

from jspgui.app import make_application
from jspgui.common.theme import Inks
from jspgui.document.shown import Shown
from jspgui.gantt.layout.board import Board, Look
from jspgui.gantt.layout.frame import Frame
from jspgui.gantt.layout.rows import View
from jspgui.gantt.painting.drawing import Drawing
from jspgui.paper.report import Printout
from solver import Instance, Params, Schedule, solve
from solver.analysis import Explanation, pin_faults, repair, rough_schedule
from solver.model import Interval, Job, Machine, Objective, Operation, Option, Pin, Setup, to_ticks
from solver.search import warm_up_stages

Work = Callable[[], object]
UNIT = to_ticks(1)
SCREEN = QRectF(0, 0, 1100, 500)


def _step(duration: int, machine: int = 0, family: str = "", at: int | None = None) -> Operation:
    pin = None if at is None else Pin(machine, at * UNIT)
    return Operation((Option(machine, duration * UNIT),), family, pin)


def _shop(routes: list[list[Operation]], machines: int = 1) -> Instance:
    jobs = tuple(Job(f"J{number}", tuple(route), due=0) for number, route in enumerate(routes))
    return Instance("scaling", tuple(Machine(f"M{number}") for number in range(machines)), jobs)


def _down(instance: Instance, rows: int) -> Instance:
    stops = tuple(Interval((8 * n + 3) * UNIT, (8 * n + 4) * UNIT) for n in range(rows))
    return replace(instance, machines=tuple(replace(m, downtime=stops) for m in instance.machines))


def downtime(scale: int) -> Instance:
    return _down(_shop([[_step(9)]] * 2_000 * scale), 2_500 * scale)


def holidays(scale: int) -> Instance:
    """Many machines share one long list of downtime."""
    count = 50 * scale
    return _down(_shop([[_step(9, n % count)] for n in range(40 * count)], count), 500)


def pins(scale: int) -> Instance:
    """Each job's first step fits only behind a long row of pins, with gaps too short for it."""
    count = 200 * scale
    row = [[_step(1, at=2 * n)] for n in range(count)]
    return _shop(row + [[_step(2), _step(1, 1, at=9 * count + n)] for n in range(count)], 2)


def pinned_setups(scale: int) -> Instance:
    """No pin leaves time for its setup, and nothing fits in between."""
    row = [[_step(1, family="AB"[n % 2], at=2 * n)] for n in range(200 * scale)]
    setups = (Setup(None, "A", "B", 5 * UNIT), Setup(None, "B", "A", 5 * UNIT))
    return replace(_shop(row + [[_step(2)]] * len(row)), setups=setups)


def work_centre(scale: int) -> Instance:
    """Each machine is quicker than the one before, so each would rather leave work to another."""
    machines = 200 * scale
    options = tuple(Option(machine, (9_000 - machine) * UNIT) for machine in range(machines))
    return _shop([[Operation(options)] * 20] * 10, machines)


def setups(scale: int) -> Instance:
    families = [f"F{number}" for number in range(round(60 * scale**0.5))]
    routes = [[_step(9, n % 4, families[n % len(families)])] for n in range(2_000 * scale)]
    table = tuple(Setup(None, one, other, UNIT) for one in families for other in families)
    return replace(_shop(routes, 4), setups=table)


def everything(scale: int) -> Instance:
    return real_shop(2_000 * scale)


def first_plan(instance: Instance) -> Schedule:
    stop = threading.Event()
    stop.set()
    return solve(instance, Params(threads=1, seed=1), stop=stop).schedule


def _board(schedule: Schedule, view: View = View.MACHINES) -> Board:
    return Board(Shown("", schedule, Objective.MAKESPAN, None).prepared(), Look(view))


def _draw(board: Board, span: float) -> None:
    image = QImage(SCREEN.size().toSize(), QImage.Format.Format_RGB32)
    frame = Frame(SCREEN, (board.span - span, board.span), (0, len(board.labels)))
    with QPainter(image) as painter:
        Drawing(painter, frame, board, Inks.for_print()).draw()


def building(instance: Instance) -> Work:
    return partial(replace, instance)


def checking_pins(instance: Instance) -> Work:
    return partial(pin_faults, instance)


def first_planning(instance: Instance) -> Work:
    return partial(first_plan, instance)


def rough_planning(instance: Instance) -> Work:
    return partial(rough_schedule, instance)


def repairing(instance: Instance) -> Work:
    schedule = first_plan(instance)
    return lambda: Explanation(repair(schedule, instance) or schedule).slacks


def first_frame(instance: Instance) -> Work:
    schedule = first_plan(instance)
    return lambda: _draw(board := _board(replace(schedule)), board.span)


def close_frame(instance: Instance) -> Work:
    return partial(_draw, _board(first_plan(instance)), 100)


def report_charts(instance: Instance) -> Work:
    """Lay the report out, and draw a fixed share of its chart pages."""
    board = _board(first_plan(instance), View.JOBS)

    def work() -> None:
        report, image = Printout(board, 1032, 710), QImage(1032, 710, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            for number in range(1, len(board.labels) // 200):
                report.draw_page(painter, number)

    return work


COMMON = (building, first_planning, rough_planning, repairing, first_frame)
CASES = (
    (downtime, (*COMMON, close_frame, report_charts)),
    (holidays, COMMON),
    (pins, (checking_pins, first_planning, first_frame)),
    (pinned_setups, (checking_pins,)),
    (work_centre, COMMON),
    (setups, COMMON),
    (everything, (*COMMON, checking_pins)),
)


def seconds(work: Work) -> float:
    """Return the least processor time of three runs, without the garbage collector's share."""
    gc.collect()
    gc.disable()
    times: list[float] = []
    while len(times) < 3 and sum(times) < 1:
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def main() -> None:
    for stage in warm_up_stages():
        stage()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application = make_application()
    print(f"{'':32}{'1×, ms':>10}{'10×, ms':>10}{'ratio':>8}")
    for shop, paths in CASES:
        instances = shop(1), shop(10)
        for path in paths:
            title = f"{shop.__name__}: {path.__name__}".replace("_", " ")
            if any(word in title for word in sys.argv[1:] or [""]):
                small, large = (1000 * seconds(path(instance)) for instance in instances)
                print(f"{title:32}{small:10.1f}{large:10.1f}{large / small:8.1f}", flush=True)


if __name__ == "__main__":
    main()
