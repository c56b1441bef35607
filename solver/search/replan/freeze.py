"""The freeze: the next hours of an earlier schedule keep their machines, people and order.

Nothing gets in front of frozen work, so its times do not depend on the rest of the plan. They are
worked out once, and the search sees them as pins that also have a fixed predecessor.
"""

from itertools import chain

import numpy as np

from solver.kernels.arrays import Array
from solver.kernels.construct.floor import Floor
from solver.search.construct.builder import Builder, by_time
from solver.search.problem.problem import Problem
from solver.search.problem.timer import Timer
from solver.search.replan.earlier import Earlier
from solver.search.replan.repairs import starts_from

ATTEMPTS = 4  # each lets more of the steps that lead up to pins go in front of frozen work


def freeze(problem: Problem, earlier: Earlier, hours: float) -> Problem:
    """Return the problem with as much frozen as its pins are known to allow."""
    held = _held(problem, earlier, earlier.horizon(hours))
    rushed = np.zeros(problem.size, bool)
    for _ in range(ATTEMPTS):
        frozen = _frozen(problem, earlier, rushed, held)
        timer = Timer(frozen)
        plan = min(starts_from(frozen, earlier), key=timer.score)
        if not timer.score(plan).infeasibility:
            return frozen
        rushed |= (problem.passed_back(timer.missed_pins) > 0) & (problem.rules.pin < 0)
    return problem


def _held(problem: Problem, earlier: Earlier, horizon: int) -> Array:
    """Mark the work before the horizon. A step that cannot stay frees all that waits for it."""
    pin, (start, arcs) = problem.rules.pin, problem.shop.into
    held = earlier.can_stay & (earlier.start < horizon) & (pin < horizon)
    is_timed = np.where(pin >= 0, pin < horizon, held)
    for op in problem.order[(held & (pin < 0))[problem.order]].tolist():
        held[op] = is_timed[op] = is_timed[arcs["other"][start[op] : start[op + 1]]].all()
    return held


def _frozen(problem: Problem, earlier: Earlier, rushed: Array, held: Array) -> Problem:
    order = earlier.order(earlier.start)
    ops = np.concatenate([order[rushed[order]], order[(held & ~rushed)[order]]])
    floor = Builder(problem).follow(ops, earlier.layout)
    machines, sequences = problem.machines_in(floor.plan.mode), dict[int, list[int]]()
    timed = np.append(np.setdiff1d(problem.rules.pinned, ops), ops)
    for op in by_time(problem.shop, floor, timed).tolist():
        sequences.setdefault(int(machines[op]), []).append(op)
    for sequence in sequences.values():
        while sequence and not (rushed[sequence[-1]] or held[sequence[-1]]):
            sequence.pop()  # a pin after the frozen work
    return _beginning_with(problem, sequences, floor)


def _beginning_with(problem: Problem, sequences: dict[int, list[int]], floor: Floor) -> Problem:
    """Return the problem in which machines begin with these operations, as the floor has them."""
    shop, pin, follows = problem.shop, problem.rules.pin.copy(), problem.rules.follows.copy()
    for machine, ops in sequences.items():
        pin[ops], follows[ops] = floor.start[ops], [problem.size + machine, *ops][:-1]
    is_frozen, operations = follows >= 0, shop.operations.copy()
    operations["release"] = np.maximum(operations["release"], pin)
    is_kept = ~is_frozen[shop.op_of_mode]
    modes = floor.plan.mode[is_frozen]
    is_kept[modes] = is_kept[modes - shop.modes["is_joining"][modes]] = True  # with their twins
    pinned = np.append([*chain(*sequences.values())], np.flatnonzero((pin >= 0) & ~is_frozen))
    shop = shop.with_modes(is_kept)._replace(operations=operations)
    units = np.where(is_frozen[shop.op_of_seat], floor.plan.unit, problem.usual_units)
    return problem.changed(shop, units, pin=pin, pinned=pinned.astype(np.uint32), follows=follows)
