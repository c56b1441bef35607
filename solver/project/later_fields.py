"""The fields of the model's parts that have no place of their own in the file.

They are stored by name, where they differ from their defaults, and read as their types say.
"""

from dataclasses import Field, fields
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from solver.project.json_values import amount_from, typed


@cache
def _later(kind: Any, last_placed: str) -> dict[str, Field[Any]]:
    names = [each.name for each in fields(kind)]
    return {each.name: each for each in fields(kind)[names.index(last_placed) + 1 :]}


def later_values(part: Any, last_placed: str) -> tuple[tuple[str, Any], ...]:
    pairs = ((f, getattr(part, name)) for name, f in _later(part.__class__, last_placed).items())
    return tuple(
        (field.name, str(value) if type(value) is Fraction else value)
        for field, value in pairs
        if value != field.default
    )


def later_from(kind: Any, last_placed: str, entry: list[Any]) -> dict[str, Any]:
    known = _later(kind, last_placed)
    return {name: _read(known[name].type, value) for name, value in entry}


def _read(kind: Any, value: Any) -> Any:
    if isinstance(kind, UnionType):
        kinds = [each for each in get_args(kind) if each is not NoneType]
        return _read(type(value) if type(value) in kinds else kinds[0], value)
    if get_origin(kind) is tuple:
        return tuple(_read(get_args(kind)[0], each) for each in typed(value, list))
    if issubclass(kind, tuple):
        pairs = zip(_hints(kind).values(), typed(value, list), strict=True)
        return kind(*(_read(*pair) for pair in pairs))
    return amount_from(value) + Fraction() if kind is Fraction else typed(value, kind)


_hints = cache(get_type_hints)
