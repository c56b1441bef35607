"""How long finished steps really took, from their actual starts and ends."""

from collections.abc import Iterable, Iterator
from datetime import date

from solver.book import Status, StepState, name_key
from solver.book.compiling.resources import Plant
from solver.book.faults import Faults
from solver.book.records import Step
from solver.book.times import CellFault, work_ticks
from solver.model import WorkingTime
from solver.planning.record.stamps import known_ticks, seconds_of, stamp_of
from solver.project import Actual, Project


def actuals_of(project: Project, states: Iterable[StepState]) -> list[Actual]:
    timed = [state for state in states if _has_clock_times(state)]
    return list(filter(None, map(_Stopwatch(project).actual, timed))) if timed else []


def _has_clock_times(state: StepState) -> bool:
    """A day alone says too little."""
    times = state.progress.actual_start, state.progress.actual_end
    return state.status is Status.DONE and not {type(None), date} & set(map(type, times))


class _Stopwatch:
    def __init__(self, project: Project) -> None:
        self.instance, self.clock = project.instance, project.instance.clock
        names = [machine.name for machine in self.instance.machines]
        self.plant = Plant(project.data, self.clock, Faults(), names)
        listed = self.plant.row_of.items()
        self.rows = {self.plant.machines[m].name: project.data.machines[at] for m, at in listed}
        self.numbers = {name: number for number, name in enumerate(names)}

    def actual(self, state: StepState) -> Actual | None:
        """A step that took just its planned time was not measured, but marked as planned."""
        told, name = state.progress, state.progress.ran_on or state.progress.pinned_machine
        start, end = (
            known_ticks(self.clock, time) for time in (told.actual_start, told.actual_end)
        )
        machines = self.plant.broken_by(name or state.work.machine)
        if start is None or end is None or not machines:
            return None
        machine = self.plant.machines[machines[0]]
        if machine.load_capacity or (told.split or state.work.split or 1) > 1:
            return None  # it took as long as its load did, or ran on several machines at once
        rows = (row for row in state.alternatives if machines[0] in self.plant.called(row.machine))
        row = next(rows, state.work)
        if not (planned := self._planned(state, row)) or machine.name not in self.numbers:
            return None
        spans = [h.worked(end) - h.worked(start) for h in self._hours(machine.name, row, start)]
        if min(spans) <= 0 or {planned, self.plant.time_on(machines[0], planned)} & set(spans):
            return None
        times = [seconds_of(self.clock, ticks) for ticks in (planned, min(spans))]
        centre = machine.work_centre or machine.name
        return Actual(centre, stamp_of(self.clock, end), *times) if all(times) else None

    def _planned(self, state: StepState, row: Step) -> int:
        quantities = row.quantity, state.order.quantity, 1
        try:
            return work_ticks(row, next(q for q in quantities if q is not None), self.clock.unit)
        except CellFault:
            return 0

    def _hours(self, machine: str, row: Step, start: int) -> Iterator[WorkingTime]:
        """Yield the hours that a step may have gone by. Its person was at work when it began."""
        own = self.instance.working_times[self.numbers[machine]]
        yield own
        usual = self.rows.get(machine, row)
        skill = name_key(row.operator or usual.operator)
        if skill and row.attended is None and usual.attended is None:
            for person, hours in zip(
                self.instance.operators, self.instance.operator_times, strict=True
            ):
                is_able = skill in map(name_key, (person.name, *person.skills))
                if is_able and hours.next_start(start) == start:
                    yield self.instance.shared_hours(own, hours)
