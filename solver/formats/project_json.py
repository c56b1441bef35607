"""The project file, `.jsp`. docs/project-format.md describes it."""

import json
from dataclasses import asdict
from datetime import datetime
from fractions import Fraction
from typing import Any

from solver.formats.files import MAX_BYTES, TOO_LARGE
from solver.formats.project import NamedSchedule, Project, Tables
from solver.formats.reading import ReadError
from solver.formats.tables.layout import SHEETS
from solver.model import (
    TICKS_PER_UNIT,
    Calendar,
    Clock,
    InputError,
    Instance,
    Interval,
    Job,
    Machine,
    Objective,
    Operation,
    Option,
    Pin,
    Schedule,
    Setup,
    Shift,
    to_ticks,
    to_units,
)
from solver.search import Params

FORMAT = "job-shop-planner"
VERSION = 1


def is_project(document: Any) -> bool:
    return isinstance(document, dict) and document.get("format") == FORMAT


def dump(project: Project) -> bytes:
    instances = [project.instance]
    for named in project.schedules:
        if named.schedule.instance not in instances:
            instances.append(named.schedule.instance)
    document = {
        "format": FORMAT,
        "version": VERSION,
        "instance": _dump_instance(project.instance),
        "parameters": asdict(project.params),
        "schedules": [_dump_schedule(named, instances) for named in project.schedules],
        "current": project.current,
        "earlier_instances": [_dump_instance(instance) for instance in instances[1:]],
        "draft": project.draft,
    }
    entries = (
        f'"{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in document.items()
    )
    data = ("{\n" + ",\n".join(entries) + "\n}\n").encode(errors="backslashreplace")
    if len(data) > MAX_BYTES:
        raise InputError(f"{TOO_LARGE} Or delete some of its schedules.")
    return data


def _time(ticks: int) -> int | float | str:
    """A number in the planner's unit, or a fraction as text where a float would not be exact."""
    units = to_units(ticks)
    exact = ticks < 2**50 or to_ticks(units) == ticks
    return units if exact else str(Fraction(ticks, TICKS_PER_UNIT))


def _dump_instance(instance: Instance) -> dict[str, Any]:
    start = instance.clock.start
    return {
        "name": instance.name,
        "unit": instance.clock.unit,
        "start": start and start.isoformat(),
        "now": _time(instance.now),
        "machines": [
            {
                "name": machine.name,
                "work_centre": machine.work_centre,
                "calendar": machine.calendar and asdict(machine.calendar),
                "downtime": [[_time(start), _time(end)] for start, end in machine.downtime],
            }
            for machine in instance.machines
        ],
        "jobs": [
            {
                "name": job.name,
                "release": _time(job.release),
                "due": None if job.due is None else _time(job.due),
                "weight": job.weight,
                "operations": [_dump_operation(operation) for operation in job.operations],
            }
            for job in instance.jobs
        ],
        "setups": [[*setup[:3], _time(setup.duration)] for setup in instance.setups],
    }


def _dump_operation(operation: Operation) -> dict[str, Any]:
    entry: dict[str, Any] = {"options": [[m, _time(duration)] for m, duration in operation.options]}
    if operation.family:
        entry["family"] = operation.family
    if operation.pin:
        entry["pin"] = [operation.pin.machine, _time(operation.pin.start)]
    return entry


def _dump_schedule(named: NamedSchedule, instances: list[Instance]) -> dict[str, Any]:
    return {
        "name": named.name,
        "instance": instances.index(named.schedule.instance),
        "objective": named.objective,
        "lower_bound": named.lower_bound,
        "sequences": named.schedule.sequences,
        "starts": list(map(_time, named.schedule.starts)),
    }


def load(document: dict[str, Any]) -> Project:
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise ReadError(
            f"A newer Job Shop Planner saved it, in format {version}; this one reads up to "
            f"format {VERSION}. Install the newer version to open it."
        )
    part = "version"
    try:
        _index(version, VERSION + 1)
        part = "instance"
        instances = list(map(_instance, [document[part], *document["earlier_instances"]]))
        part = "parameters"
        params = Params(**document[part])
        part = "schedules"
        schedules = tuple(_schedule(entry, instances) for entry in document[part])
        current = (
            None if document["current"] is None else _index(document["current"], len(schedules))
        )
        part = "draft"
        return Project(instances[0], params, schedules, current, _draft(document[part]))
    except InputError as error:
        raise ReadError(*(f"in {part!r}: {fault}" for fault in error.faults)) from None
    except (KeyError, TypeError, ValueError, IndexError, AttributeError, ArithmeticError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ReadError(f"in {part!r}: It is damaged ({cause}). Open an earlier copy.") from None


def _typed(value: Any, *kinds: type) -> Any:
    if type(value) not in kinds:
        raise TypeError(f"{str(value)[:40]!r} is of the wrong kind")
    return value


def _index(value: Any, count: int) -> int:
    if not 0 <= _typed(value, int) < count:
        raise IndexError(f"{value} is out of range")
    return int(value)


def _ticks(value: Any) -> int:
    if isinstance(value, str):
        return to_ticks(Fraction(*map(int, value.split("/"))))
    return to_ticks(_typed(value, int, float))


def _instance(entry: dict[str, Any]) -> Instance:
    return Instance(
        _typed(entry["name"], str),
        tuple(map(_machine, entry["machines"])),
        tuple(map(_job, entry["jobs"])),
        tuple(
            Setup(_typed(machine, int, type(None)), _typed(a, str), _typed(b, str), _ticks(time))
            for machine, a, b, time in entry["setups"]
        ),
        Clock(
            _typed(entry["unit"], str),
            None if entry["start"] is None else datetime.fromisoformat(entry["start"]),
        ),
        _ticks(entry["now"]),
    )


def _machine(entry: dict[str, Any]) -> Machine:
    calendar = None
    if (week := entry["calendar"]) is not None:
        shifts = tuple(Shift(*(_typed(part, int) for part in shift)) for shift in week["shifts"])
        calendar = Calendar(_typed(week["name"], str), shifts)
    downtime = tuple(Interval(_ticks(start), _ticks(end)) for start, end in entry["downtime"])
    return Machine(
        _typed(entry["name"], str), _typed(entry["work_centre"], str), calendar, downtime
    )


def _job(entry: dict[str, Any]) -> Job:
    return Job(
        _typed(entry["name"], str),
        tuple(map(_operation, entry["operations"])),
        _ticks(entry["release"]),
        None if entry["due"] is None else _ticks(entry["due"]),
        _typed(entry["weight"], int, float),
    )


def _operation(entry: dict[str, Any]) -> Operation:
    pin = entry.get("pin")
    return Operation(
        tuple(Option(_typed(machine, int), _ticks(time)) for machine, time in entry["options"]),
        _typed(entry.get("family", ""), str),
        None if pin is None else Pin(_typed(pin[0], int), _ticks(pin[1])),
    )


def _schedule(entry: dict[str, Any], instances: list[Instance]) -> NamedSchedule:
    instance = instances[_index(entry["instance"], len(instances))]
    size, starts = len(instance.operations), tuple(map(_ticks, entry["starts"]))
    sequences = tuple(tuple(_index(op, size) for op in ops) for ops in entry["sequences"])
    if len(starts) != size or len(sequences) != len(instance.machines):
        raise ValueError("a schedule does not fit its instance")
    ends = list(starts)
    for machine, ops in enumerate(sequences):
        for op in ops:
            duration = instance.operations[op].duration_on(machine) or 0
            ends[op] = instance.working_times[machine].end(starts[op], duration)
    return NamedSchedule(
        _typed(entry["name"], str),
        Schedule(instance, sequences, starts, tuple(ends)),
        Objective(entry["objective"]).value,
        _typed(entry["lower_bound"], int, float, type(None)),
    )


def _draft(entry: Any) -> Tables | None:
    if entry is None:
        return None
    draft = {
        name: tuple(tuple(_typed(cell, str) for cell in row) for row in entry[name])
        for name in SHEETS
    }
    if any(len(row) != len(SHEETS[name]) for name, rows in draft.items() for row in rows):
        raise ValueError("a row has the wrong number of cells")
    return draft
