"""Compiling the kernels, and keeping what has been compiled."""

from solver.kernels.jit.decorators import inline, inner, kernel, part

__all__ = ["inline", "inner", "kernel", "part"]
