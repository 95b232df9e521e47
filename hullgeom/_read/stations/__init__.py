"""From half-sections to a closed hull: stations → a net of points → a mesh.

Everything here has x along the hull, y ≥ 0 out from the centreplane and z up.
"""

from .axes import Axes
from .net import Station, build_net, is_blunt, unfair_places
from .shell import close_net

__all__ = ["Axes", "Station", "build_net", "close_net", "is_blunt", "unfair_places"]
