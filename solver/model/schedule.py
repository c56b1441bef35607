"""A plan for an instance. The verifier runs on construction, so an invalid one cannot exist."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice, pairwise, permutations, starmap
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from solver.errors import InputError
from solver.model import overlap
from solver.model.instance import Instance
from solver.model.loads import Load, loads_in, mates_in
from solver.model.parts import NOBODY, Mode, Team
from solver.model.teams import Stint, stints_of
from solver.model.time import Number, to_units
from solver.model.verifier import verify
from solver.model.work import Work

if TYPE_CHECKING:
    from solver.model.bulk.plan import PlanArrays

Answer = TypeVar("Answer")
MAX_TIE_ORDERS = 720
BULK_OPERATIONS = 2_000  # from this size on, checking all operations at once is worth its set-up
BEYOND_BULK = frozenset({"crews", "several tools", "sending ahead", "loads"})


class ScheduleError(InputError):
    """A schedule breaks the rules. Each fault is one violation."""


class Placement(NamedTuple):
    """One line of a plan, in the planner's unit. `step` is the position in the whole route."""

    job: str
    step: int
    machine: str
    start: Number
    end: Number


@dataclass(frozen=True)
class Schedule:
    """Each machine's operations in order, and each operation's start and end in ticks.

    `operators` has each operation's person or NOBODY. It is empty where the shop needs none.
    `teams` lists the operations that have more people, each with all of them.
    A plan that `is_just_in_time` holds each order back until the start of its first step.
    """

    instance: Instance
    sequences: tuple[tuple[int, ...], ...]
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    operators: tuple[int, ...] = ()
    is_just_in_time: bool = False
    teams: tuple[tuple[int, Team], ...] = ()

    def __post_init__(self) -> None:
        if len(self.starts) >= BULK_OPERATIONS and self._passes_in_bulk():
            return
        times = self.starts, self.ends
        if violations := verify(self.instance, self.sequences, *times, self.operators, self.teams):
            raise ScheduleError(*(violation.message for violation in violations))

    def _passes_in_bulk(self) -> bool:
        from solver.model.bulk.verifier import keeps_the_rules

        if self.teams or not BEYOND_BULK.isdisjoint(self.instance.features):
            return False
        try:
            return keeps_the_rules(self.arrays)
        except (OverflowError, TypeError):  # no 64-bit whole numbers
            return False

    def __repr__(self) -> str:
        return f"<Schedule of {self.instance.name!r}: makespan {self.makespan}>"

    @cached_property
    def arrays(self) -> "PlanArrays":
        from solver.model.bulk.plan import PlanArrays

        times, shared = (self.starts, self.ends), self._teams.keys() | self._loads.keys()
        plan = PlanArrays(self.instance.arrays, self.sequences, *times, self.operators)
        if shared:
            plan.overrule({op: self.work(op) for op in shared}, self.loads)
        return plan

    @cached_property
    def _answers(self) -> dict[object, Any]:
        return {}

    def once(self, question: "Callable[[Schedule], Answer]") -> Answer:
        """Return `question(self)`, which is worked out once for the search and all views."""
        if question not in self._answers:
            self._answers[question] = question(self)
        return self._answers[question]

    @cached_property
    def finish(self) -> int:
        """The makespan in ticks."""
        return max(self.ends, default=0)

    @property
    def makespan(self) -> Number:
        """When the last operation ends, in the planner's unit."""
        return to_units(self.finish)

    @cached_property
    def machines(self) -> tuple[int, ...]:
        """Each operation's machine."""
        machines = [0] * len(self.starts)
        for machine, sequence in enumerate(self.sequences):
            for op in sequence:
                machines[op] = machine
        return tuple(machines)

    @cached_property
    def previous(self) -> dict[int, int]:
        """The operation that each follows on its machine, where there is one.

        All of a load follow what was there before that load.
        """
        previous = machine_predecessors(self.instance.queues(self.sequences))
        for first, *mates in self.loads:
            for op in mates:
                del previous[op]
            previous |= dict.fromkeys(mates, previous[first]) if first in previous else {}
        return previous

    @cached_property
    def loads(self) -> tuple[Load, ...]:
        """The loads of more than one operation."""
        return tuple(loads_in(self.instance, self.sequences, self.starts, self.ends))

    @cached_property
    def _loads(self) -> dict[int, Load]:
        return {op: load for load in self.loads for op in load}

    def load_of(self, op: int) -> Load:
        """Return all that is on the machine together with an operation, and that itself."""
        return self._loads.get(op, (op,))

    @cached_property
    def sent(self) -> dict[int, int]:
        """When the first pieces leave each operation that sends some ahead."""
        return {
            op: overlap.sent_at(self.instance, op, self.mode(op), self.starts[op], self.ends[op])
            for op in self.instance.senders
        }

    def ready(self, op: int) -> int:
        """Return from when an operation's release and links let it start."""
        return overlap.ready(self.instance, op, self.mode(op), self.ends, self.sent)

    @cached_property
    def held_starts(self) -> dict[int, int]:
        """The operations that are held back, each with its start. Retiming keeps to these."""
        ops = self.instance.opening_steps if self.is_just_in_time else ()
        return {op: self.starts[op] for op in ops}

    def operator_of(self, op: int) -> int:
        return self.operators[op] if self.operators else NOBODY

    @cached_property
    def _teams(self) -> dict[int, Team]:
        return dict(self.teams)

    def team_of(self, op: int) -> Team:
        person = self.operator_of(op)
        return self._teams.get(op) or ((person,),) * (person != NOBODY)

    def people_of(self, op: int) -> list[int]:
        return [person for relay in self.team_of(op) for person in relay]

    def mode(self, op: int) -> Mode:
        mode = self.instance.operations[op].mode_with(self.machines[op], self.operator_of(op))
        assert mode is not None
        return mode.with_team(self._teams[op]) if op in self._teams else mode

    def work(self, op: int) -> Work:
        mates = mates_in(self._loads[op], op) if op in self._loads else ()
        return self.instance.work(op, self.mode(op), mates)

    def names(self, op: int) -> dict[str, list[str]]:
        """Name all of an operation's "operators" and "tools", where it has some."""
        instance = self.instance
        names = {
            "operators": [instance.operators[person].name for person in self.people_of(op)],
            "tools": [instance.tools[tool].name for tool in instance.operations[op].tools],
        }
        return {kind: some for kind, some in names.items() if some}

    def needs(self, op: int) -> dict[str, str]:
        """Name an operation's first "operator" and "tool", where it has them."""
        return {kind.removesuffix("s"): names[0] for kind, names in self.names(op).items()}

    def freed(self, op: int) -> int:
        """Return when an operation's people may leave."""
        return self.work(op).freed(self.starts[op])

    def stints(self, op: int) -> list[Stint]:
        """Return who does which stretch of an operation, place by place."""
        work, start, team = self.work(op), self.starts[op], self.mode(op).team
        return [each for relay in team for each in stints_of(self.instance, work, relay, start)]

    @cached_property
    def rosters(self) -> tuple[tuple[int, ...], ...]:
        """Each operator's operations, in order."""
        rosters: list[list[int]] = [[] for _ in self.instance.operators]
        staffed = (op for op, operator in enumerate(self.operators) if operator != NOBODY)
        for op in sorted(staffed, key=lambda op: (self.starts[op], self.freed(op))):
            for person in self.people_of(op):
                rosters[person].append(op)
        return tuple(map(tuple, rosters))

    @cached_property
    def setups(self) -> dict[int, int]:
        """The working ticks of the setup before each operation that has one."""
        if not self.instance.setups:
            return {}
        return {
            op: duration
            for machine, sequence in enumerate(self.sequences)
            for before, op in zip((None, *sequence), sequence, strict=False)
            if (duration := self.instance.setup_time(machine, before, op))
            and self.load_of(op)[0] == op
        }

    def setup_start(self, op: int) -> int:
        """Return when an operation's setup begins: as late as it can, so just before it."""
        hours = self.instance.working_times[self.machines[op]]
        setup = self.setups.get(self.load_of(op)[0], 0)
        return hours.time_of(hours.worked(self.starts[op]) - setup)

    def completion(self, job: int) -> int:
        """Return when a job is ready: its work is done, and the last wait is over."""
        return self._ready_after(self.last_of(job))

    def _ready_after(self, op: int) -> int:
        return self.ends[op] + self.instance.operations[op].wait

    def last_of(self, job: int) -> int:
        """Return the operation with which a job ends. With branches, that may be any."""
        route = self.instance.route(job)
        if "links" in self.instance.features:
            return max(reversed(route), key=self._ready_after)
        return route[-1]

    def completions(self) -> list[int]:
        completions, job_of = [0] * len(self.instance.jobs), self.instance.job_of
        for op in self.instance.branch_ends:
            completions[job_of[op]] = max(completions[job_of[op]], self._ready_after(op))
        return completions

    def tardiness(self, job: int) -> int:
        due = self.instance.jobs[job].due
        return 0 if due is None else max(0, self.completion(job) - due)

    def placements(self) -> Iterator[Placement]:
        """Yield the plan in job order, then step order."""
        names = [machine.name for machine in self.instance.machines]
        for index, job in enumerate(self.instance.jobs):
            for op in self.instance.route(index):
                step = self.instance.origin(op).position
                start, end = to_units(self.starts[op]), to_units(self.ends[op])
                yield Placement(job.name, step, names[self.machines[op]], start, end)


def machine_predecessors(sequences: Sequence[Sequence[int]]) -> dict[int, int]:
    return {op: before for sequence in sequences for before, op in pairwise(sequence)}


def ends_from_starts(
    instance: Instance,
    sequences: Sequence[Sequence[int]],
    starts: Sequence[int],
    modes: Sequence[Mode | None],
) -> list[int]:
    """An operation with no mode, or with one that is not possible, takes no time."""

    def end(op: int, mates: Sequence[int] = ()) -> int:
        work = instance.work(op, mode, mates) if (mode := modes[op]) else None
        return work.end(starts[op]) if work and work.together.weekly_work else starts[op]

    ends = list(map(end, range(len(starts))))
    for load in list(loads_in(instance, sequences, starts, ends)):
        for op in load:
            ends[op] = end(op, mates_in(load, op))
    return ends


def sequences_from_times(
    instance: Instance, machines: Sequence[int | None], starts: Sequence[int], ends: Sequence[int]
) -> tuple[tuple[int, ...], ...]:
    """Recover each machine's order from times alone. A machine of None means "not scheduled"."""
    sequences: list[list[int]] = [[] for _ in instance.machines]
    for op in sorted(range(len(machines)), key=lambda op: (starts[op], ends[op])):
        if (machine := machines[op]) is not None:
            sequences[machine].append(op)
    if instance.setups:
        for machine, sequence in enumerate(sequences):
            sequence[:] = _untie(instance, machine, sequence, starts, ends)
    return tuple(map(tuple, sequences))


def _untie(
    instance: Instance,
    machine: int,
    sequence: list[int],
    starts: Sequence[int],
    ends: Sequence[int],
) -> list[int]:
    """Order zero-length operations of one instant so that their setups fit, where they can."""
    worked = instance.working_times[machine].worked

    def fits(before: int, op: int) -> bool:
        if ends[before] > starts[before] == starts[op]:  # in one load
            return True
        return worked(starts[op]) - worked(ends[before]) >= instance.setup_time(machine, before, op)

    # For each operation that could come last so far, the orders of the ties that lead to it.
    paths: dict[int | None, tuple] = {None: ()}
    for _, tie in groupby(sequence, key=lambda op: (starts[op], ends[op])):
        longer: dict[int | None, tuple] = {}
        for order in islice(permutations(tie), MAX_TIE_ORDERS):
            for last, path in paths.items():
                if all(starmap(fits, pairwise(order if last is None else (last, *order)))):
                    longer.setdefault(order[-1], (path, order))
        if not longer:
            return sequence
        paths = longer
    path, backwards = next(iter(paths.values())), []
    while path:
        path, order = path
        backwards += reversed(order)
    return backwards[::-1]
