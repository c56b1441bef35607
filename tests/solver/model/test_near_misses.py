"""Both verifiers, on plans that are wrong by as little as can be."""

from dataclasses import replace
from typing import NamedTuple

import pytest
from hypothesis import assume, given, seed, settings
from hypothesis import strategies as st

from solver.analysis import Cause, Explanation, retime, rough_schedule
from solver.model import (
    NOBODY,
    Instance,
    Interval,
    Job,
    Link,
    Machine,
    Mode,
    Operation,
    Operator,
    Pin,
    Setup,
    Tool,
    to_ticks,
    verify,
)
from solver.model.bulk.plan import PlanArrays
from solver.model.bulk.verifier import keeps_the_rules
from solver.model.schedule import BEYOND_BULK

from support.coupled import any_shops
from support.shops import shop, step


class Draft(NamedTuple):
    """The fields of a Schedule, which may break the rules."""

    instance: Instance
    sequences: tuple
    starts: tuple
    ends: tuple
    operators: tuple
    teams: tuple

    @classmethod
    def of(cls, plan):
        return cls(*(getattr(plan, field) for field in cls._fields))

    def faults(self):
        """Return what the plain verifier finds, once the bulk one has agreed with it."""
        faults = [violation.message for violation in verify(*self)]
        if not self.teams and BEYOND_BULK.isdisjoint(self.instance.features):
            arrays = PlanArrays(self.instance.arrays, *self[1:-1])
            assert keeps_the_rules(arrays) == (not faults), faults
        return faults

    def with_value(self, field, op, value):
        values = getattr(self, field)
        return self._replace(**{field: (*values[:op], value, *values[op + 1 :])})

    def on_machine(self, op, machine, position):
        sequences = [[other for other in ops if other != op] for ops in self.sequences]
        sequences[machine].insert(position, op)
        return self._replace(sequences=sequences)


def started_at(plan, op, start):
    draft = Draft.of(plan).with_value("starts", op, start)
    return draft.with_value("ends", op, plan.work(op).end(start))


def tight_shops(t):
    """For each rule, a shop whose last operation it alone keeps from starting sooner."""
    ticks, crew = to_ticks(t), (Operator("Fitter"),)
    stop, jig = (Interval(0, ticks),), step(0, t, tool=0)
    setting, manual = (Operation.staffed([Mode(m, 0, 2 * ticks, ticks)]) for m in (0, 1))
    return {
        "before step 1 ends": shop([step(0, t), step(1, 1)]),
        "before J1 step 1 ends": shop([step(0, t)], [step(1, 1)], links=(Link(0, 1),)),
        "and its wait of": shop([step(0, 1, wait=ticks), step(1, 1)]),
        "is over": shop([step(0, 1), step(1, 1, is_branch=True)], links=(Link(0, 1, ticks),)),
        "runs there until": shop([step(0, t)], [step(0, 1)]),
        "Fitter is with": shop([setting], [manual], operators=crew),
        "Jig is with": shop([jig], [step(1, 1, tool=0)], tools=(Tool("Jig"),)),
        "the last copy of Jig": shop(
            [jig], [step(1, t, tool=0)], [step(2, 0, tool=0)], tools=(Tool("Jig", 2),)
        ),
        "needs a setup": shop(
            [step(0, 1, family="A")], [step(0, 1, family="B")], setups=(Setup(0, "A", "B", ticks),)
        ),
        "Saw is not working": shop([step(0, 1)], machines=[Machine("Saw", downtime=stop)]),
        "Fitter is not working": shop([setting], operators=(Operator("Fitter", downtime=stop),)),
        "Jig is not working": shop([jig], tools=(Tool("Jig", downtime=stop),)),
        "but is pinned": shop([step(0, 1, pin=Pin(0, ticks))]),
        'before "now"': shop([step(0, 1)], now=ticks),
        "before its release": shop(Job("J", (step(0, 1),), release=ticks)),
        "its earliest start": shop([step(0, 1), step(1, 1, earliest_start=to_ticks(1) + ticks)]),
        "its release at": shop([step(0, 1), step(1, 1, ready=to_ticks(1) + ticks)]),
    }


@pytest.mark.parametrize("words", tight_shops(1))
@seed(1)
@settings(max_examples=10)
@given(st.integers(1, 99))
def test_a_start_one_tick_too_soon_breaks_just_its_rule(words, length):
    plan = rough_schedule(tight_shops(length)[words])
    assert Draft.of(plan).faults() == []
    op = len(plan.starts) - 1
    (fault,) = started_at(plan, op, plan.starts[op] - 1).faults()
    assert words in fault


@pytest.mark.parametrize(
    ("op", "person", "words"),
    [
        (1, 0, "A is with J1 step 1"),
        (1, 2, "C, who cannot do it"),
        (1, NOBODY, "has no operator"),
        (0, 3, "is pinned to A"),
    ],
)
def test_another_person_breaks_just_one_rule(op, person, words):
    first, second = (Operation.staffed(Mode(m, p, 5, 5) for p in (0, 1, 3)) for m in (0, 1))
    first = replace(first, pin=Pin(0, 0), pinned_operator=0)
    plan = retime(shop([first], [second], operators=tuple(map(Operator, "ABCD"))), [[0], [1]])
    (fault,) = Draft.of(plan).with_value("operators", op, person).faults()
    assert words in fault


def near_misses(plan):
    """Yield the plan, and every way to get one thing in it wrong. Some ways stay valid."""
    draft, instance = Draft.of(plan), plan.instance
    yield draft
    for now in {instance.now + 1, *plan.starts}:
        yield draft._replace(instance=replace(instance, now=now))
    for op, start in enumerate(plan.starts):
        for shift in (-1, 1, *map(to_ticks, (-9, -1, -0.5, 1, 9))):
            yield started_at(plan, op, start + shift)
        for person in range(NOBODY - 1, len(instance.operators) + 1) if plan.operators else ():
            yield draft.with_value("operators", op, person)
        for machine, ops in enumerate(plan.sequences):
            yield from (draft.on_machine(op, machine, place) for place in range(len(ops) + 1))
            yield draft.with_value("sequences", machine, (*ops, op))
            yield draft.with_value("sequences", machine, [other for other in ops if other != op])


@seed(2)
@given(any_shops(jobs=3, steps=3).map(rough_schedule).filter(bool))
def test_the_two_verifiers_agree_on_every_near_miss(plan):
    for draft in near_misses(plan):
        draft.faults()


@seed(3)
@given(any_shops(jobs=4, steps=3).map(rough_schedule))
def test_no_end_can_be_a_tick_off_and_no_start_a_tick_before_what_binds_it(plan):
    assume(plan)
    for op, end in enumerate(plan.ends):
        assert all(Draft.of(plan).with_value("ends", op, end + by).faults() for by in (-1, 1))
        # A person or a tool may have had a gap, since only machines have a sequence to keep.
        if Explanation(plan).hold(op).cause not in (Cause.OPERATOR, Cause.TOOL):
            assert started_at(plan, op, plan.starts[op] - 1).faults()


def test_work_that_cannot_pause_may_not_reach_one_tick_into_a_pause():
    saw = Machine("Saw", downtime=(Interval(to_ticks(3), to_ticks(4)),))
    plan = rough_schedule(shop([step(0, 3, can_pause=False)], machines=[saw]))
    (fault,) = started_at(plan, 0, 1).faults()
    assert plan.starts == (0,) and "cannot pause" in fault
