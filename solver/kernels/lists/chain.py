"""What one annealing chain over a list works with."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Array, Plan, Rules, Shop, new_plan, record
from solver.kernels.construct.floor import Floor, new_floor

# `search/improve/list_anneal.py` sets these, and `search/tuning.py` explains them.
SETTINGS = record(
    f8="temperature work_price pin_price critical same_mode blind yielding "
    "stride noise quickness leeway"
)
PROGRESS = record(i8="moves trials infeasibility makespan path_length is_infeasible", f8="energy")
# `cause` is the operation that was the last to let it start. `needed` is when its successors
# need it done.
SLOT = record(i8="start freed sent end arrival latest needed setup work cause", u4="mode")
# An operation's turn on its machine, or after those a seat's on a unit that has no twin.
TURN = record(i8="until", u4="place next")
HEAD = record(i8="latest", u4="turn")
CURSOR = record(u4="turn is_relieved")
RIVAL = record(i8="free latest", u4="op place")


class ListChain(NamedTuple):
    """The floor has the list on trial. `slots`, `kept` and `turns` describe the last one kept."""

    shop: Shop
    rules: Rules
    floor: Floor
    place: Array
    kept: Plan
    slots: Array
    turns: Array  # the last one follows every resource's list
    heads: Array  # each resource's first turn
    settings: Array
    progress: Array  # the counts, the present energy, and the best score
    best: Plan
    rng: Array
    path: Array  # operations that hold up the last one
    cursors: Array
    rivals: Array  # those that need what the moving operation needs
    carried: Array
    marked: Array  # all zero between moves


def new_list_chain(shop: Shop, rules: Rules, rng: np.random.Generator) -> ListChain:
    size = len(shop.job_of)
    turns = np.zeros(size + shop.seat_count + 1, TURN)
    turns["place"] = size
    return ListChain(
        shop,
        rules,
        new_floor(shop),
        place=np.zeros(size, np.int32),
        kept=new_plan(shop),
        slots=np.zeros(size, SLOT),
        turns=turns,
        heads=np.zeros(shop.resource_count, HEAD),
        settings=np.zeros(1, SETTINGS),
        progress=np.zeros(1, PROGRESS),
        best=new_plan(shop),
        rng=rng.integers(2**64, size=1, dtype=np.uint64),
        path=np.zeros(size, np.uint32),
        cursors=np.zeros(1 + np.diff(shop.seat_start).max(), CURSOR),
        rivals=np.zeros(size + 1, RIVAL),
        carried=np.zeros(size, np.uint32),
        marked=np.zeros(size, np.uint8),
    )
