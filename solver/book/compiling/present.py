"""The present moment in an instance: running work goes on, and pins give way to events."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import NamedTuple

from solver.analysis import leading_to_pins
from solver.model import NOBODY, Instance, Link, Mode, Offer, Operation, Pin, Placer

Place = tuple[str, str]  # a job, and a step's label
OVERRUN_SHARE = 10  # work that should have ended by now gets a tenth of its time more


class Running(NamedTuple):
    """With `is_by_clock`, nobody has said how far it is, and the time `since` its start tells."""

    since: int = 0
    is_by_clock: bool = False


@dataclass
class Present:
    """What compiling has learnt of the floor."""

    running: dict[Place, Running] = field(default_factory=dict)
    tracked: set[Place] = field(default_factory=set)  # pinned, and known not to have begun
    lapsed: list[Place] = field(default_factory=list)  # the steps whose pin has given way
    overrunning: list[Place] = field(default_factory=list)
    choices: dict[Place, tuple[Mode, ...]] = field(default_factory=dict)  # that running work had

    def history(self, job: str, route: tuple[Operation, ...], now: int) -> list[Operation]:
        """Release 1 kept what had begun as pins, from each job's first step on."""

        def has_begun(operation: Operation) -> bool:
            is_past = operation.pin is not None and operation.pin.start < now
            return is_past and (job, _label(operation)) not in self.tracked

        return list(
            takewhile(has_begun, (op for op in route if (job, _label(op)) not in self.running))
        )

    def begun_first(
        self, job: str, route: tuple[Operation, ...], now: int
    ) -> tuple[Operation, ...]:
        """The floor may have run ahead of the routing. What it skipped is still to do."""
        history = set(map(_label, self.history(job, route, now)))

        def rank(operation: Operation) -> tuple[bool, bool]:
            return _label(operation) not in history, (job, _label(operation)) not in self.running

        return tuple(sorted(route, key=rank))


def _label(operation: Operation) -> str:
    assert operation.origin is not None
    return operation.origin.step


def on_its_machine(operation: Operation) -> Operation:
    """What is left of a pin whose time has passed."""
    return replace(operation.with_modes(operation.usable_modes), pin=None, pinned_operator=NOBODY)


def brought_to_now(instance: Instance, present: Present, has_progress: bool) -> Instance:
    has_pins = "pins" in instance.features
    if not (present.running or present.tracked or (has_pins and (has_progress or instance.now))):
        return instance
    instance = _side_by_side(instance) if present.running else instance
    return _with(instance, _Floor(instance, present, has_progress).changes())


def _with(instance: Instance, changed: dict[int, Operation], *links: Link) -> Instance:
    if not changed:
        return instance
    jobs = list(instance.jobs)
    for job in {instance.job_of[op] for op in changed}:
        route = (changed.get(op, instance.operations[op]) for op in instance.route(job))
        jobs[job] = replace(jobs[job], operations=tuple(route))
    return replace(instance, jobs=tuple(jobs), links=(*instance.links, *links))


def _side_by_side(instance: Instance) -> Instance:
    """Steps of one job that run together all go on, and its next step waits for them all."""
    running, operations = defaultdict(list), instance.operations
    for op in _running_ops(instance):
        running[instance.job_of[op]].append(op)
    changed, links = dict[int, Operation](), list[Link]()
    for job, ops in running.items():
        for op in (op for op in ops[1:] if op - 1 in ops and not operations[op].is_branch):
            changed[op] = replace(operations[op], is_branch=True)
            if ops[-1] + 1 in instance.route(job):
                links.append(Link(op - 1, ops[-1] + 1, operations[op - 1].wait))
    return _with(instance, changed, *links)


def _running_ops(instance: Instance) -> list[int]:
    return [
        op for op, each in enumerate(instance.operations) if each.origin and each.origin.running
    ]


class _Floor:
    """Knows what each machine, person, tool and job is busy with, from now on."""

    def __init__(self, instance: Instance, present: Present, has_progress: bool) -> None:
        self.instance, self.present, self.has_progress = instance, present, has_progress
        self.placer, self.ends = Placer(instance), dict[int, int]()

    def changes(self) -> dict[int, Operation]:
        instance, changed = self.instance, {}
        for pin, op in sorted(self._history()):
            self._occupy(op, self._at_pin(op, pin))
        for op in sorted(_running_ops(instance), key=self._turn):
            changed[op] = self._going_on(op)
        for op in self._overtaken():
            changed[op] = on_its_machine(instance.operations[op])
            self.present.lapsed.append(self._place(op))
        return changed

    def _place(self, op: int) -> Place:
        instance = self.instance
        return instance.jobs[instance.job_of[op]].name, instance.origin(op).step

    def _history(self) -> Iterator[tuple[Pin, int]]:
        instance = self.instance
        for index in {
            instance.job_of[op] for op, each in enumerate(instance.operations) if each.pin
        }:
            job = instance.jobs[index]
            labels = set(map(_label, self.present.history(job.name, job.operations, instance.now)))
            for op in instance.route(index):
                if (pin := instance.operations[op].pin) and instance.origin(op).step in labels:
                    yield pin, op

    def _turn(self, op: int) -> tuple[int, int, int]:
        """Of two that want one machine or person, the one with less choice wins, or the first."""
        modes, since = (
            self.instance.operations[op].modes,
            self.present.running[self._place(op)].since,
        )
        return len(modes), since, self.instance.step_of(op)

    def _going_on(self, op: int) -> Operation:
        """Return running work pinned to the first moment at which it can go on."""
        instance, operation = self.instance, self.instance.operations[op]
        ends = (self.ends.get(before, 0) + wait for before, _, wait in instance.links_into(op))
        offers = self.placer.offers(op, operation.modes, max(ends, default=0), instance.now)
        _, start, mode = min(offers, key=lambda each: each.start)
        left, self.present.choices[self._place(op)] = self._left_of(op, mode), operation.modes
        self._occupy(op, Offer(instance.work(op, left).end(start), start, left))
        modes = [left] if operation.staffing or left != mode else operation.modes
        return replace(operation.with_modes(modes), pin=Pin(mode.machine, start))

    def _left_of(self, op: int, mode: Mode) -> Mode:
        since, is_by_clock = self.present.running[self._place(op)]
        if not is_by_clock or since >= self.instance.now:
            return mode
        left = self.instance.work(op, mode).left(since, self.instance.now)
        attended = max(0, mode.attended - (mode.duration - left))
        if left <= 0 < mode.duration:
            self.present.overrunning.append(self._place(op))
            left = mode.duration // OVERRUN_SHARE
            attended = left * (mode.attended == mode.duration)
        person = mode.operator if attended else NOBODY
        return Mode(mode.machine, person, max(0, left), attended)

    def _at_pin(self, op: int, pin: Pin) -> Offer:
        works = {
            mode: self.instance.work(op, mode) for mode in self.instance.operations[op].usable_modes
        }
        offers = (
            Offer(w.end(pin.start), pin.start, mode) for mode, w in works.items() if w.is_possible
        )
        return min(
            offers, default=Offer(pin.start, pin.start, next(iter(works))._replace(operator=NOBODY))
        )

    def _occupy(self, op: int, offer: Offer) -> None:
        self.placer.place(op, offer)
        self.ends[op] = offer.end

    def _may_yield(self, op: int, pin: Pin) -> bool:
        """Until work has begun, a pin that cannot be reached is the planner's to correct."""
        is_tracked = self._place(op) in self.present.tracked
        return self.has_progress or is_tracked or pin.start < self.instance.now

    def _overtaken(self) -> Iterator[int]:
        """Yield the pins that cannot be reached, even with only running work in the way."""
        instance, ends = self.instance, self.ends
        for op in leading_to_pins(instance):
            if op in ends:
                continue
            pin, modes = instance.operations[op].pin, instance.operations[op].usable_modes
            offers = self.placer.offers(op, modes, instance.arrival(op, ends), instance.now)
            if (
                pin
                and self._may_yield(op, pin)
                and offers
                and pin.start < min(o.start for o in offers)
            ):
                yield op
            elif pin:
                offers = [self._at_pin(op, pin)]
            ends[op] = min(offers).end
