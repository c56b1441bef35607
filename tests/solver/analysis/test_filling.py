from contextlib import suppress
from dataclasses import replace

from hypothesis import assume, given
from hypothesis import strategies as st

from solver import Params, solve
from solver.analysis import PinError, retime, with_gaps_filled
from solver.model import Job, Machine, Schedule, ScheduleError, Setup, to_ticks, to_units
from solver.search import apply_rule

from support.coupled import any_shops
from support.shops import shop, step

ANY_SHOP = any_shops(jobs=6, steps=3)


def idle_mill(*more_setups, waiting=3):
    """The mill waits 5 hours for J1, while J2 is ready behind it."""
    jobs = [step(0, 5), step(1, 2, family="A")], [step(1, waiting, family="B")]
    machines = Machine("Saw"), Machine("Mill", family="A")
    setups = tuple(Setup(None, a, b, to_ticks(1)) for a, b in more_setups)
    return retime(shop(*jobs, machines=machines, setups=setups), [[0], [1, 2]])


def starts(plan):
    return [to_units(start) for start in plan.starts]


def poor_plan(instance):
    try:
        return apply_rule(instance, "lpt")
    except PinError:
        assume(False)


def test_a_waiting_job_takes_a_gap_that_it_fits():
    assert starts(with_gaps_filled(idle_mill())) == [0, 5, 0]


def test_it_stays_where_it_would_delay_other_work_or_add_a_changeover():
    assert starts(with_gaps_filled(idle_mill(waiting=6))) == [0, 5, 7]
    assert starts(with_gaps_filled(idle_mill("AB", "BA"))) == [0, 5, 8]
    assert starts(with_gaps_filled(idle_mill("AB"))) == [0, 5, 1]


def test_nothing_passes_frozen_work():
    assert starts(with_gaps_filled(idle_mill(), frozen={0, 1})) == [0, 5, 7]


def test_a_calm_replan_leaves_no_machine_idle_beside_work_that_fits():
    plan = idle_mill()
    jobs = tuple(Job(job.name, job.operations, due=to_ticks(99)) for job in plan.instance.jobs)
    params = Params(objective="weighted-tardiness", iterations=4, seed=1, threads=1)
    after = solve(replace(plan.instance, jobs=jobs), params, start=plan, calm=True).schedule
    assert starts(after) == [0, 5, 0]


@given(ANY_SHOP, st.integers(0, 3))
def test_filling_delays_nothing_and_adds_no_changeover(instance, shift):
    plan = poor_plan(instance)
    with suppress(ScheduleError):  # a plan with needless waiting in it
        later = replace(instance, now=instance.now + to_ticks(shift))
        plan = replace(retime(later, plan.sequences), instance=instance)
    filled = with_gaps_filled(plan)
    assert all(new <= old for new, old in zip(filled.ends, plan.ends, strict=True))
    assert sum(filled.setups.values()) <= sum(plan.setups.values())
    assert with_gaps_filled(filled) is filled


def with_one_moved(plan, op, mode, start):
    """Return the plan in which only that operation has another place, if the verifier allows it."""
    instance, work = plan.instance, plan.instance.work(op, mode)
    starts, ends, people = list(plan.starts), list(plan.ends), list(plan.operators)
    starts[op], ends[op], people[op : op + 1] = start, work.end(start), [mode.operator]
    sequences = [[other for other in ops if other != op] for ops in plan.sequences]
    sequences[mode.machine].insert(sum(ends[o] <= start for o in sequences[mode.machine]), op)
    with suppress(ScheduleError):
        parts = starts, ends, people * bool(plan.operators)
        return Schedule(instance, tuple(map(tuple, sequences)), *map(tuple, parts))


@given(ANY_SHOP.filter(lambda each: not (each.setups or each.tools)))
def test_afterwards_no_operation_can_end_sooner_by_itself(instance):
    plan = with_gaps_filled(poor_plan(instance))
    for op, operation in enumerate(instance.operations):
        modes = (mode for mode in operation.modes if mode.duration and plan.mode(op).duration)
        for mode in (mode for mode in modes if instance.work(op, mode).is_possible):
            for start in range(instance.now, plan.ends[op], to_ticks(0.5)):
                if instance.work(op, mode).end(start) < plan.ends[op]:
                    assert with_one_moved(plan, op, mode, start) is None
