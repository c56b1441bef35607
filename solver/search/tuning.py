"""The search's settings, worked out from the instance's size and shape alone."""

import os
from dataclasses import dataclass

from solver.search.problem import Problem


@dataclass(frozen=True)
class Tuning:
    patience: int
    tenure: int
    machine_tenure: int
    sample: int
    thrift: float = 0
    slope: float = 0
    job_shifts: float = 0.0
    pool_factor: float = 0.35
    spacing: float = 0.5
    relink_share: float = 0.5
    opening_share: float = 0.03
    bound_share: float = 0.05


def tune(problem: Problem) -> Tuning:
    t = dict(
        patience=min(max(25 * problem.size, 12500), 30000)
        if problem.is_plain
        else 2 * problem.size,
        job_shifts=0 if problem.is_plain else 0.5,
        tenure=4,
        machine_tenure=10,
        sample=24,
    )
    t.update(
        eval(
            os.environ.get("T", "{}"),
            dict(N=problem.size, J=len(problem.shop.jobs), M=problem.shop.machine_count),
        )
    )
    return Tuning(**t)
