"""Which kernels a problem gets: how its plans are built, improved and relinked."""

from collections.abc import Callable
from operator import itemgetter
from typing import NamedTuple, Protocol

import numpy as np

from solver.kernels.arrays import Plan
from solver.kernels.timing.score import Score
from solver.model import Objective
from solver.search.construct.builder import Builder, Opening
from solver.search.construct.list_rule import ListRule
from solver.search.construct.rollouts import roll_out, suits_rollouts
from solver.search.construct.rule import MachineRule
from solver.search.improve.anneal import Annealing
from solver.search.improve.list_anneal import ListAnnealing
from solver.search.improve.relink import Relinking, relink_by_job, relink_halfway
from solver.search.improve.tabu import TabuSearch
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.run import Run
from solver.search.tuning import (
    LIST_FRAME,
    LISTS,
    RELAXING,
    FrameTuning,
    annealing_frame,
    suits_tabu,
    tabu_frame,
)


class LocalSearch(Protocol):
    def improve(self, plan: Plan, deadline: float) -> tuple[Score, Plan]: ...


class Equipment(NamedTuple):
    """What one thread works with."""

    search: LocalSearch
    openings: list[Opening]
    relink: Relinking


class Strategy(NamedTuple):
    frame: FrameTuning
    quick_plan: Callable[[], Plan]
    equip: Callable[[int, np.random.Generator], Equipment]  # for a thread


def strategy_for(run: Run) -> Strategy:
    problem = run.problem
    is_free = not (problem.has_baseline or problem.frozen)
    can_tabu = is_free and suits_tabu(problem.instance, problem.objective)
    strategy = _by_tabu(run) if can_tabu else _by_annealing(run)
    if problem.shop.modes["is_plain"].all() or problem.is_calm or not _is_short_of_units(run):
        return strategy
    is_free &= not problem.shop.has_loads  # which a list cannot say
    return _by_lists(run, is_free, can_tabu)


def _is_short_of_units(run: Run) -> bool:
    """Do people and tools delay the jobs of a plan that was made without a thought for them?"""
    if run.problem.size < LISTS.least_sample:
        return True
    problem, relaxed = run.problem, run.problem.relaxed
    timers, builder = (Timer(relaxed), Timer(problem)), Builder(relaxed)
    plan = timers[0].in_time(builder.rule("edd" if problem.objective.needs_due_dates else "mwr"))
    timers[1].score(Builder(problem).staffed(plan))
    releases = problem.shop.operations["release"]
    before, after = ((timer.ends - releases).sum(dtype=float) for timer in timers)
    has_pools = (problem.shop.uses["stop"] > problem.shop.uses["first"] + 1).any()
    is_crew = has_pools and problem.objective == Objective.MAKESPAN and _is_small(problem)
    return bool(after > (LISTS.least_crew_stretch if is_crew else LISTS.least_stretch) * before)


def _is_small(problem: Problem) -> bool:
    return problem.size <= LISTS.most_operations


def _by_tabu(run: Run) -> Strategy:
    def equip(thread: int, rng: np.random.Generator) -> Equipment:
        openings = Builder(run.problem, run.stop_flag).openings(rng)
        return Equipment(TabuSearch(run, rng), openings, relink_by_job)

    return Strategy(tabu_frame(run.problem), Builder(run.problem).quick, equip)


def _by_annealing(run: Run) -> Strategy:
    rule = MachineRule(run)

    def equip(thread: int, rng: np.random.Generator) -> Equipment:
        """Each thread gets an opening, so that all help to fit the rule."""
        opening = rule.opening(Builder(run.problem, run.stop_flag), rng)
        return Equipment(Annealing(run, rng), [opening] * run.params.thread_count, relink_halfway)

    return Strategy(annealing_frame(run.problem), rule.first_plan, equip)


def _by_lists(run: Run, is_free: bool, can_tabu: bool) -> Strategy:
    problem, rule = run.problem, ListRule(run)
    anneals_lists = is_free and _is_small(problem) and problem.objective == Objective.MAKESPAN

    def equip(thread: int, rng: np.random.Generator) -> Equipment:
        builder = Builder(problem, run.stop_flag)
        fitted = rule.opening(builder, rng)

        def opening(noise: float) -> Plan:
            plan = fitted(noise)
            return roll_out(rule, builder, rng) if suits_rollouts(problem) and not noise else plan

        search = ListAnnealing(run, rng) if anneals_lists else Annealing(run, rng)
        if can_tabu and run.is_timed and thread % 2 and isinstance(search, ListAnnealing):
            _race_relaxed_starts(run, search, rng)
        return Equipment(search, [opening] * run.params.thread_count, relink_halfway)

    frame = LIST_FRAME if anneals_lists else annealing_frame(problem)
    return Strategy(frame, rule.first_plan, equip)


def _race_relaxed_starts(run: Run, search: ListAnnealing, rng: np.random.Generator) -> None:
    """Anneal several plans of the tabu search coolly, and give the rest of the time to the best.

    That is given up if people and tools lengthen those plans too much.
    """
    tabu, builder, tried = TabuSearch(run, rng), Builder(run.problem, run.stop_flag), []
    for _ in range(RELAXING.starts):
        plan, found = builder.openings(rng)[0](run.params.alpha), list[tuple[Score, Plan]]()
        deadline = run.deadline(RELAXING.tabu_share)
        while not found or (run.seconds < deadline and not run.stopped):
            plan = tabu.improve(plan, deadline)[1]
            found = sorted([*found, (tabu.score, plan)], key=itemgetter(0))[:3]
            plan = relink_by_job(run.problem, found[0][1], found[-1][1], rng)
        deadline = run.deadline(RELAXING.annealing_share)
        tried.append(search.improve(found[0][1], deadline, RELAXING.cooled))
        score, best = min(tried, key=itemgetter(0))
        if run.stopped or score.makespan > RELAXING.most_stretch * found[0][0].makespan:
            return
    search.improve(best, run.deadline(1), RELAXING.cooled)
