"""What a project already knows, for reading its next export. That need not be a whole shop."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from solver.book import Book, LinkRow, Period, Step, name_key


@dataclass(frozen=True)
class Known:
    """`exported` is what earlier exports said, and `settled` the options that they showed."""

    book: Book
    exported: Book = field(default_factory=Book)
    settled: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def products(self) -> frozenset[str]:
        return frozenset(name_key(row.owner) for row in self.book.routings)

    @cached_property
    def resources(self) -> frozenset[str]:
        """The names of the machines, work centres, people and tools."""
        book = self.book
        names = [name for row in book.machines for name in row[:2]]
        names += [row.operator for row in book.operators] + [row.tool for row in book.tools]
        for row in (row for row in book.machines if isinstance(row.count, int)):
            names += (f"{row.machine} {n}" for n in range(1, min(int(row.count or 0), 5_000) + 1))
        return frozenset(map(name_key, names)) - {""}

    @property
    def is_due_by_days(self) -> bool:
        """Have earlier exports given whole days as due dates, and never a time of day?"""
        return {type(order.due) for order in self.exported.orders} - {type(None)} == {date}

    def weights(self, header: str) -> dict[str, float]:
        """Return the weight that each text under a header of priorities was given."""
        pairs = ((dict(order.details).get(header), order.weight) for order in self.exported.orders)
        return {text: weight for text, weight in pairs if text and isinstance(weight, int | float)}

    def completing(self, export: Book, has_times: bool) -> Book:
        """Return an export as a shop that can be checked by itself. Its rows keep their places.

        It borrows the routings, and rows that lean on the project in another way are blanked.
        """
        products = {name_key(row.owner) for row in export.routings}
        lent = (
            r._replace(operator="") for r in self.book.routings if name_key(r.owner) not in products
        )
        ours, theirs = ({name_key(order.job) for order in b.orders} for b in (self.book, export))

        def link(row: LinkRow) -> LinkRow:
            jobs = set(map(name_key, row[:2]))
            return (
                LinkRow() if jobs <= ours | theirs and not (has_times and jobs <= theirs) else row
            )

        def period(row: Period) -> Period:
            return row._replace(machine="") if name_key(row.machine) in self.resources else row

        return replace(
            export,
            routings=(*export.routings, *lent),
            operations=export.operations if has_times else (Step(),) * len(export.operations),
            links=tuple(map(link, export.links)),
            downtime=tuple(map(period, export.downtime)),
            overtime=tuple(map(period, export.overtime)),
        )
