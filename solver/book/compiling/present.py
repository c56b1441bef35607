"""The present moment in an instance: running work goes on, and pins give way to events."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile
from operator import attrgetter
from typing import NamedTuple

from solver.analysis import leading_to_pins
from solver.model import NOBODY, Crew, Instance, Link, Mode, Offer, Operation, Pin, Placer, overlap
from solver.model.loads import why_not_together
from solver.model.teams import all_manned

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
    """Steps of one job that run together all go on, and its next step waits for them all.

    One that is fed with pieces sent ahead stays behind the step that sends them.
    """
    running, operations = defaultdict(list), instance.operations
    for op in _running_ops(instance):
        running[instance.job_of[op]].append(op)
    changed, links = dict[int, Operation](), list[Link]()
    for job, ops in running.items():
        following = (op for op in ops[1:] if op - 1 in ops and not operations[op].is_branch)
        for op in (op for op in following if not operations[op - 1].send_ahead):
            changed[op] = replace(operations[op], is_branch=True)
            if ops[-1] + 1 in instance.route(job):
                links.append(Link(op - 1, ops[-1] + 1, operations[op - 1].wait))
    return _with(instance, changed, *links)


def _running_ops(instance: Instance) -> list[int]:
    return [
        op for op, each in enumerate(instance.operations) if each.origin and each.origin.running
    ]


def _kept(instance: Instance, op: int, mode: Mode, left: Mode, start: int) -> Operation:
    """Return running work with the time that is left, and with its people unless they hand over."""
    operation, lead = instance.operations[op], left.operator
    operation = replace(operation, pin=Pin(mode.machine, start), pinned_operator=NOBODY)
    if not operation.staffing and left == mode:
        return operation
    if lead != NOBODY and "hand-overs" in instance.features:
        modes = (Mode(mode.machine, person, *left[2:]) for person in operation.peers_in(mode))
        return replace(operation.with_modes(modes), pinned_operator=lead)
    crew = operation.crew_in(mode) if lead != NOBODY else None
    crews = (Crew((mode.machine,), left.team, crew.share),) if crew else ()
    return replace(operation.with_modes([Mode(*left)]), crews=crews)


class _Floor:
    """Knows what each machine, person, tool and job is busy with, from now on."""

    def __init__(self, instance: Instance, present: Present, has_progress: bool) -> None:
        self.instance, self.present, self.has_progress = instance, present, has_progress
        self.placer, self.ends = Placer(instance), dict[int, int]()

    def changes(self) -> dict[int, Operation]:
        instance, changed = self.instance, dict[int, Operation]()
        for pin, op in sorted(self._history()):
            self._occupy(op, self._at_pin(op, pin))
        running = sorted(_running_ops(instance), key=self._turn)
        for op in running:
            if op not in changed:
                changed |= self._going_on(op, (each for each in running if each not in changed))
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

    def _turn(self, op: int) -> tuple[int, int, int, int]:
        """Of two that want one machine or person, the one with less choice wins, or the first."""
        instance, since = self.instance, self.present.running[self._place(op)].since
        feeders = (link.before for link in instance.links_into(op) if instance.is_overlap(link))
        depth = max(
            (self._turn(each)[0] + 1 for each in feeders if instance.origin(each).running),
            default=0,
        )
        return depth, len(self._choices(op)), since, instance.step_of(op)

    def _choices(self, op: int) -> list[Mode]:
        operation = self.instance.operations[op]
        return [m for m in operation.modes if operation.pinned_operator in (NOBODY, m.operator)]

    def _going_on(self, op: int, others: Iterable[int]) -> dict[int, Operation]:
        """Return running work, and any in one load with it, pinned to when it can first go on."""
        instance, placer, links = self.instance, self.placer, self.instance.links_into(op)
        ends = {link.before: self.ends.get(link.before, 0) for link in links}

        def arrival(mode: Mode) -> int:
            times = (overlap.let_in(instance, link, mode, ends, placer.sent) for link in links)
            return max(times, default=0)

        offers = (
            offer
            for mode in self._choices(op)
            for offer in placer.offers(op, [mode], arrival(self._left_of(op, mode)), instance.now)
        )
        _, start, mode = min(offers, key=lambda each: (each.start, each.end * each.mode.has_team))
        load = self._load_of(op, mode, others)
        left = max(
            (self._left_of(each, own) for each, own in load.items()), key=attrgetter("duration")
        )
        left = left.with_team(mode.team if left.operator != NOBODY else ())
        for each in load:
            self.present.choices[self._place(each)] = tuple(self._choices(each))
            self.present.overrunning += [self._place(each)] * all(
                map(self._overruns, load, load.values())
            )
            self._occupy(each, Offer(instance.work(each, left).end(start), start, left))
        return {each: _kept(instance, each, own, left, start) for each, own in load.items()}

    def _load_of(self, op: int, mode: Mode, others: Iterable[int]) -> dict[int, Mode]:
        """Other running work is in the same load if it fits, and began with it or must be there."""
        instance, load, running = self.instance, {op: mode}, self.present.running
        for other in others if instance.machines[mode.machine].load_capacity else ():
            operation, since = instance.operations[other], running[self._place(other)].since
            own = operation.mode_with(mode.machine, mode.operator)
            is_there = len(operation.options) == 1 or since == running[self._place(op)].since
            is_free = other != op and not instance.links_into(other)
            if (
                own
                and is_there
                and is_free
                and not why_not_together(instance, mode.machine, [*load, other])
            ):
                load[other] = own.with_team(mode.team)
        return load

    def _time_left(self, op: int, mode: Mode) -> int | None:
        """Return what the clock leaves of work of which nobody has said how far it is."""
        since, is_by_clock = self.present.running[self._place(op)]
        if not is_by_clock or since >= self.instance.now:
            return None
        work = self.instance.work(op, mode)
        return work.left(since, self.instance.now) if work.together.weekly_work else None

    def _overruns(self, op: int, mode: Mode) -> bool:
        return (left := self._time_left(op, mode)) is not None and left <= 0 < mode.duration

    def _left_of(self, op: int, mode: Mode) -> Mode:
        if (left := self._time_left(op, mode)) is None:
            return mode
        attended = max(0, mode.attended - (mode.duration - left))
        if self._overruns(op, mode):
            left = mode.duration // OVERRUN_SHARE
            attended = left * (mode.attended == mode.duration)
        person = mode.operator if attended else NOBODY
        return Mode(mode.machine, person, max(0, left), attended)

    def _at_pin(self, op: int, pin: Pin) -> Offer:
        instance, modes = self.instance, self.instance.operations[op].usable_modes
        offers = (
            Offer(instance.work(op, mode).end(pin.start), pin.start, mode)
            for mode in all_manned(instance, op, modes)
        )
        return min(offers, default=Offer(pin.start, pin.start, modes[0].with_team(())))

    def _occupy(self, op: int, offer: Offer) -> None:
        self.placer.place(op, offer)
        self.ends[op] = offer.end

    def _may_yield(self, op: int, pin: Pin) -> bool:
        """Until work has begun, a pin that cannot be reached is the planner's to correct."""
        is_tracked = self._place(op) in self.present.tracked
        return self.has_progress or is_tracked or pin.start < self.instance.now

    def _overtaken(self) -> Iterator[int]:
        """Yield the pins that cannot be reached, even with only running work in the way."""
        instance, ends, sent = self.instance, self.ends, dict(self.placer.sent)
        for op in leading_to_pins(instance):
            if op in ends:
                continue
            pin, modes = instance.operations[op].pin, instance.operations[op].usable_modes
            offers = self.placer.offers(op, modes, instance.arrival(op, ends, sent), instance.now)
            if (
                pin
                and self._may_yield(op, pin)
                and offers
                and pin.start < min(o.start for o in offers)
            ):
                yield op
            elif pin:
                offers = [self._at_pin(op, pin)]
            ends[op], start, mode = min(offers)
            sent |= {op: overlap.sent_at(instance, op, mode, start, ends[op])} if op in sent else {}
