"""An instance's modes and resources, numbered as the kernels know them. Times are ticks."""

from collections.abc import Hashable, Iterator
from operator import attrgetter

import numpy as np

from solver.kernels.arrays import MODE, NONE, USE, Array
from solver.model import NOBODY, WHOLE, Instance, Mode, Team, WorkingTime, overlap
from solver.model.teams import MAX_TEAMS, can_do, manned, needs_team
from solver.search.problem.loads import Tabled, with_twins
from solver.search.problem.units import Need, Units

OP, MACHINE, PERSON, DURATION, ATTENDED, TOGETHER, ALONE, NEED = range(8)  # of the rows


class ModeTable:
    """The people of a pool share their modes. Each way to make a team of pools is a mode too.

    Outside work never queues, so each operation gets a machine of its own there. Where not all
    that the rules allow is among the modes, the table `is_restricted`.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.is_restricted = not {"hand-overs", "loads"}.isdisjoint(instance.features)
        self._hours, self.needs = dict[WorkingTime, int](), dict[Need, int]()
        rows = np.vstack([*instance.arrays.modes, *self._shared_hours(instance)])
        is_usable = _is_usable(instance)
        self._number_machines(rows[:, is_usable])
        self.units = units = Units(instance, rows, is_usable, len(self.machine_of))
        self.is_restricted |= not units.is_exact
        rows = rows[:, is_usable & np.isin(rows[PERSON], [NOBODY, *units.leads])]
        rows = self._with_teams(rows)
        rows = rows[:, np.lexsort((rows[DURATION], rows[OP]))]
        self.ops, self.modes = rows[OP], self._modes(rows)
        self.uses = np.array(units.uses, USE)
        if "loads" in instance.features:
            needs = list(map(list(self.needs).__getitem__, rows[NEED].tolist()))
            table = Tabled(self.ops, self.modes, needs, self.every_hours, self.uses)
            self.ops, self.modes = with_twins(instance, table)
        pairs = self.ops * len(self.machine_of) + self.modes["machine"]
        self.modes["is_quickest"][np.unique(pairs, return_index=True)[1]] = True

    @property
    def more_hours(self) -> list[WorkingTime]:
        return list(self._hours)

    @property
    def every_hours(self) -> list[WorkingTime]:
        """The rows of the calendars."""
        own = self.instance.working_times
        return [*(own[machine] for machine in self.machine_of.tolist()), *self._hours]

    @property
    def teams(self) -> dict[int, Team]:
        """The seats of each team of several people, by its first use."""
        return {need.first: need.seats for need in self.needs if sum(map(len, need.seats)) > 1}

    def _number_of(self, hours: WorkingTime) -> int:
        return self._hours.setdefault(hours, len(self._hours))

    def _shared_hours(self, instance: Instance) -> Iterator[Array]:
        """Yield each mode's hours together and alone, in `more_hours`. NONE is its machine's."""
        table, machines = instance.arrays.work_hours, instance.arrays.modes.machine
        for hours in (hours for work in table.works if work.is_possible for hours in work[:2]):
            self._number_of(hours)
        own = np.array([self._hours.get(hours, NONE) for hours in instance.working_times])[machines]
        for part in map(attrgetter, ("together", "alone")):
            rows = np.array([self._hours.get(part(work), NONE) for work in table.works])[table.row]
            yield np.where(rows == own, NONE, rows)

    def _number_machines(self, rows: Array) -> None:
        """`machine_of` has the instance's machine for each of the kernels'."""
        count, is_outside = (
            len(self.instance.machines),
            ~self.instance.arrays.has_queue[rows[MACHINE]],
        )
        self._outside = np.unique((rows[OP] * count + rows[MACHINE])[is_outside])
        self.machine_of = np.append(range(count), self._outside % count)

    def _need(self, team: Team, share: int, tools: tuple[int, ...]) -> int:
        return self.needs.setdefault(self.units.need(team, share, tools), len(self.needs))

    def _with_teams(self, rows: Array) -> Array:
        """Add each row's need. A row that may have other people too comes once for each team."""
        instance, operations = self.instance, self.instance.operations
        is_teamed = np.zeros(rows.shape[1], bool)
        if not {"crews", "hand-overs"}.isdisjoint(instance.features):
            is_teamed = np.array([needs_team(instance, each) for each in operations])[rows[OP]]
        alone, teamed = rows[:, ~is_teamed], rows[:, is_teamed]
        kits = instance.arrays.kits[alone[OP]]
        keys = alone[PERSON] * (kits.max(initial=0) + 1) + kits
        _, samples, kinds = np.unique(keys, return_index=True, return_inverse=True)
        needs = [
            self._need(Mode(0, person, 0, 0).team, WHOLE, operations[op].tools)
            for op, person in alone[[OP, PERSON]][:, samples].T.tolist()
        ]
        parts = [np.vstack([alone, np.array(needs, np.int64)[kinds]])]
        cuts, known = np.flatnonzero(np.diff(teamed[OP], prepend=NONE)), dict[Hashable, Array]()
        for own in np.split(teamed, cuts, axis=1)[1:]:
            if (key := _kind_of(instance, int(own[OP, 0]))) not in known:
                known[key] = np.array(list(self._teams(own)), np.int64).T
            parts.append(np.vstack([own[:TOGETHER, known[key][0]], known[key][1:]]))
        return np.hstack(parts)

    def _teams(self, rows: Array) -> Iterator[tuple[int, int, int, int]]:
        """Yield an operation's teams: each with its row, its two hours and its need."""
        instance, pool_of, seen, found = self.instance, self.units.pool_of, set(), []
        for row, (op, *fields) in enumerate(rows[:TOGETHER].T.tolist()):
            operation, mode = instance.operations[op], Mode(*fields)
            share = crew.share if (crew := operation.crew_in(mode)) else WHOLE
            teams = list(manned(instance, op, mode, kind=pool_of.get))
            self.is_restricted |= len(teams) >= MAX_TEAMS or not teams
            for each in (each for each in teams if instance.is_usable(op, each)):
                pools = sorted(sorted(pool_of[p].start for p in relay) for relay in each.team)
                if (key := (mode.machine, *mode[2:], share, *map(tuple, pools))) not in seen:
                    seen.add(key)
                    own, work = instance.working_times[mode.machine], instance.work(op, each)
                    hours = [NONE if h is own else self._number_of(h) for h in work[:2]]
                    need = self._need(each.team, share, operation.tools)
                    found.append((sum(map(len, pools)), row, hours[0], hours[1], need))
        return (each[1:] for each in sorted(found))  # so that fewer people win a tie

    def _modes(self, rows: Array) -> Array:
        instance, count, modes = (
            self.instance,
            len(self.instance.machines),
            np.zeros(rows.shape[1], MODE),
        )
        modes["duration"], modes["attended"], modes["lead"] = rows[[DURATION, ATTENDED, DURATION]]
        own = count + np.searchsorted(self._outside, rows[OP] * count + rows[MACHINE])
        modes["machine"] = np.where(instance.arrays.has_queue[rows[MACHINE]], rows[MACHINE], own)
        spans = np.array([(need.first, need.stop) for need in self.needs])
        modes["uses"], modes["uses_stop"] = spans[rows[NEED]].T
        for name, hours in (("together", rows[TOGETHER]), ("alone", rows[ALONE])):
            modes[name] = np.where(hours == NONE, modes["machine"], len(self.machine_of) + hours)
        modes["is_unbroken"] = np.isin(rows[OP], _waiting_for_stretches(instance))
        is_alone = (modes["uses"] == modes["uses_stop"]) & (rows[TOGETHER] == NONE)
        modes["is_plain"] = is_alone & (modes["is_unbroken"] == 0)
        for row in np.flatnonzero(np.isin(rows[OP], _overlapping(instance))).tolist():
            op, mode = int(rows[OP, row]), Mode(*rows[MACHINE:TOGETHER, row].tolist())
            modes["lead"][row] = overlap.lead(instance, op, mode)
            modes["head"][row] = overlap.head(instance, op, mode)
        return modes


def _kind_of(instance: Instance, op: int) -> Hashable:
    """Return what decides an operation's teams. Its times do only as far as they differ."""
    operation, times = instance.operations[op], dict[Hashable, int]()
    if operation.pin or not operation.can_pause:
        return op
    modes = ((*mode[:2], times.setdefault(mode[2:], len(times))) for mode in operation.staffing)
    return operation.crews, operation.tools, *modes


def _overlapping(instance: Instance) -> Array:
    shop = instance.arrays
    return np.append(shop.link_before[shop.is_overlap], shop.link_after[shop.is_overlap])


def _is_usable(instance: Instance) -> Array:
    """Mark the modes that a pin leaves, and whose hours allow the work."""
    shop, modes = instance.arrays, instance.arrays.modes
    machine, person = np.full((2, len(shop.job)), NONE)
    machine[shop.pinned], person[shop.pinned] = shop.pin_machine, shop.pin_operator
    is_usable = np.array([work.is_possible for work in shop.work_hours.works])[shop.work_hours.row]
    for pinned, own in ((machine[modes.op], modes.machine), (person[modes.op], modes.operator)):
        is_usable &= (pinned == NONE) | (pinned == own)
    for row in np.flatnonzero(is_usable & np.isin(modes.op, shop.unbroken)).tolist():
        op, *mode = (int(column[row]) for column in modes)
        is_usable[row] = can_do(instance, op, Mode(*mode))
    return is_usable


def _waiting_for_stretches(instance: Instance) -> Array:
    """A pinned step that cannot pause keeps only the modes that fit, and so need not look."""
    return np.setdiff1d(instance.arrays.unbroken, instance.arrays.pinned)
