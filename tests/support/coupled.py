"""Small shops with operators, tools, links, waits and outside work."""

from dataclasses import replace
from itertools import product

from hypothesis import assume
from hypothesis import strategies as st

from solver.analysis import pin, set_now
from solver.book import Book, LinkRow, Order, Person, Resource, Step, ToolRow
from solver.model import (
    NOBODY,
    Calendar,
    InputError,
    Interval,
    Link,
    Mode,
    Operator,
    Shift,
    Tool,
    to_ticks,
)
from solver.search import apply_rule

from support.brute_force import optimum as optimum
from support.shops import DAYS, real_shops

LATES = Calendar("Lates", tuple(Shift(day, 12 * 60, 23 * 60) for day in range(6)))
TIMES = st.sampled_from([0, 1, 2, 5]).map(to_ticks)


def frames():
    """Two frames, each welded by a role from legs that are cut, and plated outside."""
    return Book(
        orders=tuple(Order(f"{kind} {n}", kind, 1) for n in (1, 2) for kind in ("Legs", "Frame")),
        routings=(
            Step(
                "Legs", "10", "Saw", setup_time=1, run_time=3, operator="Setting", attended="setup"
            ),
            Step("Frame", "10", "Bench", 4, operator="Welding", tool="Jig", wait=2),
            Step("Frame", "20", "", 9),
        ),
        machines=(Resource("Saw"), Resource("Bench", count=2)),
        operators=(Person("Welder", "Welding, Setting"), Person("Setter", "Setting")),
        tools=(ToolRow("Jig", 2),),
        links=(LinkRow("Legs 1", "Frame 1"), LinkRow("Legs 2", "Frame 2", wait=1)),
    )


@st.composite
def coupled_shops(draw, jobs=3, steps=2, only_resources=False):
    """Every mix of these with all that `real_shops` draws."""
    shop = draw(real_shops(jobs, steps).filter(lambda each: "pins" not in each.features))
    staffed, tooled, linked, waits, outside, pinned = (draw(st.booleans()) for _ in range(6))
    if only_resources:
        linked = waits = outside = pinned = False
    assume(staffed or tooled or linked or waits or outside)
    are_alike = draw(st.booleans())

    def absence():
        start = draw(st.integers(0, 12))
        return (Interval(to_ticks(start), to_ticks(start + 3)),) * draw(st.booleans())

    def person(name):
        calendar = draw(st.sampled_from([None, DAYS, LATES])) if shop.clock.start else None
        return Operator(name) if are_alike else Operator(name, (), calendar, absence())

    def coupled(operation):
        if staffed and draw(st.integers(0, 3)):
            people = (
                (0, 1) if are_alike else draw(st.sampled_from([(0,), (1,), (0, 1), (1, NOBODY)]))
            )
            part, extra = draw(TIMES.filter(bool)), 0 if are_alike else draw(TIMES)
            pairs = product(operation.options, people)
            modes = ((m, p, ticks + extra * (p == 1)) for (m, ticks), p in pairs)
            operation = operation.with_modes(
                Mode(m, p, t, min(t, part) * (p != NOBODY)) for m, p, t in modes
            )
        return replace(
            operation,
            tool=0 if tooled and draw(st.booleans()) else None,
            wait=draw(TIMES) * waits,
            is_branch=linked and not draw(st.integers(0, 3)),
        )

    ops = st.integers(0, len(shop.operations) - 1)
    links = draw(st.lists(st.builds(Link, ops, ops, TIMES), max_size=2 * linked))
    first = replace(shop.machines[0], is_unlimited=True, family="") if outside else shop.machines[0]
    try:
        shop = replace(
            shop,
            machines=(first, *shop.machines[1:]),
            jobs=tuple(replace(j, operations=tuple(map(coupled, j.operations))) for j in shop.jobs),
            operators=(person("P1"), person("P2")) * staffed,
            tools=(Tool("Jig", draw(st.integers(1, 2)), absence()),) * tooled,
            links=tuple(link for link in links if link.before != link.after),
        )
    except InputError:  # a cycle, or people who never meet their machine
        assume(False)
    assume(shop.is_coupled)
    if not pinned:
        return shop
    plan = set_now(apply_rule(shop, "spt"), to_ticks(draw(st.sampled_from([0, 1, 10]))))
    return pin(plan, draw(st.sets(ops, max_size=2))).instance


def any_shops(jobs=3, steps=2):
    """Every kind of shop, from the classic one to one with every feature."""
    return real_shops(jobs, steps) | coupled_shops(jobs, steps)
