"""The cache is tried on the smallest kernel, in new processes."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import solver
from solver.kernels import paper, relink
from solver.kernels.anneal import annealing
from solver.kernels.construct import dispatch, follow
from solver.kernels.jit import decorators as jit
from solver.kernels.tabu import search as tabu
from solver.kernels.timing import evaluator, modes
from solver.search import warm_up_stages

from support.books import instance_of
from support.coupled import frames

PROGRAM = """
import numpy as np
from solver.kernels.arrays import PRECEDENCE, Precedences
from solver.kernels.jit import decorators as jit
from solver.kernels.timing.modes import longest_paths
by, ends = Precedences(np.array([0, 0, 1]), np.zeros(1, PRECEDENCE)), np.zeros(2, int)
longest_paths(by, np.arange(2), np.ones(2, int), ends)
assert list(ends) == [0, 1]
print(len(jit.compiled))
"""


@pytest.fixture
def compilations(tmp_path):
    shutil.copytree(Path(solver.__file__).parent, tmp_path / "solver")

    def count(cache=tmp_path / "cache"):
        environment = os.environ | {"JSP_CACHE_DIR": str(cache)}
        return int(
            subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=tmp_path, env=environment)
        )

    return count


def test_a_kernel_compiles_once_and_again_after_damage_or_any_edit(compilations, tmp_path):
    stale = tmp_path / "cache" / f"longest_paths-{'0' * 24}.kernel"
    stale.parent.mkdir()
    stale.touch()
    os.utime(stale, (0, 0))
    assert (compilations(), compilations()) == (1, 0)
    (file,) = (tmp_path / "cache").iterdir()
    file.write_bytes(file.read_bytes()[:-1] + b"?")
    assert (compilations(), compilations()) == (1, 0)
    with (tmp_path / "solver" / "kernels" / "rng.py").open("a") as other_source:
        other_source.write("# edited\n")
    assert compilations() == 1


def test_an_unwritable_cache_costs_only_a_compile(compilations, tmp_path):
    (tmp_path / "file").touch()
    assert compilations(tmp_path / "file" / "cache") == 1


UNREACHED = """
import gc, importlib, pkgutil
from solver import kernels, search
from solver.kernels.jit import decorators as jit
for module in pkgutil.walk_packages(kernels.__path__, "solver.kernels."):
    importlib.import_module(module.name)
for stage in search.warm_up_stages():
    stage()
for each in gc.get_objects():
    if type(each) is jit.Jitted and "cache" in each._wanted:
        if not each.dispatcher(jit.INTERNALS).signatures:
            print(each.__name__)
"""


def test_warming_up_reaches_every_kernel():
    """In a new process, since other tests call kernels too. The trial is only for a fallback."""
    unreached = subprocess.check_output([sys.executable, "-c", UNREACHED], text=True)
    assert unreached.split() == ["_trial"]


def test_warming_up_gives_each_kernel_the_one_signature_that_solves_use():
    for stage in warm_up_stages():
        stage()
    solver.solve(
        solver.read("ft06"), solver.Params(method="paper", alpha=1, iterations=9, seed=2**70)
    )
    shop, quick = instance_of(frames()), solver.Params(iterations=2, freeze=3)
    solver.solve(replace(shop, now=1), quick, start=solver.solve(shop, quick).schedule, calm=True)
    kernels = (
        tabu.run_tabu,
        annealing.anneal,
        paper.run_paper,
        relink.measure_paths,
        relink.settle,
        evaluator.time_plan,
        modes.longest_paths,
        dispatch.dispatch,
        follow.follow,
    )
    assert {len(kernel.dispatcher(jit.INTERNALS).signatures) for kernel in kernels} == {1}


def test_this_numba_needs_no_fallback():
    for stage in warm_up_stages():
        stage()
    assert jit._working_internals.cache_info().misses == 0
