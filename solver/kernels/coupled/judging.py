"""From a timed list to its score, and to the smoother cost that the annealing goes by."""

from numba import boolean, int64

from solver.kernels.arrays import LATE_JOBS, MAKESPAN, MAX_TARDINESS
from solver.kernels.coupled.arrays import Bench, Change, ListPlan, Network
from solver.kernels.coupled.timing import Tally, retime
from solver.kernels.jit import inner, kernel
from solver.kernels.score import Score, cost_of


@inner
def judge(network: Network, bench: Bench, tally: Tally) -> Score:
    """Return the score, and leave each job's end in `bench.job_ends`."""
    ends, objective, makespan, value = bench.job_ends, network.objective, 0, 0.0
    ends[:] = 0
    for op in network.sinks:
        node, end = network.nodes[op], bench.times[op].end
        ends[node.job], makespan = max(ends[node.job], end + node.wait), max(makespan, end)
    for index in range(len(ends) if objective != MAKESPAN else 0):
        late = max(0, ends[index] - network.jobs[index].due)
        if objective == MAX_TARDINESS:
            value = max(value, float(late))
        else:
            value += (late > 0) if objective == LATE_JOBS else network.jobs[index].weight * late
    value = float(makespan) if objective == MAKESPAN else value
    cost = cost_of(network.calm, value, tally.disturbance)
    return Score(tally.overdue, cost, tally.disturbance, makespan, value)


@inner
def copy_plan(source: ListPlan, target: ListPlan) -> None:
    for index in range(len(source.order)):
        target.order[index], target.mode[index] = source.order[index], source.mode[index]


@kernel
def score_plan(network: Network, bench: Bench, plan: ListPlan) -> Score:
    """Put a plan on the bench, and leave its times in `bench.slots`."""
    copy_plan(plan, bench.plan)
    return judge(
        network, bench, retime(network, bench, Change(0, len(plan.order)), int64(0), boolean(True))
    )
