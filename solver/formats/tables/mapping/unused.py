"""Columns that were given no role, but look as if they should have one."""

from collections.abc import Iterator

from solver.formats.cells.dates import is_date
from solver.formats.cells.numbers import is_number
from solver.formats.cells.values import unit_named
from solver.formats.tables.context import Context
from solver.formats.tables.mapping.headers import meaning
from solver.formats.tables.mapping.keys import are_aliases, determines
from solver.formats.tables.mapping.roles import ROLES_OF
from solver.formats.tables.mapping.table import Table

_TIME = ("setup_time", "run_time", "unit_time", "duration")
# What a concept looks like, and the roles that it might be meant for.
_LOOKS = {
    concept: (looks, roles)
    for concepts, looks, roles in (
        ("total duration processing time run setup unit_time", "a time", _TIME),
        ("labour attended", "a time", (*_TIME, "attended")),
        ("wait queue", "a waiting time", ("wait",)),
        ("crew_size", "a number of people", ("crew",)),
        ("send_ahead", "pieces that are sent ahead", ("send_ahead",)),
        ("split", "the parts of a lot", ("split",)),
        ("overlap", "an overlap of two steps", ("overlap", "send_ahead")),
        ("load_size", "the size of a load", ("load_size", "load_capacity")),
        ("operator skill crew", "an operator", ("operator", "skills")),
        ("tool", "a tool", ("tool",)),
        ("can_pause no_pause", "a rule about pauses", ("can_pause",)),
        ("rate", "a rate", ("rate",)),
        ("remaining", "a time", ("remaining",)),
        ("quantity size quantity_left base", "a quantity", ("quantity", "quantity_done")),
        ("quantity_done", "a quantity", ("quantity_done", "quantity")),
        ("scrap", "scrap", ("scrap",)),
        ("count", "a quantity", ("count", "quantity", "load_capacity")),
        ("due date end to actual_end", "a date", ("due", "release", "actual_end", "to")),
        ("release start from actual_start", "a date", ("release", "due", "actual_start", "from")),
        ("earliest", "a date", ("earliest_start", "release", "from")),
        ("status job_status other_status done flag", "a status", ("status", "job_status")),
        ("priority weight", "a priority", ("priority", "weight")),
        ("machine resource centre", "a resource", ("machine",)),
        ("calendar", "a calendar", ("calendar",)),
        ("parent after_step", "a parent", ("parent", "after")),
        ("predecessor before_step follows", "a predecessor", ("predecessors", "before")),
    )
    for concept in concepts.split()
}


def question_unused(table: Table, context: Context, lacks_quantities: bool) -> None:
    # Once the planner has named the total, its parts are no news.
    is_timed = (
        "duration" in table.chosen and "total" in meaning(table.header_of("duration")).concepts
    )
    for column in sorted(set(table.free_columns()) - table.settled):
        concepts = meaning(table.headers[column]).concepts
        for looks, roles in _looks(table, column, lacks_quantities):
            is_wide = table.layout != "long"
            if roles[:4] == _TIME and (is_timed or (is_wide and "total" in concepts)):
                break
            if roles[:4] == _TIME and is_wide:  # its own columns give the run times
                roles = ("setup_time",)
            if fitting := [role for role in roles if role in ROLES_OF[table.kind]]:
                context.doubt(
                    f"{table.called(column)} looks like {looks}, and is not used. What is it?",
                    table.as_detail(column),
                    *(table.as_role(role, column) for role in fitting),
                )
                break


def _looks(
    table: Table, column: int, lacks_quantities: bool
) -> Iterator[tuple[str, tuple[str, ...]]]:
    concepts, _, parts = meaning(table.headers[column])
    if "aside" in parts or ("scrap" in concepts and "%" in table.headers[column]):
        return
    is_alias = "machine" in table.roles and are_aliases(table, column, table.roles["machine"])
    for looks, roles in filter(None, map(_LOOKS.get, sorted(concepts))):
        if not (is_alias and "machine" in roles):
            yield looks, roles
    sample = [cell for cell in table.column(column)[:200] if cell != ""]
    if sample and all(map(is_date, sample)):
        yield _LOOKS["date"]
    if sample and all(unit_named(str(cell)) for cell in sample) and any(str(c)[1:] for c in sample):
        yield "a unit of time", ("time_unit",)
    is_unknown = not (concepts or parts & {"number", "customer"})
    if lacks_quantities and is_unknown and sample and all(map(is_number, sample)):
        yield "a quantity", ("quantity",)
    if not table.has("step") and _could_order_the_steps(table, column):
        yield "the order of the steps", ("step",)


def _could_order_the_steps(table: Table, column: int) -> bool:
    """Are these small whole numbers, one of each in a job, and not in the order of the rows?"""
    owners = table.texts("product" if table.kind == "Routings" else "job")
    labels = table.column_texts(column)
    if not all(label.isdecimal() and len(label) < 5 for label in labels):
        return False
    pairs = list(zip(owners, map(int, labels), strict=True))
    last: dict[str, int] = {}
    is_sorted = True
    for owner, number in pairs:
        is_sorted, last[owner] = is_sorted and last.get(owner, -1) < number, number
    is_shared = not determines(labels, owners) or len(last) == 1
    return is_shared and not is_sorted and len(set(pairs)) == len(pairs)
