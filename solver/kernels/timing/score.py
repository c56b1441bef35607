"""How plans are ranked, what a late job pays, and what a calm replan charges for a change."""

from typing import Any, NamedTuple

from solver.kernels.arrays import (
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    WEIGHTED_TARDINESS,
    Array,
    Calm,
    record,
)
from solver.kernels.jit import inline

# A job that ends after `due` pays `jump`, and `weight` for each grain up to `reach`. It pays a part
# of the jump within `lead` before that. `kept_end` is its `end` before the present trial.
AIM = record(i8="due lead reach end kept_end", f8="weight jump")


class Score(NamedTuple):
    """Lower is better, field by field. Times are in grains."""

    infeasibility: int  # by how much pins are missed, and in how many places the freeze is broken
    cost: float  # the value, plus the charge for disturbance
    disturbance: int
    makespan: int
    value: float  # the objective

    @classmethod
    def of_makespan(cls, makespan: int, infeasibility: int = 0) -> "Score":
        return cls(infeasibility, float(makespan), 0, makespan, float(makespan))


@inline
def exposure(late: int, lead: int) -> float:
    """Rise from 0, for a job that ends `lead` before it is due, to 1 for one that is late."""
    if late <= -lead:
        return 0.0
    return 1.0 if late > 0 else (1 + late / lead) ** 2


@inline
def with_job(objective: int, value: float, job: Any, end: int) -> float:
    """Return the objective's value, with one more job counted."""
    exposed = exposure(end - job.due, job.lead)
    late = max(0, end - job.due) + job.risk * exposed
    if objective == WEIGHTED_TARDINESS:
        return value + job.weight * late
    if objective == MAKESPAN:
        return max(value, float(end))
    if objective == MAX_TARDINESS:
        return max(value, late)
    if objective == LATE_JOBS:
        return value + exposed
    return value + job.weight * (end - job.release)


@inline
def penalty(aim: Any, end: int) -> float:
    late = end - aim.due
    return aim.jump * exposure(late, aim.lead) + aim.weight * min(max(0, late), aim.reach)


@inline
def disturbance_of(baseline: Array, op: int, machine: int, links: Array, before: int) -> int:
    """Return an operation's price, unless this machine and predecessor are those that it had.

    New work does not count as a predecessor, so `links` lead back past it.
    """
    while before < len(baseline) and baseline[before].price == 0:
        before = links[before]
    is_kept = before == baseline[op].before and machine == baseline[op].machine
    return 0 if is_kept else baseline[op].price


@inline
def surcharge(calm: Calm, disturbance: int) -> float:
    return calm.rate * disturbance + calm.steep_rate * max(0, disturbance - calm.allowance)


@inline
def cost_of(calm: Calm, value: float, disturbance: int) -> float:
    """The charge is a share of the value that can be avoided, so it suits any objective's scale."""
    return value + surcharge(calm, disturbance) * max(0.0, value - calm.unavoidable)
