"""Furnace loads, pieces sent ahead, tending and crews, against published values or CP-SAT.

python run.py python benchmarks/routings.py DATA [SUITE ...] [--seeds N] [--only NAME ...]

DATA holds `loads/` and `crews/`, each with a `bounds.csv`, and `jobshop/`.
"""

import argparse
import csv
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from coupled import ask_peer
from coupled_shops import with_crew
from quality import TARDINESS, Suite, apart, solve

import solver
from solver.model import WHOLE, Crew, Instance, Job, Machine, Operation, Option, Setup, to_ticks

SECONDS = 10
CLASSIC = ("ft10", "la21", "la29", "la38", "abz7", "ta11", "ta21", "ta31", "ta41", "ta51", "ta61")


class Case(NamedTuple):
    """With no `reference`, that is CP-SAT's value. `offset` is added to ours."""

    instance: Instance
    reference: float | None
    objective: str = "makespan"
    offset: float = 0


def _rows(folder: Path) -> list[dict[str, str]]:
    with (folder / "bounds.csv").open() as file:
        return list(csv.DictReader(file))


def loads(data: Path) -> Iterator[Case]:
    """Knopp, Dauzère-Pérès and Yugma 2017. Weighted completion is flow time plus the releases."""
    for row in _rows(data / "loads"):
        shop, best = furnaces(data / "loads" / f"{row['instance']}.txt"), int(row["best_known"])
        if row["objective"] == "TWT":
            yield Case(shop, best, TARDINESS)
        else:
            releases = sum(job.weight * job.release for job in shop.jobs) / to_ticks(1)
            yield Case(shop, best, "weighted-flow-time", releases)


def furnaces(path: Path) -> Instance:
    take = (int(word) for word in path.read_text().split() if not word.isalpha()).__next__
    count, machines, families = take(), take(), take()
    jobs = [(take(), take(), take(), [take() for _ in range(take())]) for _ in range(count)]
    ovens = tuple(Machine(f"M{n}", load_capacity=take()) for n in range(machines))
    times = [{take(): to_ticks(take()) for _ in range(take())} for _ in range(families)]
    steps = [Operation(tuple(map(Option._make, t.items())), f"F{n}") for n, t in enumerate(times)]
    pairs = ((a, b, take()) for a in range(families) for b in range(families))
    return Instance(
        path.stem,
        ovens,
        tuple(
            Job(f"J{n}", tuple(steps[f] for f in route), to_ticks(release), to_ticks(due), weight)
            for n, (release, due, weight, route) in enumerate(jobs)
        ),
        tuple(Setup(None, f"F{a}", f"F{b}", to_ticks(time)) for a, b, time in pairs if time),
    )


def _with_steps(shop: Instance, change: "partial[Operation]") -> Instance:
    jobs = (replace(job, operations=tuple(map(change, job.operations))) for job in shop.jobs)
    return replace(shop, jobs=tuple(jobs))


def sending(data: Path) -> Iterator[Case]:
    for name in CLASSIC:
        shop = solver.read(data / "jobshop" / f"{name}.txt")
        yield Case(_with_steps(shop, partial(replace, send_ahead=Fraction(1, 2))), None)


def crews(data: Path, size: Fraction) -> Iterator[Case]:
    """With each step taking so much of a person, so many times the people do the same work."""
    for row in _rows(data / "crews"):
        if (count := size * int(row["operators"])).denominator == 1:
            shop = with_crew(solver.read(data / "jobshop" / f"{row['instance']}.txt"), int(count))
            machines, people = tuple(range(len(shop.machines))), tuple(range(int(count)))
            crew = Crew(machines, (people,) * max(1, int(size)), int(min(size, 1) * WHOLE))
            yield Case(_with_steps(shop, partial(replace, crews=(crew,))), int(row["best_known"]))


SUITES = {
    "loads": loads,
    "sending": sending,
    "tending": partial(crews, size=Fraction(1, 2)),
    "pairs": partial(crews, size=Fraction(2)),
}


def run_suite(name: str, args: argparse.Namespace) -> None:
    print(f"\n{name}: {SECONDS} s on {args.threads} threads, mean of {args.seeds} seeds")
    print("| Instance | Operations | Reference | Ours | Gap % |\n" + "| --- " * 5 + "|")
    gaps = []
    for shop, reference, objective, offset in SUITES[name](args.data):
        if args.only and shop.name not in args.only:
            continue
        suite = Suite([], SECONDS, objective)
        runs = [solve(shop, suite, args.threads, seed + 1) for seed in range(args.seeds)]
        value = fmean(last.value for _, last in runs) + offset
        reference = reference or apart(ask_peer, runs[0][0].schedule, SECONDS, args.threads)[0]
        gaps.append(100 * (value / reference - 1))
        cells = shop.name, len(shop.operations), reference, f"{value:.1f}", f"{gaps[-1]:.2f}"
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    if gaps:
        print(f"{name}: mean gap {fmean(gaps):.2f}% over {len(gaps)}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--only", nargs="*", metavar="NAME")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=1)
    args = parser.parse_args()
    for name in args.suites or SUITES:
        run_suite(name, args)


if __name__ == "__main__":
    main()
