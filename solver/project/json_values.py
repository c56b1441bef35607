"""Values as JSON, and checks on JSON that may be damaged. Each fails with a built-in error."""

import json
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from solver.book import Amount
from solver.book.times import amount_of
from solver.model import to_ticks

Pause = Callable[[], object]  # called often, so that a caller can hold the work up

PIECE = 2_000  # entries of a list
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def no_pause() -> None:
    """Go straight on."""


def compact_json(value: Any, pause: Pause) -> str:
    """The encoder holds the GIL throughout a call, so long lists go in pieces."""
    pause()
    if isinstance(value, dict):
        pairs = (f"{_encode(str(key))}:{compact_json(each, pause)}" for key, each in value.items())
        return "{" + ",".join(pairs) + "}"
    if isinstance(value, list) and len(value) > PIECE:
        pieces = (value[first : first + PIECE] for first in range(0, len(value), PIECE))
        return "[" + ",".join(compact_json(piece, pause)[1:-1] for piece in pieces) + "]"
    if isinstance(value, list) and value and _is_nested_record(value[0]):
        return "[" + ",".join(compact_json(each, pause) for each in value) + "]"
    return _encode(value)


def _is_nested_record(value: Any) -> bool:
    return isinstance(value, dict) and any(isinstance(each, list | dict) for each in value.values())


def typed(value: Any, *kinds: type) -> Any:
    if type(value) not in kinds:
        raise TypeError(f"{str(value)[:40]!r} is of the wrong kind")
    return value


def index_in(value: Any, count: int) -> int:
    if not 0 <= typed(value, int) < count:
        raise IndexError(f"{value} is out of range")
    return int(value)


def amount_json(amount: Amount) -> int | float | str:
    """A number, or a fraction as text where a float would not be exact."""
    return str(amount) if isinstance(amount, Fraction) else amount


def amount_from(value: Any) -> Amount:
    if isinstance(value, str):
        return Fraction(*map(int, value.split("/")))
    if not abs(typed(value, int, float)) < 1e300:
        raise ValueError(f"{value} is not a number")
    return value


def time_json(ticks: int) -> int | float | str:
    return amount_json(amount_of(ticks))


def ticks_from(value: Any) -> int:
    return to_ticks(amount_from(value))
