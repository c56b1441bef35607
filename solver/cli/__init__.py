"""The `jsp` command."""

from solver.cli.main import main

__all__ = ["main"]
