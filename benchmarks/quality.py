"""Schedule quality beside CP-SAT: the same instances, cores and time, one solver after the other.

python run.py python benchmarks/quality.py DATA [SUITE ...] [--no-peer] [--seeds N]

DATA holds `jobshop/`, `flexible/`, `setups/` and `tardiness/`, each with a `bounds.csv`, and
`shops/`. Where no best value is known, the reference is that of the best dispatching rule.
"""

import argparse
import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import shops

import solver
from solver.experiment import PAPER_INSTANCES, read_best_known
from solver.model import Objective, to_units
from solver.search import RULES, apply_rule

HARD = "abz7 swv01 swv11 yn1 ta11 ta21 ta31 ta41 dmu06 dmu16 dmu46 dmu71"
SEVEN = ["la38", "ta21", "ta41", "ta61", "dmu71", "mk10", "dpp11a"]
SHOPS = ["shop-2000", "orders-350", "orders-700"]
TARDINESS = "weighted-tardiness"


class Suite(NamedTuple):
    names: list[str]
    seconds: float = 10
    objective: str = "makespan"
    folders: tuple[str, ...] = ("jobshop", "flexible")  # of the best known values
    change: Callable[[solver.Instance], solver.Instance] = lambda instance: instance
    has_peer: bool = True


def real(
    names: list[str], seconds: float = 10, objective: str = TARDINESS, peer: bool = False
) -> Suite:
    return Suite(names, seconds, objective, folders=(), has_peer=peer)


SUITES = {
    "shops": real(["shop-240", *SHOPS], peer=True),
    "shops-at-once": real(SHOPS, 1),
    "huge-shop": real(["shop-20000"], 60),
    "late-jobs": real(SHOPS[:2], objective="late-jobs"),
    "max-tardiness": real(SHOPS[:2], objective="max-tardiness"),
    "flow-time": real(SHOPS[:2], objective="weighted-flow-time"),
    "seven": Suite(SEVEN),
    "day-shift": Suite(SEVEN, change=shops.on_day_shift, has_peer=False),
    "own-calendars": Suite(SEVEN, change=shops.on_unlike_day_shifts, has_peer=False),
    "loose-pins": Suite(SEVEN, change=shops.with_loose_pins, has_peer=False),
    "tardiness": Suite(
        [f"la{n}" for n in range(21, 41)], 10, TARDINESS, ("tardiness",), shops.with_due_dates
    ),
    "setups": Suite([f"la{n:02}" for n in range(6, 21)], folders=("setups",), has_peer=False),
    "paper": Suite(list(PAPER_INSTANCES)),
    "hard": Suite(HARD.split()),
    "ta": Suite([f"ta{number:02}" for number in range(1, 51)]),
    "dmu": Suite([f"dmu{number}" for number in range(41, 81)], 30),
    "long-jobs": Suite(["dct-long-100-10000-1"], 60),
    "large": Suite(["tai_100_100_1", "dct-short-1000-100000-1"], 60),
    "mk": Suite([f"mk{number:02}" for number in range(1, 16)]),
    "dpp": Suite([f"dpp{number:02}a" for number in range(1, 19)], 30),
}


def load(data: Path, name: str, suite: Suite) -> solver.Instance | None:
    if name.startswith("shop-"):
        return shops.real_shop(int(name.removeprefix("shop-")))
    if "setups" in suite.folders:
        return shops.read_with_setups(data / "setups" / f"{name}.fjs")
    paths = (
        p for folder in ("jobshop", "flexible", "shops") for p in data.glob(f"{folder}/{name}.*")
    )
    path = next(paths, None)
    return path and suite.change(solver.read(path))


def measure(result: solver.Result) -> float:
    """Makespans count working time, so that those on one day shift compare with the plain ones."""
    if result.objective != "makespan":
        return result.value
    return to_units(result.schedule.instance.working_times[0].worked(result.schedule.finish))


def solve(
    instance: solver.Instance, suite: Suite, threads: int, seed: int
) -> tuple[solver.Result, solver.Result]:
    """Return the first result and the last."""
    found: list[solver.Result] = []
    params = solver.Params(
        objective=suite.objective, time_limit=suite.seconds, threads=threads, seed=seed
    )
    last = solver.solve(instance, params, lambda each: found or found.append(each))
    return found[0], last


def ask_peer(hint: solver.Schedule, objective: str, seconds: float, threads: int) -> tuple:
    from peer import solve_with_cpsat

    return solve_with_cpsat(hint, objective, seconds, threads)


def apart(work: Callable[..., tuple], *arguments: object) -> tuple:
    """Run the peer in a process of its own, so that its memory and threads leave with it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def run_suite(title: str, suite: Suite, args: argparse.Namespace) -> None:
    print(f"\n{title}: {suite.seconds:g} s on {args.threads} threads, mean of {args.seeds} seeds")
    print("| Instance | Reference | Ours | Gap % | Bound | First | First s | CP-SAT | Gap % |")
    print("| --- " * 9 + "|")
    known, ours, peers = {}, [], []
    for folder in suite.folders:
        known |= read_best_known(args.data / folder / "bounds.csv")
    for name in suite.names:
        if (instance := load(args.data, name, suite)) is None:
            continue
        runs = [solve(instance, suite, args.threads, args.seed + n) for n in range(args.seeds)]
        (first, last), value = runs[0], fmean(measure(result) for _, result in runs)
        reference = known.get(name) or best_rule(instance, suite)
        ours.append((100 * (value / reference - 1), all(r.status == "optimal" for _, r in runs)))
        cells = [name, reference, f"{value:.1f}", f"{ours[-1][0]:.2f}", last.lower_bound]
        cells += [first.value, f"{first.seconds:.3f}"]
        if args.peer and suite.has_peer:
            value, proved = apart(
                ask_peer, first.schedule, suite.objective, suite.seconds, args.threads
            )
            # A peer that returns nothing in time is credited with its hint.
            value, shown = (first.value, "the hint") if value is None else (value, value)
            peers.append((100 * (value / reference - 1), proved))
            cells += [shown, f"{peers[-1][0]:.2f}"]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    for who, rows in (("ours", ours), ("CP-SAT", peers)):
        if rows:
            reached, proved = sum(gap <= 0 for gap, _ in rows), sum(proof for _, proof in rows)
            mean = fmean(gap for gap, _ in rows)
            print(
                f"{title}, {who}: mean gap {mean:.3f}% over {len(rows)}; "
                f"{reached} at the reference, {proved} proved"
            )


def best_rule(instance: solver.Instance, suite: Suite) -> float:
    return min(Objective(suite.objective).value_of(apply_rule(instance, rule)) for rule in RULES)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)}; else all"
    )
    parser.add_argument("--peer", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1, help="the first")
    parser.add_argument("--seeds", type=int, default=1)
    args = parser.parse_args()
    if unknown := set(args.suites) - SUITES.keys():
        sys.exit(f"There is no suite {unknown.pop()!r}. Use {', '.join(SUITES)}.")
    for title in args.suites or SUITES:
        run_suite(title, SUITES[title], args)


if __name__ == "__main__":
    main()
