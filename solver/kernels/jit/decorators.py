"""How kernels are compiled: with numba's internals while they work, and otherwise without.

A kernel that fails is built again with the internals that pass a trial, and then with none. That
is safe because kernels raise nothing themselves, so a failure comes before any array is changed.
"""

import logging
from collections.abc import Callable
from functools import cache, update_wrapper
from types import CodeType, FunctionType
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Internals = frozenset[str]

_PUBLIC_OPTIONS = {"nogil": True, "error_model": "numpy"}
# Without the runtime (`_nrt`) arrays are not reference-counted, so threads that share the shop's
# arrays never write to the same cache line.
_PRIVATE_OPTIONS: dict[str, object] = {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}
INTERNALS = frozenset({*_PRIVATE_OPTIONS, "cache", "lean"})

compiled: list[str] = []  # the kernels that this process had to compile
logger = logging.getLogger(__package__)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached together with all that it calls."""
    return cast(Function, Jitted(function, "cache"))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, Jitted(function, "no_cpython_wrapper"))


def inline(function: Function) -> Function:
    """Compile a function into its callers, because passing it a tuple of arrays costs too much."""
    return cast(Function, Jitted(function, "no_cpython_wrapper", forceinline=True))


def part(function: Function) -> Function:
    """Paste a function into its one caller. A large one would otherwise be optimised twice."""
    return cast(Function, Jitted(function, "no_cpython_wrapper", inline="always"))


def apart(function: Function) -> Function:
    """Keep a large function out of its callers. An `inner` one would go into `inline` ones."""
    return cast(Function, Jitted(function, "no_cpython_wrapper", forceinline=False))


class Jitted:
    """A function, with one numba dispatcher for each set of internals that it was tried with."""

    def __init__(self, function: Any, *wanted: str, **public_options: object) -> None:
        update_wrapper(self, function)
        self.function, self.internals = function, INTERNALS
        self._wanted = {"_nrt", "no_cfunc_wrapper", "lean", *wanted}
        self._public_options = _PUBLIC_OPTIONS | public_options
        self._dispatchers: dict[Internals, Any] = {}

    def __call__(self, *arguments: object, **keywords: object) -> Any:
        while internals := self.internals:
            try:
                return self.dispatcher(internals)(*arguments, **keywords)
            except Exception:
                logger.debug("%s failed with %s", self.function, internals, exc_info=True)
                self._fall_back(internals)
        return self.dispatcher(internals)(*arguments, **keywords)

    def _fall_back(self, failed: Internals) -> None:
        working = _working_internals()
        self.internals = working if working < failed else frozenset()
        if "cache" in failed - self.internals:
            self._note_compiled()

    def _note_compiled(self) -> None:
        compiled.append(self.function.__name__)

    def dispatcher(self, internals: Internals) -> Any:
        if internals not in self._dispatchers:
            # Of two threads that build at once, both go on with the first one's.
            self._dispatchers.setdefault(internals, self._build(internals))
        return self._dispatchers[internals]

    def _build(self, internals: Internals) -> Any:
        used = internals & self._wanted
        options = {name: value for name, value in _PRIVATE_OPTIONS.items() if name in used}
        if "lean" in used:
            from solver.kernels.jit.lean import LeanCompiler  # here, because the import may fail

            options["pipeline_class"] = LeanCompiler
        dispatcher = numba.njit(**self._public_options, **options)(self._linked(internals))
        if "cache" in used:
            from solver.kernels.jit.cache import KernelCache  # here, because the import may fail

            name = self.function.__name__
            KernelCache(name, sorted(internals), self._note_compiled).attach(dispatcher)
        return dispatcher

    def _linked(self, internals: Internals) -> FunctionType:
        """Copy the function, so that it sees its callees as dispatchers with the same internals."""
        code, scope = self.function.__code__, dict(self.function.__globals__)
        for name in _names_in(code):
            if isinstance(callee := scope.get(name), Jitted):
                scope[name] = callee.dispatcher(internals)
        return FunctionType(code, scope, argdefs=self.function.__defaults__)


def _names_in(code: CodeType) -> set[str]:
    nested = [_names_in(part) for part in code.co_consts if isinstance(part, CodeType)]
    return set(code.co_names).union(*nested)


@cache
def _working_internals() -> Internals:
    logger.warning(
        "The kernels do not fully fit numba %s, so they are slower. Update Job Shop Planner.",
        numba.__version__,
    )
    return frozenset(filter(_works, INTERNALS))


def _works(internal: str) -> bool:
    try:
        return bool(cast(Jitted, _trial).dispatcher(frozenset({internal}))(2) == 4)
    except Exception:
        return False


@inline
def _doubled(number: int) -> int:
    return 2 * number


@kernel
def _trial(number: int) -> int:
    return _doubled(number)
