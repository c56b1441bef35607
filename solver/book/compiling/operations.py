"""Compiling one step: its ways and times, its family, its tool and its pin."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cache
from operator import attrgetter

from solver.book.book import Book
from solver.book.compiling.crew import Crew
from solver.book.compiling.modes import Alternative, Modes
from solver.book.compiling.present import Place, Present, Running, on_its_machine
from solver.book.compiling.resources import Plant
from solver.book.fields import MARK_FIELDS, PIN_FIELDS, STEP_NEEDS, TIME_FIELDS, values_of
from solver.book.names import Spellings, name_key, quoted
from solver.book.records import Amount, Status, Step
from solver.book.routing.progress import attended_ticks, status_of, ticks_left
from solver.book.routing.routes import Route
from solver.book.times import CellFault, ticks_of, work_ticks
from solver.model import Mode, Operation, Option, Origin, Pin, to_ticks

Places = list[tuple[str, int]]  # a step's rows, each with its sheet
_work = attrgetter("machine", *TIME_FIELDS)
_extras = attrgetter(*(f for f in (*STEP_NEEDS, *PIN_FIELDS) if f not in ("family", "follows")))
_NO_EXTRAS = _extras(Step())
_OVERRULED = [field for field in STEP_NEEDS if field in MARK_FIELDS]


class OperationMaker:
    def __init__(self, book: Book, plant: Plant, crew: Crew, families: Spellings) -> None:
        self.book, self.plant, self.crew, self.families = book, plant, crew, families
        self.faults, self.unit, self.modes = plant.faults, plant.clock.unit, Modes(plant, crew)
        self._plain: dict[tuple, tuple[Option, ...]] = {}
        self._origin = cache(Origin)
        self.present = Present()
        self.unbroken: dict[Place, tuple[str, int]] = {}  # steps that cannot pause, with their rows

    def make_plain(self, row: Step, position: int, quantity: Amount | None) -> Operation | None:
        """The quick way for most steps: one sound row that needs only a machine, with no pin."""
        if not row.machine or _extras(row) != _NO_EXTRAS or self.crew.usual:
            return None
        key = _work(row), quantity if row.duration is None else None
        if (options := self._plain.get(key)) is None:
            try:
                ticks = work_ticks(row, quantity, self.unit)
            except CellFault:
                return None
            self.modes.count(len(machines := self.plant.called(row.machine)))
            options = tuple([Option(each, self.plant.time_on(each, ticks)) for each in machines])
            self._plain[key] = options
        origin = self._origin(row.step, position, row.details)
        return Operation(options, row.family and self.families[row.family], None, origin)

    def make(
        self,
        route: Route,
        position: int,
        indices: Sequence[int],
        marks: Sequence[int],
        progress: Step | None,
        quantity: Amount | None,
    ) -> Operation:
        rows = self._rows(route, indices, marks)
        indices = list(rows)
        alternatives = tuple(self._alternatives(route, rows, progress, quantity))
        first = rows[indices[0]]
        places = [(route.sheet, i) for i in indices] + [("Operations", i) for i in marks]
        details = dict(first.details + self._marked_details(marks))
        is_running = bool(progress and _is_running(progress, quantity))
        origin = Origin(first.step, position, tuple(details.items()), is_running)
        family, shared = (
            self._shared(places, "family"),
            self.modes.operation(route.sheet, indices, alternatives),
        )
        operation = Operation(
            shared.options,
            family and self.families[family],
            origin=origin,
            staffing=shared.staffing,
            tool=self._tool(places),
            wait=to_ticks(max(row.wait or 0 for row in rows.values())),
            earliest_start=0 if is_running else self._earliest_start(places),
            can_pause=is_running or self._can_pause(route, first.step, rows),
        )
        if progress and is_running and operation.options:
            self.present.running[route.order.job, first.step] = self._running(progress)
            operation = operation.with_modes(self._where_running(progress, operation.modes, places))
            if progress.remaining is None:  # which the floor gives in real time
                operation = self.modes.at_efficiency(operation)
            return self._with_person(operation, progress.pinned_operator)
        return self._pinned(self.modes.at_efficiency(operation), origin, route.order.job, places)

    def _rows(self, route: Route, indices: Sequence[int], marks: Sequence[int]) -> dict[int, Step]:
        """Return a step's rows in force by their places, as the job's marks overrule them."""
        sheet = self.book.rows(route.sheet)
        rows = {i: sheet[i] for i in indices if sheet[i].status is not Status.CANCELLED}
        rows = rows or {index: sheet[index] for index in indices}
        for mark in marks:
            said = values_of(self.book.operations[mark], _OVERRULED)
            if said := {field: value for field, value in said.items() if value not in (None, "")}:
                rows = {index: row._replace(**said) for index, row in rows.items()}
        return rows

    def _running(self, progress: Step) -> Running:
        start = progress.since if progress.actual_start is None else progress.actual_start
        has_figure = progress.remaining is not None or bool(progress.quantity_done)
        with suppress(CellFault):
            if start is not None:
                return Running(ticks_of(self.plant.clock, start, "actual_start"), not has_figure)
        return Running()

    def _where_running(self, progress: Step, modes: tuple[Mode, ...], places: Places) -> list[Mode]:
        """The floor may use a machine that the routing does not list."""
        if len(named := self.plant.only(progress.pinned_machine)) == 1:
            like = named[0] if any(mode.machine == named[0] for mode in modes) else modes[0].machine
            return [mode._replace(machine=named[0]) for mode in modes if mode.machine == like]
        rows = (self.book.rows(sheet)[index] for sheet, index in places)
        said = [row for row in rows if status_of(row, None) is Status.RUNNING]
        machines = {machine for row in said for machine in self.plant.called(row.machine)}
        return [mode for mode in modes if mode.machine in machines] or list(modes)

    def _with_person(self, operation: Operation, name: str) -> Operation:
        """A person who can no longer do the step gives way to those who can."""
        person = self.crew.person(name) if name else ()
        if not (modes := [mode for mode in operation.usable_modes if mode.operator in person]):
            return operation
        return (
            replace(operation, pinned_operator=modes[0].operator)
            if operation.pin
            else operation.with_modes(modes)
        )

    def _pinned(self, operation: Operation, origin: Origin, job: str, places: Places) -> Operation:
        rows = [self.book.rows(sheet)[index] for sheet, index in places]
        if (pin := self._pin(places, operation.options)) is None:
            return self._on_pinned_machine(operation, max(row.pinned_machine for row in rows))
        operation = replace(operation, pin=pin)
        if pin.start < 0:
            self.present.lapsed.append((job, origin.step))
            return on_its_machine(operation)
        if any(row.status for row in rows):
            self.present.tracked.add((job, origin.step))
        return self._with_person(operation, max(row.pinned_operator for row in rows))

    def _on_pinned_machine(self, operation: Operation, name: str) -> Operation:
        """A pin with no start keeps a step on its machine, for as long as that can do it."""
        machines = self.plant.only(name) if name else ()
        modes = [mode for mode in operation.modes if mode.machine in machines] if machines else ()
        return operation.with_modes(modes) if modes else operation

    def _marked_details(self, marks: Sequence[int]) -> tuple[tuple[str, str], ...]:
        return tuple(pair for index in marks for pair in self.book.operations[index].details)

    def _alternatives(
        self, route: Route, rows: dict[int, Step], progress: Step | None, quantity: Amount | None
    ) -> Iterator[Alternative]:
        for number, (index, row) in enumerate(rows.items()):
            try:
                for staffed, machines in self.crew.staffed(row):
                    times = self._times(staffed, progress, quantity)
                    yield Alternative(number, row.machine, staffed.operator, *times, machines)
            except CellFault as fault:
                if fault.field == "quantity" and route.order_row is not None:
                    self.faults.add("Jobs", route.order_row, fault.field, str(fault))
                else:
                    self.faults.add(route.sheet, index, fault.field, str(fault))
                yield Alternative(number, row.machine, "", 0, 0)

    def _times(self, row: Step, progress: Step | None, quantity: Amount | None) -> tuple[int, int]:
        """Return the ticks that are left of a row, and how many of them need its operator."""
        if row.is_mark:
            raise CellFault("machine", "The machine is missing. Fill it in.")
        quantity = quantity if row.quantity is None else row.quantity
        left = ticks_left(row, progress or Step(), quantity, self.unit)
        return left, attended_ticks(row, progress, left, quantity, self.unit) if row.operator else 0

    def _tool(self, places: Places) -> int | None:
        try:
            return self.crew.tool_for(name) if (name := self._shared(places, "tool")) else None
        except CellFault as fault:
            self.faults.add(*places[0], fault.field, str(fault))
            return None

    def _can_pause(self, route: Route, label: str, rows: dict[int, Step]) -> bool:
        """One row's no holds for all the ways to do a step."""
        for index in (index for index, row in rows.items() if row.can_pause is False):
            self.unbroken[route.order.job, label] = route.sheet, index
            return False
        return True

    def _earliest_start(self, places: Places) -> int:
        """Return the last that any of a step's rows gives."""
        earliest = 0
        for sheet, index in places:
            if (moment := self.book.rows(sheet)[index].earliest_start) is not None:
                try:
                    earliest = max(earliest, ticks_of(self.plant.clock, moment, "earliest_start"))
                except CellFault as fault:
                    self.faults.add(sheet, index, fault.field, str(fault))
        return earliest

    def _shared(self, places: Places, field: str) -> str:
        """Return what all of a step's rows have to agree on."""
        name = ""
        for sheet, index in places:
            if own := getattr(self.book.rows(sheet)[index], field):
                if name and name_key(own) != name_key(name):
                    message = f"Another row of this step has another {field}. Give the step one."
                    self.faults.add(sheet, index, field, message)
                name = own
        return name

    def _pin(self, places: Places, options: tuple[Option, ...]) -> Pin | None:
        for sheet, index in reversed(places):
            row = self.book.rows(sheet)[index]
            try:
                if row.pinned_start is not None:
                    start = ticks_of(self.plant.clock, row.pinned_start, "pinned_start")
                    if start < 0 and not isinstance(row.pinned_start, date):
                        raise CellFault("pinned_start", "This is before the plan starts. Clear it.")
                    return Pin(self._pinned_machine(row, options), start)
            except CellFault as fault:
                self.faults.add(sheet, index, fault.field, str(fault))
        return None

    def _pinned_machine(self, row: Step, options: tuple[Option, ...]) -> int:
        name, able = row.pinned_machine or row.machine, [option.machine for option in options]
        machines = self.plant.only(name)[:1] or (self.plant.called(name) if name else able)
        if not machines:  # the book does not list where steps with no machine go
            machines = [each for each in able if self.plant.machines[each].name == name]
        if len(machines) != 1:
            message = f"{quoted(name)} is not one machine. Name the machine to pin it to."
            raise CellFault("pinned_machine", message)
        if machines[0] not in able:
            message = f"{quoted(name)} cannot do this step. Clear the pin, or name another machine."
            raise CellFault("pinned_machine", message)
        return machines[0]


def _is_running(progress: Step, quantity: Amount | None) -> bool:
    return status_of(progress, progress.quantity or quantity) is Status.RUNNING
