"""The model as the kernels see it: precedences, resources and modes.

Resources are numbered: first the machines, and then the *units*, which are the people and the
copies of tools. A person who tends several machines is several units. Each does one thing at a
time. An operation has a *seat* for each unit it needs.

Nodes are the operations, then one sentinel for each machine, then one for each job. A sentinel
closes its machine's or job's list into a ring, so that the hot loops need no branches. Node
numbers are unsigned, which spares numba's test for negative indices. Times are 64-bit.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.jit import inline

Array = NDArray[Any]
NEVER, NONE = 2**62, -1
FULL = 1 + 1e-12  # a load, with room for rounding
MOST_MISSED = 2**44  # by one pin, so that the sum over all pins fits

MAKESPAN, WEIGHTED_TARDINESS, MAX_TARDINESS, LATE_JOBS, WEIGHTED_FLOW_TIME = range(5)


def record(**fields: str) -> np.dtype:
    """Return a record type. Each keyword is a NumPy type, and names the fields that have it."""
    return np.dtype(
        [(name, kind) for kind, names in fields.items() for name in names.split()], align=True
    )


# The first `attended` grains of a mode go by the hours `together`, and the rest by those `alone`.
# Both are rows of the calendars. One that `is_plain` needs only its machine and that one's hours.
# One that `is_unbroken` cannot pause, and its hours have room for it in every usual week.
# Its first pieces leave after `lead` grains, and it may do `head` grains before its last ones come.
# Modes of one `load_kind`, unless that is 0, can share a load, and each takes a `fill` of it. Such
# a mode has a twin that `is_joining`: it goes into the load before it, and brings only its tools.
MODE = record(
    i8="duration attended lead head",
    f8="fill",
    u4="machine together alone uses uses_stop load_kind",
    u1="is_quickest is_plain is_unbroken is_joining",
)
USE = record(u4="first stop", u1="is_attended")  # any one of a pool of like units
# Across an overlap, the `wait` begins when the first pieces leave. The `lag` from end to start is
# then negative, and only an estimate. Otherwise the two are the same.
PRECEDENCE = record(i8="lag wait", u4="other", u1="is_overlap")
# A job is complete `wait` after each of its operations. Only for its sinks is that not implied.
# Where times vary, `scatter` is how far its arrival and its machine's coming free may stray.
OPERATION = record(i8="release wait scatter", u1="is_sink")
# Where times vary, a job that ends within `lead` of its due date may well be late. Its expected
# tardiness rises to `risk` over that time.
JOB = record(u4="first last sinks sinks_stop", i8="release due lead", f8="weight risk")
# Rows with the same `number` have the same hours. Their rows of `pauses` are those of one week
# from `off_shift`, those of downtime from `down`, and from `stop` all pauses up to the horizon.
# From `by_time` and `by_work`, `buckets` has the last of those before each bucket of time.
HOURS = record(
    i8="number week weekly_work steady horizon worked_horizon "
    "off_shift down stop by_time by_work bucket_bits"
)
# `cut` is where a pause falls once all pauses are cut out; `lost` sums them up to and with it.
PAUSE = record(i8="start cut lost")
SETUP = record(i8="key duration")
# Where an earlier plan had an operation, and the price of changing that. New work has no price.
BASELINE = record(i4="machine person", u4="before", i8="price")


class Precedences(NamedTuple):
    """Operation `op` has `arcs[start[op]:start[op + 1]]`, with that of its route first."""

    start: Array
    arcs: Array


class Shop(NamedTuple):
    """The modes of `op` are `mode_start[op]:mode_start[op + 1]`, quickest first. Seats go alike."""

    jobs: Array
    job_of: Array
    operations: Array
    into: Precedences
    out: Precedences
    sinks: Array
    mode_start: Array
    modes: Array
    uses: Array
    seat_start: Array
    machine_count: int
    resource_count: int
    has_links: bool  # precedences other than those of the routes
    has_overlaps: bool
    has_loads: bool

    @property
    def op_of_mode(self) -> Array:
        return np.repeat(np.arange(len(self.job_of), dtype=np.uint32), np.diff(self.mode_start))

    @property
    def op_of_seat(self) -> Array:
        return np.repeat(np.arange(len(self.job_of), dtype=np.uint32), np.diff(self.seat_start))

    @property
    def seat_count(self) -> int:
        return int(self.seat_start[-1])

    def with_modes(self, is_kept: Array) -> "Shop":
        mode_start = np.append(0, is_kept.cumsum())[self.mode_start].astype(np.uint32)
        modes = self.modes[is_kept]
        modes["is_quickest"][mode_start[:-1]] = True
        return self._replace(mode_start=mode_start, modes=modes)

    def without_units(self) -> "Shop":
        """Return the relaxed shop, in which all work can pause, and needs no person or tool."""
        modes = self.modes.copy()
        modes["together"] = modes["alone"] = modes["machine"]
        modes["uses_stop"], modes["attended"], modes["is_plain"] = modes["uses"], 0, True
        modes["is_unbroken"] = False
        return self._replace(modes=modes, seat_start=np.zeros_like(self.seat_start))


class Calendars(NamedTuple):
    """A row for each machine, and then for the hours that they share with people and tools.

    There are no `pauses` if all work round the clock.
    """

    hours: Array
    pauses: Array
    buckets: Array


class Setups(NamedTuple):
    """A key counts (machine + 1, from, to) in base `family_count`; "any machine" is 0.

    `listed` is sorted by key. Where that is small, `dense` has the setup for every key. Machines
    from `machine_count` on do outside work, which has no setups.
    """

    family: Array
    family_count: int
    machine_count: int
    listed: Array
    dense: Array


class Calm(NamedTuple):
    """Each unit of disturbance costs a share of the value, and a larger one past the allowance."""

    rate: float = 0.0
    steep_rate: float = 0.0
    allowance: int = 0
    unavoidable: float = 0.0


class Rules(NamedTuple):
    """What a real shop adds. Only a calm replan has a `baseline`.

    `pin` is a start, and `follows` the node that a frozen operation must follow. Both are NONE
    where there is none. Every frozen operation is pinned.
    """

    objective: int
    now: int
    pin: Array
    pinned: Array
    setups: Setups
    calendars: Calendars
    follows: Array
    baseline: Array
    calm: Calm


class Plan(NamedTuple):
    """A solution: each operation's mode, each seat's unit, and an order that keeps the precedences.

    Every resource does its work in that order. A load's *leader* is its first operation. All that
    any operation of the load waits for comes before that.
    """

    order: Array
    mode: Array
    unit: Array

    def copy(self) -> "Plan":
        return Plan(self.order.copy(), self.mode.copy(), self.unit.copy())


def new_plan(shop: Shop) -> Plan:
    order = np.arange(len(shop.job_of), dtype=np.uint32)
    return Plan(order, shop.mode_start[:-1].copy(), np.full(shop.seat_count, NONE, np.int32))


@inline
def copy_into(target: Array, source: Array) -> None:
    """Assigning to a slice would allocate."""
    for index in range(len(source)):
        target[index] = source[index]
