"""Compiling the kernels, and keeping what has been compiled."""

from solver.kernels.jit.decorators import apart, inline, inner, kernel, part

__all__ = ["apart", "inline", "inner", "kernel", "part"]
