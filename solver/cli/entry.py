"""Parses the command line, runs a subcommand, and turns bad input into exit code 2."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from solver.cli import check, convert, experiment, info, solve, warm_up
from solver.model import InputError
from solver.version import __version__

BAD_INPUT, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name must not crash a legacy console
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="jsp", description="Job shop scheduling.")
    parser.add_argument("--version", action="version", version=f"jsp {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (solve, info, convert, check, experiment, warm_up):
        name = module.__name__.rpartition(".")[2].replace("_", "-")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    args = parser.parse_args(arguments)
    try:
        code = int(args.run(args))
        sys.stdout.flush()
    except InputError as error:
        print(f"jsp: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return code
