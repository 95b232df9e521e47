"""Tell the canoe bodies from their appendages, and measure those."""

import numpy as np

from .._mesh import Floats
from .._model import Boat, Skin
from .choose import choose_bodies
from .parts import PART_TABLES, Parts, read_parts

__all__ = [
    "PART_TABLES",
    "Parts",
    "appendage_columns",
    "choose_bodies",
    "described_columns",
    "read_parts",
    "split",
]


def split(skin: Skin, parts: Parts) -> Boat:
    largest = max(skin.solids, key=lambda solid: float(np.linalg.det(solid.mesh.triangles).sum()))
    return Boat(
        canoes=(largest.mesh,),
        appendages=(),
        frame=skin.frame,
        mirrored=skin.mirrored,
        left_out=tuple(solid.mesh for solid in skin.solids if solid is not largest),
        open_rim=largest.open_rim,
        remarks=skin.remarks,
    )


def appendage_columns(boat: Boat, up: Floats, level_m: float) -> dict[str, float]:
    return {f"{part.name}_{key}": value for part in boat.appendages for key, value in part.dimensions.items()}


def described_columns(parts: Parts) -> dict[str, float]:
    return {}
