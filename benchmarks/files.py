"""Reading large files, refusing oversized ones, and the size of a project that is used daily.

python run.py python benchmarks/files.py [PEER]

PEER is a checkout of another version, which then reads the same files in turn with this one.
"""

import csv
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import xlsxwriter

from solver import Instance, Params, solve
from solver.book import Book, Order, Resource, Step
from solver.formats import Project, load, write
from solver.model import random_instance

HERE = Path(__file__).resolve().parents[1]
MEMORY_CAP = 3 * 10**9
READ = """
import logging, sys, time, solver
logging.disable()
read = solver.read  # which imports the readers
began = time.perf_counter()
try:
    read(sys.argv[1], start="2027-03-22", unit="min")
except solver.InputError as error:
    assert ("limit" in str(error)) == (len(sys.argv) > 2), error
print(time.perf_counter() - began)
"""


def seconds_to_read(path: Path, tree: Path, *refused: str) -> float:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    command, environment = [sys.executable, "-c", READ, path, *refused], {"PYTHONPATH": str(tree)}
    return float(
        subprocess.check_output(command, cwd=tree, env=os.environ | environment, preexec_fn=cap)
    )


def export_rows(count: int) -> Iterator[list[object]]:
    rng = random.Random(1)
    yield [
        *("Work Order", "Customer", "Part No", "Qty", "Due Date", "Op No", "Operation"),
        *("Work Center", "Setup (min)", "Run (min/pc)"),
    ]
    for order in range(count // 5):
        about = [
            f"WO-{order}",
            f"C{rng.randrange(99)}",
            f"P{rng.randrange(999)}",
            rng.randint(1, 50),
        ]
        about.append(f"2027-04-{rng.randint(1, 30):02}")
        for step in range(1, 6):
            times = rng.randrange(0, 60, 5), rng.randint(1, 99) / 10
            yield [*about, 10 * step, f"Work {rng.randrange(40)}", f"M{rng.randrange(60)}", *times]


def save_sheets(path: Path, **sheets: Iterable[list]) -> Path:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(*sheets.values())
        return path
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def reading(folder: Path, peer: Path | None) -> None:
    paths = [folder / f"plain.{ending}" for ending in ("txt", "csv", "xlsx")]
    for path in paths:
        write(random_instance(1000, 100), path)
    paths += [save_sheets(folder / f"export.{e}", S=export_rows(100_000)) for e in ("csv", "xlsx")]
    trees = [HERE, peer] if peer else [HERE]
    for path in paths:
        runs = [[seconds_to_read(path, tree) for tree in trees] for _ in range(3)]
        ours, *theirs = map(min, zip(*runs, strict=True))
        beside = "".join(f", {ours / each:.2f} times the peer's {each:.2f} s" for each in theirs)
        print(f"100,000 rows of {path.name}: {ours:.2f} s{beside}")
    tenth = save_sheets(folder / "tenth.csv", S=export_rows(10_000))
    times = [min(seconds_to_read(path, HERE) for _ in range(3)) for path in (paths[-2], tenth)]
    print(f"Ten times the rows take {times[0] / times[1]:.1f} times as long")


def oversized(folder: Path) -> Iterator[Path]:
    machines = "".join(f" Machine: M{number}\n" for number in range(1_000))
    (folder / "alternatives.mch").write_text(f"Flexible:\nWorkcenter: W\n{machines}")
    jobs = (f"Job: J{number}\n Oper: W;{number};A\n" for number in range(50_000))
    (folder / "alternatives.job").write_text("".join(jobs))
    yield folder / "alternatives.job"
    step = str(list(range(1_000))).replace(" ", "")
    matrices = (",".join([cell] * 6_000) for cell in ("[1]", f"[{step}]"))
    (folder / "alternatives.json").write_text(
        '{{"duration_matrix":[{}],"machines_matrix":[{}]}}'.format(*matrices)
    )
    yield folder / "alternatives.json"
    pairs = (["C", f"F{a}", f"F{b}", 1] for a in range(316) for b in range(316))
    yield save_sheets(
        folder / "setups.xlsx",
        Operations=[["Job", "Machine", "Duration"], ["A", "C", 1]],
        Machines=[["Machine", "Work centre"], *([f"M{number}", "C"] for number in range(100))],
        Setups=[["Machine", "From", "To", "Duration"], *pairs],
    )
    rows = ([f"J{number}", "M", 1] for number in range(1_000_000))
    yield save_sheets(folder / "operations.csv", S=[["Job", "Machine", "Duration"], *rows])


def daily_use(folder: Path) -> None:
    """10,000 operations on a work centre of 40 machines. Each round changes a due date."""
    rng = random.Random(1)
    book = Book(
        orders=tuple(Order(f"J{job}", due=rng.randrange(9_000)) for job in range(1_000)),
        operations=tuple(
            Step(f"J{n // 10}", str(n % 10), "C", rng.randint(1, 99)) for n in range(10_000)
        ),
        machines=tuple(Resource(f"M{number}", "C") for number in range(40)),
    )
    project = Project(Instance("", (), ()))
    for day in range(50):
        book = replace(book, orders=(book.orders[0]._replace(due=day), *book.orders[1:]))
        project = project.with_book(book)
        project = project.with_run(solve(project.instance, Params(time_limit=0.01, seed=day)))
    began = time.perf_counter()
    write(project, path := folder / "daily.jsp")
    saved = time.perf_counter()
    assert len(load(path).project.schedules) == 50
    print(
        f"50 rounds of 10,000 operations: {path.stat().st_size / 1e6:.1f} MB, saved in "
        f"{saved - began:.1f} s and opened in {time.perf_counter() - saved:.1f} s"
    )


def main(folder: Path) -> None:
    reading(folder, Path(sys.argv[1]).resolve() if sys.argv[1:] else None)
    for path in oversized(folder):
        print(
            f"Refusing {path.name} under a 3 GB cap: {seconds_to_read(path, HERE, 'refused'):.1f} s"
        )
    daily_use(folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
