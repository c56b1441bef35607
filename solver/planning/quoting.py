"""When could one more order be done?"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from solver.analysis import match_machines, match_operations, with_pins
from solver.book import (
    Amount,
    Book,
    Moment,
    Order,
    Spellings,
    compile_book,
    listing,
    moment_of,
    parts_of,
    quoted,
    step_states,
    ticks_of,
    with_like_order,
    with_order,
)
from solver.model import SECONDS_PER_UNIT, InputError, Instance, Objective, Pin, Schedule, to_ticks
from solver.planning.comparing import delays
from solver.planning.insertion import NEVER, inserted, keeps
from solver.planning.plans import aim_of, unchanged_for
from solver.project import Project
from solver.search import Params, solve, warm_up

QUOTE_SECONDS = 2.0
LEAST_SECONDS = 0.02
DOMINANT_WEIGHT = 100_000  # beside a weight of 1, it makes a due date all but a deadline


class Slip(NamedTuple):
    """An order that would be late, or later than it is. Delays are ticks."""

    job: str
    before: int
    after: int


class Offer(NamedTuple):
    plan: Schedule
    finish: int
    slips: tuple[Slip, ...] = ()


@dataclass(frozen=True)
class Quote:
    """`book` has the new `order`, with no due date yet. `earliest` harms no other order."""

    book: Book
    order: Order
    earliest: Offer
    rushed: Offer | None = None


def products_of(book: Book) -> list[str]:
    products = [row.owner for row in book.routings]
    products += (s[0].order.product for s in step_states(book).values() if s)
    return list(filter(None, dict.fromkeys(products)))


def new_order(book: Book, like: str, quantity: Amount | None, name: str = "") -> tuple[Book, Order]:
    """Add an order for a product, or one like another order."""
    routes = {job: states for job, states in step_states(book).items() if states}
    jobs = Spellings([*routes, *(order.job for order in book.orders)])
    name = name or next(n for k in range(1, len(jobs) + 2) if not jobs.find(n := f"Quote {k}"))
    if jobs.find(name):
        raise InputError(f"There is an order {quoted(name)} already. Choose another name.")
    if quantity is not None and not 0 < quantity < 10**12:
        raise InputError(f"The quantity is {quantity}. Use a number above 0.")
    order, product = Order(name, quantity=quantity), Spellings(products_of(book)).find(like)
    makers = [job for job, states in routes.items() if states[0].order.product == product]
    fullest = max(makers[::-1], key=lambda j: (len(parts_of(book, j)), len(routes[j])), default="")
    if product in {row.owner for row in book.routings} and not parts_of(book, fullest):
        book = with_order(book, order._replace(product=product or ""))
    elif fullest:
        book = with_like_order(book, fullest, order)
    elif (job := jobs.find(like)) in routes:
        book = with_like_order(book, job or "", order)
    else:
        known = listing(products_of(book) or list(routes))
        raise InputError(f"There is no product or order {quoted(like)}. Use one of {known}.")
    return book, book.orders[-1]


def quote(
    project: Project,
    like: str,
    quantity: Amount | None,
    *,
    name: str = "",
    seconds: float = QUOTE_SECONDS,
    rush: bool = False,
) -> Quote:
    """Find the earliest finish that makes no punctual order late, and no late order later."""
    book, order = new_order(project.data, like, quantity, name)
    if (instance := (compiled := compile_book(book)).instance) is None:
        raise InputError(*(fault.message for fault in compiled.faults))
    params = replace(project.params, method="grasp-pr", target=None)
    warm_up(instance, replace(params, objective=Objective.WEIGHTED_FLOW_TIME), settling=True)
    until = time.perf_counter() + seconds
    search = _Search(_plan_before(project, instance, params, until), instance, order.job, params)
    if not rush:
        return Quote(book, order, search.earliest(until))
    earliest = search.earliest(_part_way(until, 0.45))
    rushed = search.rushed(earliest, until, aim_of(project))
    return Quote(book, order, earliest if rushed.slips else rushed, rushed)


def _part_way(until: float, share: float) -> float:
    return (now := time.perf_counter()) + share * (until - now)


def _seconds_left(until: float) -> float:
    return max(LEAST_SECONDS, until - time.perf_counter())


def _plan_before(project: Project, larger: Instance, params: Params, until: float) -> Schedule:
    """A plan that is out of date is replanned first, or the quote would rest on needless delays."""
    instance, start = project.instance, project.plan
    if not instance.jobs:
        return Schedule(replace(larger, jobs=(), links=()), ((),) * len(larger.machines), (), ())
    if start and (plan := unchanged_for(start, instance)):
        return plan
    time_limit = _seconds_left(_part_way(until, 0.35))
    params = replace(params, objective=aim_of(project), time_limit=time_limit)
    return solve(instance, params, start=start, calm=start is not None).schedule


class _Search:
    """Each other job's deadline is its due date, or its end if it is late already."""

    def __init__(self, plan: Schedule, instance: Instance, job: str, params: Params) -> None:
        self.plan, self.instance, self.params = plan, instance, params
        self.job = [each.name for each in instance.jobs].index(job)
        self.delays = late = delays(plan)
        self.dues = [None if j.due is None else j.due + late.get(j.name, 0) for j in instance.jobs]
        self.held = _with_next_hours_pinned(plan, instance, params.freeze)

    def earliest(self, until: float) -> Offer:
        deadlines = [NEVER if due is None else due for due in self.dues]
        first = inserted(self.plan, self.held, deadlines, _part_way(until, 0.7))
        instance = self._aimed([DOMINANT_WEIGHT] * len(deadlines), 1)
        better = self._solved(instance, replace(first, instance=instance), until, calm=False)
        is_better = keeps(better, deadlines) and self._finish(better) < self._finish(first)
        return self._offer(better if is_better else first)

    def rushed(self, earliest: Offer, until: float, objective: Objective) -> Offer:
        """First find how soon it could be done at all, and then what that costs at the least."""
        soonest = self._soonest(_part_way(until, 0.3))
        if self._finish(soonest) >= earliest.finish:
            return earliest
        clock, finish = self.instance.clock, self._finish(soonest)
        promise = ticks_of(clock, promise_of(self.instance, finish), "due", closing=True)
        deadline = promise if promise < earliest.finish else finish
        return self._offer(self._replanned(soonest, deadline, until, objective))

    def _soonest(self, until: float) -> Schedule:
        """The new job weighs as much as all the others together, and they yield calmly."""
        weights = [job.weight for job in self.instance.jobs]
        first = inserted(self.plan, self.held, [NEVER] * len(weights), _part_way(until, 0.5))
        instance = self._aimed(weights, min(math.ceil(sum(weights)), DOMINANT_WEIGHT))
        return min(self._solved(instance, self.plan, until, calm=True), first, key=self._finish)

    def _replanned(
        self, soonest: Schedule, deadline: int, until: float, objective: Objective
    ) -> Schedule:
        """Replan as if the order were accepted: from the old plan, and again from the better."""
        jobs = list(self.held.jobs)
        weight = min(math.ceil(sum(job.weight for job in jobs)), DOMINANT_WEIGHT)
        jobs[self.job] = replace(jobs[self.job], due=deadline, weight=weight)
        instance = replace(self.held, jobs=tuple(jobs))
        objective = objective if objective.needs_due_dates else Objective.WEIGHTED_TARDINESS

        def rank(plan: Schedule) -> tuple[bool, Fraction]:
            return self._finish(plan) > deadline, objective.exact_value(plan)

        best = replace(soonest, instance=instance)
        for start, share in ((self.plan, 0.4), (None, 0.5), (None, 1)):
            plan = self._solved(instance, start or best, _part_way(until, share), True, objective)
            best = min(best, plan, key=rank)
        return best

    def _aimed(self, weights: Sequence[float], own_weight: float) -> Instance:
        """Return the shop with the deadlines as due dates, and with the new job due at once."""
        triples = zip(self.held.jobs, self.dues, weights, strict=True)
        jobs = [replace(job, due=due, weight=weight) for job, due, weight in triples]
        jobs[self.job] = replace(jobs[self.job], due=self.instance.now, weight=own_weight)
        return replace(self.held, jobs=tuple(jobs))

    def _solved(
        self,
        instance: Instance,
        start: Schedule,
        until: float,
        calm: bool,
        objective: Objective = Objective.WEIGHTED_TARDINESS,
    ) -> Schedule:
        seconds = _seconds_left(until)
        params = replace(self.params, objective=objective, time_limit=seconds, freeze=0)
        return solve(instance, params, start=start, calm=calm).schedule

    def _finish(self, plan: Schedule) -> int:
        return plan.completion(self.job)

    def _offer(self, plan: Schedule) -> Offer:
        plan = replace(plan, instance=self.instance)
        slips = (Slip(job, self.delays.get(job, 0), late) for job, late in delays(plan).items())
        worse = sorted((s for s in slips if s.after > s.before), key=lambda s: s.before - s.after)
        return Offer(plan, self._finish(plan), tuple(worse))


def _with_next_hours_pinned(plan: Schedule, instance: Instance, hours: float) -> Instance:
    """Work that is frozen stays where it is."""
    if not (hours and plan.starts):
        return instance
    unit = instance.clock.unit
    span = to_ticks(hours * 3_600 / SECONDS_PER_UNIT[unit] if unit else hours)
    end, machines = (
        max(instance.now, min(plan.starts)) + span,
        match_machines(plan.instance, instance),
    )
    held = {
        op: old
        for op, old in match_operations(plan.instance, instance).items()
        if plan.starts[old] < end
    }
    pins = {op: Pin(machines[plan.machines[old]], plan.starts[old]) for op, old in held.items()}
    return with_pins(instance, pins, {op: plan.operator_of(old) for op, old in held.items()})


def promise_of(instance: Instance, finish: int) -> Moment:
    """An order is promised for a day, where the plan has dates."""
    clock = instance.clock
    if clock.start is None:
        return moment_of(clock, finish)
    return (clock.date(finish) - timedelta(seconds=1)).date()


def accepted(project: Project, quote: Quote, offer: Offer) -> Project:
    """Add the order, due when it was promised, and the plan that keeps the promise."""
    order = quote.order._replace(due=promise_of(offer.plan.instance, offer.finish))
    if offer is not quote.earliest:  # so that a replan does not take the rush back
        order = order._replace(weight=2 * max(job.weight for job in offer.plan.instance.jobs))
    project = project.with_book(replace(quote.book, orders=(*quote.book.orders[:-1], order)))
    plan = replace(offer.plan, instance=project.instance)
    return project.with_unnamed("Quote", plan, aim_of(project))
