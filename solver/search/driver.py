"""Runs a search's threads, and reports from the caller's thread."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from dataclasses import replace

from solver.model import Schedule, to_number
from solver.search.params import Progress, Result
from solver.search.run import Best
from solver.search.setup import Search

TICK_SECONDS = 0.02
POLLS_PER_TICK = 4  # at Stop
REPORTING_SHARE = 0.1  # verifying a schedule holds the GIL, so large ones are reported less often
FINISHING_SHARE = 0.05  # of the time limit, kept back at most for settling and for filling gaps
FILLING_SECONDS = 6e-5  # for each operation
MAX_FILLED = 30_000  # operations; with more, getting ready alone would take the time that there is
GRACE_SECONDS = 0.05
HURRIED_OPERATIONS = 3_000  # above this, Stop waits neither for settling nor for a negligible gain
NEGLIGIBLE_GAIN = 0.001


class Driver:
    def __init__(self, search: Search, stop: threading.Event) -> None:
        self.search, self.stop, self.params = search, stop, search.run.params
        self.run = search.run
        self.problem, self.method, self.timer = self.run.problem, search.method, search.on_paper
        self.reported: tuple[Best, Schedule] | None = None
        self.reported_value: float = math.inf  # settling can better it without a new best plan
        self.next_report = 0.0
        self.fills_gaps = self.params.method != "paper" and self.problem.size <= MAX_FILLED
        has_more_to_do = search.start or self.params.just_in_time
        needed = (
            math.inf if has_more_to_do else FILLING_SECONDS * self.problem.size * self.fills_gaps
        )
        if self.run.seconds_allowed < math.inf:
            self.run.seconds_allowed -= min(needed, FINISHING_SHARE * self.run.seconds_allowed)

    def finish(
        self,
        on_improvement: Callable[[Result], object] | None,
        on_progress: Callable[[Progress], object] | None,
    ) -> Result:
        run, threads = self.run, self.params.thread_count
        if self.stop.is_set():
            run.stop()
        self._report(on_improvement)
        with ThreadPoolExecutor(threads, "search") as executor:
            try:
                workers = [executor.submit(self.method.work, thread) for thread in range(threads)]
                while self._is_searching(workers):
                    self._report(on_improvement)
                    if on_progress:
                        on_progress(self._progress())
            finally:
                run.stop()
        for worker in workers:
            worker.result()
        return self._conclude(on_improvement)

    def _is_searching(self, workers: list[Future[None]]) -> bool:
        """Wait one tick. A thread that has failed ends the search too."""
        for _ in range(POLLS_PER_TICK):
            done, working = wait(workers, TICK_SECONDS / POLLS_PER_TICK, FIRST_EXCEPTION)
            has_failed = any(worker.exception() for worker in done)
            if has_failed or not working or self.stop.is_set() or self.run.stopped:
                return False
        return True

    def _progress(self) -> Progress:
        run = self.run
        share = max(run.progress, run.seconds / run.seconds_allowed)
        return Progress(run.seconds, min(share, 1.0), to_number(run.lower_bound))

    def _is_news(self, best: Best) -> bool:
        return self.reported is None or best.score < self.reported[0].score

    def _report(self, on_improvement: Callable[[Result], object] | None) -> None:
        run, best = self.run, self.run.best
        if not on_improvement or best is None or best.score.infeasibility:
            return
        if self._is_news(best) and run.seconds >= self.next_report:
            began = run.seconds
            self.reported = best, self.timer.schedule(best.plan)
            self.next_report = began + (run.seconds - began) / REPORTING_SHARE
            result = self._result(self.reported[1], best.seconds)
            self.reported_value = result.value
            on_improvement(result)

    def _conclude(self, on_improvement: Callable[[Result], object] | None) -> Result:
        run = self.run
        if run.best is None:  # stopped before the paper's first iteration was done
            self.search.offer_quick_plan()
        best = run.best
        assert best is not None
        is_hurried = self._is_hurried
        if is_hurried and self.reported and self._is_about_as_good(self.reported[0], best):
            best = self.reported[0]
        plan = best.plan
        if self.search.start and not is_hurried:
            plan = self.search.settled(plan, self._in_time(FINISHING_SHARE / 2))
        is_reported = self.reported and self.reported[0].plan is plan
        schedule = self.reported[1] if self.reported and is_reported else self.timer.schedule(plan)
        if self.fills_gaps and not is_hurried:
            schedule = self.search.filled(plan, schedule, self._in_time(0))
        if self.params.just_in_time and not is_hurried:
            schedule = self.search.held_back(schedule, lambda: not self._is_hurried)
        result = self._result(self.search.outcome(schedule), best.seconds)
        if on_improvement and (self._is_news(best) or result.value != self.reported_value):
            on_improvement(result)
        return replace(result, seconds=run.seconds)

    @property
    def _is_hurried(self) -> bool:
        return self.stop.is_set() and self.problem.size > HURRIED_OPERATIONS

    def _is_about_as_good(self, older: Best, newer: Best) -> bool:
        """Is the gain negligible, both in the objective and in the makespan that breaks ties?"""
        pairs = zip(older.score, newer.score, strict=True)
        is_proved = self.problem.value_of(newer.score) <= self.run.lower_bound
        return not is_proved and all(old - new <= NEGLIGIBLE_GAIN * old for old, new in pairs)

    def _in_time(self, spared: float) -> Callable[[], bool]:
        """Return whether a last touch may go on. It leaves a share of the time for the next."""
        run, grace = self.run, self.run.seconds + GRACE_SECONDS
        limit = self.params.seconds_allowed * (1 - spared)
        return lambda: run.seconds < grace or (run.seconds < limit and not self.stop.is_set())

    def _result(self, schedule: Schedule, seconds: float) -> Result:
        run, objective = self.run, self.problem.objective
        value, bound = objective.exact_value(schedule), run.lower_bound
        return Result(
            schedule,
            self.params.method,
            objective.value,
            value=to_number(value),
            lower_bound=to_number(bound),
            status="optimal" if value == bound else "feasible",
            seconds=seconds,
            iterations=self.method.iterations,
            seed=run.seed,
            moves=run.moves,
        )
