"""The way out: picks a format by the file's name, and tells what that format could not hold."""

import gzip
from collections.abc import Callable
from pathlib import Path
from typing import Any

from solver.formats import fjs, project_json, schedule_out, standard, taillard
from solver.formats.files import save
from solver.formats.project import NamedSchedule, Project
from solver.formats.reading import ReadOptions
from solver.formats.registry import parse
from solver.formats.tables.writing import instance_csv, instance_workbook
from solver.model import InputError, Instance, Schedule
from solver.search import Params, Result

INSTANCE_FORMATS: dict[str, Callable[[Instance], bytes]] = {
    "standard": standard.write,
    "taillard": taillard.write,
    "fjs": fjs.write,
    "csv": instance_csv,
    "xlsx": instance_workbook,
    "jsp": lambda instance: project_json.dump(Project(instance)),
}
SCHEDULE_FORMATS = ("csv", "json", "xlsx", "jsp")
_SUFFIXES = {"txt": "standard", "jss": "standard", "": "standard", "tai": "taillard"}

# What a format may lose, and how to see it in an instance.
_ASPECTS: dict[str, Callable[[Instance], Any]] = {
    "job names": lambda i: [job.name for job in i.jobs],
    "the machines' names, order or idle ones": lambda i: [m.name for m in i.machines],
    "alternative machines": lambda i: [len(op.options) for op in i.operations],
    "exact durations": lambda i: i.total_time,
    "work centres": lambda i: {m.work_centre for m in i.machines} - {""},
    "release times": lambda i: [job.release for job in i.jobs],
    "due dates": lambda i: [job.due for job in i.jobs],
    "weights": lambda i: [job.weight for job in i.jobs],
    "families": lambda i: [op.family for op in i.operations],
    "setups": lambda i: len(i.setups),
    "shifts": lambda i: {m.calendar for m in i.machines} - {None},
    "downtime": lambda i: {m.downtime for m in i.machines} - {()},
    "pins": lambda i: [op.pin and op.pin.start for op in i.operations],
    '"now"': lambda i: i.now,
    "the plan start": lambda i: i.clock.start,
    "the time unit": lambda i: i.clock.unit,
}


def output_format(path: str | Path, of_schedule: bool, format: str | None = None) -> str:
    """Return the format to write a file in, or say which ones there are."""
    suffix = Path(str(path).lower().removesuffix(".gz")).suffix.lstrip(".")
    name = format or _SUFFIXES.get(suffix, suffix)
    if name in (SCHEDULE_FORMATS if of_schedule else INSTANCE_FORMATS):
        return name
    endings = (
        ".csv, .json, .xlsx or .jsp" if of_schedule else ".txt, .tai, .fjs, .csv, .xlsx or .jsp"
    )
    thing = "A schedule" if of_schedule else "An instance"
    raise InputError(f"{path}: {thing} cannot be written as {format or suffix!r}. Use {endings}.")


def write(
    thing: Instance | Schedule | Result | Project, path: str | Path, format: str | None = None
) -> list[str]:
    """Save in the format that the name's ending asks for. Returns warnings of what is lost."""
    name = output_format(path, isinstance(thing, Schedule | Result), format)
    try:
        data, warnings = _encode(thing, name, Path(path))
    except InputError as error:
        raise InputError(*(f"{path}: {fault}" for fault in error.faults)) from None
    save(Path(path), gzip.compress(data) if str(path).lower().endswith(".gz") else data)
    return warnings


def _encode(
    thing: Instance | Schedule | Result | Project, name: str, path: Path
) -> tuple[bytes, list[str]]:
    if isinstance(thing, Schedule | Result):
        return _encode_schedule(thing, name), []
    if name == "jsp":
        return project_json.dump(thing if isinstance(thing, Project) else Project(thing)), []
    instance = thing.instance if isinstance(thing, Project) else thing
    if not instance.jobs:
        raise InputError("There is nothing to write. Add a job first.")
    data = INSTANCE_FORMATS[name](instance)
    # Reading it back is the one way to be sure of what a format holds.
    layout = name if name in ("standard", "taillard", "fjs") else None
    copy = parse(data, path, ReadOptions(layout=layout)).instance
    lost = [aspect for aspect, look in _ASPECTS.items() if look(copy) != look(instance)]
    lost += ["schedules"] * (isinstance(thing, Project) and bool(thing.schedules))
    message = (
        f"The {name} format cannot hold: {'; '.join(lost)}. A project (.jsp) keeps everything."
    )
    return data, [message] if lost else []


def _encode_schedule(plan: Schedule | Result, name: str) -> bytes:
    schedule = plan.schedule if isinstance(plan, Result) else plan
    if name == "json":
        return schedule_out.schedule_json(plan)
    if name != "jsp":
        return (schedule_out.schedule_csv if name == "csv" else schedule_out.schedule_workbook)(
            schedule
        )
    if isinstance(plan, Result):
        project = Project(schedule.instance, Params(objective=plan.objective)).with_run(plan)
    else:
        project = Project(schedule.instance).with_schedule(NamedSchedule("Schedule", schedule))
    return project_json.dump(project)
