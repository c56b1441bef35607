"""Find a good schedule."""

import argparse
import json
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path

from tqdm import tqdm

from solver.analysis import describe_gap, releases
from solver.book import remarks_on
from solver.cli.common import stop_on_interrupt, tell
from solver.cli.outputs import add_csv_style, is_a_source, refuse_to_overwrite, save_or_copy
from solver.cli.sources import add_source, read_source
from solver.cli.variation import add_variation, with_variation
from solver.formats import CSV_STYLES, Project, output_format, result_document, write
from solver.model import InputError, Instance, Objective, Schedule, format_number
from solver.paths import is_folder
from solver.planning import difference, risks, usable_objective
from solver.search import METHODS, Params, Progress, Result, solve, unheeded, warm_up

BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    add = parser.add_argument
    add("--method", choices=METHODS)
    add("--time", dest="time_limit", type=float, metavar="S", help="seconds of search (10)")
    add("--iterations", type=int, metavar="N", help="stop after N iterations")
    add("--alpha", type=float, metavar="A", help="0 is greedy and 1 is random (0.5)")
    add("--seed", type=int, metavar="N")
    add("--threads", type=int, metavar="N", help="all cores unless given")
    add("--target", type=float, metavar="VALUE", help="stop at this value or better")
    add("--objective", choices=[objective.value for objective in Objective])
    add(
        "--freeze", type=float, metavar="H", help="hours for which a replan keeps the order of work"
    )
    add("--free", action="store_true", help="let a replan move work for any gain, however small")
    add_variation(parser)
    late = "start each order as late as it safely can"
    add("--just-in-time", action=argparse.BooleanOptionalAction, help=late)
    add("-o", "--output", metavar="OUT", help="write the schedule: .csv, .json, .xlsx or .jsp")
    add("--json", action="store_true", help="print the result as JSON")
    add_csv_style(parser)


def run(args: argparse.Namespace) -> int:
    output = args.output and Path(args.output)
    is_project = output and _check_output(output, args)
    reading = read_source(args)
    if is_project and is_a_source(output, args) and not reading.project:
        raise refuse_to_overwrite(output, "The project")
    project = reading.as_project()
    params = _params(args, replace(project.params, objective=usable_objective(project)))
    if reading.project and project.book:
        tell(remarks_on(project.book))
    if args.objective is None and (remark := unheeded(project.instance, params)):
        tell([f"{remark} To heed them, use --objective weighted-tardiness."])
    varied = with_variation(project, args.variation)
    result = _solve_with_progress(varied, params, args.free)
    if project.plan and project.instance.now:
        tell([str(difference(project.plan, result.schedule))])
    try:
        if is_project:
            if not reading.project:
                kept = Params(objective=result.objective, just_in_time=params.just_in_time)
                project = replace(varied, params=kept)
            seen = reading.fingerprint if is_a_source(output, args) else None
            save_or_copy(project.with_run(result), output, seen)
        elif output:
            tell(write(result, output, csv_style=CSV_STYLES[args.csv_decimal]))
    finally:
        print(json.dumps(result_document(result)) if args.json else _summary(result))
    return 0


def _check_output(output: Path, args: argparse.Namespace) -> bool:
    """It is better to hear of a bad name now than after the search. Says if it is a project."""
    name = output_format(output, of_schedule=True)
    if not is_folder(output.parent):
        raise InputError(
            f"{output}: Its folder does not exist, or cannot be reached. "
            "Create it first, or check your access."
        )
    if name != "jsp" and is_a_source(output, args):
        raise refuse_to_overwrite(output, "The schedule")
    return name == "jsp"


def _params(args: argparse.Namespace, saved: Params) -> Params:
    """Flags overrule a project's own parameters, and a limit given here replaces both of its."""
    names = (
        "method",
        "time_limit",
        "iterations",
        "alpha",
        "seed",
        "threads",
        "target",
        "objective",
        "freeze",
        "just_in_time",
    )
    given = {name: value for name in names if (value := getattr(args, name)) is not None}
    if given.keys() & {"time_limit", "iterations"}:
        saved = replace(saved, time_limit=None, iterations=None)
    return replace(saved, **given)


def _solve_with_progress(project: Project, params: Params, is_free: bool) -> Result:
    instance = project.instance
    # A project that is being replanned starts from its current plan.
    start = project.plan if instance.now else None
    calm = bool(start and not is_free and (start.instance != instance or params.freeze))
    search = partial(solve, instance, params, start=start, calm=calm)
    with (
        stop_on_interrupt() as stop,
        tqdm(total=1, desc="Getting ready", bar_format=BAR, disable=None, leave=False) as bar,
    ):
        warm_up(instance, params)
        bar.set_description_str(instance.name)
        bar.reset()

        def show_best(result: Result) -> None:
            bar.set_postfix_str(f"{result.objective} {format_number(result.value)}", refresh=False)

        def show_progress(progress: Progress) -> None:
            bar.update(progress.share - bar.n)

        if bar.disable:
            return search(stop=stop)
        return search(show_best, stop=stop, on_progress=show_progress)


def _summary(result: Result) -> str:
    schedule, instance = result.schedule, result.schedule.instance
    lines = {
        "instance": _size(instance),
        "makespan": instance.clock.format_duration(schedule.finish),
    }
    if instance.clock.start:
        lines["finishes"] = instance.clock.format_time(schedule.finish)
    if result.objective != Objective.MAKESPAN:
        lines[result.objective] = format_number(result.value)
    if {"variation", "due dates"} <= set(instance.features):
        lines["orders"] = str(risks(schedule))
    lines["lower bound"] = format_number(result.lower_bound)
    lines["status"] = f"{result.status}: {describe_gap(result.value, result.lower_bound)}"
    effort = f"{result.iterations:,} iterations in {result.seconds:.2f} s"
    lines["search"] = f"{result.method}, seed {result.seed}, {effort}"
    if schedule.is_just_in_time:
        lines |= _releases(schedule)
    return "\n".join(f"{key:<{max(map(len, lines))}}  {value}" for key, value in lines.items())


def _releases(schedule: Schedule) -> dict[str, str]:
    """Name the orders to release on each day or, where the plan has no dates, at each time."""
    instance, days = schedule.instance, defaultdict[str, list[str]](list)
    for op in releases(schedule):
        day = instance.clock.format_time(schedule.starts[op]).partition(" ")[0]
        days[f"release {day}"].append(instance.jobs[instance.job_of[op]].name)
    return {day: ", ".join(jobs) for day, jobs in days.items()}


def _size(instance: Instance) -> str:
    return f"{instance.name} ({len(instance.jobs):,} jobs, {len(instance.machines):,} machines)"
