"""The `jsp` command."""

from solver.cli.entry import main

__all__ = ["main"]
