"""What several subcommands share: the source and its options, notices, and Ctrl+C."""

import argparse
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields

from solver.formats import LAYOUTS, ROLES, UNIT_NAMES, Reading, ReadOptions, load


def add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help="a file, or a library name such as ft10")
    add_read_options(parser)


def add_read_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the source").add_argument
    add("--instance", metavar="NAME", help="one of several in the file, by name or position")
    add(
        "--columns",
        type=_columns,
        default={},
        metavar="ROLE=COLUMN,…",
        help=f"a column's header or letter for each role: {', '.join(ROLES)}",
    )
    add("--layout", choices=LAYOUTS, help="the layout, where the content leaves it open")
    add("--pair-order", choices=("machine-first", "time-first"))
    add("--date-order", choices=("dmy", "mdy"), help="how to read 03/04/2027")
    add("--decimal", choices=("point", "comma"), help="how to read 1,250")
    add("--encoding", metavar="NAME", help="the code page of a text that is not UTF-8")
    add("--unit", choices=UNIT_NAMES, help="the unit of the file's times")
    add("--start", metavar="DATE", help="when the plan starts, such as '2027-03-01 6:00'")


def _columns(text: str) -> dict[str, str]:
    columns: dict[str, str] = {}
    for part in text.split(","):
        name, equals, header = part.partition("=")
        role = name.strip().lower().replace("-", "_")
        if equals and role in ROLES:
            columns[role] = header.strip()
        elif columns and not equals:  # a header with a comma in it
            columns[next(reversed(columns))] += f",{part}"
        else:
            raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(ROLES)}")
    return columns


def read_options(args: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{field.name: getattr(args, field.name) for field in fields(ReadOptions)})


def read_source(args: argparse.Namespace) -> Reading:
    reading = load(args.source, read_options(args))
    tell(f"{args.source}: {notice}" for notice in reading.notices)
    return reading


def tell(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"jsp: note: {notice}", file=sys.stderr)


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl+C sets the event; a second one interrupts as usual."""
    stop = threading.Event()

    def request_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, request_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)
