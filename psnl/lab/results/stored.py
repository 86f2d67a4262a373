"""Dataclasses as JSON. What is read may be anyone's upload, so every value's type is checked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

Kind = TypeVar("Kind")
LONGEST_TEXT = 1_000_000


def to_json(value: Any) -> Any:
    """For `json.dumps(default=...)`: a dataclass without the fields that have their defaults."""
    own = ((field.name, getattr(value, field.name), field.default) for field in fields(value))
    return {name: given for name, given, usual in own if usual is MISSING or given != usual}


def from_json(kind: type[Kind], data: Any) -> Kind:
    """Raises ValueError or TypeError if the data does not fit, or has a field that is unknown."""
    return _reader(kind)(data)  # type: ignore[arg-type]


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    origin, parts = get_origin(kind), get_args(kind)
    if isinstance(kind, type) and is_dataclass(kind):
        readers = {name: _reader(each) for name, each in get_type_hints(kind).items()}
        return lambda data: kind(
            **{name: readers.get(name, _refuse)(v) for name, v in _plain(dict, data).items()}
        )
    if origin is Literal:
        return lambda data: data if data in parts else _refuse(data)
    if origin is None:
        return lambda data: _plain(kind, data)
    first = _reader(parts[0])
    if origin is UnionType:  # with None
        return lambda data: None if data is None else first(data)
    if origin is tuple:
        return lambda data: tuple(map(first, _plain(list, data)))
    second = _reader(parts[1])
    return lambda data: {first(key): second(each) for key, each in _plain(dict, data).items()}


def _plain(kind: type, data: Any) -> Any:
    if kind is float and type(data) in (int, float) and abs(data) < 1e308:
        return float(data)
    # Encoding fails on half a surrogate pair, which could be shown nowhere.
    too_long = isinstance(data, str) and len(data.encode()) > LONGEST_TEXT
    return _refuse(data) if too_long or kind is float or type(data) is not kind else data


def _refuse(data: Any) -> Any:
    raise ValueError(f"a {type(data).__name__} is out of place")
