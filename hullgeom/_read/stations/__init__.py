"""From half-sections to a closed hull: stations → a net of points → a mesh.

Everything here has x along the hull, y ≥ 0 out from the centreplane and z up.
"""

from .net import Station, build_net, unfair_places
from .shell import close_net

__all__ = ["Station", "build_net", "close_net", "unfair_places"]
