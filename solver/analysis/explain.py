"""Why each operation starts when it does, and how far it could slip."""

from functools import cached_property
from typing import TYPE_CHECKING

from solver.analysis.causes import Cause, Hold
from solver.analysis.lateness import why_late
from solver.analysis.order import topological_order
from solver.analysis.ties import Ties
from solver.model import Schedule, Wording

if TYPE_CHECKING:
    from solver.model.bulk.hours import Array


class Explanation:
    """Answers questions about one schedule. Each table is computed when first needed."""

    def __init__(self, schedule: Schedule, wording: Wording | None = None) -> None:
        self.schedule, self.instance = schedule, schedule.instance
        self.wording = wording or schedule.instance.clock

    @cached_property
    def _holds(self) -> "tuple[Array, Array]":
        from solver.analysis.holds import holds

        return self.schedule.once(holds)

    def hold(self, op: int) -> Hold:
        """Return the constraint that is the last to let `op` start."""
        if self.instance.is_coupled:
            return self.schedule.once(Ties).hold(op)
        causes, others = self._holds
        return Hold(causes[op], None if others[op] < 0 else int(others[op]))

    def reason(self, op: int) -> str:
        """Say in a sentence why `op` starts when it does."""
        schedule, instance = self.schedule, self.instance
        if instance.origin(op).running:
            return "It is running, so it goes on from now, as soon as its machine can."
        cause, other = self.hold(op)
        words = cause.value if other is None else f"it waits for {self._awaited(op, cause, other)}"
        if cause in (Cause.MACHINE, Cause.NOW) and op in schedule.setups:
            words += f", then for a setup of {self.wording.format_work(schedule.setups[op])}"
        if cause not in (Cause.PIN, Cause.CHOICE) and (name := self._back_at_work(op)):
            words += f", and {name} resumes work only then"
        return f"{words[0].upper()}{words[1:]}."

    def _awaited(self, op: int, cause: Cause, other: int) -> str:
        schedule, instance, clock = self.schedule, self.instance, self.wording
        label, end = instance.label(other), clock.format_time(schedule.ends[other])
        if cause is Cause.OPERATOR:
            name = instance.operators[schedule.operator_of(op)].name
            return f"{name}, who is at {label} until {clock.format_time(schedule.freed(other))}"
        if cause is Cause.TOOL:
            name = instance.tools[instance.operations[op].tool or 0].name
            return f"{name}, which {label} holds until {end}"
        if cause is Cause.MACHINE:
            return (
                f"{instance.machines[schedule.machines[op]].name} to finish {label} (ends at {end})"
            )
        wait = max(link.wait for link in instance.links_into(op) if link.before == other)
        then = f", then for a wait of {clock.format_duration(wait)}" * bool(wait)
        return f"{'its part ' * (cause is Cause.PART)}{label} (ends at {end}){then}"

    def _back_at_work(self, op: int) -> str:
        """Name the machine, the tool or the person whose pause ends as the operation starts."""
        schedule, instance, start = self.schedule, self.instance, self.schedule.starts[op]
        machine, work, tool = schedule.machines[op], schedule.work(op), instance.operations[op].tool
        if not (start and work.together.pauses(start - 1, start)):
            return ""
        if instance.working_times[machine].pauses(start - 1, start):
            return instance.machines[machine].name
        if tool is not None and work.alone.pauses(start - 1, start):
            return instance.tools[tool].name
        return instance.operators[schedule.operator_of(op)].name

    def chain(self, op: int) -> list[int]:
        """Return the operations that hold `op` up, from the first of them to `op` itself."""
        chain = [op]
        while (other := self.hold(chain[-1]).op) is not None:
            chain.append(other)
        return chain[::-1]

    @cached_property
    def critical_path(self) -> list[int]:
        """One chain that ends at the makespan."""
        ends = self.schedule.arrays.end
        return self.chain(int(ends.argmax())) if len(ends) else []

    @cached_property
    def slacks(self) -> list[int]:
        """The ticks that each operation can slip without moving the makespan or a pin."""
        return self._slacks_up_to([self.schedule.finish] * len(self.schedule.ends))

    def slacks_within(self, deadlines: list[int]) -> list[int]:
        """Return how far each operation can slip, keeping pins, and jobs within deadlines."""
        pairs = zip(self.instance.job_of, self.instance.operations, strict=True)
        return self._slacks_up_to([deadlines[job] - operation.wait for job, operation in pairs])

    def _slacks_up_to(self, latest_end: list[int]) -> list[int]:
        schedule, instance = self.schedule, self.instance
        if instance.is_coupled:
            return schedule.once(Ties).slacks_up_to(latest_end)
        slacks = [0] * len(schedule.ends)
        for op in reversed(topological_order(instance, schedule.sequences)):
            machine, operation = schedule.machines[op], instance.operations[op]
            hours, start = instance.working_times[machine], schedule.starts[op]
            if not operation.pin:
                start = hours.latest_start(latest_end[op], operation.duration_on(machine) or 0)
            slacks[op] = start - schedule.starts[op]
            if op and instance.job_of[op - 1] == instance.job_of[op]:
                latest_end[op - 1] = min(latest_end[op - 1], start)
            if (before := schedule.previous.get(op)) is not None:
                free = hours.time_of(hours.worked(start) - schedule.setups.get(op, 0))
                latest_end[before] = min(latest_end[before], free)
        return slacks

    @cached_property
    def critical(self) -> frozenset[int]:
        """The critical path, and every other unpinned operation that has no slack."""
        operations = self.instance.operations
        tight = (op for op, slack in enumerate(self.slacks) if not slack and not operations[op].pin)
        return frozenset((*self.critical_path, *tight))

    def why_late(self, job: int) -> str:
        """Say what costs a late job the most time."""
        return why_late(self.schedule, job, self.hold, self.wording)
