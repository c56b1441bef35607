"""What the chart says of the bar under the pointer."""

from jspgui.common.words import chance_text
from jspgui.gantt.layout.board import Board
from jspgui.gantt.layout.history import Done


def describe(board: Board, op: int) -> str:
    schedule, instance, words = board.schedule, board.instance, board.shown.words
    start, end = (words.format_time(times[op]) for times in (schedule.starts, schedule.ends))
    lines = [
        f"{instance.label(op)} on {instance.machines[schedule.machines[op]].name}",
        f"{start} to {end} ({words.format_work(schedule.work(op).duration)})",
        *(f"{header}: {text}" for header, text in board.shown.facts(op).items()),
    ]
    if op in schedule.setups:
        lines.append(f"After a setup of {words.format_work(schedule.setups[op])}")
    if (due := instance.jobs[job := instance.job_of[op]].due) is not None:
        delay = schedule.tardiness(job)
        verdict = f"{words.format_duration(delay)} late" if delay else "on time"
        if prospects := board.shown.prospects:
            verdict += f". Its chance of being on time is {chance_text(prospects[job].chance)}."
        lines.append(f"Due {words.format_due(due)}: {verdict}")
    news = {"Moved": board.shown.moved, "Ends on a later day than it did": board.shown.delayed}
    lines += (text for text, ops in news.items() if op in ops)
    marks = {"Pinned": board.pinned, "Running": board.running}
    marks |= {} if board.is_for_a_planner else {"Critical": board.critical}
    return "\n".join([*lines, *(word for word, mask in marks.items() if mask[op])])


def describe_done(board: Board, done: Done) -> str:
    start, end = map(board.shown.words.format_time, (done.start, done.end))
    when = f"{start} to {end}" if done.is_recorded else "Its times were not recorded"
    return f"{done.job} step {done.step} on {done.machine}\nDone\n{when}"
