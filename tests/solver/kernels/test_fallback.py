"""Each of numba's internals is broken in a new process, as a later release might break it."""

import json
import os
import subprocess
import sys

import pytest

from solver.kernels.jit import decorators as jit

PROGRAM = """
import json, sys
import numba, numpy as np
from numba.core import caching, compiler, cpu, dispatcher
from solver.kernels.jit import decorators as jit

def fail(*_, **__):
    raise RuntimeError("changed")

def fail_if_subclassed(self, function):
    plain = compiler.CompilerBase.compile_extra
    return plain(self, function) if type(self) is compiler.Compiler else fail()

def remove_option(name):
    delattr(next(c for c in cpu.CPUTargetOptions.__mro__ if name in vars(c)), name)

def edit_dispatcher(old, new):
    import inspect, textwrap
    for name in ("__init__", "compile"):
        source = textwrap.dedent(inspect.getsource(getattr(dispatcher.Dispatcher, name)))
        exec(source.replace(old, new), vars(dispatcher), scope := {})
        setattr(dispatcher.Dispatcher, name, scope[name])

def pass_another_argument_to_the_cache():
    edit_dispatcher("save_overload(sig, cres)", "save_overload(sig, cres, None)")
    caching.NullCache.save_overload = lambda *_: None

@jit.inline
def square(number):
    return number * number

@jit.inner
def add(numbers, index):
    numbers[index] += square(index)

@jit.kernel
def add_squares(numbers):
    for index in range(len(numbers)):
        add(numbers, index)

@jit.kernel
def needs_the_runtime(numbers):
    add_squares(numbers)
    numbers[0] = len(np.empty(1))

tried = add_squares
exec(sys.argv[1])
tried(numbers := np.ones(4, np.int64))
lost = sorted(jit.INTERNALS - tried.internals)
print(json.dumps([numbers.tolist(), lost, tried.__name__ in jit.compiled]))
"""
RIGHT = [1, 2, 5, 10]
OPTIONS = sorted(jit.INTERNALS - {"cache", "lean"})


@pytest.fixture
def outcome(tmp_path):
    """The kernel's result, the internals that it gave up, and whether it was compiled."""

    def run(change):
        environment = os.environ | {"JSP_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, "-c", PROGRAM, change]
        return json.loads(subprocess.check_output(command, env=environment))

    return run


@pytest.mark.parametrize(
    ("change", "lost"),
    [
        *((f"remove_option({name!r})", [name]) for name in OPTIONS),
        ("import numba.core.ccallback; del caching.NullCache", ["cache"]),
        ("edit_dispatcher('self._cache', 'self._store')", ["cache"]),
        ("from numba.core import codegen; del codegen.JITCodeLibrary", ["lean"]),
        ("compiler.Compiler.compile_extra = fail_if_subclassed", ["lean"]),
        ("pass_another_argument_to_the_cache()", ["cache"]),
        ("compiler.CompileResult._reduce = fail", []),
        ("tried = needs_the_runtime", sorted(jit.INTERNALS)),
    ],
)
def test_a_broken_internal_is_given_up_and_the_result_is_right(outcome, change, lost):
    assert outcome(change) == [RIGHT, lost, True]


def test_a_failing_load_costs_only_a_compile(outcome):
    assert outcome("") == [RIGHT, [], True]
    assert outcome("compiler.CompileResult._rebuild = fail") == [RIGHT, [], True]


def test_a_mistake_in_a_kernel_is_still_raised(monkeypatch):
    monkeypatch.setattr(jit, "_working_internals", frozenset)
    with pytest.raises(Exception, match="no_such_field"):
        jit.kernel(lambda number: number.no_such_field)(1)
