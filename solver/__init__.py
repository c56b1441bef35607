"""Job shop scheduling: read an instance, solve it, write the schedule."""

from importlib import import_module
from typing import TYPE_CHECKING

from solver.errors import InputError
from solver.version import __version__ as __version__

__all__ = ["InputError", "Instance", "Params", "Result", "Schedule", "read", "solve", "write"]

if TYPE_CHECKING:
    from solver.api import read, write
    from solver.model import Instance, Schedule
    from solver.search import Params, Result, solve
else:
    _HOMES = {
        "read": "api",
        "write": "api",
        "Instance": "model",
        "Schedule": "model",
        "Params": "search",
        "Result": "search",
        "solve": "search",
    }

    def __getattr__(name: str) -> object:
        """The rest is imported on first use, so that the window can be up before it."""
        if name in ("analysis", "api", "formats", "model", "search"):
            return import_module(f"solver.{name}")
        if name in _HOMES:
            return getattr(import_module(f"solver.{_HOMES[name]}"), name)
        raise AttributeError(f"module 'solver' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
