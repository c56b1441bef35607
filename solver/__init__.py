"""Job shop scheduling: read an instance, solve it, write the schedule."""

from solver.api import read, write
from solver.model import InputError, Instance, Schedule
from solver.search import Params, Result, solve
from solver.version import __version__ as __version__

__all__ = ["InputError", "Instance", "Params", "Result", "Schedule", "read", "solve", "write"]
