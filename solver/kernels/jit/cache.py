"""Stands in for numba's cache, by way of its internals.

numba's own misses edits to a callee in another file, depends on the working directory in a frozen
program, and fails on a damaged file. This one is keyed on all kernel sources together.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import caching, compiler, serialize

from solver.kernels.jit import store


class KernelCache(caching.NullCache):
    """Whatever goes wrong in loading or saving only costs a compile."""

    def __init__(self, name: str, variant: object, on_compiled: Callable[[], object]) -> None:
        self.name, self.variant, self.on_compiled = name, variant, on_compiled

    def attach(self, dispatcher: Any) -> None:
        if not isinstance(dispatcher._cache, caching.NullCache):
            raise TypeError("The dispatcher keeps its cache elsewhere.")
        dispatcher._cache = self
        store.tidy(store.cache_folder())

    def _key(self, signature: object, codegen: Any) -> object:
        return self.variant, codegen.magic_tuple(), signature

    def load_overload(self, signature: object, context: Any) -> object:
        with suppress(Exception):
            context.refresh()
            if body := store.load(self.name, self._key(signature, context.codegen())):
                return compiler.CompileResult._rebuild(context, *pickle.loads(body))
        return None

    def save_overload(self, signature: object, result: Any) -> None:
        self.on_compiled()
        with suppress(Exception):
            body = serialize.dumps(result._reduce())
            store.save(self.name, self._key(signature, result.codegen), body)
