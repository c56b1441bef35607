"""Building the shops that schedules were made for, from their stored parts."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from solver.model import (
    Calendar,
    Clock,
    Details,
    Instance,
    Interval,
    Job,
    Link,
    Machine,
    Mode,
    Operation,
    Operator,
    Option,
    Origin,
    Pin,
    Setup,
    Shift,
    Tool,
    check_size,
)
from solver.project.json_values import index_in, ticks_from, typed
from solver.project.later_fields import later_from

# How the fields of an operation that have a place of their own are read, from its tool on.
_NEEDS: tuple[Callable[[Any], Any], ...] = (
    lambda tool: typed(tool, int, type(None)),
    ticks_from,
    ticks_from,
    bool,
    lambda person: typed(person, int),
    ticks_from,
    bool,
)


class ShopReader:
    """Builds only the parts that are asked for, each once."""

    def __init__(self, pools: dict[str, list[Any]]) -> None:
        def reader(name: str, build: Callable[..., Any]) -> Callable[[int], Any]:
            return cache(lambda number: build(pools[name][index_in(number, len(pools[name]))]))

        self._details = reader("details", _details)
        self._periods = reader("periods", _periods)
        self._calendar = reader("calendars", _calendar)
        self._machine = reader("machines", self._build_machine)
        self._machine_set = reader("machine_sets", lambda entry: [typed(m, int) for m in entry])
        self._options = reader("options", self._build_options)
        self._staffing = reader("staffing", self._build_staffing)
        self._links = reader("links", _build_links)
        self._operator = reader("operators", self._build_operator)
        self._tool = reader("tools", self._build_tool)
        self._operation = reader("operations", self._build_operation)
        self._route = reader("routes", lambda entry: tuple(map(self._operation, entry)))
        self._job = reader("jobs", self._build_job)
        self._setups = reader("setups", _build_setups)
        self.shop: Callable[[int], Instance] = reader("shops", self._build_shop)
        self._alternatives = 0

    def _build_shop(self, entry: dict[str, Any]) -> Instance:
        check_size(len(entry["jobs"]), len(entry["machines"]))
        self._alternatives = 0
        jobs = tuple(map(self._job, entry["jobs"]))
        check_size(sum(len(job.operations) for job in jobs), 0)
        start = None if entry["start"] is None else datetime.fromisoformat(entry["start"])
        return Instance(
            typed(entry["name"], str),
            tuple(map(self._machine, entry["machines"])),
            jobs,
            self._setups(entry["setups"]),
            Clock(typed(entry["unit"], str), start),
            ticks_from(entry["now"]),
            tuple(map(self._operator, entry["operators"])),
            tuple(map(self._tool, entry["tools"])),
            self._links(entry["links"]),
            typed(entry.get("variation", 0.0), int, float),
            typed(entry.get("hands_over", False), bool),
        )

    def _hours(self, calendar: int, downtime: int, overtime: int) -> tuple[Any, Any, Any]:
        return self._calendar(calendar), self._periods(downtime), self._periods(overtime)

    def _build_machine(self, entry: list[Any]) -> Machine:
        name, centre, *hours, is_unlimited = entry[:6]
        family = typed(entry[6], str) if entry[6:] else ""
        variation = typed(entry[7], int, float, type(None)) if entry[7:] else None
        later = later_from(Machine, "variation", entry[8]) if entry[8:] else {}
        names = typed(name, str), typed(centre, str)
        return Machine(*names, *self._hours(*hours), bool(is_unlimited), family, variation, **later)

    def _build_operator(self, entry: list[Any]) -> Operator:
        name, skills, *hours = entry
        return Operator(
            typed(name, str), tuple(typed(s, str) for s in skills), *self._hours(*hours)
        )

    def _build_tool(self, entry: list[Any]) -> Tool:
        name, copies, downtime = entry
        return Tool(typed(name, str), typed(copies, int), self._periods(downtime))

    def _build_staffing(self, entry: list[Any]) -> tuple[Mode, ...]:
        self._alternatives += len(entry) // 4
        check_size(0, 0, self._alternatives)
        return tuple(
            Mode(
                typed(machine, int), typed(person, int), ticks_from(duration), ticks_from(attended)
            )
            for machine, person, duration, attended in _in_groups(entry, 4)
        )

    def _build_job(self, entry: list[Any]) -> Job:
        name, route, release, due, weight, details = entry
        return Job(
            typed(name, str),
            self._route(route),
            ticks_from(release),
            None if due is None else ticks_from(due),
            typed(weight, int, float),
            self._details(details),
        )

    def _build_operation(self, entry: list[Any]) -> Operation:
        options, family, pin, origin, *needs = entry
        return Operation(
            self._options(options),
            typed(family, str),
            None if pin is None else Pin(typed(pin[0], int), ticks_from(pin[1])),
            self._origin(*origin) if origin else None,
            *(self._needs(*needs[:8]) if needs else ()),
            **(later_from(Operation, "can_pause", *needs[8:]) if needs[8:] else {}),
        )

    def _needs(self, staffing: int, *values: Any) -> tuple[Any, ...]:
        """Earlier formats have fewer values, and leave the later fields at their defaults."""
        read = (reader(value) for reader, value in zip(_NEEDS, values, strict=False))
        return self._staffing(staffing), *read

    def _origin(self, step: str, position: int, details: int, running: int) -> Origin:
        return Origin(typed(step, str), typed(position, int), self._details(details), bool(running))

    def _build_options(self, entry: list[Any]) -> tuple[Option, ...]:
        machines, times = self._machine_set(entry[0]), list(map(ticks_from, entry[1:]))
        self._alternatives += len(machines)
        check_size(0, 0, self._alternatives)
        pairs = zip(machines, times * len(machines) if len(times) == 1 else times, strict=True)
        return tuple(map(Option._make, pairs))


def _in_groups(entry: Sequence[Any], size: int) -> "zip[tuple[Any, ...]]":
    return zip(*[iter(entry)] * size, strict=True)


def _details(entry: list[Any]) -> Details:
    return tuple((typed(header, str), typed(text, str)) for header, text in _in_groups(entry, 2))


def _periods(entry: list[Any]) -> tuple[Interval, ...]:
    return tuple(Interval(*map(ticks_from, period)) for period in _in_groups(entry, 2))


def _calendar(entry: dict[str, Any] | None) -> Calendar | None:
    if entry is None:
        return None
    shifts = tuple(Shift(*(typed(part, int) for part in shift)) for shift in entry["shifts"])
    return Calendar(typed(entry["name"], str), shifts)


def _build_links(entry: list[Any]) -> tuple[Link, ...]:
    check_size(0, 0, links=len(entry) // 3)
    return tuple(
        Link(typed(a, int), typed(b, int), ticks_from(wait)) for a, b, wait in _in_groups(entry, 3)
    )


def _build_setups(entry: list[Any]) -> tuple[Setup, ...]:
    ticks = cache(ticks_from)
    return tuple(
        Setup(typed(machine, int, type(None)), typed(before, str), typed(after, str), ticks(time))
        for machine, before, after, time in _in_groups(entry, 4)
    )
