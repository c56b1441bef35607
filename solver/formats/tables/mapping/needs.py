"""Whether columns that are named like an operator, a tool or a wait really hold one."""

from solver.book import SETUP
from solver.formats.cells.dates import is_date
from solver.formats.cells.numbers import is_number
from solver.formats.cells.text import is_blank
from solver.formats.languages import look_up
from solver.formats.tables.mapping.headers import meaning
from solver.formats.tables.mapping.table import Table


def settle_needs(table: Table, has_operators: bool) -> None:
    """A column that loses its role here is asked about."""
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
