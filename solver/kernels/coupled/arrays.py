"""A coupled shop as arrays, and what one thread keeps while it changes a plan.

A *unit* does one thing at a time: the machines come first, then the people and the tools' copies.
A *pool* is a range of units of which any will do, so a plan does not say which.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Array, Calendars, Calm, Setups, record

NONE = -1

# `crew` is a pool, empty where nobody is needed, and `queue` is NONE for outside work. `together`
# and `alone` are rows of the calendars.
MODE = record(
    i4="machine queue crew crew_stop", u4="together alone", i8="duration attended release"
)
# Each field with a `_stop` is a range: of modes, of arcs in either direction, or of units. Its
# job is ready no sooner than `wait` after it.
NODE = record(i4="job modes modes_stop into into_stop out out_stop tool tool_stop", i8="pin wait")
ARC = record(i4="other", i8="wait")
JOB = record(i4="first last", i8="due", f8="weight")
HABIT = record(i4="machine crew before", i8="price")  # where an earlier plan had an operation

TIMES = record(i8="start end")
UNIT = record(i4="last last_kept", i8="free")
# `holder` is the operation that was the last to let it start. `latest` is its latest start, and
# `needed` the time by which its job's next steps and its assembly need it. The `next_` ones
# follow it on its units, leaving aside pools of several.
SLOT = record(
    i4="mode person copy holder next_on_machine next_of_person next_of_tool",
    i8="start end freed arrival latest needed setup work",
)


class Network(NamedTuple):
    """`sinks` are the operations with which a job can end. Only a calm replan has `habits`."""

    nodes: Array
    modes: Array
    arcs: Array
    jobs: Array
    sinks: Array
    pinned: Array  # in order of time
    setups: Setups
    calendars: Calendars
    habits: Array
    calm: Calm
    objective: int
    now: int
    unit_count: int


class ListPlan(NamedTuple):
    """Each operation's mode, and an order in which it follows all that it waits for."""

    order: Array
    mode: Array

    def copy(self) -> "ListPlan":
        return ListPlan(self.order.copy(), self.mode.copy())


class Change(NamedTuple):
    """The first and the last place in the list that a move has touched."""

    first: int
    last: int


class Bench(NamedTuple):
    """`plan` and `times` are those on trial. `slots` and `kept` describe the last that was kept."""

    plan: ListPlan
    place: Array
    times: Array
    kept: Array
    slots: Array
    units: Array
    heads: Array  # the units as `look_back` leaves them
    job_ends: Array


def new_plan(size: int) -> ListPlan:
    return ListPlan(np.zeros(size, np.uint32), np.zeros(size, np.int32))


def new_bench(network: Network) -> Bench:
    size = len(network.nodes)
    return Bench(
        new_plan(size),
        np.zeros(size, np.int32),
        np.zeros(size, TIMES),
        np.zeros(size, np.uint32),
        np.zeros(size, SLOT),
        np.zeros(network.unit_count, UNIT),
        np.zeros(network.unit_count, UNIT),
        np.zeros(len(network.jobs), np.int64),
    )
