"""The search methods, in readable Python over the kernels."""

from solver.search.params import METHODS, Params, Result

__all__ = ["METHODS", "Params", "Result"]
