"""What each machine did last, which tells the family that it is set up for."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from solver.book.book import Book
from solver.book.compiling.resources import Plant
from solver.book.names import Spellings
from solver.book.records import Status, Step
from solver.book.routing.progress import RouteProgress, end_of
from solver.book.routing.routes import Route
from solver.book.times import CellFault, ticks_of
from solver.model import Job, Machine


class _Run(NamedTuple):
    end: int
    job: str
    family: str


class LastRuns:
    """Only finished steps count of which both the machine and the end are known."""

    def __init__(self, book: Book, plant: Plant, families: Spellings) -> None:
        self.book, self.plant, self.families = book, plant, families
        self._runs: dict[int, _Run] = {}

    @property
    def jobs(self) -> set[str]:
        return {run.job for run in self._runs.values()}

    def note(self, route: Route, progress: RouteProgress) -> None:
        if not self.book.setups:
            return
        rows = self.book.rows(route.sheet)
        for indices, told, status in zip(route.steps.values(), *progress[:2], strict=True):
            if status is Status.DONE and told and (told.ran_on or told.actual_end is not None):
                with suppress(CellFault):
                    self._note(route.order.job, [rows[index] for index in indices], told)

    def _note(self, job: str, rows: list[Step], told: Step) -> None:
        name = (
            told.ran_on or told.pinned_machine or told.machine or rows[0].machine * (not rows[1:])
        )
        machines = self.plant.only(name) or self.plant.called(name)
        if len(machines) == 1 and (end := end_of(told)) is not None:
            family = max(row.family for row in (told, *rows))
            run = _Run(ticks_of(self.plant.clock, end, "actual_end"), job, family)
            self._runs[machines[0]] = max(run, self._runs.get(machines[0], run))

    def set_up(self, machines: tuple[Machine, ...], jobs: list[Job]) -> tuple[Machine, ...]:
        """A machine whose next work is running is set up for that."""
        families = {at: self.book.machines[row].set_up_for for at, row in self.plant.row_of.items()}
        families |= {at: run.family for at, run in self._runs.items()}
        set_up, begun = list(machines), _running_on(jobs) if any(families.values()) else ()
        for index, family in families.items():
            if family and index not in begun and not machines[index].is_unlimited:
                set_up[index] = replace(machines[index], family=self.families[family])
        return tuple(set_up)


def _running_on(jobs: list[Job]) -> set[int]:
    operations = (operation for job in jobs for operation in job.operations)
    running = (each for each in operations if each.origin and each.origin.running)
    return {machine for operation in running for machine, _ in operation.options}
