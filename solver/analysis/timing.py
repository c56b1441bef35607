"""From machine sequences to times: retiming, and the planner's manual moves."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from solver.analysis.order import Sequences, order_in_time, order_like, topological_order
from solver.analysis.pins import with_pins
from solver.model import NOBODY, Instance, Mode, Offer, Pin, Placer, Schedule, ScheduleError


def earliest_start(
    instance: Instance, op: int, machine: int, before: int | None, ends: Sequence[int]
) -> int:
    """Return when `op` can start on `machine` right after `before`, given the earlier ends.

    People and tools are left aside.
    """
    pin = instance.operations[op].pin
    free = max(0 if pin else instance.now, 0 if before is None else ends[before])
    ready = max(instance.arrival(op, ends), instance.setup_end(machine, before, op, free))
    duration = instance.operations[op].duration_on(machine) or 0
    hours = instance.working_times[machine]
    work = instance.work(op, Mode(machine, NOBODY, duration, 0))._replace(
        together=hours, alone=hours
    )
    return (work if work.is_possible else hours).next_start(max(ready, pin.start if pin else 0))


def retime(instance: Instance, sequences: Sequences) -> Schedule:
    """Start every operation as early as these sequences allow.

    Raises ScheduleError, with the reason, for a cycle or a pin that would not hold.
    """
    size = len(instance.operations)
    if sorted(chain.from_iterable(sequences)) != list(range(size)):
        raise ScheduleError("The machines' sequences must have every operation exactly once.")
    order = topological_order(instance, sequences)
    return place_in_order(instance, order, _machines_of(sequences), [NOBODY] * size)


def _machines_of(sequences: Sequences) -> list[int]:
    machines = [0] * sum(map(len, sequences))
    for machine, sequence in enumerate(sequences):
        for op in sequence:
            machines[op] = machine
    return machines


def place_in_order(
    instance: Instance,
    order: Iterable[int],
    machines: Sequence[int],
    operators: Sequence[int],
    held_starts: Mapping[int, int] | None = None,
) -> Schedule:
    """Place each operation on its machine, with its operator if possible, as early as it can be."""
    placer = Placer(instance, held_starts)
    for op in order:
        operation, machine = instance.operations[op], machines[op]
        if operation.is_simple and (duration := operation.duration_on(machine)) is not None:
            placer.place_simple(op, machine, duration)
        else:
            placer.place(op, _offer(placer, op, machine, operators[op]))
    return placer.schedule()


def _offer(placer: Placer, op: int, machine: int, operator: int) -> Offer:
    """The person stays if they can, and can keep a pin. Otherwise it is whoever is done first."""
    instance, operation = placer.instance, placer.instance.operations[op]
    pin, modes, offer = operation.pin, operation.modes_on(machine), None
    if pin and pin.machine == machine:
        modes = list(operation.usable_modes)
    if operator != NOBODY:
        offer = placer.earliest(op, [mode for mode in modes if mode.operator == operator])
    if offer is None or (pin and offer.start > pin.start):
        offer = placer.earliest(op, modes)
    if offer is None:
        raise ScheduleError(_why_impossible(instance, op, machine))
    if pin and offer.start > pin.start and (taken := _taken(placer, op, offer, pin.start)):
        pinned = f"{instance.label(op)} is pinned at {instance.clock.format_time(pin.start)}"
        raise ScheduleError(f"{pinned}, but {taken} then.")
    return offer


def _why_impossible(instance: Instance, op: int, machine: int) -> str:
    label, name = instance.label(op), instance.machines[machine].name
    if instance.operations[op].duration_on(machine) is None:
        return f"{label} is on {name}, which cannot do it."
    if not instance.operations[op].can_pause:
        return f"{label} cannot pause, and fits into no stretch of working time on {name}."
    return f"Nobody who can do {label} works when {name} does."


def _taken(placer: Placer, op: int, offer: Offer, time: int) -> str:
    """Name the person or the tool that is taken at some time, if one is."""
    instance, operator, tool = (
        placer.instance,
        offer.mode.operator,
        placer.instance.operations[op].tool,
    )
    if placer.person_free(operator) > time:
        return f"{instance.operators[operator].name} would still be busy"
    if tool is not None and placer.tool_free(tool) > time:
        return f"{instance.tools[tool].name} would still be in use"
    return ""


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
    operators = list(schedule.operators) or [NOBODY] * len(schedule.starts)
    if operator is not None:
        operators[op] = person
    ahead = instance.queues(sequences)[machine][:position][-1:]
    ready = max([instance.arrival(op, schedule.ends), *(schedule.ends[o] for o in ahead)])
    # It claims its person as soon as it can.
    order = order_like(instance, sequences, _with_turn_at(schedule, op, start or ready))
    held = held_starts_in(
        schedule, instance, {each: each for each in schedule.held_starts if each != op}
    )
    return place_in_order(instance, order, _machines_of(sequences), operators, held)


def held_starts_in(
    schedule: Schedule, instance: Instance, old_of: Mapping[int, int]
) -> dict[int, int] | None:
    """Return the starts that a plan holds back, for the same operations in another instance."""
    if not schedule.is_just_in_time:
        return None
    held, ops = schedule.held_starts, instance.opening_steps
    free = (op for op in ops if old_of.get(op) in held and not instance.operations[op].pin)
    return {op: held[old_of[op]] for op in free}


def _with_turn_at(schedule: Schedule, op: int, time: int) -> list[int]:
    """Return the plan's order in time, but with `op` ahead of all that starts from `time` on."""
    order = order_in_time(schedule)
    order.remove(op)
    order.insert(bisect_left(order, time, key=schedule.starts.__getitem__), op)
    return order


def _check_movable(instance: Instance, op: int, machine: int) -> None:
    if instance.origin(op).running:
        raise ScheduleError(f"{instance.label(op)} is running. Mark it as to do first.")
    if instance.operations[op].pin:
        raise ScheduleError(f"{instance.label(op)} is pinned. Unpin it to move it.")
    if instance.operations[op].duration_on(machine) is None:
        raise ScheduleError(f"{instance.machines[machine].name} cannot do {instance.label(op)}.")


def _able(instance: Instance, op: int, machine: int, operator: int) -> int:
    mode, names = instance.operations[op].mode_with(machine, operator), instance.operators
    if mode is None:
        raise ScheduleError(f"{names[operator].name} cannot do {instance.label(op)}.")
    if not instance.work(op, mode).is_possible:
        pair = f"{names[operator].name} and {instance.machines[machine].name}"
        how = "at the same time" if instance.operations[op].can_pause else "long enough together"
        raise ScheduleError(f"{pair} never work {how}.")
    return operator
