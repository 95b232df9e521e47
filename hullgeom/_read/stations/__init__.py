"""From half-sections to a closed hull: stations → a net of points → a mesh.

Everything here has x along the hull, y ≥ 0 out from the centreplane and z up.
"""

from .axes import Axes
from .doubts import fin_doubts, is_blunt, listed_places, unfair_places
from .net import Station, build_net
from .shell import close_net

__all__ = [
    "Axes",
    "Station",
    "build_net",
    "close_net",
    "fin_doubts",
    "is_blunt",
    "listed_places",
    "unfair_places",
]
