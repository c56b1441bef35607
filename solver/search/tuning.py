"""All of the search's settings. They depend on a shop's size and shape, and on nothing else."""

from dataclasses import dataclass, replace

import numpy as np

from solver.model import Instance, Objective
from solver.search.problem.problem import Problem

MAX_TABU_WITH_SETUPS = 500  # operations, beyond which annealing does better
RELINKING_REACH = 1.0  # how far from half-way a job may go, in distances between the parents


@dataclass(frozen=True)
class FrameTuning:
    pool_factor: float  # the pool holds this times the root of the expected iterations
    child_share: float  # of the time limit, at most, for improving one child
    opening_share: float = 0.03  # and one newly built plan
    largest_pool: int = 30
    spacing: float = 0.5  # the distance kept at first, as a share of that between unrelated plans
    bound_share: float = 0.05  # of all threads' time, for raising the lower bound


@dataclass(frozen=True)
class TabuTuning:
    patience: int  # steps without a gain that end a run, at most
    stamina: float  # and at most this, times the root of the steps that the search has time for
    tenure: int  # steps for which a reversed pair stays reversed, at least
    work_price: float  # how much a move to a slower machine is discouraged, on average
    frequency_price: float  # how much each recent move of an operation discourages its next
    fading: float = 0.75  # the share of that which is left after about a thousand steps
    machine_tenure: int = 4  # steps for which an operation may not go back to a machine


@dataclass(frozen=True)
class Cooling:
    """A temperature is the mean loss that a trial may make: a typical job late by so many steps."""

    first: float
    last: float
    moves: float  # the share of it that a move gets
    spread: float = 1.0  # the ruins of a run begin up to this many times hotter


@dataclass(frozen=True)
class AnnealingTuning:
    """Times are in mean durations of an operation, and prices in a typical job's weight."""

    cooling: Cooling = Cooling(2.0, 0.35, 0.15)
    makespan_cooling: Cooling = Cooling(0.6, 0.05, 0.3)  # there, single setups decide
    hottest: float = 15.0  # the widest spread of the first temperature
    length: float = 6e-4  # a run has this many ruins, times the cube of the operations
    least_length: float = 15.0  # but at least this many for each operation
    makespan_length: float = 50.0  # and this many for makespan
    untimed_length: int = 400  # and under an iteration limit one for each operation, up to this
    overall: float = 0.6  # how far a run's first temperature has cooled, by the end of the search
    round_work: int = 40_000  # ruins times operations, between two readings of the clock
    moves: int = 130  # after each ruin
    repricing: float = 0.03  # the share of the operations that may move before prices are renewed
    runs: int = 3  # the most jobs in one ruin
    whole_route: float = 0.5  # the chance that it takes all of a job's steps, and not a few
    reprieve: float = 15.0  # a ruin that loses up to this much more gets some moves first
    blur: float = 3.0  # within this of being critical, an operation has a part of the price
    due_blur: float = 12.0  # and within this of its aim, a job
    punctual_price: float = 5.0  # the most that a job passes on before it is late
    overrun_price: float = 12.0  # the price of passing a latest start, in a ruin
    move_overrun_price: float = 5.0  # and in a move
    pin_price: float = 2.0  # that of missing a pin, as a multiple of all weights together
    work_price: float = 0.7  # that of setups, and of slower machines
    idle: float = 0.5  # that of making a machine wait
    haste: float = 0.002  # that of a punctual job's time
    noise: float = 1.0  # the logarithm of how far a ruin's weights and prices are varied
    foresight: float = 0.4  # how much the lateness that looms counts at a job's earlier steps
    margin: float = 0.5  # by how much the aims undercut the best makespan or maximum tardiness
    tie_weight: float = 0.01  # of makespan, while it only breaks ties
    punctual_tie_weight: float = 0.3  # and once no job is late
    late_jump: float = 10.0  # what being late at all costs, where late jobs are counted
    late_reach: float = 10.0  # and how far lateness then adds to it
    child_share: float = 0.1  # these two are for the frame
    pool: float = 0.5


@dataclass(frozen=True)
class LearningTuning:
    share: float = 0.15  # of the time limit, at most, and more on a very large shop
    trials: float = 0.5  # for each operation, at most
    trials_per_iteration: int = 10  # at most, under an iteration limit
    elites: int = 8  # the best weights, round which new ones are drawn
    least_spread: float = 0.2  # as a share of the first
    hopeless: float = 1.4  # it ends early if a given start is better by this factor


@dataclass(frozen=True)
class CalmTuning:
    """Disturbance is counted as a share of the near operations, and charged as one of the value."""

    near_hours: float = 48.0
    near_share: float = 0.3  # of the operations are near, where time has no unit
    least_operations: int = 200  # so that one move in a small shop is not a large share
    most_far_share: float = 1.25  # what all later operations count for together, with little news
    least_far_share: float = 0.005  # and with much
    little_news: float = 0.01  # the share of the operations that have changed in the shop
    free_fills: int = 2  # gaps that are always filled, for which the search leaves room
    small_shop: int = 500  # operations, up to which all gaps are
    least_gain: float = 0.1  # that is worth a new plan when nothing has changed
    rate: float = 0.2
    allowance: float = 0.1
    drifted_rate: float = 0.1  # with no allowance, where times vary and work has been done since
    drifting_steps: float = 1.0  # for each machine, from which on that holds
    steep_rate: float = 10.0  # added beyond the allowance
    opening_share: float = 0.15
    fill: float = 0.95  # the share of the allowance that the search steers for
    pace: float = 1.05  # by which its own rate rises or falls in a round
    cooling: Cooling = Cooling(100.0, 3.0, 0.03)  # the charge holds the plan together


ANNEALING, LEARNING, CALM = AnnealingTuning(), LearningTuning(), CalmTuning()


def suits_tabu(instance: Instance, objective: Objective) -> bool:
    """Among setups, only annealing moves whole families, or keeps "now" after a pin.

    The tabu search forms no loads, and knows an overlap only where that is a fixed lag.
    """
    features = set(instance.features)
    is_varied = features & {"shifts", "downtime", "alternative machines", "operators"}
    if "loads" in features or ("sending ahead" in features and is_varied):
        return False
    is_simple = len(instance.operations) <= MAX_TABU_WITH_SETUPS and "pins" not in instance.features
    return objective == Objective.MAKESPAN and (is_simple or not instance.setups)


def tabu_frame(problem: Problem) -> FrameTuning:
    """On a large instance a run stalls long before it has converged, so rivals only cost time."""
    return FrameTuning(0.45 * min(1.0, 1_500 / problem.size), child_share=1.0)


def annealing_frame(problem: Problem) -> FrameTuning:
    """A calm replan has few starts, so each can have longer."""
    frame = FrameTuning(ANNEALING.pool * min(1.0, 400 / problem.size), ANNEALING.child_share)
    return replace(frame, opening_share=CALM.opening_share) if problem.is_calm else frame


# A list needs all the time that there is, unless it is very short.
LIST_FRAME = FrameTuning(ANNEALING.pool, child_share=1.0, opening_share=1.0)


def tune_cooling(problem: Problem, ruins: int) -> Cooling:
    """A large shop may have to begin hot to change which jobs are late, if it can recover.

    `ruins` is how many the last run had time for.
    """
    if problem.is_calm:
        return CALM.cooling
    spread = min(max(problem.size / 300, 2), 30 * ruins / problem.size, ANNEALING.hottest)
    is_makespan = problem.objective == Objective.MAKESPAN
    cooling = ANNEALING.makespan_cooling if is_makespan else ANNEALING.cooling
    return replace(cooling, spread=max(spread, 1.0))


def tune_length(problem: Problem, is_timed: bool) -> tuple[int, int]:
    """Return the ruins in a round of annealing, and the rounds in a run."""
    size, is_makespan = problem.size, problem.objective == Objective.MAKESPAN
    least = ANNEALING.makespan_length if is_makespan else ANNEALING.least_length
    timed = max(ANNEALING.length * size**3, least * size)
    ruins = timed if is_timed else min(size, ANNEALING.untimed_length)
    per_round = max(1, min(ANNEALING.round_work // size, size))
    return per_round, max(2, round(ruins / per_round))


def learning_share(problem: Problem) -> float:
    """The larger the shop, the less a local search can change in the time."""
    return float(np.clip(problem.size / 40_000, LEARNING.share, 0.5))


def tune_tabu(problem: Problem) -> TabuTuning:
    machines = len(problem.instance.machines)
    return TabuTuning(
        patience=max(12_500, min(25 * problem.size, 30_000), 6 * problem.size),
        stamina=0.8 * max(1.0, problem.size / 600) ** 2,
        # More machines mean longer critical paths, and so more moves that could undo the last.
        tenure=min(max(machines // 7, 6 if problem.instance.setups else 4), 14),
        work_price=_work_price(problem),
        frequency_price=problem.mean_duration * min(problem.size / 50_000, 0.25),
    )


def _work_price(problem: Problem) -> float:
    """Where machines differ little in speed, the estimate hardly sees it, yet the waste adds up."""
    shortest = np.repeat(problem.shortest, np.diff(problem.shop.mode_start))
    extra = (problem.shop.modes["duration"] - shortest)[problem.shop.modes["is_quickest"] > 0]
    if not extra.any():
        return 0.0
    return min(0.25 * float(problem.shortest.mean() / extra[extra > 0].mean()), 10.0)


@dataclass(frozen=True)
class ListTuning:
    """For shops whose people or tools are short. Times are in mean durations of an operation."""

    most_operations: int = 500  # in a list that is annealed; a longer one goes to the evaluator
    window: int = 300  # operations that compete at a time in dispatching
    least_stretch: float = 1.03  # of the jobs' ends by people and tools, for them to count as short
    least_sample: int = 12  # one plan of fewer operations does not show whether units are short
    least_crew_stretch: float = 1.005  # and of like ones, among which a list chooses best
    length: float = 1_000.0  # a timed run has this many trials, times the operations squared
    untimed_length: int = 60  # and any other this many, times the operations
    round_work: int = 1_000_000  # trials times operations, between two readings of the clock
    least_steps: int = 200  # in a round
    same_mode: float = 0.3  # the chance that a moved operation keeps its mode
    quickness: float = 3.0  # the power by which quick modes are preferred
    yielding: float = 0.6  # the chance of a blind move for an operation that waits for a pool
    pin_price: float = 10.0  # that of missing a pin, for each job
    first_temperature: float = 0.13
    last_temperature: float = 0.025
    critical: float = 0.95  # the chance that a trial moves work that holds up the last operation
    blind: float = 0.02  # that it takes no heed of latest starts
    stride: float = 0.5  # how far such moves go, mostly
    noise: float = 0.06  # in choosing among places
    work_price: float = 0.6  # for each machine
    leeway: float = 0.1  # by how much later work may pass its latest start, in a trial


@dataclass(frozen=True)
class RolloutTuning:
    least_operations: int = 500  # on a smaller shop, annealing alone does better
    share: float = 0.7  # of the time limit
    reach: float = 0.9  # the share of the list that is kept in the end
    spread: float = 0.07  # of the rule's weights
    job_spread: float = 0.12  # of each job's index


@dataclass(frozen=True)
class RelaxingTuning:
    starts: int = 5
    tabu_share: float = 0.04  # of the time limit, for each start
    annealing_share: float = 0.06
    cooled: float = 0.75  # the part of the cooling that is skipped
    most_stretch: float = 1.12  # of a start's makespan by people and tools, or it is no guide


LISTS, ROLLOUTS, RELAXING = ListTuning(), RolloutTuning(), RelaxingTuning()


@dataclass(frozen=True)
class HedgingTuning:
    """For shops whose times vary. Lengths are in standard deviations of the times in question."""

    scatter: float = 2.0  # within this of its machine coming free, a job's arrival delays the start
    lead: float = 1.5  # within this of its due date, a job is expected to be a little late
    risk: float = 0.4  # and by this, if it ends right on that date
    safety: float = 4.5  # the time to spare that neither a quote nor a late start may take from it
    drift: float = 0.35  # a late start also leaves this, times the variation and the time ahead


HEDGING = HedgingTuning()


@dataclass(frozen=True)
class OutlookTuning:
    work: int = 2_000_000  # operations that are timed, over all trials
    least_trials: int = 50
    most_trials: int = 2_000
    # The rest was fitted to what replanned floors deliver in `benchmarks/floor.py`.
    first_replan: float = 0.5  # working days ahead, from which on replans help
    luck: float = 0.28  # how far that help scatters, as a share of it
    given_slack: float = 0.5  # the share of its slack that an order may lose to others
    most_given: float = 4.0  # and at most this, times the delay that piles up without replans


OUTLOOK = OutlookTuning()
