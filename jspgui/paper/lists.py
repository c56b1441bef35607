"""A machine's or a person's work as the floor needs it: what, when, from where and to where."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from jspgui.document.shown import Shown
from jspgui.gantt.layout.history import Done
from jspgui.reports import figures
from solver.book import PRODUCT, QUANTITY

TICK_BOX = "☐"
MAX_NEIGHBOURS = 3


class WorkLists:
    def __init__(self, shown: Shown, history: Sequence[Done]) -> None:
        self.shown, self.schedule, self.instance = shown, shown.schedule, shown.instance
        self._last_done = {done.job: done for done in history}
        self._next = defaultdict[int, list[int]](list)
        for op in range(len(self.schedule.starts)):
            for link in self.instance.links_into(op):
                self._next[link.before].append(op)

    def table(self, ops: Iterable[int], is_for_a_person: bool) -> tuple[list[str], list[list[str]]]:
        """Return headers and rows, without the columns that would be empty."""
        lines = [self._line(op, is_for_a_person) for op in ops]
        headers = [header for header in lines[0] if any(line[header] for line in lines)]
        return headers, [[line[header] for header in headers] for line in lines]

    def _line(self, op: int, is_for_a_person: bool) -> dict[str, str]:
        """A person's line names the machine, and ends when they may leave it."""
        schedule, instance, words = self.schedule, self.instance, self.shown.words
        job, origin, way = (
            instance.jobs[instance.job_of[op]],
            instance.origin(op),
            schedule.mode(op),
        )
        end, work = (
            (schedule.freed(op), way.attended)
            if is_for_a_person
            else (schedule.ends[op], way.duration)
        )
        of_job, needs = dict(job.details), schedule.needs(op)
        quantity, part = of_job.pop(QUANTITY, ""), of_job.pop(PRODUCT, "")
        tool = f"Tool: {needs['tool']}" if "tool" in needs else ""
        return {
            figures.noun_of(self.shown): job.name,
            "Part": _lines(part, figures.described(of_job.items())),
            "Operation": _lines(f"{origin.step} {figures.described(origin.details)}".strip(), tool),
            "Qty": quantity,
            "Machine" if is_for_a_person else "Operator": self._place(op)
            if is_for_a_person
            else needs.get("operator", ""),
            "Start": words.format_time(schedule.starts[op]),
            "End": words.format_time(end),
            "Time": _lines(words.format_work(work), self._setup(op) * (not is_for_a_person)),
            "Comes from": self._source(op),
            "Goes to": self._places(op, self._next[op]) or "Finished",
            "Note": "Running"
            if origin.running
            else "Late" * bool(schedule.tardiness(instance.job_of[op])),
            "Done": TICK_BOX,
        }

    def _setup(self, op: int) -> str:
        setup = self.schedule.setups.get(op)
        return f"Set up first: {self.shown.words.format_work(setup)}" if setup else ""

    def _place(self, op: int) -> str:
        return self.instance.machines[self.schedule.machines[op]].name

    def _source(self, op: int) -> str:
        instance = self.instance
        if befores := [link.before for link in instance.links_into(op)]:
            return self._places(op, befores)
        if instance.origin(op).position == 1 or instance.operations[op].is_branch:
            return "First step"
        done = self._last_done.get(instance.jobs[instance.job_of[op]].name)
        return f"{done.machine} (done)" if done else "Done so far"

    def _places(self, op: int, others: list[int]) -> str:
        """A step of another order is named with that."""
        job_of, jobs = self.instance.job_of, self.instance.jobs
        names = [
            self._place(other) + f" ({jobs[job_of[other]].name})" * (job_of[other] != job_of[op])
            for other in others[:MAX_NEIGHBOURS]
        ]
        more = len(others) - MAX_NEIGHBOURS
        return _lines(*names, f"and {more} more" * (more > 0))


def _lines(*texts: str) -> str:
    return "\n".join(filter(None, texts))
