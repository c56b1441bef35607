"""Compile every kernel now, so that no later solve has to wait for it."""

import argparse
import time

from solver.search import compiled_kernels, warm_up_stages


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(args: argparse.Namespace) -> int:
    began = time.perf_counter()
    for stage in warm_up_stages():
        stage()
    print(f"Compiled {len(compiled_kernels())} kernels in {time.perf_counter() - began:.1f} s.")
    return 0
