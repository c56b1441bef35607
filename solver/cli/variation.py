"""The flag that says how far real times scatter."""

import argparse
from dataclasses import replace

from solver.model import MAX_VARIATION
from solver.project import Project


def add_variation(parser: argparse.ArgumentParser) -> None:
    text = "by how many percent real times vary, such as 25; it overrules the Plan's Variation"
    parser.add_argument("--variation", type=_percentage, metavar="PERCENT", help=text)


def _percentage(text: str) -> float:
    """0.25 might mean 25%, so below 1 the sign is needed."""
    try:
        percent = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        percent = -1
    if not 0 <= percent <= 100 * MAX_VARIATION or (0 < percent < 1 and not text.endswith("%")):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a percentage from 0 to {100 * MAX_VARIATION}. Write 25 for 25%."
        )
    return percent / 100


def with_variation(project: Project, variation: float | None) -> Project:
    if variation is None:
        return project
    if project.has_own_book:
        return project.with_book(project.data.with_settings(variation=variation))
    return replace(project, instance=replace(project.instance, variation=variation))
