"""Raising the makespan bound by refuting trial makespans, a few milliseconds at a time."""

from collections.abc import Generator, Iterator
from itertools import zip_longest
from typing import TypeVar

import numpy as np

from solver.kernels.arrays import Array
from solver.kernels.bounds.propagation import TASK, Relaxation, propagate, shave
from solver.model import Objective
from solver.search.bounds.exhaustive import exhaust, suits_exhausting
from solver.search.bounds.quick import Bounds
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.run import Run

SLICE_WORK = 400_000  # about two milliseconds
MAX_MACHINE_LOAD = 1_000  # propagation is quadratic in the operations of a machine
BRANCHING_GAP = 0.04  # branching only pays when shaving has come this close

Answer = TypeVar("Answer")
Steps = Generator[bool, None, Answer]


def prove(run: Run, bounds: Bounds) -> Iterator[bool]:
    """Work on the run's bound. Yields True after each slice, and False while it has to wait."""
    provers = [exhaust(run)] if suits_exhausting(run.problem) else []
    if run.problem.objective == Objective.MAKESPAN:
        provers.append(refute(run, bounds))
    yield from map(any, zip_longest(*provers))


def refute(run: Run, bounds: Bounds) -> Iterator[bool]:
    if 1 < max(map(len, bounds.members)) <= MAX_MACHINE_LOAD:
        yield from Prover(run, bounds).steps()


def _routes(problem: Problem) -> Array:
    """Number the runs of operations in which each waits for the end of the one before."""
    start, arcs = problem.shop.into
    ops, follows = np.flatnonzero(np.diff(start)), np.zeros(problem.size, bool)
    firsts = arcs[start[ops]]
    follows[ops] = (firsts["other"] == ops - 1) & (firsts["is_overlap"] == 0)
    return np.cumsum(~follows)


class Prover:
    """Margins that hold for a trial makespan hold for every shorter one, so they are reused."""

    def __init__(self, run: Run, bounds: Bounds) -> None:
        problem = bounds.problem
        members = [ops[problem.shortest[ops] > 0] for ops in bounds.members]
        self.run, self.duration = run, problem.shortest
        self.relaxed = Relaxation(
            problem.shortest,
            _routes(problem),
            bounds.machine,
            member_start=np.cumsum([0, *map(len, members)]),
            members=np.tile(np.concatenate(members), (2, 1)),
            dirty=np.zeros(len(members) + 1, np.uint8),
            tasks=np.zeros(max(map(len, members)), TASK),
        )
        self.margins = np.array([bounds.heads, problem.work_after])
        self.probe = self.margins.copy()
        self.longest_first = np.argsort(-problem.shortest, kind="stable")

    def steps(self) -> Iterator[bool]:
        yield from self._bisect(shaving=False)
        yield from self._bisect(shaving=True)
        tried = None
        while self._shorter() * (1 - BRANCHING_GAP) <= self.run.makespan_bound:
            if (trial := self._shorter()) != tried:
                tried = trial
                if (yield from self._refute_by_branching(trial)):
                    self.run.raise_bound(trial + 1)
            yield False

    def _shorter(self) -> int:
        """The trial whose refutation proves the best schedule optimal."""
        return self.run.best_makespan - 1

    def _bisect(self, shaving: bool) -> Steps[None]:
        run, margins = self.run, self.margins
        trial = ceiling = self._shorter()
        while run.makespan_bound <= trial:
            attempt = margins.copy()
            if (yield from self.may_hold(attempt, trial, shaving)):
                margins, ceiling = attempt, trial - 1
                self._hint(margins, trial)
            else:
                run.raise_bound(trial + 1)
            ceiling = min(ceiling, self._shorter())
            trial = (run.makespan_bound + ceiling) // 2

    def _hint(self, margins: Array, trial: int) -> None:
        """Order the operations by the middles of their windows. Narrow ones make a good plan."""
        run, middles = self.run, margins[0] + (trial - margins[1])
        assert run.best is not None
        order = run.problem.in_precedence_order(np.argsort(middles, kind="stable"))
        plan = run.best.plan._replace(order=order)
        if (score := Timer(run.problem).score(plan)) < run.best.score:
            run.offer(score, plan)
            run.hints.append(plan)

    def may_hold(self, margins: Array, trial: int, shaving: bool) -> Steps[bool]:
        """Tighten `margins` to a fixed point. False means that no schedule is that short."""
        if self._slack(margins, trial).min() < 0:
            return False
        self.relaxed.dirty[:] = 1
        is_possible, work = True, SLICE_WORK
        while is_possible and work >= SLICE_WORK:
            is_possible, work = propagate(self.relaxed, margins, trial, SLICE_WORK)
            yield True
        while is_possible and shaving:
            before, ops = self._slack(margins, trial).sum(dtype=float), self.longest_first
            while is_possible and len(ops):
                is_possible, done = shave(self.relaxed, margins, self.probe, ops, trial, SLICE_WORK)
                ops = ops[done:]
                yield True
            shaving = self._slack(margins, trial).sum(dtype=float) < 0.99 * before
        return is_possible

    def _slack(self, margins: Array, trial: int) -> Array:
        return trial - margins.sum(axis=0) - self.duration

    def _refute_by_branching(self, trial: int) -> Steps[bool]:
        """Halve the window of a long operation, and shave both halves. Gives up if outdated."""
        nodes = [self.margins.copy()]
        while nodes and trial == self._shorter():
            margins = nodes.pop()
            if not (yield from self.may_hold(margins, trial, shaving=True)):
                continue
            slack = self._slack(margins, trial)
            freedom = np.minimum(slack, self.duration) * self.duration.astype(float)
            op = np.argmax(freedom * (self.relaxed.machine >= 0))
            if not slack[op] or self.relaxed.machine[op] < 0:
                return False
            for direction, shift in enumerate((slack[op] // 2 + 1, slack[op] - slack[op] // 2)):
                nodes.append(margins.copy())
                nodes[-1][direction, op] += shift
        return not nodes
