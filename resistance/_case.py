"""What a method is given, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import MissingInputError
from ._water import Water

if TYPE_CHECKING:
    from ._fitted.model import Model

Floats: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]

GRAVITY_MS2 = 9.81


@dataclass(frozen=True, eq=False)
class Case:
    """One hull in one condition, at several speeds."""

    hull: Mapping[str, Any]
    speed_ms: Floats
    water: Water
    roughness: float = 0.0
    model: "Model | None" = None  # None is the shipped one

    def has(self, name: str) -> bool:
        value = self.hull.get(name)
        return value is not None and bool(np.isfinite(value).all())

    def number(self, name: str, default: float | None = None) -> float:
        if self.has(name):
            return float(self.hull[name])
        if default is None:
            raise MissingInputError(name)
        return default

    def array(self, name: str) -> Floats:
        if not self.has(name):
            raise MissingInputError(name)
        return np.asarray(self.hull[name], dtype=np.float64)


@dataclass(frozen=True, eq=False)
class Note:
    """A remark on the speeds `where` it holds. `out_of_range` makes their `in_range` false."""

    text: str
    where: Bools | bool = True
    out_of_range: bool = False


@dataclass(frozen=True, eq=False)
class HullForces:
    """The canoe body's share, one value a speed; NaN where the method has no answer."""

    friction_n: Floats
    residuary_n: Floats
    heel_n: Floats
    notes: tuple[Note, ...] = ()
    running_trim_deg: Floats | None = None  # bow down positive, where the method solves for it
