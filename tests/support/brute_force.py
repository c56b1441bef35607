"""The optimum of a tiny shop, by trying every assignment and every order."""

from contextlib import suppress
from itertools import permutations, product

from solver.analysis import retime
from solver.model import Objective, ScheduleError


def every_schedule(instance):
    ops = range(len(instance.operations))
    for options in product(*(operation.usable_options for operation in instance.operations)):
        loads = [
            [op for op in ops if options[op].machine == m] for m in range(len(instance.machines))
        ]
        for sequences in product(*map(permutations, loads)):
            with suppress(ScheduleError):
                yield retime(instance, sequences)


def optimum(instance, objective="makespan"):
    """Return the best value, and the best makespan with it."""
    return min((Objective(objective).value_of(s), s.makespan) for s in every_schedule(instance))
