"""Find the fins that are one surface with a hull, and cut them off along its natural bottom."""

from dataclasses import dataclass

import numpy as np

from .._mesh import Bools, Floats
from .._model import Remarks
from .bottom import Bottom, Shadow, hanging, natural_bottom
from .cutting import Division, closed_on, divide, reached_from
from .lump import Lump
from .survey import Hull

# Shares of the hull's depth, from its deck to its natural bottom.
_FAINTEST = 0.01
_SHALLOWEST_KEEL = 0.08
_SHALLOWEST_BLADE = 0.15
_LOOSEST_FIT = 0.06
# Shares of its length, from the stern.
_BOW_FROM = 0.8
RUDDERS_UP_TO = 0.35
# Beyond these a protrusion is the hull itself, under wings or a flare.
_FATTEST_OF_BEAM = 0.16
_LARGEST_OF_VOLUME = 0.35

_SET_THE_ROOT = "Look at the drawing, and set the height of the root with keel_root under [split]."


@dataclass(frozen=True)
class _Protrusion:
    shadow: Shadow
    height_m: float
    tip_x_m: float
    tip_z_m: float


def without_fins(hull: Hull, *, rudders_only: bool = False) -> tuple[Hull, list[Lump], Remarks]:
    """The canoe body, closed where its fins were, and the fins."""
    depths = hanging(hull.deepest, hull.breadths, hull.beam / len(hull.cell_ys), hull.beam)
    bottom_m = _natural_draft_m(hull, depths)
    depth_m = hull.deck_m - bottom_m
    canoe, fins, remarks = hull, list[Lump](), Remarks()
    for found in _protrusions(hull, depths, depth_m):
        if rudders_only and hull.share_of_length(found.shadow.front_m) > RUDDERS_UP_TO:
            continue
        aspect = found.height_m / (found.shadow.front_m - found.shadow.aft_m)
        is_blade = found.height_m > _SHALLOWEST_BLADE * depth_m and aspect > 0.7
        if hull.share_of_length(found.tip_x_m) > _BOW_FROM and aspect < 1.5:
            continue  # a bulbous bow, a sonar dome, a deep forefoot
        if is_blade or found.tip_z_m < bottom_m - _SHALLOWEST_KEEL * depth_m:
            canoe, cut_off, said = _cut_off(canoe, found, depth_m)
            fins, remarks = fins + cut_off, remarks + said
        elif found.height_m > _SHALLOWEST_BLADE * depth_m and hull.share_of_length(found.tip_x_m) < 0.5:
            remarks += Remarks(("A skeg or deadwood that is no deeper than the hull counts as canoe body.",))
    return canoe, fins, remarks


def _natural_draft_m(hull: Hull, depths: Floats) -> float:
    """The height of the deepest part of the hull that does not hang from a hollow."""
    hangs = depths > _FAINTEST * (hull.deck_m - hull.lump.low[2])
    lowest = np.fmin.reduce(np.where(hangs, np.nan, hull.deepest), axis=1)
    return float(np.quantile(np.nan_to_num(lowest, nan=hull.deck_m), 0.15))


def _protrusions(hull: Hull, depths: Floats, depth_m: float) -> list[_Protrusion]:
    """The tallest first."""
    if depth_m <= 0 or depths.max() < _SHALLOWEST_KEEL * depth_m:
        return []
    from scipy.ndimage import label

    labels = label(depths > _FAINTEST * depth_m, np.ones((3, 3)))[0]
    tall = np.unique(labels[depths >= _SHALLOWEST_KEEL * depth_m])
    found = [_protrusion(hull, depths, labels == each) for each in tall]
    return sorted(found, key=lambda each: -each.height_m)


def _protrusion(hull: Hull, depths: Floats, cells: Bools) -> _Protrusion:
    xs, ys = hull.soundings.xs, hull.soundings.ys
    station, cell = np.nonzero(cells)
    tip, step = hull.deepest[cells].argmin(), (xs[1] - xs[0]) / 2
    return _Protrusion(
        Shadow(xs[station.min()] - step, xs[station.max()] + step, ys[cell.min()], ys[cell.max() + 1]),
        height_m=float(depths[cells].max()),
        tip_x_m=float(np.average(xs[station], weights=depths[cells] ** 2)),
        tip_z_m=float(hull.deepest[cells][tip]),
    )


def _cut_off(hull: Hull, found: _Protrusion, depth_m: float) -> tuple[Hull, list[Lump], Remarks]:
    vertices = hull.lump.mesh.vertices
    if not (vertices[:, 2] < found.tip_z_m + 0.25 * found.height_m).any():
        return hull, [], Remarks()  # it came off with another: the wing of a keel
    bottom = natural_bottom(hull, found.shadow)
    division = bottom and _divided(hull, bottom, found, depth_m)
    if bottom is None or division is None:
        warning = "A keel or skeg has no clear line against the hull, so it counts as canoe body."
        return hull, [], Remarks(warnings=(f"{warning} {_SET_THE_ROOT}",))
    if not division.loops:
        return hull, [], Remarks()
    canoe, fins = closed_on(division, bottom.height_m)
    if not fins or (
        fins[0].mean_breadth > _FATTEST_OF_BEAM * hull.beam
        or fins[0].volume > _LARGEST_OF_VOLUME * canoe.volume
    ):
        return hull, [], Remarks()
    said = Remarks(("Fins that are one surface with the hull were cut off along its natural bottom.",))
    if np.ptp(division.seam[:, 0]) > 0.55 * hull.length or bottom.root_width_m > 0.3 * hull.beam:
        warning = (
            "The keel is long or widely faired, and has no clear line against the hull. It was cut off where "
            "the hull's sections would meet, so the canoe body's draft and form are a judgement."
        )
        said += Remarks(warnings=(f"{warning} {_SET_THE_ROOT}",))
    return Hull(canoe), fins, said


def _divided(hull: Hull, bottom: Bottom, found: _Protrusion, depth_m: float) -> Division | None:
    """Cut as close under the natural bottom as the real one allows."""
    mesh = hull.lump.mesh
    below_m = bottom.height_m(mesh.vertices) - mesh.vertices[:, 2]
    shadow, margin = found.shadow, 0.01 * hull.length
    near = Shadow(shadow.aft_m - margin, shadow.front_m + margin, shadow.starboard_m, shadow.port_m)
    seeds = near.covers(mesh.vertices) & (below_m > 0.4 * found.height_m)
    tolerance_m = bottom.tolerance_m
    while tolerance_m < _LOOSEST_FIT * depth_m:
        division = divide(mesh, reached_from(mesh, below_m - tolerance_m, seeds))
        if not division.loops or bottom.region.covers(division.seam).all():
            return division
        tolerance_m *= 2
    return None
