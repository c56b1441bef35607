"""Schedule quality beside CP-SAT: the same instances, cores and time, one solver after the other.

python run.py python benchmarks/quality.py DATA [SUITE ...] [--no-peer]

DATA holds `jobshop/` and `flexible/`, each with its instances and a `bounds.csv`.
"""

import argparse
import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from shops import real_shop, with_due_dates

import solver
from solver.experiment import PAPER_INSTANCES, read_best_known
from solver.model import Objective
from solver.search import RULES, apply_rule

HARD = "abz7 swv01 swv11 yn1 ta11 ta21 ta31 ta41 dmu06 dmu16 dmu46 dmu71"
TARDINESS = "weighted-tardiness"


class Suite(NamedTuple):
    names: list[str]
    seconds: float
    objective: str = "makespan"
    peer_seconds: float | None = None


SUITES = {
    "paper": Suite(list(PAPER_INSTANCES), 10),
    "hard": Suite(HARD.split(), 10),
    "ta": Suite([f"ta{number:02}" for number in range(1, 51)], 10),
    "dmu": Suite([f"dmu{number}" for number in range(41, 81)], 30),
    "large": Suite(["tai_100_100_1", "dct-long-100-10000-1", "dct-short-1000-100000-1"], 60),
    "mk": Suite([f"mk{number:02}" for number in range(1, 16)], 10),
    "dpp": Suite([f"dpp{number:02}a" for number in range(1, 19)], 30),
    "tardiness": Suite(["abz5", "abz6", "ft10", "la16", "la17", "la18"], 5, TARDINESS, 60),
    "shop": Suite(["shop-240", "shop-2000"], 10, TARDINESS),
}


def load(data: Path, name: str, suite: Suite) -> solver.Instance | None:
    if name.startswith("shop-"):
        return real_shop(int(name.removeprefix("shop-")))
    path = next(data.glob(f"*/{name}.[tf][xj][ts]"), None)
    instance = path and solver.read(path)
    return with_due_dates(instance) if instance and suite.objective == TARDINESS else instance


def ask_peer(instance: solver.Instance, objective: str, seconds: float, threads: int) -> tuple:
    from peer import solve_with_cpsat

    return solve_with_cpsat(instance, objective, seconds, threads)


def apart(work: Callable[..., tuple], *arguments: object) -> tuple:
    """Run the peer in a process of its own, so that its memory and threads leave with it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def run_suite(title: str, suite: Suite, args: argparse.Namespace, known: dict) -> None:
    print(f"\n{title}: {suite.seconds:g} s on {args.threads} threads, seed {args.seed}")
    print(
        "| Instance | Reference | Ours | Gap % | Bound | First s | CP-SAT | Gap % |\n"
        + "| --- " * 8
        + "|"
    )
    params = solver.Params(
        objective=suite.objective, time_limit=suite.seconds, threads=args.threads, seed=args.seed
    )
    ours, peers = [], []
    for name in suite.names:
        if (instance := load(args.data, name, suite)) is None:
            continue
        found: list[solver.Result] = []
        result = solver.solve(
            instance, params, lambda each, found=found: found or found.append(each)
        )
        reference = known[name] if suite.objective == "makespan" else best_rule(instance, suite)
        ours.append((100 * (result.value / reference - 1), result.status == "optimal"))
        cells = [
            name,
            reference,
            result.value,
            f"{ours[-1][0]:.2f}",
            result.lower_bound,
            f"{found[0].seconds:.3f}",
        ]
        if args.peer:
            value, proved = apart(
                ask_peer,
                instance,
                suite.objective,
                suite.peer_seconds or suite.seconds,
                args.threads,
            )
            peers += [] if value is None else [(100 * (value / reference - 1), proved)]
            cells += ["none", ""] if value is None else [value, f"{peers[-1][0]:.2f}"]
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
    """The reference where no best value is known: that of the best dispatching rule."""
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
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if unknown := set(args.suites) - SUITES.keys():
        sys.exit(f"There is no suite {unknown.pop()!r}. Use {', '.join(SUITES)}.")
    known = {
        name: value
        for path in args.data.glob("*/bounds.csv")
        for name, value in read_best_known(path).items()
    }
    for title in args.suites or SUITES:
        run_suite(title, SUITES[title], args, known)


if __name__ == "__main__":
    main()
