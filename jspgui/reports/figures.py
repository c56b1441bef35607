"""A schedule's indicators and lists as text, for the panels, the comparison and the report."""

from collections.abc import Iterable

from jspgui.common.words import number_text
from jspgui.document.shown import Shown, is_for_a_planner
from solver.analysis import describe_gap, operator_loads
from solver.model import Objective, to_ticks, to_units
from solver.planning import Risks, punctuality, risks


def noun_of(shown: Shown) -> str:
    return "Order" if is_for_a_planner(shown.instance) else "Job"


def operation_headers(shown: Shown) -> tuple[str, ...]:
    return noun_of(shown), "Step", "Machine", "Start", "End", "Duration"


def late_headers(shown: Shown) -> tuple[str, ...]:
    return noun_of(shown), "Due", "Finishes", "Late by", "Why"


def headline(shown: Shown) -> str:
    """An order on hold counts among the orders, and never as on time."""
    held = f", {number_text(len(shown.held))} on hold" * bool(shown.held)
    if shown.prospects and "due dates" in shown.instance.features:
        jobs, kinds = shown.instance.jobs, risks(shown.schedule)
        free = (tuple(job for job in kind if jobs[job].name not in shown.held) for kind in kinds)
        return f"{Risks(*free)}{held}"
    if "due dates" in shown.instance.features:
        on_time, orders, *_ = shown.schedule.once(punctuality)
        for job, record in enumerate(shown.instance.jobs if shown.held else ()):
            if record.name in shown.held and record.due is not None:
                on_time, orders = on_time - (not shown.schedule.tardiness(job)), orders - 1
        orders += sum(due is not None for due in shown.held.values())
        return f"{number_text(on_time)} of {number_text(orders)} on time{held}"
    if shown.instance.clock.start:
        return f"Done by {shown.words.format_time(shown.schedule.finish)}{held}"
    return " ".join(objective_fact(shown)) + held


def objective_fact(shown: Shown) -> tuple[str, str]:
    if shown.objective == Objective.MAKESPAN:
        return "Makespan", shown.words.format_duration(shown.schedule.finish)
    return shown.objective.title_text, number_text(shown.value)


def verdict(shown: Shown) -> str:
    """Say how good the plan is."""
    if not is_for_a_planner(shown.instance):
        return gap_text(shown)
    late, is_proved = shown.latest_first, shown.lower_bound == shown.value
    if "due dates" in shown.instance.features and not late:
        which, where = "that is not on hold " * bool(shown.held), " on paper" * shown.has_variation
        return f"Every order {which}meets its due date{where}."
    worst = shown.words.format_duration(shown.schedule.tardiness(late[0]) if late else 0)
    parts = f"The worst is {worst} late." * bool(late), "No plan can do better." * is_proved
    return " ".join(filter(None, parts))


def gap_text(shown: Shown) -> str:
    if shown.lower_bound is None:
        return "Solve to see how close this is to the best possible."
    text = describe_gap(shown.value, shown.lower_bound)
    return f"{text[0].upper()}{text[1:]}."


def figures(shown: Shown, is_technical: bool) -> dict[str, str]:
    schedule, instance, numbers = shown.schedule, shown.instance, shown.indicators
    words, rows = shown.words, _technical_figures(shown) if is_technical else {}
    if "due dates" in instance.features:
        rows["Late orders"] = number_text(len(numbers.late_jobs))
        rows["Late in all"] = words.format_duration(schedule.once(punctuality).delay)
    if instance.clock.start:
        rows["All done"] = words.format_time(schedule.finish)
    if not is_technical:
        rows["Mean lead time"] = _mean(shown, numbers.mean_flow_time)
    if "due dates" in instance.features and not is_technical:
        rows["Of that, on the floor"] = _mean(shown, numbers.mean_time_on_floor)
    if "setups" in instance.features:
        rows["Setup time"] = words.format_work(numbers.setup_time)
    rows["Machines busy"] = f"{numbers.utilisation:.0%}"
    rows["Bottleneck"] = instance.machines[numbers.bottleneck or 0].name
    if schedule.operators:
        shares = [load.utilisation for load in schedule.once(operator_loads)]
        rows["Busiest person"] = instance.operators[shares.index(max(shares))].name
    if shown.baseline:
        rows["Operations moved"] = number_text(len(shown.moved))
    return rows


def _technical_figures(shown: Shown) -> dict[str, str]:
    title, value = objective_fact(shown)
    return {
        "Makespan": shown.words.format_duration(shown.schedule.finish),
        title: value,
        "Lower bound": "—" if shown.lower_bound is None else number_text(shown.lower_bound),
        "Mean flow time": _mean(shown, shown.indicators.mean_flow_time),
        "Mean waiting": _mean(shown, shown.indicators.mean_waiting_time),
    }


def _mean(shown: Shown, ticks: int) -> str:
    return shown.words.format_duration(to_ticks(round(to_units(ticks), 1)))


def operation_cells(shown: Shown, op: int) -> list[str]:
    schedule, instance, words = shown.schedule, shown.instance, shown.words
    return [
        instance.jobs[instance.job_of[op]].name,
        instance.origin(op).step,
        instance.machines[schedule.machines[op]].name,
        words.format_time(schedule.starts[op]),
        words.format_time(schedule.ends[op]),
        words.format_work(schedule.mode(op).duration),
    ]


def detail_cells(shown: Shown, op: int) -> list[str]:
    facts = shown.facts(op)
    return [facts.get(header, "") for header in shown.fact_headers]


def described(details: Iterable[tuple[str, str]]) -> str:
    """Put details on one line. A number needs its header, and other text speaks for itself."""
    return " · ".join(
        f"{header} {text}" if text[:1].isdecimal() else text for header, text in details
    )


def operation_notes(shown: Shown, op: int) -> str:
    schedule, instance = shown.schedule, shown.instance
    setup = shown.words.format_work(schedule.setups.get(op, 0))
    notes = {
        f"set up first ({setup})": op in schedule.setups,
        "critical": not is_for_a_planner(instance) and op in shown.critical,
        "running" if instance.origin(op).running else "pinned": instance.operations[op].pin,
        "moved": op in shown.moved,
        "delayed": op in shown.delayed,
        "late": schedule.tardiness(instance.job_of[op]),
    }
    return ", ".join(note for note, applies in notes.items() if applies)


def late_cells(shown: Shown, job: int) -> list[str]:
    schedule, record, words = shown.schedule, shown.instance.jobs[job], shown.words
    times = words.format_due(record.due or 0), words.format_time(schedule.completion(job))
    return [
        record.name,
        *times,
        words.format_duration(schedule.tardiness(job)),
        shown.explanation.why_late(job),
    ]
