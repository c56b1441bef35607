"""The schedule on screen, and what the views need to know about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

from jspgui.common.words import Words
from solver.analysis import (
    Explanation,
    Indicators,
    delayed_operations,
    indicators,
    reordered_operations,
    repair,
)
from solver.book import compile_book
from solver.formats import NamedSchedule, Project
from solver.model import Instance, Number, Objective, Schedule
from solver.planning import Difference, difference, unchanged_for
from solver.search import Prospect

MAX_OPERATIONS_FOR_SLACK = 3_000  # above this, only the critical path is marked as critical
Held = Mapping[str, int | None]  # the orders with work on hold, and when each is due


def held_in(project: Project) -> Held:
    return compile_book(project.book).held if project.book else {}


def is_for_a_planner(instance: Instance) -> bool:
    """A shop with dates speaks of orders and days, and any other of makespans and bounds."""
    return instance.clock.start is not None or "due dates" in instance.features


class Standing(Enum):
    CURRENT = auto()
    LIVE = auto()  # the best so far of a running search
    RETIMED = auto()  # repaired after an edit
    OUTDATED = auto()  # beyond repair or looked back at: shown with the shop that it was made for


@dataclass(frozen=True, eq=False)
class Shown:
    """`baseline` is the plan that this one replaced, when it comes from replanning."""

    name: str
    schedule: Schedule
    objective: Objective
    lower_bound: Number | None
    standing: Standing = Standing.CURRENT
    baseline: Schedule | None = None
    held: Held = field(default_factory=dict)
    prospects: list[Prospect] = field(default_factory=list, init=False)  # once they are worked out

    @property
    def instance(self) -> Instance:
        return self.schedule.instance

    @property
    def words(self) -> Words:
        return Words(self.instance.clock)

    @property
    def is_adjustable(self) -> bool:
        return self.standing in (Standing.CURRENT, Standing.RETIMED)

    @property
    def has_variation(self) -> bool:
        return "variation" in self.instance.features

    def is_in_danger(self, job: int) -> bool:
        """Is it late, or known to be at risk?"""
        is_at_risk = bool(self.prospects) and not self.prospects[job].is_safe
        return is_at_risk or self.schedule.tardiness(job) > 0

    @cached_property
    def value(self) -> Number:
        return self.objective.value_of(self.schedule)

    @cached_property
    def explanation(self) -> Explanation:
        return Explanation(self.schedule, self.words)

    @cached_property
    def indicators(self) -> Indicators:
        return self.schedule.once(indicators)

    @cached_property
    def critical(self) -> frozenset[int]:
        if len(self.schedule.starts) > MAX_OPERATIONS_FOR_SLACK:
            return frozenset(self.explanation.critical_path)
        return self.explanation.critical

    @cached_property
    def completions(self) -> list[int]:
        return self.schedule.completions()

    @cached_property
    def latest_first(self) -> list[int]:
        """The late jobs."""
        jobs, ends = self.instance.jobs, self.completions
        return sorted(self.indicators.late_jobs, key=lambda job: (jobs[job].due or 0) - ends[job])

    @cached_property
    def slacks(self) -> list[int]:
        """How far each operation can slip: by the due dates where there are any."""
        if "due dates" not in self.instance.features:
            return self.explanation.slacks
        jobs, finish = zip(self.instance.jobs, self.completions, strict=True), self.schedule.finish
        deadlines = [max(end, finish if job.due is None else job.due) for job, end in jobs]
        return self.explanation.slacks_within(deadlines)

    @cached_property
    def moved(self) -> frozenset[int]:
        return reordered_operations(self.baseline, self.schedule) if self.baseline else frozenset()

    @cached_property
    def delayed(self) -> frozenset[int]:
        return delayed_operations(self.baseline, self.schedule) if self.baseline else frozenset()

    @cached_property
    def news(self) -> Difference | None:
        return difference(self.baseline, self.schedule) if self.baseline else None

    def facts(self, op: int) -> dict[str, str]:
        """Return what an operation needs beside its machine, and the planner's own details."""
        instance, way, needs = self.instance, self.schedule.mode(op), self.schedule.needs(op)
        words, wait = self.words, instance.operations[op].wait
        facts = {
            "Operator": needs.get("operator", ""),
            "Attended": words.format_work(way.attended) * (0 < way.attended < way.duration),
            "Tool": needs.get("tool", ""),
            "Wait": words.format_duration(wait) * bool(wait),
        }
        return {name: text for name, text in facts.items() if text} | instance.details(op)

    @cached_property
    def fact_headers(self) -> tuple[str, ...]:
        used = (
            each
            for each in ("Operator", "Tool", "Wait")
            if f"{each.lower()}s" in self.instance.features
        )
        return tuple(dict.fromkeys((*used, *self.instance.detail_headers)))

    def prepared(self) -> "Shown":
        """Work out now, on the calling thread, what the views will ask for."""
        _ = self.value, self.latest_first, self.critical, self.moved, self.delayed, self.news
        return self


def show(
    project: Project, named: NamedSchedule, baseline: Schedule | None = None, as_made: bool = False
) -> Shown:
    """Return a project's schedule as it stands against the project's present instance."""
    schedule, standing = _brought_up_to_date(named.schedule, project.instance, as_made)
    bounds = [
        other.lower_bound
        for other in project.schedules
        if other.lower_bound is not None
        and other.objective == named.objective
        and other.schedule.instance == schedule.instance
    ]
    objective, bound = Objective(named.objective), max(bounds, default=None)
    held = {} if standing is Standing.OUTDATED else held_in(project)
    return Shown(named.name, schedule, objective, bound, standing, baseline, held).prepared()


def _brought_up_to_date(
    schedule: Schedule, instance: Instance, as_made: bool
) -> tuple[Schedule, Standing]:
    if same := unchanged_for(schedule, instance):
        return same, Standing.CURRENT
    repaired = repair(schedule, instance) if instance.jobs and not as_made else None
    return (repaired, Standing.RETIMED) if repaired else (schedule, Standing.OUTDATED)
