"""Merging the sheets whose rows come and go whole: links and downtime."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any

from solver.book.book import Book
from solver.book.columns import Topic
from solver.book.names import name_key, step_key
from solver.book.records import LinkRow, Period
from solver.book.sheets import BOOK_SHEETS
from solver.book.updating.arbiter import DELETED, Arbiter, Place, text_of

_LINK_NEEDS = [column for column in BOOK_SHEETS["Links"].columns if column.topic is Topic.NEED]


def merged_links(
    base: Book, ours: Book, theirs: Book, is_ruled: Callable[[LinkRow], bool], arbiter: Arbiter
) -> tuple[tuple[LinkRow, ...], tuple[LinkRow, ...]]:
    """Return our links and the export's. It withdraws those of its own that it still `is_ruled`."""
    old, own, new = ({_ends(row): row for row in book.links} for book in (base, ours, theirs))
    gone = {key for key, row in old.items() if key not in new and is_ruled(row)}
    links = {key: row for key, row in own.items() if key not in gone or _differ(row, old[key])}
    for key, row in new.items():
        place, subject = (row.after, row.after_step), f"Link from {row.before}"
        if key in own:
            versions = old.get(key, LinkRow()), own[key], row
            links[key] = own[key]._replace(**_needs(place, subject, versions, arbiter))
        elif key not in old or not arbiter.keeps(place, subject, DELETED, "it"):
            links[key] = row
    said = {key: row for key, row in old.items() if key not in gone} | new
    return tuple(links.values()), tuple(said.values())


def _differ(row: LinkRow, other: LinkRow) -> bool:
    return row._replace(details=other.details) != other


def _needs(
    place: Place, subject: str, versions: Sequence[LinkRow], arbiter: Arbiter
) -> dict[str, Any]:
    return {
        column.field: arbiter.value(
            place,
            f"{subject}, {column.title.lower()}",
            *(getattr(row, column.field) for row in versions),
        )
        for column in _LINK_NEEDS
    }


def _ends(row: LinkRow) -> tuple[str, ...]:
    return *map(name_key, row[:2]), *map(step_key, row[2:4])


def merged_downtime(
    base: Iterable[Period], ours: Iterable[Period], theirs: Iterable[Period]
) -> tuple[Period, ...]:
    """The export brings its new periods and takes back those that it no longer has."""
    old, new = ({_when(row): row for row in rows} for rows in (base, theirs))
    kept = [row for row in ours if _when(row) in new or _when(row) not in old]
    known = old.keys() | map(_when, kept)
    return (*kept, *(row for key, row in new.items() if key not in known))


def _when(row: Period) -> tuple[object, ...]:
    return name_key(row.machine), row.start, row.end


def period_text(row: Period) -> str:
    until = f" to {text_of(row.end)}" * (row.end is not None)
    return f"{row.machine or 'the whole shop'} from {text_of(row.start)}{until}"


def periods_not_in(rows: Iterable[Period], others: Iterable[Period]) -> list[Period]:
    known: Container[tuple[object, ...]] = set(map(_when, others))
    return [row for row in rows if _when(row) not in known]
