"""A coupled instance as a network of arrays."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

import numpy as np

from solver.analysis import order_by
from solver.kernels.arrays import NEVER, Array, Calm
from solver.kernels.coupled import arrays
from solver.kernels.coupled.arrays import NONE, Network
from solver.kernels.score import Score
from solver.model import (
    TICKS_PER_UNIT,
    WEIGHT_SCALE,
    Instance,
    Objective,
    Way,
    WorkingTime,
    whole_weight,
)
from solver.search.problem import other_times
from solver.search.tables import calendar_tables, setup_tables

NO_POOL = (NONE, NONE)


def crews_of(instance: Instance) -> list[list[int]]:
    """Group the people who can stand in for one another in everything."""
    tasks, crews = defaultdict[int, set[tuple[int, ...]]](set), defaultdict(list)
    for key, ways in {id(op.staffing): op.staffing for op in instance.operations}.items():
        for machine, operator, *times in ways:
            tasks[operator].add((key, machine, *times))
    for op, operation in enumerate(instance.operations):
        if operation.pin:
            tasks[operation.pinned_operator].add((op,))
    for operator, hours in enumerate(instance.operator_times):
        crews[hours, frozenset(tasks[operator])].append(operator)
    return list(crews.values())


class CoupledProblem:
    """Kernels count time in `grain`s: the largest number of ticks that divides every time."""

    def __init__(self, instance: Instance, objective: Objective) -> None:
        self.instance, self.objective, self.size = instance, objective, len(instance.operations)
        self.crews, first = crews_of(instance), len(instance.machines)
        edges = list(accumulate(map(len, self.crews), initial=first))
        self.pool_of = {
            p: (a, b)
            for crew, a, b in zip(self.crews, edges, edges[1:], strict=False)
            for p in crew
        }
        self.tool_pools, self.unit_count = self._tool_pools(edges[-1])
        self.hours: dict[WorkingTime, int] = {}  # rows of the calendars, after the machines'
        self.links = [link for op in range(self.size) for link in instance.links_into(op)]
        modes, counts = self._modes()
        waits = {each.wait for owners in (self.links, instance.operations) for each in owners}
        times = (int(np.gcd.reduce(modes[name])) for name in ("duration", "attended", "release"))
        self.grain = math.gcd(*times, *waits, *other_times(instance, self.hours)) or 1
        self.weight_grain = math.gcd(*map(whole_weight, instance.jobs)) or 1
        for name in ("duration", "attended", "release"):
            modes[name] //= self.grain
        self.network = self._network(modes, counts)

    def _tool_pools(self, first: int) -> tuple[dict[int | None, tuple[int, int]], int]:
        """A tool with a copy for each of its operations is never short."""
        uses, pools = Counter(operation.tool for operation in self.instance.operations), {}
        for index, tool in enumerate(self.instance.tools):
            if tool.copies < uses[index]:
                pools[index] = first, (first := first + tool.copies)
        return pools, first  # type: ignore[return-value]

    def _modes(self) -> tuple[Array, list[int]]:
        instance, rows, counts = self.instance, list[tuple[int, ...]](), []
        made: dict[object, list[tuple[int, ...]]] = {}
        for op, operation in enumerate(instance.operations):
            pin = operation.pin
            key = id(operation.staffing or operation.options), operation.tool, pin and op
            if key not in made:
                made[key] = self._modes_of(op, operation.usable_ways)
            rows += made[key]
            counts.append(len(made[key]))
        modes = np.array(rows, arrays.MODE)
        floors = (each.pin.start if each.pin else instance.now for each in instance.operations)
        releases = [max(instance.release_of(op), floor) for op, floor in enumerate(floors)]
        modes["release"] = np.repeat(releases, counts)
        return modes, counts

    def _modes_of(self, op: int, ways: Iterable[Way]) -> list[tuple[int, ...]]:
        instance, modes = self.instance, dict[tuple[int, ...], None]()
        for way in sorted(ways, key=lambda way: way.duration):
            if (work := instance.work(op, way)).is_possible:
                queue = NONE if instance.machines[way.machine].is_unlimited else way.machine
                rows = (
                    self.hours.setdefault(each, len(instance.machines) + len(self.hours))
                    for each in work[:2]
                )
                crew = self.pool_of.get(way.operator, NO_POOL)
                modes[way.machine, queue, *crew, *rows, work.duration, work.attended, 0] = None
        return list(modes)

    def _network(self, modes: Array, counts: list[int]) -> Network:
        instance, grain, nodes = self.instance, self.grain, np.zeros(self.size, arrays.NODE)
        before, after, wait = np.array(self.links, np.int64).reshape(-1, 3).T
        outward, arcs = np.argsort(before, kind="stable"), np.zeros(2 * len(wait), arrays.ARC)
        arcs["other"], arcs["wait"] = (
            np.append(before, after[outward]),
            np.append(wait, wait[outward]) // grain,
        )
        into, out = (np.bincount(ends, minlength=self.size) for ends in (after, before))
        for name, lengths, offset in (
            ("modes", counts, 0),
            ("into", into, 0),
            ("out", out, len(wait)),
        ):
            nodes[f"{name}_stop"] = offset + np.cumsum(lengths)
            nodes[name] = nodes[f"{name}_stop"] - lengths
        nodes["job"] = job_of = np.array(instance.job_of)
        pools = [self.tool_pools.get(op.tool, NO_POOL) for op in instance.operations]
        nodes["tool"], nodes["tool_stop"] = np.array(pools).T
        nodes["pin"] = [op.pin.start // grain if op.pin else NONE for op in instance.operations]
        pinned, shortest = np.flatnonzero(nodes["pin"] >= 0), modes["duration"][nodes["modes"]]
        if self.objective != Objective.MAKESPAN:
            nodes["wait"] = [operation.wait // grain for operation in instance.operations]
        goes_on = (job_of[before] == job_of[after]) & (wait // grain >= nodes["wait"][before])
        sinks = np.setdiff1d(np.arange(self.size), before[goes_on])
        every_hours = [*instance.working_times, *self.hours]
        week = max(hours.week for hours in every_hours) // grain
        horizon = (
            int(modes["release"].max())
            + 4 * week
            + int(min(shortest.sum(dtype=float), NEVER / 8 / grain))
        )
        return Network(
            nodes,
            modes,
            arcs,
            self._jobs(),
            sinks.astype(np.uint32),
            pinned[np.lexsort((shortest[pinned], nodes["pin"][pinned]))].astype(np.uint32),
            setup_tables(instance, grain),
            calendar_tables(every_hours, grain, horizon),
            np.zeros(0, arrays.HABIT),
            Calm(),
            list(Objective).index(self.objective),
            instance.now // grain,
            self.unit_count,
        )

    def _jobs(self) -> Array:
        """Flow time is lateness against the release."""
        instance, jobs = self.instance, np.zeros(len(self.instance.jobs), arrays.JOB)
        jobs["first"], jobs["last"] = instance.arrays.first, instance.arrays.last
        is_flow = self.objective == Objective.WEIGHTED_FLOW_TIME
        dues = (job.release if is_flow else job.due for job in instance.jobs)
        jobs["due"] = [NEVER if due is None else due // self.grain for due in dues]
        jobs["weight"] = [whole_weight(job) // self.weight_grain for job in instance.jobs]
        if self.objective in (Objective.LATE_JOBS, Objective.MAX_TARDINESS):
            jobs["weight"] = 1
        return jobs

    @property
    def pins(self) -> Array:
        return self.network.nodes["pin"]

    @property
    def frozen(self) -> frozenset[int]:
        """The freeze gives its operations pins that the instance does not have."""
        pinned = np.flatnonzero(self.pins >= 0).tolist()
        return frozenset(op for op in pinned if not self.instance.operations[op].pin)

    @property
    def is_calm(self) -> bool:
        return len(self.network.habits) > 0

    @cached_property
    def order(self) -> list[int]:
        """The operations, each after all that it waits for."""
        return order_by(self.instance, (), range(self.size))

    @cached_property
    def shortest(self) -> Array:
        return self.network.modes["duration"][self.network.nodes["modes"]]

    @cached_property
    def mean_duration(self) -> float:
        """Outside work is left aside, since it may take days and keeps nothing waiting."""
        is_inside = self.network.modes["queue"][self.network.nodes["modes"]] >= 0
        return max(float(self.shortest[is_inside if is_inside.any() else ~is_inside].mean()), 1.0)

    def value_of(self, score: Score) -> Fraction:
        """Return a score's objective in the planner's unit. Sums are exact below 2⁵³."""
        unit = Fraction(self.grain, TICKS_PER_UNIT)
        match self.objective:
            case Objective.MAKESPAN:
                return score.makespan * unit
            case Objective.MAX_TARDINESS:
                return Fraction(score.value) * unit
            case Objective.LATE_JOBS:
                return Fraction(score.value)
        return Fraction(score.value) * unit * self.weight_grain / WEIGHT_SCALE
