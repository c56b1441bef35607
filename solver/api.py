"""Reading and writing for programs: the same as `solver.formats`, with notices sent to logging."""

import logging
from pathlib import Path
from typing import Any

from solver import formats
from solver.formats.registry import collector_paused
from solver.formats.sources import Source
from solver.model import Instance, Schedule
from solver.search import Result

logger = logging.getLogger("solver")


@collector_paused()  # until the book has been dropped, which spares the collector half its work
def read(source: Source, instance: str | int | None = None, **options: Any) -> Instance:
    """Read a file in any known format, or a library name such as `ft10`.

    Several files, or a folder of them, are read as one workbook.
    `instance` picks one from a file that holds several. The other options are those of
    `solver.formats.ReadOptions`, such as `columns={"job": "Order"}` or `columns="job=Order"`.
    Bad input raises InputError.
    """
    wanted = None if instance is None else str(instance)
    reading = formats.load(source, formats.ReadOptions(instance=wanted, **options))
    for notice in reading.notices:
        logger.warning("%s: %s", source, notice)
    return reading.instance


def write(thing: Instance | Schedule | Result, path: str | Path, format: str | None = None) -> None:
    """Save an instance or a schedule, in the format that the file's ending asks for."""
    for warning in formats.write(thing, path, format):
        logger.warning("%s: %s", path, warning)
