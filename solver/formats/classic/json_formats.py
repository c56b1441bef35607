"""The JSON of ScheduleOpt's benchmarks and of job-shop-lib."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from solver.formats.cells.values import Values
from solver.formats.classic.routes import Route, numbered_instance, whole
from solver.formats.errors import BadValue, ReadError, choose
from solver.formats.limits import MAX_ROWS, TOO_LONG, check_json
from solver.formats.options import ReadOptions
from solver.model import Instance, Option, check_size


def looks_like_json(text: str) -> bool:
    lines = (line.strip() for line in text[:4096].split("\n"))
    first = next((line for line in lines if line and not line.startswith("//")), "")
    return first.startswith("{") or first.replace(" ", "").startswith("[{") or first == "["


def parse(text: str) -> Any:
    check_json(text)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ReadError(f"{place}: The JSON is broken: {error.msg}. Correct it there.") from None
    except (RecursionError, ValueError):
        raise ReadError("The JSON is nested too deeply, or has an endless number.") from None


def read(document: Any, name: str, options: ReadOptions, notices: list[str]) -> Instance:
    if _reader_of(document):
        members = [(name, document)]
    elif isinstance(document, dict):
        members = list(document.items())
    else:
        members = [(f"{name}-{number}", each) for number, each in enumerate(document, 1)]
    named = []
    for key, member in members:
        if reader := _reader_of(member):
            title = str(member.get("instance") or member.get("name") or key).strip()
            named.append(
                (title, partial(reader, _JsonReader(Values(options, notices)), member, title))
            )
    if not named:
        raise ReadError(
            "This JSON is not an instance: it has neither 'data' nor 'duration_matrix'. "
            "Open a project, or the JSON of ScheduleOpt or job-shop-lib."
        )
    return choose(named, options.instance)


def _reader_of(member: Any) -> Callable[["_JsonReader", dict, str], Instance] | None:
    if not isinstance(member, dict):
        return None
    if any(isinstance(part, list) and len(part) > MAX_ROWS for part in member.values()):
        raise ReadError(TOO_LONG)
    if "duration_matrix" in member:
        return _JsonReader.matrices
    if isinstance(member.get("data"), list):
        return _JsonReader.operation_list
    return _JsonReader.precedence_list if "precedences" in member else None


def _distinct(entries: list, *keys: str) -> int:
    """Count the operations in a list of their alternatives, before any is read."""
    return len({str([each.get(key) for key in keys]) for each in entries if isinstance(each, dict)})


class _JsonReader:
    def __init__(self, values: Values) -> None:
        self.values, self.faults = values, list[str]()

    @contextmanager
    def _at(self, place: str) -> Iterator[None]:
        try:
            yield
        except BadValue as error:
            self.faults.append(f"{place}: {error}")
        except KeyError as error:
            self.faults.append(f"{place}: It has no {error}. Add it.")
        except (TypeError, IndexError, AttributeError):
            self.faults.append(f"{place}: It does not have the shape of the format. Correct it.")

    def _option(self, machine: Any, duration: Any) -> Option:
        return Option(whole(str(machine), "machine number"), self.values.duration(str(duration)))

    def _build(self, name: str, routes: list[Route], claimed: Any = None) -> Instance:
        if self.faults or not routes:
            raise ReadError(*self.faults or ["It has no operations. Add some."])
        used = {option.machine for route in routes for step in route for option in step} or {0}
        first = int(min(used) > 0 and (not isinstance(claimed, int) or max(used) >= claimed))
        count = max(used) + 1 - first
        if isinstance(claimed, int) and claimed < count:
            raise ReadError(
                f"'machines' is {claimed}, but machine {max(used)} is used. Correct it."
            )
        return numbered_instance(
            name, routes, claimed if isinstance(claimed, int) else count, first
        )

    def operation_list(self, document: dict, name: str) -> Instance:
        claims = (document.get(key) for key in ("jobs", "machines"))
        check_size(*(claim if isinstance(claim, int) else 0 for claim in claims))
        check_size(_distinct(document["data"], "job", "operation"), 0)
        jobs: dict[int, dict[int, list[Option]]] = defaultdict(lambda: defaultdict(list))
        for index, entry in enumerate(document["data"], 1):
            with self._at(f"entry {index} of 'data'"):
                job, step = (
                    whole(str(entry[key]), f"{key} number") for key in ("job", "operation")
                )
                jobs[job][step].append(self._option(entry["machine"], entry["duration"]))
        if isinstance(claimed := document.get("jobs"), int) and claimed != len(jobs):
            self.faults.append(f"'jobs' is {claimed}, but 'data' has {len(jobs)}. Correct it.")
        routes = [[tuple(jobs[job][step]) for step in sorted(jobs[job])] for job in sorted(jobs)]
        return self._build(name, routes, document.get("machines"))

    def precedence_list(self, document: dict, name: str) -> Instance:
        """ScheduleOpt's flexible form, where jobs are chains of precedences."""
        options: dict[int, list[Option]] = defaultdict(list)
        following: dict[int, int] = {}
        with self._at("'operations' and 'precedences'"):
            check_size(_distinct(document["operations"], "operation"), 0)
            for index, entry in enumerate(document["operations"], 1):
                with self._at(f"entry {index} of 'operations'"):
                    op = whole(str(entry["operation"]), "operation number")
                    options[op].append(self._option(entry["machine"], entry["duration"]))
            following = {entry["before"]: entry["after"] for entry in document["precedences"]}
            if len(set(following.values()) & set(options)) < len(document["precedences"]):
                raise BadValue("The precedences are not simple chains. Give each job one route.")
        routes: list[Route] = []
        for first in sorted(options.keys() - following.values()) if not self.faults else ():
            chain = [first]
            while chain[-1] in following:
                chain.append(following[chain[-1]])
            routes.append([tuple(options[op]) for op in chain])
        if not self.faults and sum(map(len, routes)) != len(options):
            self.faults.append("The precedences go round in a circle. Give each job one route.")
        return self._build(name, routes, document.get("machines"))

    def matrices(self, document: dict, name: str) -> Instance:
        routes: list[Route] = []
        with self._at("'duration_matrix' and 'machines_matrix'"):
            durations, machines = document["duration_matrix"], document["machines_matrix"]
            if list(map(len, durations)) != list(map(len, machines)):
                raise BadValue("They differ in shape. Give each operation an entry in both.")
            steps = [step for row in machines for step in row]
            check_size(len(steps), 0, sum(len(s) if isinstance(s, list) else 1 for s in steps))
            for job, row in enumerate(zip(machines, durations, strict=True), 1):
                with self._at(f"job {job}"):
                    routes.append([self._options(*step) for step in zip(*row, strict=True)])
        instance = self._build(name, routes)
        with self._at("the matrices of dates"):
            instance = self._with_dates(instance, document)
        if self.faults:
            raise ReadError(*self.faults)
        return instance

    def _options(self, machines: Any, duration: Any) -> tuple[Option, ...]:
        listed = machines if isinstance(machines, list) else [machines]
        return tuple(self._option(machine, duration) for machine in listed)

    def _with_dates(self, instance: Instance, document: dict) -> Instance:
        """job-shop-lib dates each operation; a job here has its first release and last due date."""
        jobs = list(instance.jobs)
        for key, field, kept in (
            ("release_dates_matrix", "release", 0),
            ("due_dates_matrix", "due", -1),
        ):
            for index, row in enumerate(document.get(key) or ()):
                if row[kept] is not None:
                    change: dict[str, Any] = {field: self.values.moment(str(row[kept]))}
                    jobs[index] = replace(jobs[index], **change)
                if any(value and value != row[kept] for value in row):
                    self.values.notice(f"Only one date a job was read from {key!r}.")
        if document.get("deadlines_matrix"):
            self.values.notice("'deadlines_matrix' was left out: use due dates.")
        return replace(instance, jobs=tuple(jobs))
