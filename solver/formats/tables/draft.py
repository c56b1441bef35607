"""An instance while its tables are being read: names are matched, and faults are collected."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from solver.formats.dates import BadValue
from solver.formats.reading import Fault, Question, ReadError, quoted
from solver.formats.tables.table import Table
from solver.formats.text import Cell, name_key, natural_key
from solver.formats.values import Values
from solver.model import (
    Calendar,
    Instance,
    Interval,
    Job,
    Machine,
    Operation,
    Option,
    Pin,
    Setup,
    check_size,
)

MAX_FAULTS = 1_000
MAX_OPTIONS = 5_000_000  # work centres multiply rows
Value = TypeVar("Value")
Place = tuple[str, int, int]  # sheet, row, column


class Names:
    """Lets "lathe" mean "Lathe", and says so."""

    def __init__(self, values: Values) -> None:
        self.values, self.known, self._by_key = values, dict[str, str](), dict[str, str]()

    def declare(self, name: str) -> str:
        self.known[name] = name
        self._by_key.setdefault(name_key(name), name)
        return name

    def find(self, name: str) -> str | None:
        if name not in self.known and (usual := self._by_key.get(name_key(name))):
            self.known[name] = usual
            if len(self.values.notices) < 20:
                self.values.notice(f"{quoted(name)} was read as {quoted(usual)}.")
        return self.known.get(name)

    def get(self, name: str) -> str:
        return self.find(name) or self.declare(name)


@dataclass(slots=True)
class Step:
    label: Any
    options: dict[str, int] = field(default_factory=dict)  # machine: duration
    family: str = ""
    pin: tuple[str, int] | None = None


@dataclass
class MachineDraft:
    work_centre: str = ""
    calendar: Calendar | None = None
    downtime: list[Interval] = field(default_factory=list)


class Draft:
    def __init__(self, name: str, values: Values, strict: bool = False) -> None:
        """A `strict` draft comes from the editor: every fault belongs in a cell."""
        self.name, self.values, self.strict = name, values, strict
        self.faults: list[Fault] = []
        self.job_names, self.machine_names, self.families = (
            Names(values),
            Names(values),
            Names(values),
        )
        self.routes: dict[str, dict[Any, Step]] = {}
        self.job_fields: dict[str, dict[str, Any]] = {}
        self.machines: dict[str, MachineDraft] = {}
        self.centres: dict[str, list[str]] = {}
        self.listed_machines = self.now = self._operations = self._options = 0
        self.setups: dict[tuple[str | None, str, str], int] = {}

    def fault(self, place: Place, message: str) -> None:
        self.faults.append(Fault(*place, message))
        if len(self.faults) >= MAX_FAULTS:
            self.raise_faults()

    def raise_faults(self) -> None:
        if self.faults:
            error = ReadError(*map(str, self.faults))
            error.cells = tuple(self.faults)
            raise error

    def parse(self, place: Place, parser: Callable[..., Value], *cells: Any) -> Value | None:
        """Return what `parser` makes of a cell, or note the fault and return None."""
        try:
            return parser(*cells)
        except BadValue as error:
            self.fault(place, str(error))
        except Question as question:
            if not self.strict:
                question.faults = (str(Fault(*place, question.faults[0])),)
                raise
            cure = " Fill in the Plan table." if question.option in ("start", "unit") else ""
            self.fault(place, question.question + cure)
        return None

    def read(
        self, table: Table, row: int, role: str, parser: Callable[..., Value], *more: Any
    ) -> Value | None:
        return self.parse(place_of(table, row, role), parser, table.cell(row, role), *more)

    def required(self, table: Table, row: int, role: str, what: str = "") -> str:
        if not (text := table.text(row, role)):
            self.fault(place_of(table, row, role), f"The {what or role} is missing. Fill it in.")
        return text

    def machines_called(self, name: str, add: bool = True) -> list[str]:
        """Return the machine of that name, or those of the work centre."""
        if name in self.machines:
            return [name]
        if machine := self.machine_names.find(name):
            return [machine]
        if name_key(name) in self.centres or not add:
            return self.centres.get(name_key(name), [])
        self.machines[self.machine_names.declare(name)] = MachineDraft()
        check_size(0, len(self.machines))
        return [name]

    def add(self, place: Place, job: str, label: Any, machine: str, duration: int) -> Step:
        """Add an option to the step with that label, which is made if it is new."""
        route = self.routes.setdefault(self.job_names.get(job), {})
        if (step := route.get(label)) is None:
            step = route[label] = Step(label)
            self._operations += 1
            check_size(self._operations, 0)
        for name in self.machines_called(machine):
            if name in step.options:
                message = f"This step of {job} already lists {quoted(name)}."
                self.fault(place, f"{message} Remove the row, or give it a step of its own.")
            step.options[name] = duration
            self._options += 1
        if self._options > MAX_OPTIONS:
            raise ReadError(
                f"It has more than the limit of {MAX_OPTIONS:,} alternatives. Split it."
            )
        return step

    def build(self) -> Instance:
        self.raise_faults()
        names = list(self.machines)
        listed, unlisted = names[: self.listed_machines], names[self.listed_machines :]
        if listed and unlisted and not self.strict:
            self.values.notice(f"Machines that their sheet lacks were added: {listing(unlisted)}.")
        if idle := [job for job in self.job_fields if job not in self.routes]:
            self.values.notice(f"Jobs that have no operations were left out: {listing(idle)}.")
        for name in unlisted:
            if len(parts := re.split(r" ?[,;/|] ?", name)) > 1 and self.machines.keys() & set(
                parts
            ):
                self.values.notice(
                    f"{quoted(name)} was read as one machine. For alternatives, give each "
                    "machine a row with the same job and step."
                )
        index = {name: i for i, name in enumerate(listed + sorted(unlisted, key=natural_key))}

        def operation(step: Step) -> Operation:
            options = tuple(Option(index[name], time) for name, time in step.options.items())
            return Operation(
                options, step.family, step.pin and Pin(index[step.pin[0]], step.pin[1])
            )

        return Instance(
            self.name,
            tuple(self._machine(name) for name in index),
            tuple(
                Job(name, tuple(map(operation, _in_order(route))), **self.job_fields.get(name, {}))
                for name, route in self.routes.items()
            ),
            tuple(
                Setup(None if machine is None else index[machine], before, after, duration)
                for (machine, before, after), duration in self.setups.items()
            ),
            self.values.clock,
            self.now,
        )

    def _machine(self, name: str) -> Machine:
        draft = self.machines[name]
        return Machine(name, draft.work_centre, draft.calendar, tuple(draft.downtime))


def _in_order(route: dict[Any, Step]) -> list[Step]:
    """Numbers sort, and so do labels such as Op10 and Op20. Words keep the order of the file."""
    steps = list(route.values())
    if not any(isinstance(label, tuple) for label in route):
        return sorted(steps, key=lambda step: step.label)
    texts = [step.label[0] if isinstance(step.label, tuple) else "" for step in steps]
    if len({re.sub(r"\d+", "#", text) for text in texts}) == 1 and len(set(texts)) == len(texts):
        return sorted(steps, key=lambda step: natural_key(step.label[0]))
    return steps


def place_of(table: Table, row: int, role: str) -> Place:
    return table.sheet.name, row, table.roles.get(role, 0)


def listing(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:12])) + (f" and {len(names) - 12} more" * (len(names) > 12))


def is_blank(cell: Cell) -> bool:
    return cell in ("", "-", "–", "—")
