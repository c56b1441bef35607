"""Generated instances for the benchmarks."""

import random
import tempfile
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from itertools import count
from pathlib import Path

import solver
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
    Pin,
    Setup,
    Shift,
    to_ticks,
)
from solver.search import apply_rule

FAMILIES = "ABCDE"
HOUR = 60  # the shop's unit is the minute
WEEK = 7 * 24 * HOUR
DAY_SHIFT = Calendar("Day", tuple(Shift(day, 8 * HOUR, 16 * HOUR) for day in range(5)))


def with_due_dates(instance: Instance) -> Instance:
    """Singer and Pinedo's weights, with each job due at 1.3 times its own work, rounded down."""
    unit, fifth = to_ticks(1), len(instance.jobs) // 5
    weights = [4] * fifth + [2] * (len(instance.jobs) - 2 * fifth) + [1] * fifth
    jobs = tuple(
        replace(job, weight=weight, due=13 * _work(job.operations) // (10 * unit) * unit)
        for job, weight in zip(instance.jobs, weights, strict=True)
    )
    return replace(instance, jobs=jobs)


def on_shifts(instance: Instance, calendars: Callable[[int], Calendar | None]) -> Instance:
    """Give each machine, by its number, a calendar. Times become minutes from a Monday's 8:00."""
    machines = (replace(m, calendar=calendars(n)) for n, m in enumerate(instance.machines))
    return replace(instance, machines=tuple(machines), clock=Clock("min", datetime(2027, 1, 4, 8)))


def on_day_shift(instance: Instance) -> Instance:
    return on_shifts(instance, lambda _: DAY_SHIFT)


def on_unlike_day_shifts(instance: Instance) -> Instance:
    """Each machine also has a shift of its own at the weekend, which downtime takes away again.

    A service of its own, long after the plan, keeps its working time unlike any other's.
    """

    def calendar(number: int) -> Calendar:
        return Calendar(str(number), (*DAY_SHIFT.shifts, Shift(5, number % 600, 12 * HOUR)))

    instance, weeks = on_shifts(instance, calendar), range(0, 26 * WEEK, WEEK)
    weekends = tuple(Interval(to_ticks(w + 110 * HOUR), to_ticks(w + 160 * HOUR)) for w in weeks)
    services = (Interval(to_ticks(n * WEEK), to_ticks(n * WEEK + HOUR)) for n in count(27))
    machines = (replace(m, downtime=(*weekends, next(services))) for m in instance.machines)
    return replace(instance, machines=tuple(machines))


def with_loose_pins(instance: Instance) -> Instance:
    """Add a machine, and pin five short jobs to it."""
    spare, unit = len(instance.machines), to_ticks(1)
    jobs = (
        Job(f"Pinned {n}", (Operation((Option(spare, unit),), pin=Pin(spare, 2 * n * unit)),))
        for n in range(5)
    )
    machines = (*instance.machines, Machine("Spare"))
    return replace(instance, machines=machines, jobs=(*instance.jobs, *jobs))


def read_with_setups(path: Path) -> Instance:
    """Read an `.fjs` file that ends in a jobs × jobs matrix of setups for each machine."""
    lines = [line for line in path.read_text().splitlines() if line.strip()]
    size = int(lines[0].split()[0])
    with tempfile.TemporaryDirectory() as folder:
        (routes := Path(folder, path.name)).write_text("\n".join(lines[: size + 1]))
        instance = solver.read(routes)
    names = [job.name for job in instance.jobs]
    setups = tuple(
        Setup(row // size, names[row % size], name, to_ticks(int(time)))
        for row, line in enumerate(lines[size + 1 :])
        for name, time in zip(names, line.split(), strict=True)
    )
    jobs = tuple(
        replace(job, operations=tuple(replace(op, family=job.name) for op in job.operations))
        for job in instance.jobs
    )
    return replace(instance, jobs=jobs, setups=setups)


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
