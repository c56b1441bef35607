"""The search methods, in readable Python over the kernels."""

from solver.search.api import apply_rule, compiled_kernels, solve, warm_up, warm_up_stages
from solver.search.params import METHODS, RULES, Params, Progress, Result, unheeded

__all__ = [
    "METHODS",
    "RULES",
    "Params",
    "Progress",
    "Result",
    "apply_rule",
    "compiled_kernels",
    "solve",
    "unheeded",
    "warm_up",
    "warm_up_stages",
]
