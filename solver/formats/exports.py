"""Reading the next export of a project, the way that its last one was read."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

from solver.book import (
    BOOK_SHEETS,
    Book,
    Export,
    Kind,
    Moment,
    Settings,
    Unread,
    book_of,
    in_unit,
    ticks_of,
)
from solver.book.fields import STEP_NEEDS
from solver.formats.cells.fields import is_clock_time, typed_field
from solver.formats.errors import Doubt, Question
from solver.formats.feeds import doubt_key, options_of
from solver.formats.options import ReadOptions
from solver.formats.reading import Reading
from solver.formats.registry import load_beside
from solver.formats.sources import Source
from solver.formats.tables.known import Known
from solver.formats.tables.mapping.headers import names_the_work
from solver.formats.tables.mapping.roles import LINK_ROLES
from solver.model import Clock, InputError, to_ticks
from solver.paths import exists
from solver.project import Feed, Project
from solver.project.project import FIELDS_OF_ROLES

# Completed passes for yes and no while it holds nothing but zeros, and Earliest start for the
# job's release while no step has one of its own.
_FIGURES = ("quantity_done", "actual_end")
_MAY_TURN_INTO = {"status": _FIGURES, "job_status": _FIGURES, "release": ("earliest_start",)}


def remembered_source(project: Project, path: Path | None) -> list[str]:
    """Files that have moved together with the project are looked for beside it."""
    if project.feed is None:
        raise InputError("The project does not know its export yet. Name the file.")
    files = list(map(Path, project.feed.paths))
    beside = [(path or Path()).parent / file.name for file in files]
    has_moved = not all(map(exists, files)) and all(map(exists, beside))
    return list(map(str, beside if has_moved else files))


def load_export(source: Source, project: Project, given: ReadOptions) -> Reading:
    """What is `given` wins over the remembered mapping, and that over detection."""
    options = options_of(project.feed, given)
    reading = _load(source, project, options)
    if project.feed and not (given.columns or given.details or given.tables):
        columns = dict(_drifted_columns(project.feed, reading)) | dict(options.columns)
        details = (*options.details, *_former_details(project.feed, project.data, reading))
        if (columns, details) != (options.columns, options.details):
            reading = _load(source, project, replace(options, columns=columns, details=details))
    if reading.project:
        raise InputError(f"{source}: It is a project. Name the export of your orders.")
    return reading


def _load(source: Source, project: Project, options: ReadOptions) -> Reading:
    """The project answers for the start and the unit, where the export has none."""
    clock = project.instance.clock
    today = clock.start and clock.date(project.instance.now).date().isoformat()
    answers = {"start": today, "unit": clock.unit}
    if options.start and project.feed and options.start == project.feed.options.get("start"):
        options = replace(options, start=today or options.start)
    known = Known(
        project.data,
        project.provenance.exported if project.provenance else Book(),
        project.feed.settled if project.feed else {},
    )
    while True:
        try:
            return load_beside(known, source, options)
        except Question as question:
            if not (answer := answers.pop(question.option, None)):
                raise
            options = options.answered(question.option, answer)


def _drifted_columns(feed: Feed, reading: Reading) -> Iterator[tuple[str, str]]:
    """The values have a say in detection, so the same headers may be taken otherwise today."""
    for table in (table for table in reading.tables if table.layout == "long"):
        for role, header in feed.columns.get(table.kind, {}).items():
            column = table.headers.index(header) if header in table.headers else None
            welcome = map(table.roles.get, (role, *_MAY_TURN_INTO.get(role, ())))
            if column is not None and column not in welcome:
                yield f"{table.kind}.{role}", header


def _former_details(feed: Feed, book: Book, reading: Reading) -> Iterator[str]:
    """A column that the project holds as a detail stays one, though we have since learnt it."""
    held = {h for sheet in ("Jobs", "Operations", "Routings") for h in book.detail_headers(sheet)}
    for table in reading.tables:
        had = feed.columns.get(table.kind, {})
        for role in sorted(table.roles.keys() & (STEP_NEEDS - had.keys())):
            header = table.headers[table.roles[role]]
            if header in held and header not in had.values():
                yield f"{table.kind}.{header}"


def new_doubts(project: Project, reading: Reading) -> list[Doubt]:
    """Return those that the planner has not let pass before."""
    passed = project.feed.doubts if project.feed else ()
    return [doubt for doubt in reading.doubts if doubt_key(doubt) not in passed]


def export_of(reading: Reading, project: Project) -> Export:
    """Return what was read in the project's unit, and with its times counted from its start."""
    book, settings = reading.book or book_of(reading.instance), project.data.settings
    if reading.options.start is None and book.settings.start and settings.start:
        book = _with_dates(book, reading)
    if book.settings.unit and settings.unit and book.settings.unit != settings.unit:
        book = in_unit(book, settings.unit)
    if book.settings.start and not settings.start:
        raise InputError("The export has dates. Give the project a start under Plan first.")
    roles = {role for table in reading.tables if table.kind == "Operations" for role in table.roles}
    of_jobs = {role for table in reading.tables if table.kind == "Jobs" for role in table.roles}
    of_routings = {role for t in reading.tables if t.kind == "Routings" for role in t.roles}
    used = [table for table in reading.tables if table.kind]
    headers = frozenset(header for table in used for header in table.headers)
    if project.feed and project.feed.columns.get("Operations", {}).get("release") in headers:
        of_jobs.add("release")  # even if that column now holds the steps' earliest starts
    return Export(
        book,
        _fields(of_jobs | roles - {"status"}),
        _fields(roles - {"job_status"} | of_routings),
        headers,
        has_links=any(t.kind == "Links" or t.roles.keys() & set(LINK_ROLES) for t in used),
        sheets=frozenset(table.kind for table in used),
        name_headers=frozenset(filter(names_the_work, headers)),
    )


def _fields(roles: set[str]) -> frozenset[str]:
    return frozenset(field for role in roles for field in FIELDS_OF_ROLES.get(role, [role]))


def _with_dates(book: Book, reading: Reading) -> Book:
    """A number counts from the export's own start, which is not the project's."""

    def dated(value: object) -> object:
        if isinstance(value, int | float):
            return reading.instance.clock.date(to_ticks(value))
        return value

    for name, sheet in BOOK_SHEETS.items():
        if fields := [column.field for column in sheet.columns if column.kind is Kind.MOMENT]:
            rows = (
                r._replace(**{f: dated(getattr(r, f)) for f in fields}) for r in book.rows(name)
            )
            book = book.with_rows(name, rows)
    return book


def moment_typed(
    text: str, settings: Settings, name: str, options: ReadOptions | None = None
) -> Moment:
    """Read a date or a time that was given under some `name`, such as a flag.

    A clock time alone is on the day of the plan's "now".
    """
    value = typed_field(text, BOOK_SHEETS["Plan"].columns[2], settings, options or ReadOptions())
    if value is None or isinstance(value, Unread):
        raise InputError(f"{name}: {value.message if value else 'It is empty. Give a date.'}")
    if isinstance(value, date) and settings.start is None:
        raise InputError(f"{name}: The plan has no start, so give a number and not a date.")
    if isinstance(value, datetime) and is_clock_time(text.strip()):
        clock = Clock(settings.unit, settings.start)
        today = clock.date(ticks_of(clock, settings.now or 0, "now")).date()
        return datetime.combine(today, value.time())
    return value
