"""What a floor whose times vary delivers, when its project is updated and replanned each morning.

python run.py python benchmarks/floor.py [SHOP ...] [--floors N] [--seconds S] [--variation PERCENT]
                                         [--real PERCENT] [--just-in-time]

Each floor draws its own real times. It is lived through twice, strictly and skipping, and set
beside the same floor with no plan, and beside a plan that was made with its real times known.
"""

import argparse
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from floor_model import SKIPPING, STRICT, Floor, with_real_times
from floor_shops import DAY, HOUR, machine_shop, with_time_to_spare

from solver import Instance, Params, Schedule, solve
from solver.book import Book, Export, Report, Status, moment_of, step_name, with_reports
from solver.model import Objective, to_ticks, to_units
from solver.planning import update
from solver.project import Project
from solver.search import outlook, warm_up_stages

SHOPS: dict[str, Callable[[], Instance]] = {
    "busy-120": lambda: machine_shop(120, 11.5, seed=11),
    "busy-150": lambda: machine_shop(150, 14.5, seed=12),
    "light": lambda: machine_shop(80, 9, seed=13),
    "overloaded": lambda: machine_shop(120, 9, seed=14),
    "people": lambda: machine_shop(80, 19, seed=15, has_people=True),
    "week-to-spare": lambda: with_time_to_spare(machine_shop(120, 11.5, seed=11), days=7),
}
FIRST_FLOOR = 101  # the seed of its real times
BANDS = ((0, 0.5), (0.5, 0.9), (0.9, 1.01))
FIELDS = frozenset({"step", "machine", "duration", "status", "actual_start", "actual_end"})


class Outcome(NamedTuple):
    late: float
    tardiness: float  # weighted
    on_floor: float  # days from an order's first start to its end, on average
    waiting: float  # and from its end to its due date

    @classmethod
    def of(cls, shop: Instance, starts: dict[int, int], ends: list[int]) -> "Outcome":
        jobs = list(enumerate(shop.jobs))
        return cls(
            float(Objective.LATE_JOBS.exact(shop.jobs, ends)),
            float(Objective.WEIGHTED_TARDINESS.exact(shop.jobs, ends)),
            fmean(to_units(ends[j] - starts[shop.route(j)[0]]) for j, _ in jobs) / DAY,
            fmean(to_units(max(0, job.due - ends[j])) for j, job in jobs if job.due) / DAY,
        )


class Forecast(NamedTuple):
    chance: float
    was_on_time: bool
    kept_safe_end: bool


def delivered(floor: Floor) -> Outcome:
    starts = {op: run.start for op, run in floor.runs.items()}
    return Outcome.of(floor.shop, starts, floor.completions())


def on_paper(plan: Schedule) -> Outcome:
    return Outcome.of(plan.instance, dict(enumerate(plan.starts)), plan.completions())


def export_of(book: Book, floor: Floor, now: int) -> Export:
    """The ERP knows when each step began and ended, but not how much is left of one."""
    shop, reports = floor.shop, {}
    for op, (mode, start, end) in floor.runs.items():
        if start < now:
            times = moment_of(shop.clock, start), moment_of(shop.clock, end) if end <= now else None
            status = Status.DONE if end <= now else Status.RUNNING
            reports[step_name(shop, op)] = Report(status, shop.machines[mode.machine].name, *times)
    return Export(with_reports(book, reports), step_fields=FIELDS)


def live_through(first: Project, floor: Floor, discipline: str) -> list[Schedule]:
    """Return each morning's plan."""
    project, plans, day = first, [first.plan], 0
    while True:
        day += 3 if day % 7 == 4 else 1
        floor.work_from(plans[-1], discipline, now := to_ticks(day * DAY + 5 * HOUR))
        if floor.is_done:
            return plans
        export = export_of(first.data, floor, now)
        project = update(project, export, None, first.instance.clock.date(now)).project
        result = solve(project.instance, project.params, start=project.plan, calm=True)
        project = project.with_run(result, "Replan")
        plans.append(result.schedule)


def forecasts(plans: list[Schedule], floor: Floor) -> Iterable[Forecast]:
    ends = dict(zip((job.name for job in floor.shop.jobs), floor.completions(), strict=True))
    for plan in plans:
        for job, (_, safe_end, chance) in zip(plan.instance.jobs, outlook(plan), strict=True):
            if chance is not None:
                yield Forecast(chance, ends[job.name] <= job.due, ends[job.name] <= safe_end)


def run_shop(shop: Instance, args: argparse.Namespace, told: list[Forecast]) -> dict[str, Outcome]:
    params = Params(objective="weighted-tardiness", time_limit=args.seconds, threads=2, seed=1)
    project = Project(replace(shop, variation=args.variation / 100))
    project = replace(
        project.with_book(project.data), params=replace(params, just_in_time=args.just_in_time)
    )
    project = project.with_run(solve(project.instance, project.params))
    rows: dict[str, list[Outcome]] = {"First plan, on paper": [on_paper(project.plan)]}
    for seed in range(FIRST_FLOOR, FIRST_FLOOR + args.floors):
        real = with_real_times(shop, args.real / 100, seed)
        for discipline in (STRICT, SKIPPING):
            plans = live_through(project, floor := Floor(real), discipline)
            rows.setdefault(f"Replanned, {discipline}", []).append(delivered(floor))
            told += forecasts(plans, floor)
        (floor := Floor(real)).work_with_no_plan()
        rows.setdefault("No plan", []).append(delivered(floor))
        rows.setdefault("Real times known", []).append(on_paper(solve(real, params).schedule))
    return {name: Outcome(*map(fmean, zip(*each, strict=True))) for name, each in rows.items()}


def report(shop: str, rows: dict[str, Outcome]) -> None:
    base = rows["No plan"]
    for name, (late, tardiness, on_floor, waiting) in rows.items():
        shares = f"{late / (base.late or 1):.2f} | {tardiness / (base.tardiness or 1):.2f}"
        figures = f"{late:.1f} | {tardiness:,.0f} | {shares} | {on_floor:.1f} | {waiting:.1f}"
        print(f"| {shop} | {name} | {figures} |", flush=True)


def report_honesty(told: list[Forecast]) -> None:
    for low, high in BANDS:
        if band := [each for each in told if low <= each.chance < high]:
            said, done, _ = map(fmean, zip(*band, strict=True))
            print(f"Chances from {low:.0%}: {len(band):,}, said {said:.0%}, on time {done:.0%}")
    print(f"Done by the safe end: {fmean(each.kept_safe_end for each in told):.0%}")


def report_speed() -> None:
    shop = replace(machine_shop(300, 28, seed=1, has_people=True), variation=0.25)
    plan = solve(shop, Params(objective="weighted-tardiness", time_limit=1)).schedule
    began = time.perf_counter()
    outlook(plan)
    print(
        f"The chances of {len(plan.starts):,} operations take {time.perf_counter() - began:.2f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("shops", nargs="*", metavar="SHOP", help=f"any of {', '.join(SHOPS)}; else all")
    add("--floors", type=int, default=3)
    add("--seconds", type=float, default=2, help="of each replan")
    add("--variation", type=float, default=25, help="that the project is told")
    add("--real", type=float, default=25, help="the floor's variation")
    add("--just-in-time", action="store_true")
    args, told = parser.parse_args(), list[Forecast]()
    for stage in warm_up_stages():
        stage()
    titles = "Late orders | Weighted tardiness | Of no plan's late | Of its tardiness"
    print(f"| Shop | Run | {titles} | Days on the floor | Days waiting |\n" + "| --- " * 8 + "|")
    for name in args.shops or SHOPS:
        report(name, run_shop(SHOPS[name](), args, told))
    report_honesty(told)
    report_speed()


if __name__ == "__main__":
    main()
