"""This checkout beside another, on the same shops in one run, each in turn.

python run.py python benchmarks/releases.py PEER DATA [SHOP ...] [--seeds N] [--seconds S]

PEER is the other checkout, and DATA as for quality.py and coupled.py. A SHOP is a name from their
suites, such as ta44, late-jobs:orders-350, crews:ft10-5 or coupled-2000. With + after it, as in
ta44+, it gets rules that hardly bind, and with * its times are ten times as long. The peer writes
each shop, since both can read what it saves.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

HERE = Path(__file__).resolve().parent
LIGHT = [
    f"{name}{rules}" for name in ("ta27*", "ta44*", "ta63*", "shop-5000") for rules in ("", "+")
]


def write_shop(data: str, name: str, path: str) -> None:
    from coupled_shops import coupled_shop, public_set, with_light_rules
    from quality import SUITES, Suite, load

    import solver

    kind, _, stem = name.rstrip("+*").rpartition(":")
    if kind in ("assemblies", "crews", "workers"):
        shop = next(each for each, _ in public_set(Path(data), kind) if each.name == stem)
    elif stem.startswith("coupled-"):
        shop = coupled_shop(int(stem.removeprefix("coupled-")))
    else:
        shop = load(Path(data), stem, SUITES[kind] if kind else Suite([]))
    scale, has_rules = 10 if "*" in name else 1, name.endswith("+")
    solver.write(with_light_rules(shop, scale, has_rules) if scale > 1 or has_rules else shop, path)


def solve_shop(path: str, seconds: str, seeds: str, name: str) -> None:
    from quality import SUITES

    import solver

    shop, suite = solver.read(path), SUITES.get(name.partition(":")[0])
    usual = "weighted-tardiness" if "due dates" in shop.features else "makespan"
    objective = suite.objective if suite else usual
    runs = (
        solver.Params(objective=objective, time_limit=float(seconds), threads=2, seed=seed + 1)
        for seed in range(int(seeds))
    )
    print(json.dumps([solver.solve(shop, params).value for params in runs]))


def within(checkout: Path, task: str, *arguments: object) -> str:
    program = f"import releases, sys; releases.{task}(*sys.argv[1:])"
    paths = {"PYTHONPATH": os.pathsep.join(map(str, (checkout.resolve(), HERE)))}
    command = [sys.executable, "-P", "-c", program, *map(str, arguments)]
    return subprocess.check_output(command, env=os.environ | paths, text=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("peer", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("shops", nargs="*", metavar="SHOP", default=LIGHT)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=10)
    args = parser.parse_args()
    print("| Shop | Ours | The peer | Ratio |\n" + "| --- " * 4 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name in args.shops:
            within(args.peer, "write_shop", args.data, name, path := Path(folder, "shop.jsp"))
            ours, peers = (
                fmean(json.loads(within(each, "solve_shop", path, args.seconds, args.seeds, name)))
                for each in (HERE.parent, args.peer)
            )
            print(
                f"| {name} | {ours:,.1f} | {peers:,.1f} | {ours / (peers or 1):.4f} |", flush=True
            )


if __name__ == "__main__":
    main()
