"""Does what the command line asks for, with the window or without it."""

import gc
import sys
from argparse import Namespace
from dataclasses import replace

from jspgui.document.shown import show
from jspgui.gantt.layout.board import Board
from jspgui.reports.export import export_chart, picture_format
from jspgui.shell.recovery import offer_recovery
from jspgui.shell.window import MainWindow
from solver import InputError, solve
from solver.formats import ReadOptions, load


def begin(window: MainWindow, args: Namespace) -> None:
    window.controller.warmed_up.connect(gc.freeze)  # numba's objects need never be looked at
    window.controller.warm_up()
    options = ReadOptions(instance=args.instance)
    is_open = args.source and window.files.open(args.source, options, preview=not args.solve)
    if is_open and args.time:
        window.workspace.solve_panel.use(replace(window.document.params, time_limit=args.time))
    if is_open and args.solve:
        window.controller.solve()
    else:
        offer_recovery(window.files)


def export(args: Namespace) -> None:
    picture_format(args.export)
    reading = load(args.source, ReadOptions(instance=args.instance))
    for notice in reading.notices:
        print(f"jspgui: note: {args.source}: {notice}", file=sys.stderr)
    project = reading.as_project()
    if args.solve:
        params = replace(project.params, time_limit=args.time or project.params.time_limit)
        project = project.with_run(solve(project.instance, params))
    if project.shown is None:
        raise InputError(f"{args.source}: It has no schedule to draw. Add --solve.")
    export_chart(Board(show(project, project.shown)), args.export)
