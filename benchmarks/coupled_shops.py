"""The public sets with assemblies and people, and a generated shop with every feature."""

import csv
import itertools
import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from shops import HOUR, real_shop

import solver
from solver.analysis import pin, set_now, with_pins
from solver.model import (
    NOBODY,
    Calendar,
    Instance,
    Interval,
    Job,
    Link,
    Machine,
    Operation,
    Operator,
    Option,
    Shift,
    Tool,
    Way,
    to_ticks,
)
from solver.search import apply_rule


def public_set(data: Path, name: str) -> Iterator[tuple[Instance, int]]:
    """Yield each instance with its best known makespan."""
    with (data / name / "bounds.csv").open() as file:
        for row in csv.DictReader(file):
            if name == "crews":
                shop = solver.read(data / "jobshop" / f"{row['instance']}.txt")
                yield with_crew(shop, int(row["operators"])), int(row["best_known"])
            else:
                path = next((data / name).glob(f"{row['instance']}.*"))
                yield (assembly if name == "assemblies" else workers)(path), int(row["best_known"])


def _numbers(path: Path) -> Iterator[int]:
    lines = (line for line in path.read_text().splitlines() if not line.startswith("#"))
    return (int(word) for line in lines for word in line.split())


def _named(kind: type, stem: str, count: int) -> tuple:
    return tuple(kind(f"{stem}{number + 1}") for number in range(count))


def assembly(path: Path) -> Instance:
    """Neighbours in the file that an arc joins are steps of one job. Other arcs are links."""
    take = _numbers(path).__next__
    size, count, machines = take(), take(), take()
    arcs, routes = [Link(take(), take()) for _ in range(count)], list[list[Operation]]()
    for op in range(size):
        if Link(op - 1, op) not in arcs:
            routes.append([])
        routes[-1].append(Operation(tuple(Option(take(), to_ticks(take())) for _ in range(take()))))
    jobs = tuple(Job(f"J{number + 1}", tuple(route)) for number, route in enumerate(routes))
    links = tuple(arc for arc in arcs if arc.after != arc.before + 1)
    return Instance(path.stem, _named(Machine, "M", machines), jobs, links=links)


def workers(path: Path) -> Instance:
    take = _numbers(path).__next__
    count, machines, people = take(), take(), take()

    def ways() -> Iterator[Way]:
        for machine in (take() for _ in range(take())):
            for person, ticks in ((take(), to_ticks(take())) for _ in range(take())):
                yield Way(machine - 1, person - 1, ticks, ticks)

    routes = (tuple(Operation.staffed(ways()) for _ in range(take())) for _ in range(count))
    jobs = tuple(Job(f"J{number + 1}", route) for number, route in enumerate(routes))
    return Instance(
        path.stem, _named(Machine, "M", machines), jobs, operators=_named(Operator, "W", people)
    )


def with_crew(instance: Instance, count: int) -> Instance:
    def staffed(operation: Operation) -> Operation:
        ((machine, ticks),) = operation.options
        return operation.with_ways(Way(machine, person, ticks, ticks) for person in range(count))

    jobs = tuple(
        replace(job, operations=tuple(map(staffed, job.operations))) for job in instance.jobs
    )
    return replace(
        instance, name=f"{instance.name}-{count}", jobs=jobs, operators=_named(Operator, "W", count)
    )


def with_light_rules(instance: Instance, scale: int, has_rules: bool) -> Instance:
    """Every tenth step gets a wait of one unit, and every twentieth needs one person as long."""
    numbers, unit = itertools.count(1), to_ticks(1)

    def changed(operation: Operation) -> Operation:
        number = next(numbers) if has_rules else 1
        person = 0 if number % 20 == 0 else NOBODY
        ways = (
            Way(m, person, scale * t, min(unit, t) * (person == 0)) for m, t in operation.options
        )
        return replace(operation.with_ways(ways), wait=unit * (number % 10 == 5))

    jobs = (replace(job, operations=tuple(map(changed, job.operations))) for job in instance.jobs)
    return replace(instance, jobs=tuple(jobs), operators=(Operator("Setter"),) * has_rules)


def coupled_shop(operations: int = 2_000, seed: int = 1) -> Instance:
    """`real_shop` with people on two shifts, setters, tools, assemblies, waits and outside work."""
    rng, plain = random.Random(seed), real_shop(operations, seed)
    plain = with_pins(plain, dict.fromkeys(range(len(plain.operations))))
    people, outside = tuple(_person(rng, number) for number in range(32)), len(plain.machines)
    able = {s: [n for n, each in enumerate(people) if str(s) in each.skills] for s in range(8)}

    def coupled(operation: Operation) -> Operation:
        if (luck := rng.random()) < 0.03:
            return Operation((Option(outside, to_ticks(rng.choice((8, 24)) * HOUR)),))
        centre, setting = operation.options[0].machine // 3, to_ticks(10)
        ways = (
            Way(m, p, ticks, setting if centre < 3 else ticks)
            for m, ticks in operation.options
            for p in able[centre]
        )
        tool, wait = rng.randrange(12) if luck > 0.8 else None, to_ticks(HOUR) * (luck < 0.1)
        return replace(operation.with_ways(ways), tool=tool, wait=wait)

    jobs = [replace(job, operations=tuple(map(coupled, job.operations))) for job in plain.jobs]
    links = []
    for parent in range(0, len(jobs) - 2, 10):
        jobs[parent] = replace(jobs[parent], due=(jobs[parent].due or 0) + to_ticks(48 * HOUR))
        for part in (parent + 1, parent + 2):
            jobs[part] = replace(jobs[part], due=None)
            links.append(Link(plain.route(part)[-1], plain.route(parent)[4]))
    machines = (*plain.machines, Machine("Plating", is_unlimited=True))
    tools = tuple(Tool(f"T{number + 1}", 1 + number % 2) for number in range(12))
    shop = replace(
        plain,
        machines=machines,
        jobs=tuple(jobs),
        now=0,
        operators=people,
        tools=tools,
        links=tuple(links),
    )
    plan = set_now(apply_rule(shop, "edd"), plain.now)
    return pin(plan, [shop.route(job)[0] for job in range(0, len(jobs), 25)]).instance


def _person(rng: random.Random, number: int) -> Operator:
    first = 6 if number % 2 else 14
    shift = Calendar(
        f"From {first}", tuple(Shift(day, first * HOUR, (first + 8) * HOUR) for day in range(5))
    )
    skills = str(number // 2 % 8), str(rng.randrange(3, 8))
    day = rng.randrange(10) * 24 * HOUR
    absence = (Interval(to_ticks(day), to_ticks(day + 24 * HOUR)),) * (number % 5 == 0)
    return Operator(f"Operator {number + 1}", skills, shift, absence)
