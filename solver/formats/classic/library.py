"""The classic benchmark instances that ship with the program."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from solver.paths import is_file, resource

BOUNDS_SOURCE = "job-shop-lib 1.7.2"
FAMILIES = {
    "ft": "Fisher and Thompson 1963",
    "la": "Lawrence 1984",
    "abz": "Adams, Balas and Zawack 1988",
    "orb": "Applegate and Cook 1991",
    "swv": "Storer, Wu and Vaccari 1992",
    "yn": "Yamada and Nakano 1992",
    "ta": "Taillard 1993",
}


class LibraryEntry(NamedTuple):
    """The bounds are those of BOUNDS_SOURCE. They are only shown: the solver never sees them."""

    name: str
    jobs: int
    machines: int
    lower_bound: int
    upper_bound: int

    @property
    def authors(self) -> str:
        return FAMILIES[self.name.rstrip("0123456789")]

    @property
    def path(self) -> Path:
        return resource("library", f"{self.name}.txt")


@cache
def library() -> dict[str, LibraryEntry]:
    with resource("library", "bounds.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return {name: LibraryEntry(name, *map(int, numbers)) for name, *numbers in rows}


def library_entry(source: str | Path) -> LibraryEntry | None:
    """Return the entry that a source names, unless a file has that name."""
    entry = library().get(str(source).lower())
    return None if entry is None or is_file(source) else entry
