"""Compile every kernel now, so that no later solve has to wait for it."""

import argparse
import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable

from solver.search import compiled_kernels, warm_up_stages

RARE_COLLECTIONS = 200_000  # numba makes millions of objects that live on


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(args: argparse.Namespace) -> int:
    began, stages = time.perf_counter(), warm_up_stages()
    may_share = (os.cpu_count() or 1) > 1 and not hasattr(sys, "frozen")
    count = _warm_from_both_ends(stages) if may_share else _warm(stages)
    print(f"Compiled {count} kernels in {time.perf_counter() - began:.1f} s.")
    return 0


def _warm(stages: Iterable[Callable[[], None]]) -> int:
    """Return how many kernels this process has had to compile so far."""
    gc.set_threshold(RARE_COLLECTIONS)
    for stage in stages:
        stage()
    return len(compiled_kernels())


def _warm_from_both_ends(stages: Iterable[Callable[[], None]]) -> int:
    """numba compiles on one core. Where two processes meet, each finds the rest in the cache."""
    command = [sys.executable, "-c", f"import {__name__} as stages; stages.warm_backwards()"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as other:
        return _warm(stages) + int(other.communicate()[0] or 0)


def warm_backwards() -> None:
    print(_warm(reversed([*warm_up_stages()])))
