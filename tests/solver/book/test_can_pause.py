from dataclasses import replace
from datetime import datetime

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from solver import Params, solve
from solver.analysis import Explanation, PinError, move, rough_schedule
from solver.book import (
    BOOK_SHEETS,
    Book,
    Period,
    Person,
    Resource,
    Settings,
    ShiftRow,
    Status,
    Step,
    compile_book,
)
from solver.formats import ReadError, load
from solver.model import Calendar, Interval, ScheduleError, Shift, WorkingTime, to_ticks, to_units
from solver.model.work import UnbrokenWork
from solver.search import outlook

from support.books import instance_of
from support.shops import HOURS, MONDAY

QUICK, WEEK = Params(iterations=4, threads=1), (0, 1, 2, 3, 4)
# From 7 to 12, and from 13 to 16.
SHOP = Book(
    plan=(Settings(MONDAY, "h"),),
    machines=(Resource("Saw", calendar="Days"), Resource("Oven", calendar="Days")),
    shifts=(ShiftRow("Days", WEEK, 420, 720), ShiftRow("Days", WEEK, 780, 960)),
)
SAWN = Step("A", "10", "Saw", 2)


def cured(hours, **more):
    return Step("A", "20", "Oven", hours, can_pause=False, **more)


def planned(*steps, **more):
    return solve(instance_of(replace(SHOP, operations=steps, **more)), QUICK).schedule


@pytest.mark.parametrize(("hours", "start"), [(3, 9), (4, 24 + 7)])
def test_it_waits_for_a_stretch_that_holds_it(hours, start):
    plan = planned(SAWN, cured(hours))
    assert (to_units(plan.starts[1]), to_units(plan.ends[1])) == (start, start + hours)
    assert ("It cannot pause" in Explanation(plan).reason(1)) == (start > 9)


def test_other_work_fills_the_time_in_which_it_cannot_run():
    plan = planned(SAWN, cured(4), Step("B", "10", "Oven", 8))
    assert list(map(to_units, plan.ends)) == [9, 24 + 11, 16]


def test_its_person_has_to_stay_only_while_it_is_attended():
    more = {
        "shifts": (*SHOP.shifts, ShiftRow("Early", WEEK, 420, 600)),
        "operators": (Person("Setter", calendar="Early"),),
    }
    attended = (planned(SAWN, cured(3, operator="Setter", attended=t), **more) for t in (1, None))
    assert [to_units(plan.starts[1]) for plan in attended] == [9, 24 + 7]


def test_only_a_machine_whose_hours_hold_it_is_used():
    machines = (*SHOP.machines, Resource("Kiln"))
    plan = planned(cured(6), Step("A", "20", "Kiln", 60), machines=machines)
    assert plan.machines == (2,)
    with pytest.raises(ScheduleError, match=r"cannot pause, and fits into no stretch .* on Oven"):
        move(plan, 0, 1, 0)


def test_one_that_fits_nowhere_is_a_fault_at_its_cell_and_the_cure_works():
    (fault,) = compile_book(replace(SHOP, operations=(SAWN, cured(6)))).faults
    assert fault[:3] == ("Operations", 1, BOOK_SHEETS["Operations"].index_of("can_pause"))
    assert "A step 20 cannot pause" in fault.message and "add overtime" in fault.message
    saturday = datetime(2027, 1, 9, 6)
    overtime = (Period("Oven", saturday, saturday.replace(hour=12)),)
    plan = planned(SAWN, cured(6, pinned_start=saturday), overtime=overtime)
    assert to_units(plan.ends[1]) == 5 * 24 + 12


def test_a_pin_from_which_it_would_pause_is_named():
    with pytest.raises(PinError, match="but it cannot pause"):
        planned(cured(4, pinned_start=10))


def test_a_step_that_is_running_goes_on_and_pauses_if_it_must():
    plan = planned(cured(6, status=Status.RUNNING))
    assert (to_units(plan.starts[0]), to_units(plan.ends[0])) == (7, 14)


def test_its_slack_ends_where_it_would_no_longer_fit():
    plan = planned(cured(4))
    assert Explanation(plan).slacks_within([to_ticks(16)]) == [to_ticks(1)]


def test_the_chances_know_that_a_small_delay_puts_it_off_until_after_lunch():
    instance = replace(instance_of(replace(SHOP, operations=(SAWN, cured(3)))), variation=0.2)
    (prospect,) = outlook(rough_schedule(instance))
    assert to_units(prospect.end) == 12 and to_units(prospect.safe_end) > 15


@pytest.mark.parametrize(
    ("header", "no", "yes"),
    [
        ("Can pause", "no", "yes"),
        ("Interruptible", "FALSE", "TRUE"),
        ("Preemptive?", "0", "1"),
        ("Non-interruptible", "x", ""),
        ("Unterbrechbar", "nein", "ja"),
        ("Nicht unterbrechbar", "J", "N"),
        ("Pode pausar", "não", "sim"),
        ("不可中断", "是", "否"),
    ],
)
def test_it_is_read_under_a_header_that_asks_either_way(tmp_path, header, no, yes):
    text = f"Job,Machine,Duration,{header}\nA,Saw,2,{yes}\nA,Oven,3,{no}\nA,Saw,1,\n"
    (path := tmp_path / "orders.csv").write_text(text, encoding="utf-8")
    assert [op.can_pause for op in load(path).instance.operations] == [True, False, True]


def test_any_other_answer_is_a_fault(tmp_path):
    (path := tmp_path / "orders.csv").write_text("Job,Machine,Duration,Can pause\nA,Saw,2,maybe\n")
    with pytest.raises(ReadError, match=r"row 2, column D: .maybe. is neither yes nor no"):
        load(path)


def test_a_like_header_over_other_words_stays_a_detail_and_is_asked_about(tmp_path):
    (path := tmp_path / "o.csv").write_text("Job,Machine,Duration,Preemption\nA,Saw,2,by rush\n")
    reading = load(path)
    assert reading.instance.details(0) == {"Preemption": "by rush"} and len(reading.doubts) == 1


@seed(1)
@settings(max_examples=60)
@given(st.data())
def test_the_first_and_last_starts_are_those_that_trying_every_hour_finds(data):
    def hours():
        first, length, down = (data.draw(st.integers(1, most)) for most in (11, 12, 60))
        shifts = tuple(Shift(day, 60 * first, 60 * (first + length)) for day in WEEK)
        return WorkingTime(
            HOURS, Calendar("", shifts), [Interval(*map(to_ticks, (down, down + 1)))]
        )

    alone, duration, time = hours(), data.draw(st.integers(1, 8)), data.draw(st.integers(0, 200))
    attended = to_ticks(data.draw(st.integers(1, duration)))
    work = UnbrokenWork(alone.shared_with(hours()), alone, attended, to_ticks(duration))
    starts = [
        start
        for start in map(to_ticks, range(500))
        if not work.together.pauses(start, start + attended)
        and not alone.pauses(start, start + work.duration)
    ]
    assert work.is_possible == bool(starts)
    if starts:
        assert work.next_start(to_ticks(time)) == min(s for s in starts if s >= to_ticks(time))
        end = starts[0] + work.duration + to_ticks(time)
        assert work.latest_start(end, end) == max(s for s in starts if s + work.duration <= end)
