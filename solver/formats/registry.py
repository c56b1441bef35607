"""The way in: opens a source, tells its format from its content, and names it in every fault."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePath

from solver.formats import json_formats, lekin, numbered, project_json, schedule_in
from solver.formats.classics import library_entry
from solver.formats.files import TOO_LARGE, decode, read_bytes
from solver.formats.project import Project
from solver.formats.reading import ReadError, Reading, ReadOptions, choose
from solver.formats.tables import pairs
from solver.formats.tables.detect import SheetReader
from solver.formats.tables.long import missing_roles
from solver.formats.tables.sheets import csv_sheet, is_workbook, workbook_sheets
from solver.formats.tables.table import ROLES, find_table
from solver.formats.tables.workbook import read_tables
from solver.model import InputError, Instance, Schedule, ScheduleError

LAYOUTS = (*numbered.READERS, "long", *pairs.LAYOUTS)


@contextmanager
def _naming(source: str | Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise ReadError(f"{source}: {TOO_LARGE}") from None
    except InputError as error:
        if not isinstance(error, ScheduleError):
            error.args = error.faults = tuple(f"{source}: {fault}" for fault in error.faults)
        raise


def load(source: str | Path, options: ReadOptions | None = None) -> Reading:
    """Read a file, or a library name such as `ft10`, with all that there is to say about it."""
    path = entry.path if (entry := library_entry(source)) else Path(source)
    with _naming(source):
        return parse(read_bytes(path), path, options or ReadOptions())


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects and no cycles. Looking for some would take as long again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def parse(data: bytes, path: Path, options: ReadOptions) -> Reading:
    notices: list[str] = []
    unpacked = PurePath(path.name.removesuffix(".gz") or path.name)
    if is_workbook(data):
        return SheetReader(workbook_sheets(data, notices), unpacked, options, notices).read()
    text = decode(data, options.encoding, notices)
    if json_formats.looks_like_json(text):
        document = json_formats.parse(text)
        if project_json.is_project(document):
            project = project_json.load(document)
            return Reading(project.instance, _draft_notices(project), project=project)
        instance = json_formats.read(document, unpacked.stem, options, notices)
    elif lekin.looks_like_lekin(text):
        instance = lekin.read(text, path, options, notices)
        instance = choose([(instance.name, lambda: instance)], options.instance)
    elif _is_numbered(text, options):
        instance = numbered.read(text, unpacked, options, notices)
    else:
        sheet, delimiter = csv_sheet(text)
        return SheetReader([sheet], unpacked, options, notices, delimiter == ";").read()
    return Reading(instance, tuple(notices))


def _draft_notices(project: Project) -> tuple[str, ...]:
    try:
        if project.draft is not None:
            read_tables(project.draft)
    except InputError as error:
        return (f"It was saved with faults, so its last good data is used: {error.faults[0]}",)
    return ()


def _is_numbered(text: str, options: ReadOptions) -> bool:
    if options.layout or options.columns:
        return options.layout in numbered.READERS
    if not numbered.looks_numbered(text):
        return False
    # A table of bare numbers under a header looks much the same.
    lines = [line[:2000] for line in text[: 2**14].split("\n")[:40] if line.lstrip()[:1] not in "#"]
    top = csv_sheet("\n".join(lines).replace('"', ""))[0]
    if not top.filled:
        return True
    table = find_table(top, ROLES)
    names_times = "duration" in table.roles and len(table.roles) > 1 and all(table.headers)
    return bool(missing_roles(table)) and not names_times


def load_schedule(
    path: str | Path, instance: Instance, options: ReadOptions | None = None
) -> Schedule:
    """Read a schedule of `instance`. Raises ScheduleError with each rule that it breaks."""
    options = options or ReadOptions()
    with _naming(path):
        data = read_bytes(Path(path))
        if is_workbook(data):
            return schedule_in.read_schedule(workbook_sheets(data, []), instance, options)
        text = decode(data, options.encoding, [])
        if not json_formats.looks_like_json(text):
            return schedule_in.read_schedule([csv_sheet(text)[0]], instance, options)
        document = json_formats.parse(text)
        if project_json.is_project(document):
            project = project_json.load(document)
            if project.current is None:
                raise ReadError("The project has no schedule. Solve it and save it first.")
            saved = project.schedules[project.current].schedule
            if saved.instance == instance:
                return replace(saved, instance=instance)
            document = [placement._asdict() for placement in saved.placements()]
        return schedule_in.read_schedule([schedule_in.json_sheet(document)], instance, options)
