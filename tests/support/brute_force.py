"""The optimum of a tiny shop, by trying every choice of modes and every order."""

from contextlib import suppress
from itertools import product, takewhile

from solver.model import NOBODY, Objective, Placer, ScheduleError


def every_schedule(instance):
    choices = (
        [mode for mode in operation.usable_modes if instance.work(op, mode).is_possible]
        for op, operation in enumerate(instance.operations)
    )
    for modes in product(*choices):
        for order in _orders(instance, modes):
            placer = Placer(instance)
            for op in order:
                placer.place(op, placer.earliest(op, [modes[op]]))
            with suppress(ScheduleError):
                yield placer.schedule()


def _orders(instance, modes):
    """Of orders that differ only between operations that have nothing in common, yield one."""
    befores = [{link.before for link in instance.links_into(op)} for op in range(len(modes))]
    uses = [
        {("machine", mode.machine), ("person", mode.operator), ("tool", operation.tool)}
        - {("person", NOBODY), ("tool", None)}
        for mode, operation in zip(modes, instance.operations, strict=True)
    ]

    def may_follow(order, op):
        unrelated = takewhile(lambda o: not (o in befores[op] or uses[o] & uses[op]), order[::-1])
        return op not in order and befores[op].issubset(order) and all(o < op for o in unrelated)

    orders = [()]
    for _ in modes:
        orders = [(*o, op) for o in orders for op in range(len(modes)) if may_follow(o, op)]
    return orders


def optimum(instance, objective="makespan"):
    """Return the best value, and the best makespan with it."""
    return min((Objective(objective).value_of(s), s.makespan) for s in every_schedule(instance))
