"""Loading or compiling kernels before a solve, so that its clock counts only the search.

Each stage runs the real code on a tiny instance, so that a kernel gets the one signature it needs.
"""

import math
import time
from collections.abc import Callable, Iterator
from functools import cache

from solver.kernels import jit
from solver.model import Instance, Objective, random_instance
from solver.search.bounds import Bounds
from solver.search.construct import Builder
from solver.search.grasp import GraspPr
from solver.search.paper import PaperGrasp
from solver.search.params import Params
from solver.search.problem import Problem, Timer, is_plain
from solver.search.prover import Prover
from solver.search.replan import settle_back
from solver.search.run import Run


def warm_up(instance: Instance, params: Params, settling: bool = False) -> None:
    """Get ready the kernels that one solve needs. This takes seconds once, and then no time."""
    _common()
    if params.method == "paper":
        _paper()
    else:
        _estimated() if is_plain(instance, Objective(params.objective)) else _exact()
        _prover()
    if settling:
        _settling()


def warm_up_stages() -> Iterator[Callable[[], object]]:
    """Yield steps that together get every kernel ready, the most used first."""
    yield from (_common, _estimated, _prover, _settling, _exact, _paper)


def compiled_kernels() -> list[str]:
    """Name the kernels that this process had to compile, because no cache held them."""
    return list(jit.compiled)


def _tiny_run(objective: Objective = Objective.MAKESPAN) -> Run:
    problem = Problem(random_instance(3, 3), objective)
    run = Run(problem, Params(iterations=20, threads=1), 0, time.perf_counter())
    run.seconds_allowed = math.inf
    return run


@cache
def _common() -> None:
    problem = _tiny_run().problem
    Timer(problem).score(Builder(problem).quick())
    Bounds(problem).makespan()


@cache
def _estimated() -> None:
    GraspPr(_tiny_run(), [], iter(())).work(0)


@cache
def _exact() -> None:
    GraspPr(_tiny_run(Objective.WEIGHTED_FLOW_TIME), [], iter(())).work(0)


@cache
def _paper() -> None:
    PaperGrasp(_tiny_run()).work(0)


@cache
def _prover() -> None:
    run = _tiny_run()
    prover = Prover(run, Bounds(run.problem))
    list(prover.holds(prover.margins, 10**6, shaving=True))


@cache
def _settling() -> None:
    problem = _tiny_run().problem
    plan = Builder(problem).quick()
    settle_back(Timer(problem), plan, plan, lambda: True)
