"""From Python's whole numbers to arrays."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def column(numbers: Sequence[int]) -> Array:
    """Unlike NumPy, `array` refuses a fraction rather than rounding it."""
    return np.asarray(array("q", numbers))


def table(rows: Iterable[Iterable[int]], width: int) -> Array:
    """Return the columns of rows of whole numbers."""
    return np.fromiter(chain.from_iterable(rows), np.int64).reshape(-1, width).T.copy()
