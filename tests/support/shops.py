"""Small shops: ones written by hand, and ones that Hypothesis draws."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import strategies as st

from solver.analysis import pin, retime, set_now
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
    to_units,
)
from solver.search import apply_rule

MONDAY = datetime(2027, 1, 4)
HOURS = Clock("h", MONDAY)
DAYS = Calendar("Days", tuple(Shift(day, 8 * 60, 16 * 60) for day in range(5)))
NIGHTS = Calendar("Nights", tuple(Shift(day, 22 * 60, 6 * 60) for day in range(7)))
DATA = Path(__file__).parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the outside data folder is absent")


def step(*options, **more):
    """step(0, 3) is machine 0 for 3 units; step(0, 3, 1, 4) may also use machine 1."""
    pairs = zip(options[::2], options[1::2], strict=True)
    return Operation(tuple(Option(machine, to_ticks(time)) for machine, time in pairs), **more)


def shop(*routes, machines=None, **more):
    jobs = tuple(
        route if isinstance(route, Job) else Job(f"J{number}", tuple(route))
        for number, route in enumerate(routes, 1)
    )
    count = 1 + max(o.machine for job in jobs for op in job.operations for o in op.options)
    machines = machines or tuple(Machine(f"M{number}") for number in range(count))
    return Instance("shop", tuple(machines), jobs, **more)


def tiny():
    """Two jobs that cross on two machines. The best makespan is 6."""
    return shop([step(0, 3), step(1, 2)], [step(1, 4), step(0, 1)])


def long_plan(count):
    """So many operations on one machine, and as many rows of downtime, each inside one of them."""
    stops = tuple(Interval(to_ticks(8 * n + 3), to_ticks(8 * n + 4)) for n in range(count))
    instance = shop(*[[step(0, 7)]] * count, machines=[Machine("M0", downtime=stops)])
    return retime(instance, [range(count)])


def routes(instance):
    """Return each job's steps as machine and duration, or as several of them."""

    def plain(operation):
        options = [(instance.machines[m].name, to_units(time)) for m, time in operation.options]
        return options[0] if len(options) == 1 else options

    return {job.name: [plain(op) for op in job.operations] for job in instance.jobs}


@st.composite
def classic_shops(draw, jobs=3, steps=3, machines=3):
    """Uneven jobs, with revisits and zero durations."""
    operation = st.builds(
        step, st.integers(0, machines - 1), st.sampled_from([0, 0, 1, 2, 3, 5, 9])
    )
    route = st.lists(operation, min_size=1, max_size=steps)
    fleet = [Machine(f"M{number}") for number in range(machines)]
    return shop(*draw(st.lists(route, min_size=1, max_size=jobs)), machines=fleet)


@st.composite
def real_shops(draw, jobs=3, steps=2, machines=3, may_pin=True):
    """Every mix of alternatives, dates, setups, working time, and pins."""
    flexible, dated, set_up, timed, pinned = (draw(st.booleans()) for _ in range(5))
    times = st.sampled_from([0, 0.5, 1, 2, 3, 5, 9])

    def operation():
        most = 2 if flexible else 1
        eligible = draw(st.sets(st.integers(0, machines - 1), min_size=1, max_size=most))
        options = tuple(Option(machine, to_ticks(draw(times))) for machine in sorted(eligible))
        family = draw(st.sampled_from(["", "A", "B", "C"])) if set_up else ""
        earliest = draw(st.sampled_from([0, 0, 0, 4, 11])) if dated else 0
        fits = min(option.duration for option in options) <= to_ticks(8)  # into a shift
        can_pause = not (timed and fits) or draw(st.integers(0, 3)) < 3
        return Operation(options, family, earliest_start=to_ticks(earliest), can_pause=can_pause)

    def job(number):
        plain = Job(f"J{number}", tuple(operation() for _ in range(draw(st.integers(1, steps)))))
        if not dated:
            return plain
        due = draw(st.none() | st.integers(-2, 30).map(to_ticks))
        weight = draw(st.sampled_from([0, 0.5, 1, 3]))
        return replace(plain, release=to_ticks(draw(times)), due=due, weight=weight)

    def machine(number):
        family = draw(st.sampled_from(["", "A", "B"])) if set_up else ""
        if not timed:
            return Machine(f"M{number}", family=family)
        calendar = draw(st.sampled_from([None, DAYS, NIGHTS]))
        return Machine(f"M{number}", "", calendar, periods(2), periods(1), family=family)

    def periods(most):
        spans = draw(st.lists(st.tuples(st.integers(0, 30), st.integers(1, 6)), max_size=most))
        return tuple(Interval(to_ticks(start), to_ticks(start + length)) for start, length in spans)

    families = st.sampled_from("ABC")
    keys = st.tuples(st.none() | st.integers(0, machines - 1), families, families)
    setups = draw(st.dictionaries(keys, times, min_size=3, max_size=9)) if set_up else {}
    instance = Instance(
        "shop",
        tuple(machine(number) for number in range(machines)),
        tuple(job(number + 1) for number in range(draw(st.integers(1, jobs)))),
        tuple(Setup(*key, to_ticks(time)) for key, time in setups.items()),
        HOURS if timed else Clock(),
    )
    if not (pinned and may_pin):
        return instance
    plan = apply_rule(instance, draw(st.sampled_from(["spt", "lpt"])))
    plan = set_now(plan, to_ticks(draw(st.sampled_from([0, 0, 1, 4, 10]))))
    return pin(plan, draw(st.sets(st.integers(0, len(plan.starts) - 1), max_size=2))).instance
