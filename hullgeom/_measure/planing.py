"""The prism that stands for a canoe body in Savitsky's method. docs/planing.md defines its measures."""

import math
from dataclasses import dataclass

import numpy as np

from .._mesh import Floats, Mesh
from .._triangles import clip, cut, highest, lowest

_PLANING_SHARE = 0.5  # of the length from the transom to the front of the waterline
_STATIONS = 10
_TRANSOM_INSET = 0.03  # of that length: clear of a cambered transom's corners
# The chine is where a section turns up through these slopes. A hard chine turns through all at one point;
# on a round bilge their mean does not jump from vertex to vertex with the mesh.
_BILGE_SLOPES = np.tan(np.radians(np.linspace(40, 55, 16)))


@dataclass(frozen=True, eq=False)
class Prism:
    """In the hull frame. NaN where the body has no bottom in the water."""

    chine_beam_m: float = math.nan
    deadrise_deg: float = math.nan
    transom_beam_m: float = math.nan
    keel_angle_rad: float = math.nan  # positive where the keel rises toward the stern
    transom_x_m: float = math.nan
    transom_z_m: float = math.nan  # of the straight keel

    def columns(self, cog_m: Floats) -> dict[str, float]:
        ahead_m, above_m = float(cog_m[0]) - self.transom_x_m, float(cog_m[2]) - self.transom_z_m
        sin, cos = math.sin(self.keel_angle_rad), math.cos(self.keel_angle_rad)
        return {
            "chine_beam_m": self.chine_beam_m,
            "deadrise_deg": self.deadrise_deg,
            "lcg_m": ahead_m * cos - above_m * sin,
            "vcg_m": ahead_m * sin + above_m * cos,
            "transom_beam_m": self.transom_beam_m,
            "keel_angle_deg": math.degrees(self.keel_angle_rad),
        }


def measure_prism(mesh: Mesh, level_m: float) -> Prism:
    """Of the body upright and level, with the water at `level_m`."""
    draft_m = level_m - float(mesh.vertices[:, 2].min())
    if draft_m <= 0:
        return Prism()
    triangles = mesh.triangles
    front_m = float(clip(triangles, triangles[:, :, 2] - level_m)[:, :, 0].max())
    transom_x_m = _end_of_bottom_m(mesh.vertices)
    shares = np.append((np.arange(_STATIONS) + 0.5) / _STATIONS * _PLANING_SHARE, _TRANSOM_INSET)
    ahead_m = shares * (front_m - transom_x_m)
    aft_m, fore_m = lowest(triangles[:, :, 0]), highest(triangles[:, :, 0])
    sections = [
        _section(triangles[(aft_m < x_m) & (fore_m >= x_m)], x_m, level_m, draft_m)
        for x_m in transom_x_m + ahead_m
    ]
    keel_m, beam_m, rise_m = np.array(sections[:-1]).T
    found = np.isfinite(keel_m)
    if found.sum() < 2 or front_m <= transom_x_m:
        return Prism()
    slope, transom_z_m = np.polyfit(ahead_m[:-1][found], keel_m[found], 1)
    return Prism(
        chine_beam_m=float(beam_m[found].mean()),
        deadrise_deg=math.degrees(math.atan2(rise_m[found].sum(), beam_m[found].sum() / 2)),
        transom_beam_m=sections[-1][1],
        keel_angle_rad=math.atan(-slope),
        transom_x_m=transom_x_m,
        transom_z_m=float(transom_z_m),
    )


def _end_of_bottom_m(vertices: Floats) -> float:
    """Where the profile turns up, as a section does at its chine: the foot of the transom."""
    x, z = vertices[:, 0], vertices[:, 2]
    return float(np.mean([x[np.argmin(slope * x + z)] for slope in _BILGE_SLOPES]))


def _section(triangles: Floats, x_m: float, level_m: float, draft_m: float) -> tuple[float, float, float]:
    """The height of the keel, the beam between the chines, and their rise over the keel."""
    ends = cut(triangles, triangles[:, :, 0] - x_m).segments[:, :, 1:]
    if len(ends) == 0:
        return math.nan, math.nan, math.nan
    keel_m = float(ends[:, :, 1].min())
    # Wings and flared topsides are no part of the bottom.
    y, z = _points_under(ends, max(level_m, keel_m) + draft_m).T
    port, starboard = (np.argmax(np.outer(side * _BILGE_SLOPES, y) - z, axis=1) for side in (1, -1))
    return keel_m, float(np.mean(y[port] - y[starboard])), float(np.mean(z[port] + z[starboard])) / 2 - keel_m


def _points_under(ends: Floats, height_m: float) -> Floats:
    """The ends (y, z) of a section's segments up to a height, and the points at which they pass it."""
    over_m = ends[:, :, 1] - height_m
    passing = over_m[:, 0] * over_m[:, 1] < 0
    share = over_m[passing, :1] / (over_m[passing, :1] - over_m[passing, 1:])
    return np.concatenate(
        [ends[over_m <= 0], ends[passing, 0] + share * (ends[passing, 1] - ends[passing, 0])]
    )
