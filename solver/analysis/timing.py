"""From machine sequences to times: retiming, and the planner's manual moves."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.analysis.order import Sequences, order_by, order_in_time, topological_order
from solver.analysis.pins import with_pins
from solver.model import (
    NOBODY,
    Instance,
    Offer,
    Pin,
    Placer,
    Schedule,
    ScheduleError,
    machine_predecessors,
)


class Wish(NamedTuple):
    """Where operations share a person or a tool, the one with the earlier `turn` has it first."""

    turn: tuple[int, ...]
    operator: int = NOBODY


def earliest_start(
    instance: Instance, op: int, machine: int, before: int | None, ends: Sequence[int]
) -> int:
    """Return when `op` can start on `machine` right after `before`, given the earlier ends."""
    job, pin = instance.job_of[op], instance.operations[op].pin
    arrival = ends[op - 1] if op and instance.job_of[op - 1] == job else instance.jobs[job].release
    free = 0 if pin else instance.now
    hours = instance.working_times[machine]
    if before is not None:
        free = max(free, ends[before])
    free = hours.end(free, instance.setup_time(machine, before, op))
    return hours.next_start(max(arrival, free, pin.start if pin else 0))


def retime(instance: Instance, sequences: Sequences) -> Schedule:
    """Start every operation as early as these sequences allow.

    Raises ScheduleError, with the reason, for a cycle or a pin that would not hold.
    """
    if instance.is_coupled:
        ops = range(len(instance.operations))
        return retime_coupled(instance, sequences, [Wish((instance.step_of(op),)) for op in ops])
    machine_of = {op: machine for machine, sequence in enumerate(sequences) for op in sequence}
    previous = machine_predecessors(sequences)
    starts, ends = [0] * len(instance.operations), [0] * len(instance.operations)
    for op in topological_order(instance, sequences):
        machine = machine_of[op]
        duration = instance.operations[op].duration_on(machine) or 0
        starts[op] = earliest_start(instance, op, machine, previous.get(op), ends)
        ends[op] = instance.working_times[machine].end(starts[op], duration)
    return Schedule(instance, tuple(map(tuple, sequences)), tuple(starts), tuple(ends))


def retime_coupled(instance: Instance, sequences: Sequences, wishes: Sequence[Wish]) -> Schedule:
    machine_of = {op: machine for machine, sequence in enumerate(sequences) for op in sequence}
    placer = Placer(instance)
    for op in order_by(instance, sequences, wishes):
        placer.place(op, _offer(placer, op, machine_of[op], wishes[op].operator))
    return placer.schedule()


def _offer(placer: Placer, op: int, machine: int, operator: int) -> Offer:
    """The person stays if they can, and can keep a pin. Otherwise it is whoever is done first."""
    instance, pin = placer.instance, placer.instance.operations[op].pin
    ways = [way for way in instance.operations[op].usable_ways if way.machine == machine]
    offer = placer.earliest(op, [way for way in ways if way.operator == operator != NOBODY])
    if offer is None or (pin and offer.start > pin.start):
        offer = placer.earliest(op, ways)
    if offer is None:
        name = instance.machines[machine].name
        raise ScheduleError(f"Nobody who can do {instance.label(op)} works when {name} does.")
    if pin and offer.start > pin.start and (holder := _holder(placer, op, offer, pin.start)):
        pinned = f"{instance.label(op)} is pinned at {instance.clock.format_time(pin.start)}"
        raise ScheduleError(f"{pinned}, but {holder} then.")
    return offer


def _holder(placer: Placer, op: int, offer: Offer, time: int) -> str:
    """Name the person or the tool that is taken at some time, if one is."""
    instance, operator, tool = (
        placer.instance,
        offer.way.operator,
        placer.instance.operations[op].tool,
    )
    if placer.person_free(operator) > time:
        return f"{instance.operators[operator].name} would still be busy"
    if tool is not None and placer.tool_free(tool) > time:
        return f"{instance.tools[tool].name} would still be in use"
    return ""


def wishes_of(schedule: Schedule) -> list[Wish]:
    turns = {op: turn for turn, op in enumerate(order_in_time(schedule))}
    return [
        Wish((at, turns[op]), schedule.operator_of(op)) for op, at in enumerate(schedule.starts)
    ]


def move(
    schedule: Schedule,
    op: int,
    machine: int,
    position: int,
    operator: int | None = None,
    start: int | None = None,
) -> Schedule:
    """Put `op` at `position` among the other operations of `machine`, and retime the rest.

    It keeps its operator if they can do it there, unless another is given. With a `start`, it is
    pinned then. Raises ScheduleError, with the reason, for a move that cannot be made.
    """
    instance = schedule.instance
    _check_movable(instance, op, machine)
    sequences = [list(sequence) for sequence in schedule.sequences]
    sequences[schedule.machines[op]].remove(op)
    sequences[machine].insert(position, op)
    person = NOBODY if operator is None else _able(instance, op, machine, operator)
    if start is not None:
        instance = with_pins(instance, {op: Pin(machine, start)}, {op: person})
    if not instance.is_coupled:
        return retime(instance, sequences)
    wishes = wishes_of(schedule)
    if operator is not None:
        wishes[op] = wishes[op]._replace(operator=person)
    ahead = instance.queues(sequences)[machine][:position][-1:]
    ready = max([instance.arrival(op, schedule.ends), *(schedule.ends[o] for o in ahead)])
    # It claims its person as soon as it can.
    wishes[op] = wishes[op]._replace(turn=(start or ready, -1))
    return retime_coupled(instance, sequences, wishes)


def _check_movable(instance: Instance, op: int, machine: int) -> None:
    if instance.origin(op).running:
        raise ScheduleError(f"{instance.label(op)} is running. Mark it as to do first.")
    if instance.operations[op].pin:
        raise ScheduleError(f"{instance.label(op)} is pinned. Unpin it to move it.")
    if instance.operations[op].duration_on(machine) is None:
        raise ScheduleError(f"{instance.machines[machine].name} cannot do {instance.label(op)}.")


def _able(instance: Instance, op: int, machine: int, operator: int) -> int:
    way, names = instance.operations[op].way_with(machine, operator), instance.operators
    if way is None:
        raise ScheduleError(f"{names[operator].name} cannot do {instance.label(op)}.")
    if not instance.work(op, way).is_possible:
        pair = f"{names[operator].name} and {instance.machines[machine].name}"
        raise ScheduleError(f"{pair} never work at the same time.")
    return operator
