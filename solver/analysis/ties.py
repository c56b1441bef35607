"""What ties the operations of a plan with operators, tools or links to one another."""

from bisect import insort
from collections.abc import Iterator

from solver.analysis.causes import Cause, Hold
from solver.analysis.order import order_in_time
from solver.model import NOBODY, Schedule


class Ties:
    """`by_person` and `by_tool` give the operation that had an operation's person or copy last."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.instance = schedule, schedule.instance
        self.order = order_in_time(schedule)
        self.by_person, self.by_tool = dict[int, int](), dict[int, int]()
        last_of: dict[int, int] = {}
        copies = [[(0, -1)] * tool.copies for tool in self.instance.tools]
        for op in self.order:
            if (person := schedule.operator_of(op)) != NOBODY:
                self.by_person[op], last_of[person] = last_of.get(person, -1), op
            if (tool := self.instance.operations[op].tool) is not None:
                self.by_tool[op] = self._take(copies[tool], op)

    def _take(self, copies: list[tuple[int, int]], op: int) -> int:
        """Take the copy that has been free the longest, since only that one can have been late."""
        last = copies.pop(0)[1]
        insort(copies, (self.schedule.ends[op], op))
        return last

    def hold(self, op: int) -> Hold:
        schedule = self.schedule
        if self.instance.operations[op].pin:
            return Hold(Cause.PIN)
        time, hold = max(self._limits(op), key=lambda limit: limit[0])
        return (
            Hold(Cause.CHOICE) if schedule.work(op).next_start(time) < schedule.starts[op] else hold
        )

    def _limits(self, op: int) -> Iterator[tuple[int, Hold]]:
        """Yield when each thing lets the operation start. Of equal limits the first is named."""
        schedule, instance = self.schedule, self.instance
        hours, setup = instance.working_times[schedule.machines[op]], schedule.setups.get(op, 0)
        if (before := schedule.previous.get(op)) is not None:
            yield hours.end(schedule.ends[before], setup), Hold(Cause.MACHINE, before)
        for before, _, wait in instance.links_into(op):
            is_own = instance.job_of[before] == instance.job_of[op]
            yield schedule.ends[before] + wait, Hold(Cause.JOB if is_own else Cause.PART, before)
        if (before := self.by_person.get(op, -1)) >= 0:
            yield schedule.freed(before), Hold(Cause.OPERATOR, before)
        if (before := self.by_tool.get(op, -1)) >= 0:
            yield schedule.ends[before], Hold(Cause.TOOL, before)
        if ready := instance.operations[op].ready:
            yield ready, Hold(Cause.WAIT)
        if release := instance.release_of(op):
            yield release, Hold(Cause.RELEASE)
        if instance.now or setup:
            yield hours.end(instance.now, setup), Hold(Cause.NOW)
        yield 0, Hold(Cause.PLAN_START)

    def slacks_up_to(self, latest_end: list[int]) -> list[int]:
        schedule, instance = self.schedule, self.instance
        latest_freed, slacks = latest_end.copy(), [0] * len(latest_end)
        for op in reversed(self.order):
            start = schedule.starts[op]
            if not instance.operations[op].pin:
                start = schedule.work(op).latest_start(latest_end[op], latest_freed[op])
            slacks[op] = start - schedule.starts[op]
            for before, limit in self._asks(op, start):
                latest_end[before] = min(latest_end[before], limit)
            if (before := self.by_person.get(op, -1)) >= 0:
                latest_freed[before] = start
        return slacks

    def _asks(self, op: int, start: int) -> Iterator[tuple[int, int]]:
        """Yield by when other operations have to end, for this one to start at some time."""
        schedule, instance = self.schedule, self.instance
        yield from ((before, start - wait) for before, _, wait in instance.links_into(op))
        if (before := self.by_tool.get(op, -1)) >= 0:
            yield before, start
        if (before := schedule.previous.get(op, -1)) >= 0:
            hours = instance.working_times[schedule.machines[op]]
            yield before, hours.time_of(hours.worked(start) - schedule.setups.get(op, 0))
