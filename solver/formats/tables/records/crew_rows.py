"""Rows that name a person or a tool for a step, beside the row that names its machine."""

from collections import defaultdict

from solver.book import SETUP, Step, step_key
from solver.formats.languages import look_up
from solver.formats.tables.mapping.table import Table

_FIELDS = {"labour": "operator", "tool": "tool"}


def join_crew_rows(table: Table, steps: dict[int, Step]) -> int:
    """Move what such rows say into their steps, and return how many rows that took away."""
    kinds = [_FIELDS.get(look_up("cells", text) or "") for text in table.texts("resource_type")]
    if not any(kinds):
        table.drop(["resource_type"])
        return 0
    groups = defaultdict[tuple[str, str], list[int]](list)
    is_labelled, count = any(table.texts("step")), len(steps)
    for entry, step in steps.items():
        if is_labelled or not kinds[entry] or not groups:
            key = step.owner, step_key(step.step)
        groups[key].append(entry)
    for entries in groups.values():
        extras = [(entry, field, steps[entry]) for entry in entries if (field := kinds[entry])]
        if not (own := [entry for entry in entries if not kinds[entry]]):
            own, steps[entries[0]] = entries[:1], steps[entries[0]]._replace(machine="")
        for entry, field, extra in extras:
            steps |= {each: _joined(steps[each], field, extra) for each in own}
            if entry not in own:
                del steps[entry]
    return count - len(steps)


def _joined(step: Step, field: str, extra: Step) -> Step:
    """A person whose row has less time than the machine's leaves it early."""
    names = " + ".join(
        dict.fromkeys(filter(None, (*getattr(step, field).split(" + "), extra.machine)))
    )
    if field == "tool":
        return step._replace(tool=names)
    if step.operator not in ("", names):  # all stay for as long as any of them has to
        alone = _joined(step._replace(operator="", attended=None), field, extra)
        return alone._replace(
            operator=names, attended=step.attended if step.attended == alone.attended else None
        )
    step = step._replace(operator=names, crew=extra.crew or step.crew)
    ours, theirs = step.duration, extra.duration
    if isinstance(ours, int | float) and isinstance(theirs, int | float) and theirs != ours:
        return step._replace(duration=max(ours, theirs), attended=theirs if theirs < ours else None)
    runs = [any((row.run_time, row.unit_time, row.rate)) for row in (step, extra)]
    return step._replace(attended=SETUP) if extra.setup_time and runs == [True, False] else step
