"""Whose value stands, where the book, the export and the export before it may all differ."""

from collections.abc import Callable, Collection, Iterable
from datetime import date, datetime
from typing import Any

from solver.book.records import Order, Step
from solver.book.sheets import BOOK_SHEETS
from solver.book.updating.provenance import Conflict
from solver.model import Details, format_number

Place = tuple[str, str]  # a job or a product, and a step's label or nothing
DELETED = "deleted"
TITLES = {c.field: c.title for name in ("Jobs", "Operations") for c in BOOK_SHEETS[name].columns}


def text_of(value: Any) -> str:
    if isinstance(value, date):
        return value.isoformat(" ", "minutes") if isinstance(value, datetime) else value.isoformat()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or isinstance(value, str):
        return str(value or "none")
    return format_number(float(value))


class Arbiter:
    """`follows` says whether the export is to have its way in a conflict."""

    def __init__(self, follows: Callable[[Conflict], bool]) -> None:
        self._follows = follows
        self.conflicts: dict[Conflict, bool] = {}  # each with that answer

    def keeps(self, place: Place, subject: str, ours: str, theirs: str) -> bool:
        conflict = Conflict(*place, subject, ours, theirs)
        self.conflicts[conflict] = self._follows(conflict)
        return not self.conflicts[conflict]

    def value(
        self,
        place: Place,
        subject: str,
        base: Any,
        ours: Any,
        theirs: Any,
        write: Callable[[Any], str] = text_of,
        blank: Any = None,
    ) -> Any:
        """An export changes or withdraws its own value. Its blank leaves the planner's alone."""
        if ours in (base, theirs):
            return theirs
        if theirs in (blank, ""):
            return ours
        return ours if self.keeps(place, subject, write(ours), write(theirs)) else theirs

    def fields(self, place: Place, names: Iterable[str], *rows: Order | Step) -> dict[str, Any]:
        """Merge some fields of three versions of a row."""
        return {
            name: self.value(place, TITLES[name], *(getattr(row, name) for row in rows))
            for name in names
        }

    def details(
        self, place: Place, headers: Collection[str], *rows: Order | Step
    ) -> tuple[Details, Details]:
        """Return a row's details, and those of them that an export has given."""
        base, ours, theirs = (dict(row.details) for row in rows)
        spoken = {header for header in base | ours if header in headers} | theirs.keys()
        said = theirs | {header: text for header, text in base.items() if header not in spoken}
        merged = {header: ours.get(header) for header in said | ours}
        for header in (header for header in merged if header in spoken):
            values = base.get(header), ours.get(header), theirs.get(header)
            merged[header] = self.value(place, header, *values)
        return tuple((header, text) for header, text in merged.items() if text), tuple(said.items())
