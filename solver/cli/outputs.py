"""Writing files from the command line, without ever replacing what was read or not yet seen."""

import argparse
from contextlib import suppress
from itertools import count
from pathlib import Path

from solver.formats import CSV_STYLES, ChangedOnDisk, Project, files_of, save_project
from solver.model import InputError
from solver.paths import exists, resolved


def add_csv_style(parser: argparse.ArgumentParser) -> None:
    text = "the decimal sign in CSV that is written; with a comma, semicolons part the columns"
    parser.add_argument("--csv-decimal", choices=CSV_STYLES, default="point", help=text)


def is_a_source(output: Path, args: argparse.Namespace) -> bool:
    """Is this, under any name, one of the files that are read?"""
    for path in files_of(args.source):
        with suppress(OSError):
            if output.samefile(path):
                return True
        if resolved(output) == resolved(path):
            return True
    return False


def refuse_to_overwrite(output: Path, what: str) -> InputError:
    return InputError(f"{output}: {what} would overwrite the instance. Choose another name.")


def save_or_copy(project: Project, path: Path, seen: str | None) -> None:
    """If somebody has saved the project meanwhile, their work stays and ours goes beside it."""
    try:
        save_project(project, path, seen)
    except ChangedOnDisk:
        copies = (path.with_name(f"{path.stem} (copy {n}){path.suffix}") for n in count(1))
        save_project(project, copy := next(each for each in copies if not exists(each)), None)
        raise InputError(
            f"{path}: It changed while this ran, and was left alone. The result is in {copy.name}."
        ) from None
