"""Running an experiment's trials on an executor, with a journal that lets it resume."""

import json
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from solver.experiment.design import Design, Trial
from solver.model import InputError, Number
from solver.search import Params, Result, solve

JOURNAL = "runs.jsonl"
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Record:
    """A finished run. `trace` holds the seconds and value of each improvement."""

    key: str
    instance: str
    setting: str
    seed: int
    value: Number
    lower_bound: Number
    seconds: float
    iterations: int
    trace: list[list[Number]]


def run_trial(trial: Trial, stop: threading.Event | None = None) -> Record:
    trace: list[list[Number]] = []

    def note(result: Result) -> None:
        trace.append([round(result.seconds, 4), result.value])

    try:
        result = solve(trial.instance, trial.params, note, stop=stop)
    except InputError as error:
        raise InputError(*(f"{trial.instance.name}: {fault}" for fault in error.faults)) from None
    figures = result.seed, result.value, result.lower_bound, result.seconds, result.iterations
    return Record(trial.key, trial.instance.name, trial.setting, *figures, trace)


@contextmanager
def _executor(design: Design, scheduler: str | None) -> Iterator[Executor]:
    if scheduler is None:
        threads = max(setting.thread_count for setting in design.settings)
        # Kernels release the GIL, so threads run side by side as processes would.
        with ThreadPoolExecutor(max(1, Params().thread_count // threads)) as pool:
            yield pool
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs Dask. Install it with: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler} ({error}). Check it.") from None
    with client:
        yield client.get_executor(pure=False)


def _read_journal(path: Path) -> dict[str, Record]:
    records = {}
    for line in path.read_bytes().splitlines() if path.exists() else ():
        with suppress(ValueError, TypeError):  # a line that was cut short is simply run again
            record = Record(**json.loads(line))
            records[record.key] = record
    return records


def run(
    design: Design,
    folder: Path,
    on_progress: Callable[[int, int], object] = lambda done, total: None,
    stop: threading.Event | None = None,
    scheduler: str | None = None,
) -> list[Record]:
    """Run the trials that the folder's journal lacks, and return all that are finished."""
    trials, stop, abandon = list(design.trials()), stop or threading.Event(), threading.Event()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        records = _read_journal(folder / JOURNAL)
        with (
            (folder / JOURNAL).open("a", encoding="utf-8") as journal,
            _executor(design, scheduler) as pool,
        ):
            local_stop = None if scheduler else abandon
            pending = {
                pool.submit(run_trial, t, local_stop) for t in trials if t.key not in records
            }
            try:
                while pending and not stop.is_set():
                    on_progress(len(trials) - len(pending), len(trials))
                    done, pending = wait(pending, 0.1, FIRST_COMPLETED)
                    for record in (future.result() for future in done):
                        records[record.key] = record
                        print(f"\n{json.dumps(asdict(record))}", end="", file=journal, flush=True)
                on_progress(len(trials) - len(pending), len(trials))
            finally:
                for future in pending:
                    future.cancel()
                abandon.set()
    except OSError as error:
        raise InputError(f"{folder}: It cannot be written: {error}. Choose another.") from None
    return [records[trial.key] for trial in trials if trial.key in records]
