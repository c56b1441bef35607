"""The search methods, in readable Python over the kernels."""

from solver.search.api import (
    apply_rule,
    compiled_kernels,
    outlook,
    safe_dues,
    solve,
    warm_up,
    warm_up_stages,
)
from solver.search.floor.prospect import SAFE_CHANCE, Prospect
from solver.search.params import METHODS, RULES, Params, Progress, Result, unheeded

__all__ = [
    "METHODS",
    "RULES",
    "SAFE_CHANCE",
    "Params",
    "Progress",
    "Prospect",
    "Result",
    "apply_rule",
    "compiled_kernels",
    "outlook",
    "safe_dues",
    "solve",
    "unheeded",
    "warm_up",
    "warm_up_stages",
]
