"""Generated machine shops with a few weeks of orders, for living through day by day."""

import random
from dataclasses import replace
from datetime import datetime
from itertools import permutations
from typing import NamedTuple

from solver.model import (
    NOBODY,
    Calendar,
    Clock,
    Instance,
    Job,
    Link,
    Machine,
    Mode,
    Operation,
    Operator,
    Setup,
    Shift,
    to_ticks,
)

HOUR, DAY = 60, 24 * 60  # the unit is the minute
START = datetime(2027, 1, 4)  # a Monday
FAMILIES = "ABCDEFG"


def _calendar(name: str, days: int, *spans: tuple[float, float]) -> Calendar:
    shifts = (Shift(d, int(a * HOUR), int(b * HOUR)) for d in range(days) for a, b in spans)
    return Calendar(name, tuple(shifts))


DAYS, DOUBLE = _calendar("Days", 5, (7, 12), (12.5, 16)), _calendar("Double", 5, (6, 22))
LATE = _calendar("Late", 6, (10, 18))


class Centre(NamedTuple):
    machines: int
    calendar: Calendar
    minutes: int  # of a step, on average
    visits: float  # its share of the steps between the first and the last
    has_setups: bool = False


CENTRES = {
    "Saw": Centre(1, DAYS, 30, 0),
    "Lathe": Centre(4, DOUBLE, 150, 4, has_setups=True),
    "Mill": Centre(4, DOUBLE, 150, 4, has_setups=True),
    "Drill": Centre(2, DAYS, 60, 2),
    "Grind": Centre(2, DAYS, 90, 1.4),
    "Weld": Centre(2, DAYS, 110, 1.1),
    "Paint": Centre(1, LATE, 50, 1, has_setups=True),
    "Check": Centre(2, LATE, 35, 0),
}


def machine_shop(orders: int, days: float, seed: int, has_people: bool = False) -> Instance:
    """Its orders fall due over so many days. With people, all work one shift, and some assemble."""
    rng = random.Random(seed)
    machines = tuple(
        Machine(f"{name} {number + 1}", name, DAYS if has_people else centre.calendar)
        for name, centre in CENTRES.items()
        for number in range(centre.machines)
    )
    setups = tuple(
        Setup(number, *pair, to_ticks(rng.randrange(15, 65, 5)))
        for number, machine in enumerate(machines)
        for pair in permutations(FAMILIES, 2)
        if CENTRES[machine.work_centre].has_setups
    )
    jobs = tuple(_order(rng, number, machines, days) for number in range(orders))
    shop = Instance("Machine shop", machines, jobs, setups, Clock("min", START))
    return _with_assemblies(_with_people(shop)) if has_people else shop


def _order(rng: random.Random, number: int, machines: tuple[Machine, ...], days: float) -> Job:
    family, visits = rng.choice(FAMILIES), [centre.visits for centre in CENTRES.values()]
    route = ["Saw"] * (rng.random() < 0.5) + rng.choices([*CENTRES], visits, k=rng.randint(3, 8))

    def operation(centre: str) -> Operation:
        able = [index for index, machine in enumerate(machines) if machine.work_centre == centre]
        minutes = CENTRES[centre].minutes * rng.uniform(0.3, 1.7)
        chosen = enumerate(rng.sample(able, rng.randint(1, len(able))))
        modes = (Mode(m, NOBODY, to_ticks(round(minutes * (1 + n / 10))), 0) for n, m in chosen)
        return Operation.staffed(modes, family=family)

    release = rng.uniform(0, 0.55 * days) * (rng.random() < 0.5)
    due = int(release + 3 + rng.uniform(0, 0.6 * days))
    due += max(0, 7 - due % 7) * (due % 7 > 4)  # nothing is due at the weekend
    times = to_ticks(round(release * DAY)), to_ticks(due * DAY + 17 * HOUR)
    operations = tuple(map(operation, [*route, "Check"]))
    return Job(f"WO{number + 1}", operations, *times, rng.choice((1, 1, 1, 2, 2, 5)))


def with_time_to_spare(shop: Instance, days: int) -> Instance:
    jobs = (replace(job, due=(job.due or 0) + to_ticks(days * DAY)) for job in shop.jobs)
    return replace(shop, jobs=tuple(jobs))


def _with_people(shop: Instance) -> Instance:
    """Two setters look after the lathes and mills, and six people share all other machines."""
    skills = ["setter"] * 2 + ["fitter"] * 6
    people = tuple(Operator(f"{s.title()} {n + 1}", (s,), DAYS) for n, s in enumerate(skills))

    def staffed(operation: Operation) -> Operation:
        is_set = shop.machines[operation.options[0].machine].work_centre in ("Lathe", "Mill")
        return operation.with_modes(
            Mode(machine, person, ticks, to_ticks(20) if is_set else ticks)
            for machine, ticks in operation.options
            for person, skill in enumerate(skills)
            if (skill == "setter") == is_set
        )

    jobs = (replace(job, operations=tuple(map(staffed, job.operations))) for job in shop.jobs)
    return replace(shop, jobs=tuple(jobs), operators=people)


def _with_assemblies(shop: Instance) -> Instance:
    """Every fifth order needs the next one as a part, for its last step but one."""
    jobs, links = list(shop.jobs), []
    for parent in range(0, len(jobs) - 1, 5):
        jobs[parent + 1] = replace(jobs[parent + 1], release=jobs[parent].release, due=None)
        links.append(Link(shop.route(parent + 1)[-1], shop.route(parent)[-2]))
    return replace(shop, jobs=tuple(jobs), links=tuple(links))
