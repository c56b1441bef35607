"""A project lives through weeks of updates, and nothing of the planner's is lost unasked."""

import json
import os
import random
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from solver import Params, solve
from solver.book import (
    LinkRow,
    Person,
    Report,
    Status,
    step_name,
    step_states,
    with_marks,
    with_order_status,
    with_reports,
)
from solver.formats import ReadOptions, export_of, load, load_export
from solver.model import to_ticks
from solver.planning import update
from solver.project import file as project_file

from support.erp import MACHINES, TAG, Erp

START, DAYS = datetime(2027, 3, 1), 25
QUICK = Params(objective="weighted-tardiness", iterations=2, seed=1, threads=1)
LIVES = int(os.environ.get("EXAMPLES", 100)) // 8


def tag_of(state):
    return dict(state.work.details)[TAG]


class Life:
    """The planner's entries are kept here by the tags of their steps, whatever those are called."""

    def __init__(self, seed, path):
        self.rng, self.path = random.Random(seed), path
        self.erp, self.day = Erp(self.rng), 0
        self.rows = self.erp.rows()
        path.write_text(self.erp.export(self.rows))
        project = load(path, ReadOptions(start=START.isoformat(), details=(TAG,))).as_project()
        people = tuple(Person(f"P{n}", "Fitting") for n in (1, 2))
        self.project = project.with_book(replace(project.data, operators=people))
        self.entries, self.held, self.done, self.links = {}, set(), set(), []
        self.open_orders = list(self.erp.orders)

    @property
    def steps(self):
        routes = step_states(self.project.data).values()
        return {tag_of(state): state for route in routes for state in route}

    def edit(self, change, *arguments):
        self.project = self.project.with_book(change(self.project.data, *arguments))

    def enter(self, state, **fields):
        self.edit(with_marks, {state.name: fields})
        self.entries.setdefault(tag_of(state), {}).update(fields)

    def plan_something(self):
        rng = self.rng
        if not (states := [s for s in self.steps.values() if s.status is Status.OPEN]):
            return
        state, other = rng.choice(states), rng.choice(states)
        later = START + timedelta(days=self.day + rng.randint(1, 6), hours=rng.randint(0, 9))
        match rng.choice(["person", "wait", "machine", "pin", "hold", "done", "link"]):
            case "person":
                self.enter(state, operator=rng.choice(["Fitting", "P1"]))
            case "wait":
                self.enter(state, wait=rng.choice([2, 30, 60]))
            case "machine" if state.progress.pinned_start is None:
                self.enter(state, machine=f"Spare {rng.choice(MACHINES)}")
            case "pin":
                self.enter(state, pinned_start=later)
            case "hold" if not self.held:
                self.edit(with_order_status, [state.order.job], Status.HELD)
                self.held.add(state.order.job)
            case "done" if state.order.job not in self.held:
                self.edit(with_reports, {state.name: Report(Status.DONE)})
                route = step_states(self.project.data)[state.order.job]
                self.done |= {tag_of(each) for each in route if each.status is Status.DONE}
            case "link" if int(state.order.job[3:]) < int(other.order.job[3:]):
                link = LinkRow(
                    state.order.job, other.order.job, state.work.step, other.work.step, 5
                )
                self.edit(lambda book: replace(book, links=(*book.links, link)))
                self.links.append((tag_of(state), tag_of(other)))

    def take_the_export(self):
        """Unclear steps are answered as a planner would, who knows which is which."""
        self.rows = rows = self.erp.rows()
        if self.rng.random() < 0.2:
            self.rows = rows[: self.rng.randint(len(rows) // 2 + 1, len(rows))]
        self.path.write_text(self.erp.export(self.rows))
        self.open_orders = [
            order
            for order, card in self.rows
            if not (order.is_cancelled or card.is_done or card.tag in self.done)
        ]
        reading = load_export(str(self.path), self.project, ReadOptions())
        now, export = START + timedelta(days=self.day), export_of(reading, self.project)
        result = update(self.project, export, reading.feed, now)
        if result.unclear:
            tags, old = {(o.name, card.label): card.tag for o, card in self.rows}, self.steps
            is_same = {each: self.has_begun(old.get(tags[each[:2]])) for each in result.unclear}
            result = update(self.project, export, reading.feed, now, answers=is_same)
        self.project = project_file.load(json.loads(project_file.dump(result.project)))
        assert (self.project.data, self.project.provenance) == (
            result.project.data,
            result.project.provenance,
        )
        return result

    @staticmethod
    def has_begun(state):
        return state is not None and state.status is Status.DONE

    def check_entries(self, result):
        steps, notes = self.steps, " ".join(result.notes)
        for order, card in self.rows:
            if card.tag not in steps:  # it was over before the project knew it, or long ago
                assert order.is_cancelled or card.is_done
                continue
            state, entries = steps[card.tag], self.entries.get(card.tag, {})
            assert state.work.step == card.label
            if f"{order.name} step {card.label} (was at" in notes:
                del entries["pinned_start"]
            assert {field: getattr(state.work, field) for field in entries} == entries
            assert state.work.duration == card.hours
            assert state.status is self.status_of(order, card, state)

    def status_of(self, order, card, state):
        if card.tag in self.done or (card.is_done and self.erp.habit == "statuses"):
            return Status.DONE
        if order.is_cancelled:
            return Status.CANCELLED
        may_wait_for_a_part = self.held and self.links and state.status is Status.HELD
        return Status.HELD if order.name in self.held or may_wait_for_a_part else Status.OPEN

    def check_plan(self):
        project = self.project
        if not project.instance.jobs:
            return
        self.project = project.with_run(solve(project.instance, QUICK, start=project.plan))
        plan, tags = self.project.plan, {s.name: tag for tag, s in self.steps.items()}
        ops = {tags[step_name(plan.instance, op)]: op for op in range(len(plan.starts))}
        listed = {card.tag for _, card in self.rows}
        assert ops.keys() <= listed and not ops.keys() & self.done
        for before, after in (link for link in self.links if ops.keys() >= set(link)):
            assert plan.starts[ops[after]] >= plan.ends[ops[before]] + to_ticks(5)

    def forget_what_is_gone(self):
        """An order that has been away for over a week comes back as a new one."""
        steps, jobs = self.steps, {order.job for order in self.project.data.orders}
        self.entries = {tag: each for tag, each in self.entries.items() if tag in steps}
        self.links = [link for link in self.links if steps.keys() >= set(link)]
        self.held &= jobs
        self.done &= steps.keys()


@pytest.mark.parametrize("seed", range(LIVES))
def test_nothing_that_the_planner_entered_is_lost_unasked(seed, tmp_path):
    life, last_seen = Life(seed, tmp_path / "orders.csv"), {}
    for life.day in range(1, DAYS):
        for _ in range(3):
            life.plan_something()
        life.erp.live_a_day(life.day)
        last_seen |= {order.name: life.day - 1 for order in life.open_orders}
        known = {o.job for o in life.project.data.orders}
        life.check_entries(life.take_the_export())
        forgotten = known - {order.job for order in life.project.data.orders}
        assert all(life.day - last_seen.get(job, -99) > 7 for job in forgotten)
        life.check_plan()
        life.forget_what_is_gone()
    assert len(life.project.data.orders) < 30
