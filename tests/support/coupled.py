"""Small shops with operators, tools, links, waits and outside work."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

from hypothesis import assume
from hypothesis import strategies as st

from solver.analysis import pin, set_now
from solver.book import Book, LinkRow, Order, Person, Resource, Step, ToolRow
from solver.model import (
    NOBODY,
    WHOLE,
    Calendar,
    Crew,
    InputError,
    Interval,
    Link,
    Mode,
    Operator,
    Option,
    Shift,
    Tool,
    to_ticks,
)
from solver.search import apply_rule

from support.brute_force import optimum as optimum
from support.shops import DAYS, real_shops

LATES = Calendar("Lates", tuple(Shift(day, 12 * 60, 23 * 60) for day in range(6)))
ROUTING_RULES = {"sending ahead", "loads", "crews", "several tools", "hand-overs"}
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
def coupled_shops(draw, jobs=3, steps=2, only_resources=False, may_pin=True):
    """Every mix of these with all that `real_shops` draws."""
    shop = draw(real_shops(jobs, steps, may_pin=False))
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
    if not (pinned and may_pin):
        return shop
    plan = set_now(apply_rule(shop, "spt"), to_ticks(draw(st.sampled_from([0, 1, 10]))))
    return pin(plan, draw(st.sets(ops, max_size=2))).instance


@st.composite
def routed_shops(draw, jobs=3, steps=2):
    """Every mix of sending ahead, loads, crews, several tools and hand-overs with all the rest."""
    shop = draw(real_shops(jobs, steps, may_pin=False) | coupled_shops(jobs, steps, may_pin=False))
    sending, loading, crewed, tooled, relayed, pinned = (draw(st.booleans()) for _ in range(6))
    people = [Operator(f"P{n}", (), draw(_calendars(shop))) for n in (1, 2, 3)]
    people[: len(shop.operators)] = shop.operators
    shares = st.sampled_from([None, Fraction(1, 4), Fraction(1, 2), Fraction(1)])
    crews = st.sampled_from(
        [
            ((0, 1, 2), [], WHOLE),
            ((0, 1, 2), [(0, 1, 2)], WHOLE),
            ((0, 1), [(1, 2)], WHOLE),
            ((0, 1), [], WHOLE // 2),
            ((0,), [], WHOLE // 2),
            ((0,), [(1, 2)], WHOLE // 3),
        ]
    )

    def routed(operation):
        if (crewed or relayed) and draw(st.booleans()):
            leads, others, share = draw(crews) if crewed else ((0, 1, 2), [], WHOLE)
            part, machines = draw(TIMES.filter(bool) | st.just(10**9)), dict(operation.options)
            modes = (Mode(m, p, t, min(t, part)) for m, t in machines.items() for p in leads)
            crew = Crew(tuple(machines), (leads, *others), share)
            has_crew = bool(others) or share < WHOLE
            operation = replace(operation.with_modes(modes), crews=(crew,) * has_crew)
        if tooled and draw(st.booleans()):
            tools = draw(st.sampled_from([(0, 1), (1, 1), (1,)]))
            operation = replace(operation, tool=tools[0], more_tools=tools[1:])
        if sending:
            runs = tuple(Option(m, t // 2) for m, t in operation.options) * draw(st.booleans())
            operation = replace(operation, send_ahead=draw(shares), run_times=runs)
        if loading:
            family = operation.family * draw(st.booleans())
            operation = replace(
                operation, family=family, load_size=draw(st.sampled_from([1, 1, 2, 4]))
            )
        return operation

    def oven(machine):
        return machine if machine.is_unlimited else replace(machine, load_capacity=3 * loading)

    try:
        shop = replace(
            shop,
            machines=(*map(oven, shop.machines[:2]), *shop.machines[2:]),
            jobs=tuple(replace(j, operations=tuple(map(routed, j.operations))) for j in shop.jobs),
            operators=tuple(people) if crewed or relayed else shop.operators,
            tools=((shop.tools or (Tool("Jig"),)) + (Tool("Clamp", 2),)) if tooled else shop.tools,
            hands_over=relayed,
        )
    except InputError:  # a crew that never meets
        assume(False)
    assume(ROUTING_RULES.intersection(shop.features))
    if not pinned:
        return shop
    plan = set_now(apply_rule(shop, "spt"), to_ticks(draw(st.sampled_from([0, 1, 10]))))
    return pin(plan, draw(st.sets(st.integers(0, len(plan.starts) - 1), max_size=2))).instance


def is_searched_in_full(shop):
    """The search loads together only steps that pause alike, and whose tools are down alike."""
    kinds = {
        (each.can_pause, any(shop.tools[tool].downtime for tool in each.tools))
        for each in shop.operations
    }
    return "loads" not in shop.features or len(kinds) == 1


def _calendars(shop):
    return st.sampled_from([None, DAYS, LATES] if shop.clock.start else [None])


def any_shops(jobs=3, steps=2):
    """Every kind of shop, from the classic one to one with every feature."""
    return real_shops(jobs, steps) | coupled_shops(jobs, steps) | routed_shops(jobs, steps)
