"""A LIST, as typed: `0,10,20`, or `start:stop:step` with the stop included."""

import math
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from typing import Any

_LONGEST_RANGE = 100_000


def items(value: Any) -> list[Any]:
    """The entries of a string, a scalar or an iterable, with ranges spelled out and words left alone."""
    if isinstance(value, str):
        parts = [part.strip() for part in value.replace("−", "-").split(",")]
        if not all(parts):
            raise ValueError(f"{value!r} has an empty entry. Write it as 0,10,20 or 0:30:10")
        return [item for part in parts for item in (_range(part) if ":" in part else [part])]
    if hasattr(value, "tolist"):
        return items(value.tolist())
    if isinstance(value, Iterable):
        return [item for entry in value for item in items(entry)]
    return [value]


def _range(text: str) -> list[float]:
    # Decimals, so that 0.15:0.6:0.025 holds 0.35 itself and ends on 0.6.
    try:
        start, stop, step = (Decimal(part) for part in text.split(":"))
        steps = (stop - start) / step
        if not (steps.is_finite() and step.is_finite()) or steps < 0:
            raise ValueError
    except (InvalidOperation, ArithmeticError, ValueError):
        raise ValueError(
            f"{text!r} is no range. Write start:stop:step, such as 0:30:10, with a step toward the stop"
        ) from None
    if steps >= _LONGEST_RANGE:
        raise ValueError(f"{text!r} has more than the limit of {_LONGEST_RANGE:,} values. Take a larger step")
    return [float(start + index * step) for index in range(math.floor(steps + Decimal("1e-9")) + 1)]
