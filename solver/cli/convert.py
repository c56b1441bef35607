"""Write an instance in another format."""

import argparse

from solver.cli.common import add_source, read_source, tell
from solver.formats import INSTANCE_FORMATS, write


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument("output", metavar="OUT", help=".txt, .tai, .fjs, .csv, .xlsx or .jsp")
    parser.add_argument("--format", choices=INSTANCE_FORMATS, help="overrule OUT's ending")


def run(args: argparse.Namespace) -> int:
    reading = read_source(args)
    warnings = write(reading.project or reading.instance, args.output, args.format)
    tell(f"{args.output}: {warning}" for warning in warnings)
    return 0
