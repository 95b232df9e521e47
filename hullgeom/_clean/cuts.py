"""In any axes: the plane at which half a hull stops."""

from dataclasses import dataclass, replace

import numpy as np

from .._mesh import Floats
from .rays import cast, grid
from .surface import Surface, lengths, weighted_median
from .topology import ends, free_edges

# The share of a surface's area that lies on one side of the centreplane, if the other was left off.
LOPSIDED = 0.6
# The cover of a cut that only a multihull's beams reach.
DOUBTFUL_COVER = 0.7


@dataclass(frozen=True)
class Cut:
    """A plane at which the surface stops along most of its length, as a half hull does."""

    plane: float
    side: int  # +1 if the surface lies at greater coordinates than the plane
    is_open: bool
    # The share of the view along the axis that a closing face covers.
    cover: float = 1.0


def cuts(surface: Surface, axis: int, length_axis: int) -> list[Cut]:
    edges, found = _rim(surface), []
    for side in (1, -1):
        plane = _open_plane(surface, edges, axis, side, length_axis)
        cut = (
            _flat_side(surface, axis, side, length_axis) if plane is None else Cut(plane, side, is_open=True)
        )
        if cut:
            found.append(replace(cut, plane=_ridge(surface, axis, side, cut.plane)))
    return found


def _rim(surface: Surface) -> Floats:
    """The free edges, (2 ends, k, 3 axes)."""
    if surface.watertight:
        return np.empty((2, 0, 3))
    return surface.vertices[np.stack(ends(surface.faces, free_edges(surface.faces)))]


def overhung_cut(surface: Surface, axis: int, length_axis: int) -> Cut | None:
    """The open profile of a half hull whose deck or cabin was drawn whole."""
    edges, (low, high) = _rim(surface), surface.bounds[:, axis]
    across, span = edges[..., axis], lengths(edges[1] - edges[0])
    level = (np.abs(across[1] - across[0]) <= 0.05 * span) & (
        np.abs(across[0] - (low + high) / 2) < 0.35 * (high - low)
    )
    if not level.any():
        return None
    plane = weighted_median(across[0, level], span[level])
    in_plane = (np.abs(across - plane) < 2e-3 * (high - low)).all(axis=0)
    side = 1 if surface.areas @ (surface.centres[:, axis] > plane) > surface.area / 2 else -1
    offsets = side * (surface.centres[:, axis] - plane)
    is_half = (
        surface.areas @ (offsets > 0) > LOPSIDED * surface.area and offsets.max() > -0.95 * offsets.min()
    )
    is_profile = span[in_plane].sum() > 0.8 * surface.extents[length_axis]
    return Cut(plane, side, is_open=True) if is_half and is_profile else None


def beams_cut(hull: Floats, across: Floats, axis: int, length_axis: int) -> Cut | None:
    """The zero plane, where beams run in to it from one slender hull.

    `hull` is that hull's bounds, and `across` the coordinates on the axis of all that is drawn.
    """
    side = 1 if hull[0, axis] > 0 else -1
    inner, outer = np.sort(side * hull[:, axis])
    nearest, farthest = (side * across).min(), (side * across).max()
    is_one_sided = abs(nearest) < 1e-3 * outer and farthest - outer < 0.5 * inner
    if is_one_sided and is_demihull(np.ptp(hull[:, length_axis]), outer - inner, (inner + outer) / 2):
        return Cut(0.0, side, is_open=False, cover=DOUBTFUL_COVER)
    return None


def is_demihull(length: float, beam: float, offset: float) -> bool:
    """Whether a hull is as slender, and as far from the file's zero plane, as one of a catamaran's."""
    return length > 5.5 * beam and beam < abs(offset) < 0.5 * length


def _ridge(surface: Surface, axis: int, side: int, edge: float) -> float:
    """The true centreplane of a half that was cut a little beyond it: stem and keel are whole there."""
    width = surface.extents[axis]
    inset = side * (surface.centres[:, axis] - edge)
    strip = (inset > 1e-3 * width) & (inset < 0.25 * width)
    if not strip.any():
        return edge
    first, last = cast(surface.only(strip), axis, grid(surface.bounds, (96, 96, 96))).envelope()
    twice = last - first > 2e-3 * width
    if twice.sum() < 6:
        return edge
    middles = (first[twice] + last[twice]) / 2
    plane = float(np.median(middles))
    agreed = (np.abs(middles - plane) < 1e-3 * width).mean() > 0.6
    return plane if agreed and abs(plane - edge) > 1e-3 * width else edge


def _open_plane(surface: Surface, edges: Floats, axis: int, side: int, length_axis: int) -> float | None:
    width = surface.extents[axis]
    extreme = surface.bounds[0 if side > 0 else 1, axis]
    inset = side * (edges[..., axis] - extreme)
    span = lengths(edges[1] - edges[0])
    level = (inset.max(axis=0) < 0.2 * width) & (np.abs(inset[1] - inset[0]) <= 0.05 * span)
    if not level.any():
        return None
    usual = weighted_median(inset.mean(axis=0)[level], span[level])
    near = level & (np.abs(inset - usual).max(axis=0) < 0.03 * width)
    # Of half a catamaran, only the beams reach the centreplane.
    at_zero = abs(extreme) < 1e-4 * width and usual < 1e-3 * width
    least_span = 0.02 if at_zero else 0.5
    if not near.any() or np.ptp(edges[:, near, length_axis]) < least_span * surface.extents[length_axis]:
        return None
    planar = span[level & (np.abs(inset - usual).max(axis=0) < 1e-3 * width)].sum() > 0.5 * span[near].sum()
    if not (planar and usual < 1e-3 * width) and abs(-side * extreme - usual / 2) < usual / 2 + 0.02 * width:
        return 0.0  # The edge wanders about the file's own zero plane.
    if planar:
        return float(extreme + side * usual)
    return float(extreme + side * usual) if usual < 0.03 * width else None


def _flat_side(surface: Surface, axis: int, side: int, length_axis: int) -> Cut | None:
    """A flat face from end to end: that of a half solid, or the cut edge of a hollow half's wall."""
    width = surface.extents[axis]
    shadow = np.abs(surface.area_vectors[:, axis])
    inset = side * (surface.centres[:, axis] - surface.bounds[0 if side > 0 else 1, axis])
    facing = (inset < 0.2 * width) & (shadow > 0.999 * surface.areas)
    if not facing.any():
        return None
    plane = weighted_median(surface.centres[facing, axis], shadow[facing])
    face = surface.only(facing & (np.abs(surface.centres[:, axis] - plane) < 1e-3 * width))
    beams = Cut(0.0, side, is_open=False, cover=DOUBTFUL_COVER) if abs(plane) < 1e-4 * width else None
    if face.extents[length_axis] < 0.85 * surface.extents[length_axis]:
        return beams
    lines = grid(surface.bounds, (48, 48, 48))
    seen, covered = (np.isfinite(cast(each, axis, lines).envelope()[0]).sum() for each in (surface, face))
    cover = covered / max(seen, 1)
    if cover < 0.3 and (np.delete(face.extents, axis) > 0.85 * np.delete(surface.extents, axis)).all():
        return Cut(plane, side, is_open=False)
    return Cut(plane, side, is_open=False, cover=min(cover + 0.03, 1.0)) if cover > 0.6 else beams
