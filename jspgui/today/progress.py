"""The commands that record what happened, for the steps that are selected."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from jspgui.common.widgets import ask, ask_form, count_of, reporting
from jspgui.common.words import Words
from jspgui.document import changes
from jspgui.document.document import Document, State
from jspgui.today.now import as_planned_box, followed_plan, next_now_field
from jspgui.today.running import as_planned, ask_running
from solver.book import (
    Book,
    Report,
    Status,
    StepName,
    moment_of,
    step_states,
    with_order_status,
    with_reports,
)
from solver.planning import usual_now

NOTHING_SELECTED = "Select some work first, in the chart or under Progress."


class Recording:
    def __init__(
        self, window: QWidget, document: Document, selected: Callable[[], Sequence[StepName]]
    ) -> None:
        self.window, self.document, self.selected = window, document, selected

    def set_now(self) -> None:
        document = self.document
        now, is_followed = next_now_field(document.instance), as_planned_box(document)
        text = "Work that is still to do is planned from this time on."
        if not ask_form(
            self.window, 'Set "now"', text, {"Now": now.widget, "": is_followed}, "Set"
        ):
            return
        moment, ticks = now.moment, now.ticks  # read before another dialog lets the form be freed
        plan = followed_plan(document, ticks) if is_followed.isChecked() else None
        if ticks < document.instance.now and not self._may_go_back():
            return
        self._change('Set "now"', lambda state: changes.with_now(state, moment, ticks, plan))
        if plan:
            document.remarked.emit("Correct any exceptions under Progress, and then replan.")

    def _may_go_back(self) -> bool:
        instance = self.document.instance
        text = (
            f'"Now" is {Words(instance.clock).format_time(instance.now)} already. If it goes back, '
            "work is planned for a time that has passed."
        )
        return ask(self.window, text, "&Go back", "Cancel") == "Go back"

    def mark_done(self) -> None:
        self._report(self._steps(), self._done(), "done")

    def mark_on_hold(self) -> None:
        self._report(self._steps(), Report(Status.HELD), "on hold")

    def mark_to_do(self) -> None:
        self._report(self._steps(), Report(Status.OPEN), "to do")

    def mark_orders_done(self) -> None:
        jobs, states = self._jobs(), step_states(self.document.book)
        left = (s for job in jobs for s in states[job] if s.status is not Status.CANCELLED)
        steps = [state.name for state in left if state.status is not Status.DONE]
        self._report(steps, self._done(), "done")

    def toggle_orders_on_hold(self) -> None:
        if not (jobs := self._jobs()):
            return
        held = {order.job for order in self.document.book.orders if order.status is Status.HELD}
        status, verb = (None, "Release") if held.issuperset(jobs) else (Status.HELD, "Hold")
        text = f"{verb} {count_of(len(jobs), 'order')}"
        self._edit(text, lambda book: with_order_status(book, jobs, status))

    def mark_running(self) -> None:
        steps = self._steps()
        if steps and (answer := ask_running(self.window, self.document, steps)):
            reports, moment, ticks = answer

            def mark(state: State) -> State:
                if ticks != state.project.instance.now:
                    state = changes.with_now(state, moment, ticks)
                return changes.with_sound_book(state, lambda book: with_reports(book, reports))

            self._change(f"Mark {count_of(len(steps), 'step')} as running", mark)

    def _steps(self) -> list[StepName]:
        if not (steps := list(self.selected())):
            self.document.remarked.emit(NOTHING_SELECTED)
        return steps

    def _jobs(self) -> list[str]:
        return list(dict.fromkeys(job for job, _ in self._steps()))

    def _done(self) -> Report:
        instance = self.document.instance
        return Report(
            Status.DONE, actual_end=usual_now(instance) or moment_of(instance.clock, instance.now)
        )

    def _report(self, steps: list[StepName], report: Report, word: str) -> None:
        if steps:
            text = f"Mark {count_of(len(steps), 'step')} as {word}"
            reports = dict.fromkeys(steps, report)
            if report.status is Status.DONE:  # where, which tells what that is set up for
                planned = as_planned(self.document, steps)
                reports = {step: report._replace(machine=planned[step].machine) for step in steps}
            self._edit(text, lambda book: with_reports(book, reports))

    def _edit(self, text: str, edit: Callable[[Book], Book]) -> None:
        self._change(text, lambda state: changes.with_sound_book(state, edit))

    def _change(self, text: str, transform: Callable[[State], State]) -> None:
        with reporting(self.window, "That cannot be recorded."):
            self.document.change(text, transform)
