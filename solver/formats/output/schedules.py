"""Schedules to hand out: CSV, JSON, and a workbook with a list for each machine and person."""

import json
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from itertools import chain, repeat, starmap
from typing import Any

from solver.analysis import indicators, load_numbers, needs_text, releases
from solver.book import PRODUCT, QUANTITY, step_name, whole_and_part
from solver.formats.cells.text import Cell
from solver.formats.output.books import detail_header
from solver.formats.output.sheets import CsvStyle, Rows, as_csv, as_workbook, sheet_name
from solver.model import Objective, Placement, Schedule, to_units
from solver.search import Result, outlook

LABEL = "Step label"  # the shop's own, beside the position that Step has always been
_PLAIN_HEADERS: dict[Cell, Cell] = {detail_header(title): title for title in (PRODUCT, QUANTITY)}
MAX_DISPATCH_SHEETS = 200  # beyond this, one sheet holds all machines' lists


def schedule_rows(schedule: Schedule, ops: Iterable[int]) -> Rows:
    """Return a header and a row for each operation. Numbers are exact; dates are for people."""
    instance, clock = schedule.instance, schedule.instance.clock
    header: list[Cell] = ["Job", "Step", "Machine", "Start", "End"]
    header += ["Start date", "End date"] * bool(clock.start)
    header += ["Setup before"] * bool(instance.setups)
    needs = [title for title in ("Operator", "Tool") if f"{title.lower()}s" in instance.features]
    details = instance.detail_headers
    has_labels = any(
        op.origin and op.origin.step != str(op.origin.position) for op in instance.operations
    )
    loads = load_numbers(schedule)
    rows = [
        [
            *header,
            *needs,
            *["Load"] * bool(loads),
            *[LABEL] * has_labels,
            *map(detail_header, details),
        ]
    ]
    for op in ops:
        job, machine = instance.jobs[instance.job_of[op]], instance.machines[schedule.machines[op]]
        times = schedule.starts[op], schedule.ends[op]
        rows.append([job.name, instance.origin(op).position, machine.name, *map(to_units, times)])
        if clock.start:
            rows[-1] += map(clock.date, times)
        if instance.setups:
            rows[-1].append(to_units(schedule.setups.get(op, 0)))
        texts = needs_text(schedule, op) if needs else {}
        rows[-1] += (texts.get(title.lower(), "") for title in needs)
        rows[-1] += [loads.get(op, "")] * bool(loads)
        rows[-1] += [instance.origin(op).step] * has_labels
        rows[-1] += map(instance.details(op).get, details, repeat("")) if details else ()
    return rows


def sheet_rows(schedule: Schedule, ops: Iterable[int]) -> Rows:
    """The same for a spreadsheet: the shop's labels and real dates lead, and offsets come last."""
    rows = schedule_rows(schedule, ops)
    header = rows[0]
    leading = ["Job", LABEL if LABEL in header else "Step"]
    last = ["Step"] * (LABEL in header) + ["Start", "End"] * ("Start date" in header)
    first, final = ([header.index(title) for title in titles] for titles in (leading, last))
    places = [*first, *(n for n in range(len(header)) if n not in first + final), *final]
    rows[0] = [_PLAIN_HEADERS.get(title, title) for title in header]
    return [[row[place] for place in places] for row in rows]


def schedule_csv(schedule: Schedule, style: CsvStyle) -> bytes:
    return as_csv(schedule_rows(schedule, range(len(schedule.starts))), style)


def result_document(result: Result) -> dict[str, Any]:
    """Return what `jsp solve --json` prints."""
    document = _schedule_document(result.schedule)
    operations = document.pop("operations")
    keys = (
        "method",
        "objective",
        "value",
        "lower_bound",
        "status",
        "seconds",
        "iterations",
        "seed",
    )
    return document | {key: getattr(result, key) for key in keys} | {"operations": operations}


def _schedule_document(schedule: Schedule) -> dict[str, Any]:
    loads = load_numbers(schedule)

    def entry(op: int, placement: Placement) -> dict[str, Any]:
        label, details = schedule.instance.origin(op).step, schedule.instance.details(op)
        label = whole_and_part(label)[0] if schedule.instance.operations[op].part else label
        own = {
            **schedule.needs(op),
            **schedule.names(op),
            "stretches": _stretches(schedule, op),
            "part": schedule.instance.operations[op].part,
            "load": loads.get(op),
            "label": label * (label != str(placement.step)),
            "details": details,
        }
        return placement._asdict() | {key: value for key, value in own.items() if value}

    return {
        "name": schedule.instance.name,
        "makespan": schedule.makespan,
        **({"outlook": _outlook(schedule)} if "variation" in schedule.instance.features else {}),
        "operations": list(starmap(entry, enumerate(schedule.placements()))),
    }


def _stretches(schedule: Schedule, op: int) -> list[dict[str, Any]]:
    """Say who does which stretch, where work is handed over. `place` is that in the crew."""
    instance, team = schedule.instance, schedule.team_of(op)
    places = {person: place for place, relay in enumerate(team, 1) for person in relay}
    return [
        {"operator": instance.operators[person].name, "place": places[person]}
        | {"start": to_units(start), "end": to_units(end)}
        for person, start, end in (schedule.stints(op) if len(places) > len(team) else ())
    ]


def _outlook(schedule: Schedule) -> list[dict[str, Any]]:
    return [
        {"job": job.name, "end": to_units(end), "safe_end": to_units(safe_end)}
        | ({} if chance is None else {"chance": chance})
        for job, (end, safe_end, chance) in zip(
            schedule.instance.jobs, outlook(schedule), strict=True
        )
    ]


def schedule_json(plan: Schedule | Result) -> bytes:
    document = result_document(plan) if isinstance(plan, Result) else _schedule_document(plan)
    return json.dumps(document, indent=1).encode() + b"\n"


def schedule_workbook(schedule: Schedule) -> bytes:
    sheets = {
        "Schedule": sheet_rows(schedule, range(len(schedule.starts))),
        "Summary": _summary(schedule),
        "Jobs": _jobs(schedule),
    }
    if schedule.is_just_in_time:
        sheets["Releases"] = sheet_rows(schedule, releases(schedule))
    if "loads" in schedule.instance.features:
        sheets["Loads"] = _loads(schedule)
    if any(relay[1:] for _, team in schedule.teams for relay in team):
        sheets["Hand-overs"] = _hand_overs(schedule)
    for title, names, lists in (
        ("Dispatch lists", [each.name for each in schedule.instance.machines], schedule.sequences),
        ("Work lists", [each.name for each in schedule.instance.operators], schedule.rosters),
    ):
        if len(lists) > MAX_DISPATCH_SHEETS:
            sheets[sheet_name(title, sheets)] = sheet_rows(schedule, chain.from_iterable(lists))
            continue
        for number, (name, ops) in enumerate(zip(names, lists, strict=True)):
            rows = sheets[sheet_name(name, sheets)] = sheet_rows(schedule, ops)
            if lists is schedule.rosters and "Hand-overs" in sheets:
                _add_own_stretches(rows, schedule, number)
    return as_workbook(sheets)


def _moment(schedule: Schedule, ticks: int) -> Cell:
    clock = schedule.instance.clock
    return clock.date(ticks) if clock.start else to_units(ticks)


def _add_own_stretches(rows: Rows, schedule: Schedule, person: int) -> None:
    """Say when a person first begins each step of their list, and when they last leave it."""
    rows[0][3:3] = "There from", "There until"
    for row, op in zip(rows[1:], schedule.rosters[person], strict=True):
        own = [each for each in schedule.stints(op) if each.operator == person]
        times = (own[0].start, own[-1].end) if own else ()
        row[3:3] = [_moment(schedule, time) for time in times] or ["", ""]


def _loads(schedule: Schedule) -> Rows:
    """A step that has such a machine to itself is listed too, with no number."""
    instance, numbers = schedule.instance, load_numbers(schedule)
    rows: Rows = [["Load", "Machine", "Start", "End", "Family", "Size", "Capacity", "Steps"]]
    for oven, ops in zip(instance.machines, schedule.sequences, strict=True):
        for load in dict.fromkeys(map(schedule.load_of, ops if oven.load_capacity else ())):
            first, size = load[0], sum(instance.operations[op].load_size for op in load)
            times = (_moment(schedule, each[first]) for each in (schedule.starts, schedule.ends))
            what = instance.operations[first].family, size, oven.load_capacity
            steps = ", ".join(map(instance.label, load))
            rows.append([numbers.get(first, ""), oven.name, *times, *what, steps])
    return rows


def _hand_overs(schedule: Schedule) -> Rows:
    instance, rows = schedule.instance, Rows([["Job", "Step", "Machine", "Operator", "From", "To"]])
    for op, team in sorted(schedule.teams, key=lambda each: schedule.starts[each[0]]):
        step, machine = step_name(instance, op), instance.machines[schedule.machines[op]].name
        for person, *times in schedule.stints(op) if any(relay[1:] for relay in team) else ():
            name = instance.operators[person].name
            rows.append([*step, machine, name, *(_moment(schedule, time) for time in times)])
    return rows


def _summary(schedule: Schedule) -> Rows:
    instance, figures = schedule.instance, indicators(schedule)
    rows: Rows = [["Figure", "Value"], ["Plan", instance.name], ["Makespan", schedule.makespan]]
    if instance.clock.unit:
        rows.append(["Unit", instance.clock.unit])
    if instance.clock.start:
        rows += [["Starts", instance.clock.start], ["Finishes", _moment(schedule, schedule.finish)]]
    rows.append(["Mean flow time", round(to_units(figures.mean_flow_time), 2)])
    rows.append(["Mean waiting time", round(to_units(figures.mean_waiting_time), 2)])
    if "due dates" in instance.features:
        rows += [
            [each.title_text, each.value_of(schedule)] for each in Objective if each.needs_due_dates
        ]
    return rows + [
        [f"Load of {machine.name} (%)", round(100 * load.utilisation, 1)]
        for machine, load in zip(instance.machines, figures.loads, strict=True)
    ]


def _jobs(schedule: Schedule) -> Rows:
    instance, ends = schedule.instance, schedule.completions()
    jobs, columns = instance.jobs, dict[str, list[Cell]]()
    columns["Job"] = [job.name for job in jobs]
    columns["Finishes"] = [_moment(schedule, end) for end in ends]
    if has_dues := "due dates" in instance.features:
        columns["Due"] = ["" if job.due is None else _due(schedule, job.due) for job in jobs]
        columns["Late by"] = [to_units(schedule.tardiness(job)) or "" for job in range(len(jobs))]
    if "variation" in instance.features:
        columns["Safe end"] = [_moment(schedule, each.safe_end) for each in outlook(schedule)]
        if has_dues:
            chances = (each.chance for each in outlook(schedule))
            columns["Chance (%)"] = ["" if each is None else round(100 * each) for each in chances]
    details = list(dict.fromkeys(header for job in jobs for header, _ in job.details))
    own = ([dict(job.details).get(header, "") for header in details] for job in jobs)
    rows = ([*row, *more] for *row, more in zip(*columns.values(), own, strict=True))
    return [[*columns, *details], *rows]


def _due(schedule: Schedule, ticks: int) -> Cell:
    """Midnight is the end of the day before."""
    due = _moment(schedule, ticks)
    is_midnight = isinstance(due, datetime) and due.time() == time() and due.year > 1900
    return (due - timedelta(days=1)).date() if isinstance(due, datetime) and is_midnight else due
