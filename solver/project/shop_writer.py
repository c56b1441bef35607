"""The states of a shop that schedules were made for. What they have in common is stored once."""

from collections.abc import Callable, Hashable
from dataclasses import asdict
from functools import cache, partial
from itertools import chain
from typing import Any

from solver.model import (
    NOBODY,
    Instance,
    Job,
    Machine,
    Operation,
    Operator,
    Option,
    Setup,
    Tool,
)
from solver.project.json_values import Pause, time_json
from solver.project.later_fields import later_values


class _Pool:
    """Numbers the distinct values that it is given, and keeps each as JSON."""

    def __init__(self, encode: Callable[[Any], Any] = lambda value: value) -> None:
        self.entries: list[Any] = []
        self._encode, self._numbers = encode, dict[Hashable, int]()
        self._seen: dict[int, tuple[int, object]] = {}

    def number(self, value: Hashable) -> int:
        if (number := self._numbers.get(value)) is None:
            number = self._numbers[value] = len(self.entries)
            self.entries.append(self._encode(value))
        return number

    def number_of_shared(self, value: Hashable) -> int:
        """For long tuples that many parts refer to: each is hashed only once."""
        if id(value) not in self._seen:
            self._seen[id(value)] = self.number(value), value
        return self._seen[id(value)][0]


class ShopWriter:
    def __init__(self, pause: Pause) -> None:
        self._pause, machine_sets = pause, _Pool()
        self.pools = {
            "details": _Pool(lambda details: list(chain.from_iterable(details))),
            "periods": _Pool(lambda periods: list(map(time_json, chain.from_iterable(periods)))),
            "calendars": _Pool(lambda calendar: calendar and asdict(calendar)),
            "machines": _Pool(),
            "machine_sets": machine_sets,
            "options": _Pool(partial(_options, machine_sets)),
            "staffing": _Pool(
                lambda modes: [part for m, p, *t in modes for part in (m, p, *map(time_json, t))]
            ),
            "links": _Pool(
                lambda links: [part for *ops, wait in links for part in (*ops, time_json(wait))]
            ),
            "operators": _Pool(),
            "tools": _Pool(),
            "operations": _Pool(),
            "routes": _Pool(),
            "jobs": _Pool(),
            "setups": _Pool(_setups),
            "shops": _Pool(dict),
        }
        self._numbers: dict[int, int] = {}

    def document(self) -> dict[str, list[Any]]:
        return {name: pool.entries for name, pool in self.pools.items()}

    def number(self, instance: Instance) -> int:
        """Store an instance, and return its place among the shops."""
        if id(instance) not in self._numbers:
            shop = {
                "name": instance.name,
                "unit": instance.clock.unit,
                "start": instance.clock.start and instance.clock.start.isoformat(),
                "now": time_json(instance.now),
                "machines": tuple(map(self._machine, instance.machines)),
                "jobs": tuple(map(self._job, instance.jobs)),
                "setups": self.pools["setups"].number_of_shared(instance.setups),
                "operators": tuple(map(self._operator, instance.operators)),
                "tools": tuple(map(self._tool, instance.tools)),
                "links": self.pools["links"].number(instance.links),
                "variation": instance.variation,
                "hands_over": instance.hands_over,
            }
            self._numbers[id(instance)] = self.pools["shops"].number(tuple(shop.items()))
        return self._numbers[id(instance)]

    def _hours(self, worker: Machine | Operator) -> tuple[int, ...]:
        periods = map(self.pools["periods"].number_of_shared, (worker.downtime, worker.overtime))
        return self.pools["calendars"].number_of_shared(worker.calendar), *periods

    def _machine(self, machine: Machine) -> int:
        entry = machine.name, machine.work_centre, *self._hours(machine), machine.is_unlimited
        more = machine.family, machine.variation, later_values(machine, "variation")
        return self.pools["machines"].number(entry if more == ("", None, ()) else (*entry, *more))

    def _operator(self, person: Operator) -> int:
        return self.pools["operators"].number((person.name, person.skills, *self._hours(person)))

    def _tool(self, tool: Tool) -> int:
        downtime = self.pools["periods"].number_of_shared(tool.downtime)
        return self.pools["tools"].number((tool.name, tool.copies, downtime))

    def _job(self, job: Job) -> int:
        route = self.pools["routes"].number(tuple(map(self._operation, job.operations)))
        times = time_json(job.release), None if job.due is None else time_json(job.due)
        details = self.pools["details"].number(job.details)
        return self.pools["jobs"].number((job.name, route, *times, job.weight, details))

    def _operation(self, operation: Operation) -> int:
        self._pause()
        pools, pin, origin = self.pools, operation.pin, operation.origin
        entry = (
            pools["options"].number_of_shared(operation.options),
            operation.family,
            pin and (pin.machine, time_json(pin.start)),
            origin and (*origin[:2], pools["details"].number(origin.details), int(origin.running)),
        )
        needs = (
            operation.tool,
            time_json(operation.wait),
            time_json(operation.ready),
            operation.is_branch,
            operation.pinned_operator,
            time_json(operation.earliest_start),
            operation.can_pause,
            later_values(operation, "can_pause"),
        )
        if operation.staffing or needs != (None, 0, 0, False, NOBODY, 0, True, ()):
            staffing = pools["staffing"].number_of_shared(operation.staffing)
            return pools["operations"].number((*entry, staffing, *needs))
        return pools["operations"].number(entry)


def _options(machine_sets: _Pool, options: tuple[Option, ...]) -> list[Any]:
    """No method, since that would tie the pools into a cycle that is slow to collect."""
    machines, durations = zip(*options, strict=True)
    times = durations[:1] if len(set(durations)) == 1 else durations
    return [machine_sets.number(machines), *map(time_json, times)]


def _setups(setups: tuple[Setup, ...]) -> list[Any]:
    times = cache(time_json)
    return [part for *key, duration in setups for part in (*key, times(duration))]
