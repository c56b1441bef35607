"""Edits to the shop's tables, as functions from one set of tables to the next."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count

from solver import InputError, Instance
from solver.formats import SHEETS, Tables, name_key, natural_key

Row = tuple[str, ...]
Cells = Mapping[tuple[int, int], str]  # by row and column
JOB, STEP, MACHINE = range(3)  # columns of Operations
# Where a name that is declared in one column is used.
USES = {
    ("Jobs", 0): [("Operations", JOB)],
    ("Machines", 0): [("Operations", MACHINE), ("Operations", 5), ("Setups", 0), ("Downtime", 0)],
}


def blank_row(sheet: str) -> Row:
    return ("",) * len(SHEETS[sheet])


def _with(row: Row, column: int, text: str) -> Row:
    return (*row[:column], text, *row[column + 1 :])


def set_cells(tables: Tables, sheet: str, cells: Cells) -> Tables:
    """Write cells, adding rows as needed. A job or machine is renamed wherever it is used."""
    old = tables[sheet]
    rows = [*old, *[blank_row(sheet)] * (max(row for row, _ in cells) + 1 - len(old))]
    for (row, column), text in cells.items():
        rows[row] = _with(rows[row], column, text)
    if sheet == "Operations":
        _complete(rows, sorted({row for row, _ in cells if row >= len(old) or not any(old[row])}))
    edited: Tables = {**tables, sheet: tuple(rows)}
    if (sheet, 0) in USES:
        renames = {a[0]: b[0] for a, b in zip(old, rows, strict=False) if a[0] and a[0] != b[0]}
        edited = _rename(edited, sheet, renames)
    return _in_step(tables, edited)


def _complete(rows: list[Row], new: list[int]) -> None:
    """A new operation belongs to the job above it, and is its next step, unless told otherwise."""
    last_step: dict[str, float] = defaultdict(float)
    for row in rows if new else ():
        with suppress(ValueError):
            last_step[row[JOB]] = max(last_step[row[JOB]], min(float(row[STEP]), 1e15))
    for index in (index for index in new if any(rows[index])):
        job = rows[index][JOB] or (index and rows[index - 1][JOB]) or "J1"
        step = rows[index][STEP] or _next_step(rows, index, job, last_step)
        rows[index] = (job, step, *rows[index][MACHINE:])


def _next_step(rows: list[Row], index: int, job: str, last_step: dict[str, float]) -> str:
    below = rows[index + 1 : index + 2]
    with suppress(ValueError):
        if below and below[0][JOB] == job:  # it was inserted in the middle of a route
            above = float(rows[index - 1][STEP]) if index and rows[index - 1][JOB] == job else 0
            return f"{(above + float(below[0][STEP])) / 2:g}"
    last_step[job] = int(last_step[job]) + 1
    return str(last_step[job])


def _rename(tables: Tables, sheet: str, renames: dict[str, str]) -> Tables:
    names = [row[0] for row in tables[sheet]]
    for old, new in renames.items():
        if names.count(new) > 1 and new:
            raise InputError(f"{new!r} is taken. Choose another name for {old!r}.")
        if not new and _is_used(tables, sheet, old):
            raise InputError(f"{old!r} is in use, so it needs a name. Type a new one over it.")
    renamed = dict(tables)
    for other, column in USES[sheet, 0] if renames else ():
        renamed[other] = tuple(
            _with(row, column, renames[row[column]]) if row[column] in renames else row
            for row in renamed[other]
        )
    return renamed


def _used_names(tables: Tables, sheet: str) -> dict[str, None]:
    return dict.fromkeys(row[column] for other, column in USES[sheet, 0] for row in tables[other])


def _is_used(tables: Tables, sheet: str, name: str) -> bool:
    return name in _used_names(tables, sheet)


def _in_step(before: Tables, after: Tables) -> Tables:
    """List the jobs and machines that operations name, and drop bare ones no longer used."""
    listed = dict(after)
    for sheet, column in (("Jobs", JOB), ("Machines", MACHINE)):
        gone = _used_names(before, sheet).keys() - _used_names(after, sheet).keys()
        rows = [row for row in after[sheet] if row[0] not in gone or set(row[1:]) - {"", "1"}]
        known = {name_key(name) for row in rows for name in row[: 1 + (sheet == "Machines")]} | {""}
        for name in dict.fromkeys(row[column] for row in after["Operations"]):
            if name_key(name) not in known:
                known.add(name_key(name))
                rows.append(_with(blank_row(sheet), 0, name))
        listed[sheet] = tuple(rows)
    return listed


def insert_row(tables: Tables, sheet: str, at: int) -> Tables:
    rows = tables[sheet]
    return {**tables, sheet: (*rows[:at], blank_row(sheet), *rows[at:])}


def delete_rows(tables: Tables, sheet: str, doomed: Iterable[int]) -> Tables:
    """Deleting a job deletes its operations. A machine can only go once nothing uses it."""
    doomed, rows = set(doomed), tables[sheet]
    names = {row[0] for index, row in enumerate(rows) if index in doomed} - {""}
    edited = {**tables, sheet: tuple(row for index, row in enumerate(rows) if index not in doomed)}
    if sheet == "Jobs":
        edited["Operations"] = tuple(row for row in tables["Operations"] if row[JOB] not in names)
    if sheet == "Machines" and (used := sorted(names & _used_names(tables, sheet).keys())):
        raise InputError(
            f"{used[0]!r} is in use. Delete its operations, setups and downtime first."
        )
    return _in_step(tables, edited)


def move_row(tables: Tables, sheet: str, row: int, offset: int) -> tuple[Tables, int]:
    """Swap a row with its neighbour, and return where it went. Alternatives move together."""
    rows = list(tables[sheet])
    if sheet == "Operations" and row < len(rows):
        return _move_step(tables, row, offset)
    if not (row < len(rows) and 0 <= row + offset < len(rows)):
        return tables, row
    rows[row], rows[row + offset] = rows[row + offset], rows[row]
    moved = {**tables, sheet: tuple(rows)}
    if sheet == "Jobs":
        place = {job[0]: index for index, job in enumerate(rows)}
        moved["Operations"] = tuple(
            sorted(tables["Operations"], key=lambda op: place.get(op[JOB], len(rows)))
        )
    return moved, row + offset


def _step_key(step: str) -> tuple[float, object]:
    try:
        return float(step), []
    except ValueError:
        return 0, natural_key(step)


def _move_step(tables: Tables, row: int, offset: int) -> tuple[Tables, int]:
    rows = list(tables["Operations"])
    job, step = rows[row][JOB], rows[row][STEP]
    places = [index for index, other in enumerate(rows) if other[JOB] == job]
    steps = sorted({rows[index][STEP] for index in places}, key=_step_key)
    if not 0 <= (target := steps.index(step) + offset) < len(steps):
        return tables, row
    swap = {step: steps[target], steps[target]: step}
    swapped = {i: _with(rows[i], STEP, swap.get(rows[i][STEP], rows[i][STEP])) for i in places}
    order = sorted(places, key=lambda index: _step_key(swapped[index][STEP]))
    for place, index in zip(places, order, strict=True):
        rows[place] = swapped[index]
    return {**tables, "Operations": tuple(rows)}, places[order.index(row)]


def duplicate_job(tables: Tables, job: str) -> Tables:
    """The copy has the same route and dates, and no pins."""
    taken = {row[0] for row in tables["Jobs"]}
    name = next(name for number in count(2) if (name := f"{job} ({number})") not in taken)
    steps = tuple((name, *row[1:5], "", "") for row in tables["Operations"] if row[JOB] == job)
    header = tuple((name, *row[1:]) for row in tables["Jobs"] if row[0] == job)
    return {**tables, "Operations": tables["Operations"] + steps, "Jobs": tables["Jobs"] + header}


def operations_of_rows(rows: tuple[Row, ...], instance: Instance) -> list[int | None]:
    """Return the operation that each row of Operations describes, where the instance has it."""
    steps = defaultdict(set)
    for row in rows:
        steps[row[JOB]].add(row[STEP])
    ops = {}
    for index, job in enumerate(instance.jobs):
        if len(labels := steps.get(job.name, ())) == len(job.operations):
            pairs = zip(sorted(labels, key=_step_key), instance.route(index), strict=True)
            ops.update({(job.name, label): op for label, op in pairs})
    return [ops.get((row[JOB], row[STEP])) for row in rows]
