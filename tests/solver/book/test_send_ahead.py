"""Send ahead: the next step begins with the first pieces."""

import pytest

from solver.analysis import Explanation
from solver.book import (
    Order,
    Report,
    Resource,
    Status,
    Step,
    as_planned,
    step_states,
    with_now,
    with_reports,
)
from solver.formats import Project
from solver.model import to_ticks, verify
from solver.planning import try_remedies
from solver.search import Params

from support.books import instance_of
from support.routings import book, fault_in, solved, spans


def two_steps(first, second, portion=0.25, quantity=8, wait=None, **sheets):
    """Each step is its setup and its run."""
    saw = Step("A", "10", "Saw", None, *first, send_ahead=portion, wait=wait)
    return book(saw, Step("A", "20", "Mill", None, *second), quantity=quantity, **sheets)


@pytest.mark.parametrize(
    ("shop", "second"),
    [
        (two_steps((1, 8), (0, 12)), (3, 15)),  # after the setup and a quarter of the run
        (two_steps((1, 8), (0, 12), portion=2), (3, 15)),
        (two_steps((1, 8), (1, 4)), (5, 10)),  # it ends a quarter of its run after the first
        (two_steps((1, 8), (1, 4), wait=2), (7, 12)),
        (two_steps((1, 8), (0, 12), wait=2), (5, 17)),
        (two_steps((1, 8), (0, 12), portion=8), (9, 21)),
    ],
)
def test_the_next_step_starts_with_the_first_pieces_and_never_runs_out(shop, second):
    result = solved(shop)
    assert spans(result.schedule) == [(0, 9), second] and result.status == "optimal"


def test_each_step_counts_its_own_working_time():
    machines = (Resource("Saw", calendar="Early"), Resource("Mill", calendar="Late"))
    plan = solved(two_steps((0, 12), (0, 8), machines=machines)).schedule
    # The saw ends on Tuesday at 10:00, and the mill keeps two of its hours for after that.
    assert spans(plan) == [(6, 34), (16, 40)]
    assert "do not run out" in Explanation(plan).reason(1)


@pytest.mark.parametrize(("second", "words"), [((0, 12), "first pieces"), ((1, 4), "run out")])
def test_a_tick_sooner_is_refused(second, words):
    plan = solved(two_steps((1, 8), second)).schedule
    starts, ends = (0, plan.starts[1] - 1), (plan.ends[0], plan.ends[1] - 1)
    (violation,) = verify(plan.instance, plan.sequences, starts, ends)
    assert words in violation.message and words in Explanation(plan).reason(1)


@pytest.mark.parametrize(("done", "start"), [(1, 1), (2, 0), (5, 0)])
def test_pieces_done_count_towards_those_that_are_sent(done, start):
    report = Report(Status.RUNNING, quantity_done=done)
    shop = with_reports(two_steps((1, 8), (0, 12)), {("A", "10"): report})
    assert spans(solved(shop).schedule) == [(0, 8 - done), (start, start + 12)]


def test_a_running_step_leaves_the_one_that_feeds_it_running():
    shop = with_reports(two_steps((1, 8), (0, 12)), {("A", "20"): Report(Status.RUNNING)})
    assert [state.status for state in step_states(shop)["A"]] == [Status.RUNNING] * 2


@pytest.mark.parametrize("hour", [2, 6, 9])
def test_a_floor_that_follows_the_plan_keeps_it(hour):
    plan = solved(shop := two_steps((1, 8), (1, 4))).schedule
    shop = with_reports(with_now(shop, hour), as_planned(plan, to_ticks(hour)))
    assert solved(shop).value == 10


def test_pieces_need_a_quantity():
    place, message = fault_in(two_steps((1, 8), (0, 12), portion=2, quantity=None))
    assert place == ("Operations", 0, "send_ahead") and "25%" in message


def test_a_load_waits_for_the_whole_lot():
    shop = two_steps((1, 8), (0, 12), machines=(Resource("Mill", load_capacity=2),))
    assert spans(solved(shop).schedule)[1] == (9, 21)


def test_a_remedy_sends_pieces_ahead_where_that_saves_an_order():
    shop = two_steps((0, 8), (0, 8), portion=None, orders=(Order("A", quantity=8, due=12),))
    project = Project(instance_of(shop), Params(iterations=5, threads=1)).with_book(shop)
    (saving,) = (trial for trial in try_remedies(project, job="A") if trial.saved)
    assert "ahead from step to step" in saving.title and saving.plan.makespan == 12
    assert saving.project.data.operations[0].send_ahead == 0.5
