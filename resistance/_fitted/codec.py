"""Frozen dataclasses to plain JSON values and back, led by their annotations."""

from dataclasses import fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

import numpy as np

_DIGITS = 8
_LARGEST = 1e9


def encode(value: object) -> Any:
    if is_dataclass(value):
        return {field.name: encode(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return encode(value.tolist())
    if isinstance(value, list | tuple):
        return [encode(item) for item in value]
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value


def decode(kind: Any, value: Any, where: str) -> Any:
    """Raises ValueError, naming the entry, for one that is absent or of the wrong sort."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if value is None and NoneType in arguments else decode(arguments[0], value, where)
    if isinstance(kind, type) and is_dataclass(kind):
        entries = _expect(dict, value, where)
        return kind(**{f.name: decode(f.type, entries.get(f.name), f.name) for f in fields(kind)})
    if origin is tuple:
        return tuple(decode(arguments[0], item, where) for item in _expect(list, value, where))
    if origin is dict:
        return {key: decode(arguments[1], item, key) for key, item in _expect(dict, value, where).items()}
    if kind in (str, int, bool):
        return _expect(kind, value, where)
    if kind is float:
        return float(_finite(_expect(int | float, value, where), where))
    return _finite(_expect(list, value, where), where)


def require(holds: bool, where: str) -> None:
    if not holds:
        raise ValueError(f"its entry {where!r} is missing or damaged")


def _expect(kind: Any, value: Any, where: str) -> Any:
    require(isinstance(value, kind), where)
    return value


def _finite(value: Any, where: str) -> Any:
    try:
        array = np.array(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        array = np.array(np.nan)
    require(bool((np.abs(array) < _LARGEST).all()), where)
    return array
