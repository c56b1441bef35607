"""How kernels are compiled, and kept on disk so that it happens once.

numba's own cache misses edits to a callee in another file, depends on the working directory in a
frozen program, and fails on a damaged file. This one is keyed on all kernel sources together.
"""

import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core import caching, compiler, serialize

from solver.paths import APP_NAME, resource

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (`_nrt`) arrays are not reference-counted, so threads that share the shop's
# arrays never write to the same cache line.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_DIGEST_BYTES = hashlib.sha256().digest_size

compiled: list[str] = []  # the kernels that this process had to compile


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached together with all that it calls."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = _KernelCache(function.__name__)
    return dispatcher


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inline(function: Function) -> Function:
    """Compile a function into its callers, because passing it a tuple of arrays costs too much."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def cache_folder() -> Path:
    return Path(
        os.environ.get("JSP_CACHE_DIR") or platformdirs.user_cache_path(APP_NAME, False) / "kernels"
    )


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()


class _KernelCache(caching.NullCache):
    """One checksummed file for each kernel: shipped with the program, or in the user's cache."""

    def __init__(self, name: str) -> None:
        self.name = name

    def _file_name(self, signature: object, codegen: Any) -> str:
        key = (_source_digest(), numba.__version__, sys.version, codegen.magic_tuple(), signature)
        return f"{self.name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.kernel"

    def load_overload(self, signature: object, context: Any) -> object:
        context.refresh()
        for folder in (resource("kernels"), cache_folder()):
            with suppress(OSError):
                data = (folder / self._file_name(signature, context.codegen())).read_bytes()
                digest, body = data[:_DIGEST_BYTES], data[_DIGEST_BYTES:]
                if hashlib.sha256(body).digest() == digest:
                    return compiler.CompileResult._rebuild(context, *pickle.loads(body))
        return None

    def save_overload(self, signature: object, result: Any) -> None:
        compiled.append(self.name)
        body, folder = serialize.dumps(result._reduce()), cache_folder()
        with suppress(OSError):  # an unwritable cache only costs the next start a compile
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
                file.write(hashlib.sha256(body).digest() + body)
            Path(file.name).replace(folder / self._file_name(signature, result.codegen))
