"""Whether columns that are named like a step's needs really hold those."""

from solver.book import SETUP
from solver.formats.cells.dates import is_date
from solver.formats.cells.fields import answer_in
from solver.formats.cells.numbers import is_number
from solver.formats.cells.text import is_blank
from solver.formats.languages import look_up
from solver.formats.tables.mapping.headers import meaning
from solver.formats.tables.mapping.keys import determines
from solver.formats.tables.mapping.roles import ROLE_TITLES
from solver.formats.tables.mapping.table import Table
from solver.formats.tables.mapping.times import is_timed


def settle_needs(table: Table, has_operators: bool, has_usual_people: bool = False) -> None:
    """A column that loses its role here is asked about."""
    _settle_crew(table, has_operators or has_usual_people)
    values = {
        role: {text for text in table.texts(role) if not is_blank(text)}
        for role in ("operator", "tool", "wait", *["attended"] * (table.kind == "Machines"))
        if role in table.roles and role not in table.chosen
    }
    for role, texts in values.items():
        if role == "attended":
            texts = {text for text in texts if look_up("cells", text) != SETUP}
        if role in ("wait", "attended"):
            is_wrong = not all(text[0] in "0123456789.," and not is_date(text) for text in texts)
        else:
            is_code = "number" in meaning(table.header_of(role)).parts
            is_listed = has_operators and role == "operator"
            are_counts = all(map(is_number, texts)) and not (is_code or is_listed)
            is_wrong = are_counts or all(
                look_up("ticks", t) or look_up("statuses", t) for t in texts
            )
        if is_wrong and texts:
            table.drop([role])
    _settle_pauses(table)


def _settle_crew(table: Table, has_operators: bool) -> None:
    """Under "Crew", numbers say how many people, and names say who."""
    if table.kind == "Machines":
        return
    concepts, _, parts = meaning(table.header_of("operator"))
    is_open = not (
        table.chosen & {"operator", "crew"} or table.has("crew") or parts & {"number", "name"}
    )
    if is_open and "crew" in concepts and _has_numbers(table, "operator"):
        table.roles["crew"] = table.roles.pop("operator")
    concepts, _, parts = meaning(table.header_of("crew"))
    is_count = ("crew_size" in concepts or "number" not in parts) and _has_numbers(table, "crew")
    if "crew" not in table.chosen and not (is_count and (has_operators or table.has("operator"))):
        table.drop(["crew"] * table.has("crew"))


def _has_numbers(table: Table, role: str) -> bool:
    """An empty column passes."""
    texts = {text for text in table.texts(role) if not is_blank(text)}
    return not texts or any(map(is_number, texts))


def settle_split(table: Table) -> None:
    """In some ERPs, "Split" tells apart the lots of an order, each of which has the whole route."""
    if table.has("split") and "split" not in table.chosen and table.kind == "Operations":
        texts, steps = (
            table.texts("split"),
            zip(*map(table.texts, ("job", "step", "machine")), strict=True),
        )
        if not (_has_numbers(table, "split") and determines(list(steps), texts)):
            table.drop(["split"])


def _settle_pauses(table: Table) -> None:
    """Under another header than ours, a column with not one yes or no is about something else."""
    if table.header_of("can_pause") not in ("", ROLE_TITLES["can_pause"]):
        texts = {text for text in table.texts("can_pause") if not is_blank(text)}
        if not any(answer_in(text) is not None for text in texts):
            table.drop(["can_pause"])


def may_be_the_steps(table: Table) -> bool:
    """Was the jobs' release found under a header such as "Earliest start" or "Available"?"""
    is_open = not (table.chosen & {"release", "earliest_start"} or table.has("earliest_start"))
    return is_open and "earliest" in meaning(table.header_of("release")).concepts


def settle_earliest_start(table: Table, has_orders: bool) -> None:
    """It is the jobs' release only where this one table gives it alike for all of a job's steps."""
    if table.kind == "Operations" and table.layout == "long" and may_be_the_steps(table):
        jobs = table.texts("job")
        is_alike = len(set(zip(jobs, table.texts("release"), strict=True))) == len(set(jobs))
        if has_orders or not (is_alike and is_timed(table)):
            table.roles["earliest_start"] = table.roles.pop("release")
