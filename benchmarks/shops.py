"""Generated instances for the benchmarks."""

import random
from dataclasses import replace
from datetime import datetime

from solver.analysis import pin, set_now
from solver.model import (
    Calendar,
    Clock,
    Instance,
    Interval,
    Job,
    Machine,
    Operation,
    Option,
    Setup,
    Shift,
    to_ticks,
)
from solver.search import apply_rule

TARDINESS_WEIGHTS = (4, 4, 2, 2, 2, 2, 2, 2, 1, 1)
FAMILIES = "ABCDE"
HOUR = 60  # the shop's unit is the minute


def with_due_dates(instance: Instance) -> Instance:
    """Singer and Pinedo's weights, with each job due at 1.3 times its own work, rounded down."""
    unit = to_ticks(1)
    jobs = tuple(
        replace(job, weight=weight, due=13 * _work(job.operations) // (10 * unit) * unit)
        for job, weight in zip(instance.jobs, TARDINESS_WEIGHTS, strict=True)
    )
    return replace(instance, jobs=jobs)


def real_shop(operations: int = 2_000, seed: int = 1) -> Instance:
    """A shop with work centres, dates and weights, setups, shifts and downtime, and pins."""
    rng = random.Random(seed)
    centres = [range(first, first + 3) for first in range(0, 24, 3)]
    span = operations * 5  # about how long the work takes, in minutes
    machines = tuple(_machine(rng, number, span) for number in range(24))
    jobs = tuple(_job(rng, number, centres, span) for number in range(operations // 8))
    setups = tuple(
        Setup(None, before, after, to_ticks(rng.randrange(10, 45, 5)))
        for before in FAMILIES
        for after in FAMILIES
        if before != after
    )
    clock = Clock("min", datetime(2027, 1, 4, 6))
    plan = apply_rule(Instance(f"shop-{operations}-{seed}", machines, jobs, setups, clock), "edd")
    plan = set_now(plan, to_ticks(4 * HOUR))
    first_steps = [plan.instance.route(job)[0] for job in range(0, len(jobs), 25)]
    return pin(plan, first_steps).instance


def _work(operations: tuple[Operation, ...]) -> int:
    return sum(operation.shortest for operation in operations)


def _machine(rng: random.Random, number: int, span: int) -> Machine:
    days = Calendar("Days", tuple(Shift(day, 6 * HOUR, 22 * HOUR) for day in range(5)))
    late = Calendar("Late", tuple(Shift(day, 10 * HOUR, 2 * HOUR) for day in range(6)))
    start = rng.randrange(span)
    service = Interval(to_ticks(start), to_ticks(start + rng.randint(2, 8) * HOUR))
    return Machine(
        f"M{number + 1}",
        f"Centre {number // 3 + 1}",
        late if number % 3 == 2 else days,
        (service,) if number % 2 else (),
    )


def _job(rng: random.Random, number: int, centres: list[range], span: int) -> Job:
    family = rng.choice(FAMILIES)

    def operation(centre: range) -> Operation:
        minutes, machines = rng.randint(10, 90), sorted(rng.sample(centre, rng.randint(1, 3)))
        options = (Option(m, to_ticks(round(minutes * rng.uniform(1, 1.3)))) for m in machines)
        return Operation(tuple(options), family)

    route = tuple(map(operation, rng.sample(centres, len(centres))))
    release = to_ticks(rng.randrange(span // 2) if number % 3 else 0)
    due = release + 2 * _work(route) + to_ticks(span // 8 + rng.randrange(span // 2))
    return Job(f"J{number + 1}", route, release, due, rng.choice((1, 1, 2, 4)))
