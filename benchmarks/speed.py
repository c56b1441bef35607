"""The solver's speed, promptness and memory.

python run.py python benchmarks/speed.py [DATA]

With DATA, memory is measured on its 100,000-operation instance, and otherwise on a random one.
"""

import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median

from coupled_shops import coupled_shop
from shops import real_shop

import solver
from solver import Params, solve
from solver.experiment import PAPER_INSTANCES
from solver.formats import library, write
from solver.model import random_instance
from solver.search import warm_up_stages

JSP = [sys.executable, "-m", "solver.cli"]


def peak_memory(folder: Path) -> None:
    """This runs first, since the peak over all children so far is all that the system tells."""
    given = [path for data in sys.argv[1:] for path in Path(data).glob("*/dct-short-1000-*")]
    path = given[0] if given else folder / "huge.txt"
    if not given:
        write(random_instance(200, 500), path)
    subprocess.run(
        [*JSP, "solve", path, "--time", "10", "--threads", "2"], check=True, capture_output=True
    )
    print(
        f"Peak memory on {path.name}: "
        f"{resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB"
    )


def cold_compile(folder: Path) -> None:
    for start in ("Cold", "Next"):
        environment = os.environ | {"JSP_CACHE_DIR": str(folder / "cache")}
        print(
            f"{start} start:",
            subprocess.check_output([*JSP, "warm-up"], env=environment, text=True),
            end="",
        )


def scaling() -> None:
    instance, ratios, speeds = solver.read("ta21"), [], []
    for seed in range(3):
        one, two = (solve(instance, Params(time_limit=3, threads=n, seed=seed)) for n in (1, 2))
        ratios.append(two.moves / one.moves)
        speeds.append(one.moves / one.seconds)
    print(
        f"Tabu steps a second on ta21, one thread: {median(speeds):,.0f}; two threads: "
        f"×{median(ratios):.2f}"
    )


def paper() -> None:
    params, began = Params(method="paper", seed=1, threads=2), time.perf_counter()
    values = [solve(solver.read(name), params).value for name in PAPER_INSTANCES]
    seconds = time.perf_counter() - began
    alone = [solve(solver.read(name), replace(params, threads=1)).value for name in PAPER_INSTANCES]
    gap = fmean(
        value / library()[name].upper_bound - 1
        for name, value in zip(PAPER_INSTANCES, values, strict=True)
    )
    print(
        f"paper on the 43: {seconds:.1f} s, mean gap {gap:.2%}, the same on one thread: "
        f"{values == alone}"
    )


def stop_delay(instance: solver.Instance, params: Params, wait: float) -> float:
    """Return how long Stop takes, when it comes `wait` seconds into the search itself."""
    stop, due = threading.Event(), list[float]()

    def arm(_: object) -> None:
        if not due:
            due.append(time.perf_counter() + wait)
            threading.Timer(wait, stop.set).start()

    solve(instance, replace(params, time_limit=60), lambda _: None, stop=stop, on_progress=arm)
    return time.perf_counter() - due[0]


def promptness(title: str, instance: solver.Instance, params: Params) -> None:
    arrivals, began = list[float](), time.perf_counter()
    solve(instance, replace(params, time_limit=3), lambda _: arrivals.append(time.perf_counter()))
    overrun, first = time.perf_counter() - began - 3, arrivals[0] - began
    delays = [stop_delay(instance, params, wait) for wait in (0.05, 0.3, 0.7, 1.3, 2.1)]
    print(
        f"{title}: first schedule {first:.3f} s, over the limit by {overrun:.3f} s, "
        f"Stop in {median(delays):.3f} s, and at worst in {max(delays):.3f} s"
    )


def main() -> None:
    for stage in warm_up_stages():
        stage()
    with tempfile.TemporaryDirectory() as name:
        for measure in (peak_memory, cold_compile):
            measure(Path(name))
    scaling()
    paper()
    params = Params(threads=2, seed=1)
    for jobs, machines in ((100, 100), (200, 500), (500, 500)):
        promptness(f"{jobs * machines:,} operations", random_instance(jobs, machines), params)
    promptness(
        "100,000 operations, paper", random_instance(200, 500), replace(params, method="paper")
    )
    params = replace(params, objective="weighted-tardiness")
    for size in (2_000, 100_000):
        promptness(f"A real shop of {size:,} operations", real_shop(size), params)
    promptness("20,000 operations with every feature", replace(coupled_shop(20_000)), params)


if __name__ == "__main__":
    main()
