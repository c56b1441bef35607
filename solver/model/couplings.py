"""What makes an instance's operators, tools and links valid."""

from collections.abc import Callable, Iterable, Iterator
from graphlib import CycleError, TopologicalSorter

from solver.model.data import InstanceData
from solver.model.parts import NOBODY, Operation, quickest


def coupling_faults(instance: InstanceData) -> Iterator[str]:
    size, sound = len(instance.operations), set[int]()
    for tool in instance.tools:
        if tool.copies < 1:
            yield f"There is no copy of {tool.name}. Give it one, or take it off its steps."
    for op, operation in enumerate(instance.operations):
        if operation.tool is not None and not 0 <= operation.tool < len(instance.tools):
            yield f"{instance.label(op)} needs a tool that the shop does not have. Add the tool."
        if operation.wait < 0 or operation.ready < 0:
            yield f"{instance.label(op)} has a negative wait. Use 0 or more."
        if operation.earliest_start < 0:
            yield f"{instance.label(op)} has a negative earliest start. Use 0 or more."
        if operation.staffing and id(operation.staffing) not in sound:
            if fault := _staffing_fault(operation, len(instance.operators)):
                yield f"{instance.label(op)} {fault}"
            sound.add(id(operation.staffing))
    if not all(0 <= a < size and 0 <= b < size and wait >= 0 for a, b, wait in instance.links):
        yield "A link names no operation, or has a negative wait. Correct it."
    elif instance.links and (cycle := find_cycle(range(size), lambda op: _before(instance, op))):
        yield f"{describe_cycle(list(map(instance.label, cycle)))} Take out one of these links."


def _before(instance: InstanceData, op: int) -> list[int]:
    return [link.before for link in instance.links_into(op)]


def _staffing_fault(operation: Operation, operator_count: int) -> str:
    modes = operation.staffing
    if quickest(modes) != operation.options or len({mode[:2] for mode in modes}) < len(modes):
        return "has options that do not match its staffing. Make it with Operation.staffed."
    if not all(NOBODY <= mode.operator < operator_count for mode in modes):
        return "needs an operator whom the shop does not have. Add the operator."
    if not all(0 <= mode.attended <= mode.duration for mode in modes):
        return "is attended for longer than it takes. Shorten that."
    return ""


def hours_faults(instance: InstanceData) -> Iterator[str]:
    workable = set[int]()
    for op, operation in enumerate(instance.operations):
        if operation.staffing and id(operation.staffing) not in workable:
            if any(instance.work(op, mode).is_possible for mode in operation.staffing):
                workable.add(id(operation.staffing))
                continue
            machine, operator, *_ = operation.staffing[0]
            yield (
                f"{instance.label(op)} cannot be done: {instance.operators[operator].name} and "
                f"{instance.machines[machine].name} never work at the same time. Change a calendar."
            )


def find_cycle(nodes: Iterable[int], before: Callable[[int], Iterable[int]]) -> list[int]:
    """Return nodes of which each needs the next, and the last the first, if there are such."""
    try:
        TopologicalSorter({node: before(node) for node in nodes}).prepare()
    except CycleError as error:
        return error.args[1][:0:-1]
    return []


def describe_cycle(names: list[str]) -> str:
    chain = names[1:] if len(names) <= 6 else [*names[1:4], "…", names[-1]]
    needs = ", which needs ".join([*chain, names[0]])
    return f"{names[0]} would wait for itself: it needs {needs}."
