"""The search methods, in readable Python over the kernels."""

from solver.search.construct import RULES
from solver.search.driver import apply_rule, solve
from solver.search.params import METHODS, Params, Progress, Result
from solver.search.warmup import compiled_kernels, warm_up, warm_up_stages

__all__ = [
    "METHODS",
    "RULES",
    "Params",
    "Progress",
    "Result",
    "apply_rule",
    "compiled_kernels",
    "solve",
    "warm_up",
    "warm_up_stages",
]
