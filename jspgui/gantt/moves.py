"""A move that the planner is trying: where it goes, and what would come of it."""

from dataclasses import dataclass

from jspgui.document.shown import Shown
from solver.analysis import move
from solver.model import Objective, Schedule, ScheduleError, format_number, to_ticks


@dataclass(frozen=True)
class Slot:
    """A place among the other operations of a machine."""

    machine: int
    position: int


@dataclass(frozen=True)
class Outcome:
    """With no schedule the move is refused, or changes nothing; the text says which."""

    schedule: Schedule | None
    text: str
    is_refusal: bool = False


def slot_of(schedule: Schedule, op: int) -> Slot:
    machine = schedule.machines[op]
    return Slot(machine, schedule.sequences[machine].index(op))


def slot_at(schedule: Schedule, op: int, machine: int, time: float) -> Slot:
    """Return the place after every other operation whose middle comes before `time`."""
    twice = 2 * to_ticks(time)
    others = (other for other in schedule.sequences[machine] if other != op)
    return Slot(machine, sum(schedule.starts[o] + schedule.ends[o] < twice for o in others))


def try_move(shown: Shown, op: int, slot: Slot) -> Outcome:
    if slot == slot_of(shown.schedule, op):
        return Outcome(None, "Drag it past another operation to change the order.")
    try:
        moved = move(shown.schedule, op, slot.machine, slot.position)
    except ScheduleError as error:
        return Outcome(None, f"Not possible: {error.faults[0]}", is_refusal=True)
    objectives = dict.fromkeys((shown.objective, Objective.MAKESPAN))
    return Outcome(moved, "; ".join(_change(each, shown.schedule, moved) for each in objectives))


def _change(objective: Objective, before: Schedule, after: Schedule) -> str:
    old, new = objective.value_of(before), objective.value_of(after)
    difference = (
        f"{'+' if new > old else '−'}{format_number(abs(new - old))}" if new != old else "no change"
    )
    return f"{objective.title_text} {format_number(new)} ({difference})"
