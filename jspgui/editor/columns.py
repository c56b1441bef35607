"""Which columns of a sheet the editor shows. A plain shop sees only what a plain shop needs."""

from collections.abc import Collection

from jspgui.editor.edits import DETAILS
from solver.book import BOOK_SHEETS, Book, Column, Kind, Topic

# Sheets that are not listed always show every column.
BASIC = {
    "Operations": {"job", "step", "machine"},
    "Routings": {"product", "step", "machine"},
    "Jobs": {"job"},
    "Machines": {"machine", "work_centre", "count"},
}
_WAYS_OF_TIMING = {c.role for c in BOOK_SHEETS["Routings"].columns if c.topic is Topic.TIME} - {
    "setup_time"
}


def shown_columns(
    book: Book, sheet: str, everything: bool, faulty: Collection[Column]
) -> list[Column]:
    layout, rows = BOOK_SHEETS[sheet], book.rows(sheet)
    values = dict(zip(layout.record._fields, zip(*rows, strict=True), strict=False))
    roles = {
        column.role
        for column in layout.columns
        if everything
        or column in faulty
        or column.role in BASIC.get(sheet, {column.role})
        or values.get(column.field, ()).count(layout.record._field_defaults[column.field])
        < len(rows)
    }
    if not roles & _WAYS_OF_TIMING:
        roles |= {"setup_time", "unit_time"} if sheet == "Routings" else {"duration"}
    if sheet in ("Operations", "Routings"):
        roles |= {
            role for role, rows in (("operator", book.operators), ("tool", book.tools)) if rows
        }
    if sheet == "Machines" and book.shifts:
        roles.add("calendar")
    if sheet == "Machines" and book.operators:
        roles |= {"operator", "attended"}
    details = (Column("", header, Kind.TEXT, DETAILS) for header in book.detail_headers(sheet))
    return [*(column for column in layout.columns if column.role in roles), *details]


def title_of(column: Column, unit: str) -> str:
    measures = {Kind.TIME: f" ({unit})", Kind.RATE: f" (pcs/{unit})"} if unit else {}
    return column.title + measures.get(column.kind, "")
