"""What one annealing chain works with, besides its timed plan."""

from typing import NamedTuple

import numpy as np
from numba import uint32

from solver.kernels.arrays import NEVER, Array, Plan, Shop, new_plan, record
from solver.kernels.jit import inline
from solver.kernels.rng import uniform
from solver.kernels.timing.evaluator import Timing
from solver.kernels.timing.graph import machine_of
from solver.kernels.timing.prices import PRICE

MAX_RUNS, MAX_STEPS, MAX_LABELS = 6, 20, 32
MENDING_PASSES = 2

# `search/improve/anneal.py` sets these before each round, and `search/tuning.py` explains them.
SETTINGS = record(
    f8="temperature move_temperature blur due_blur overrun_price move_overrun_price pin_price "
    "work_price idle noise haste foresight calm_price punctual_price whole_route reprieve",
    i8="allowance horizon moves repricing runs",
)
PROGRESS = record(i8="moves place infeasibility disturbance makespan", f8="cost value")
RUN = record(u4="first last")
LABEL = record(i8="time worked parent", f8="cost rank", u4="before joins")


class Chain(NamedTuple):
    settings: Array
    progress: Array  # the count of moves, where the moves have got to, and the best score
    best: Plan
    rng: Array
    prices: Array
    cursor: Array  # on each machine, a node near the last place that was looked at
    seat_cursor: Array  # and on each unit, a seat
    seats: Array  # those to follow, in the mode that is being tried and in the best so far
    runs: Array  # the runs of job steps that are in limbo
    near: Array  # the operations that a ruin has put back, and those that they push
    labels: Array  # for each step of a run, the ways to get that far


def new_chain(shop: Shop, rng: np.random.Generator) -> Chain:
    size = len(shop.job_of)
    prices = np.zeros(size + shop.machine_count + len(shop.jobs), PRICE)
    prices["wanted"] = NEVER
    return Chain(
        np.zeros(1, SETTINGS),
        np.zeros(1, PROGRESS),
        new_plan(shop),
        rng.integers(2**64, size=1, dtype=np.uint64),
        prices,
        cursor=np.arange(size, size + shop.machine_count, dtype=np.uint32),
        seat_cursor=np.zeros(shop.resource_count, np.uint32),
        seats=np.zeros((2, np.diff(shop.seat_start).max()), np.uint32),
        runs=np.zeros(MAX_RUNS, RUN),
        near=np.zeros(MENDING_PASSES * 3 * MAX_RUNS * MAX_STEPS, np.uint32),
        labels=np.zeros((MAX_STEPS + 1, MAX_LABELS + 1), LABEL),
    )


@inline
def allowance(chain: Chain, temperature: float) -> float:
    """Draw the loss that the next trial may make."""
    return -temperature * np.log(uniform(chain.rng))


@inline
def energy(timing: Timing, chain: Chain) -> float:
    """What is minimised while no pin suffers. Disturbance past the allowance costs double."""
    tally = timing.tally[0]
    settings = chain.settings[0]
    excess = max(0, tally.disturbance - settings.allowance)
    return tally.penalty + settings.calm_price * (tally.disturbance + excess)


@inline
def seek(timing: Timing, chain: Chain, machine: int, worked: int) -> int:
    """Return the last node on a machine that ends by a worked time."""
    graph, slots, size = timing.graph, timing.slots, len(timing.graph.order)
    node = chain.cursor[machine]
    if machine_of(graph, node) != machine or graph.up.machine[node] >= size + len(chain.cursor):
        node = uint32(size + machine)  # the cursor's node has left, or is in limbo
    while node < size and slots[node].end > worked:
        node = graph.up.machine[node]
    while graph.down.machine[node] < size and slots[graph.down.machine[node]].end <= worked:
        node = graph.down.machine[node]
    chain.cursor[machine] = node
    return node
