"""First looks at the pieces, in any axes: which are the hull, and where it has a plane of symmetry."""

from dataclasses import dataclass, replace

import numpy as np

from .._mesh import Floats
from .rays import cast, grid
from .surface import Surface, lengths, weighted_median
from .topology import ends, free_edges

MOST_PIECES_WEIGHED = 60
SAMPLES = 4000
SYMMETRIC, EXACTLY_SYMMETRIC = 0.012, 0.001


@dataclass(frozen=True)
class Symmetry:
    plane: float
    # The typical distance of the two sides' middle from the plane, over the breadth.
    error: float

    @property
    def holds(self) -> bool:
        return self.error <= SYMMETRIC


def principal_axes(surface: Surface) -> tuple[Floats, Floats]:
    """The spread of the area along each principal axis, least first, and those axes as rows."""
    weights = surface.areas / max(surface.area, 1e-300)
    middle = weights @ surface.centres
    moment = np.zeros((3, 3))
    for share, points in ((9, surface.centres), *((1, surface.corner(index)) for index in range(3))):
        moment += share / 12 * ((points - middle).T * weights) @ (points - middle)
    variances, axes = np.linalg.eigh(moment)
    return np.sqrt(np.maximum(variances, 0)), axes.T


def hull_pieces(pieces: list[Surface]) -> list[Surface]:
    """The bulkiest pieces, bulkiest first. Spars, foils and sails have little bulk."""
    if len(pieces) == 1:
        return pieces
    largest = sorted(pieces, key=lambda piece: -piece.area)[:MOST_PIECES_WEIGHED]
    bulk = np.array([_bulk(piece) for piece in largest])
    reach = max(float(largest[bulk.argmax()].extents.max()), 1e-300)
    if bulk.max() < 2e-5 * reach**3:  # Nothing but loose panels.
        return largest
    return [largest[index] for index in np.argsort(-bulk) if bulk[index] >= 0.1 * bulk.max()]


def _bulk(piece: Surface) -> float:
    thin, middle, long = principal_axes(piece)[0]
    flatness = float(lengths(piece.area_vectors.sum(axis=0))) / max(piece.area, 1e-300)
    roundness = min(1.0, thin / max(0.35 * middle, 1e-300))
    return float(thin * middle * long * roundness**2 * np.sqrt(max(1 - flatness**2, 0.0)))


def hull_box(surface: Surface) -> Floats:
    """The bounds without a mast or a very deep fin that is one piece with the hull."""
    box = surface.bounds.copy()
    points = _scattered(surface)
    for _ in range(3):
        axis = int((box[1] - box[0]).argmax())
        edges = np.linspace(box[0, axis], box[1, axis], 21)
        level = np.searchsorted(edges, points[:, axis]) - 1
        girth = np.array([_thickness(np.delete(points[level == index], axis, 1)) for index in range(20)])
        low, high = run_about_peak(girth, 0.2)
        is_multihull = (
            abs(low + high - 20) <= 1 or np.delete(girth, slice(low, high)).max(initial=0) > 0.6 * girth.max()
        )
        if high - low > 10 or is_multihull:
            break
        box[:, axis] = edges[low], edges[high]
        points = points[(level >= low) & (level < high)]
    return box


def run_about_peak(values: Floats, share: float) -> tuple[int, int]:
    """The slice around the greatest value in which none falls below that share of it."""
    peak = int(values.argmax())
    low = np.flatnonzero(values < share * values[peak])
    return int(low[low < peak].max(initial=-1)) + 1, int(low[low > peak].min(initial=len(values)))


def _scattered(surface: Surface) -> Floats:
    random = np.random.default_rng(0)
    running = np.cumsum(surface.areas)
    faces = surface.faces[np.searchsorted(running, (np.arange(SAMPLES) + 0.5) / SAMPLES * running[-1])]
    points: Floats = np.einsum("ij,ijk->ik", random.dirichlet((1, 1, 1), SAMPLES), surface.vertices[faces])
    return points


def _thickness(points: Floats) -> float:
    if len(points) < 4:
        return 0.0
    offsets = points - points.mean(axis=0)
    return float(np.sqrt(max(np.linalg.eigvalsh(offsets.T @ offsets / len(points))[0], 0.0)))


def symmetry(surface: Surface, axis: int, box: Floats) -> Symmetry:
    first, last = cast(surface, axis, grid(box, (24, 24, 24))).envelope()
    met = np.isfinite(first)
    low, high = surface.bounds[:, axis]
    if not met.any() or high <= low:
        return Symmetry((low + high) / 2, np.inf)
    middles = (first[met] + last[met]) / 2
    plane = float(np.median(middles))
    if abs(plane - (low + high) / 2) > 0.25 * (high - low):  # One flat wall mirrors onto itself.
        return Symmetry(float(low + high) / 2, 0.25)
    # Holes and fittings spoil some rays, so no ray counts for more than a little.
    offsets = np.abs(middles - plane) / min(
        high - low, 3 * np.median(last[met] - first[met]) + 0.1 * (high - low)
    )
    return Symmetry(plane, float(np.minimum(offsets, 0.04).mean()))


@dataclass(frozen=True)
class Cut:
    """A plane at which the surface stops along most of its length, as a half hull does."""

    plane: float
    side: int  # +1 if the surface lies at greater coordinates than the plane
    is_open: bool
    # The share of the view along the axis that a closing face covers.
    cover: float = 1.0


def cuts(surface: Surface, axis: int, length_axis: int) -> list[Cut]:
    tails, heads = (surface.vertices[end] for end in ends(surface.faces, free_edges(surface.faces)))
    found = []
    for side in (1, -1):
        plane = _open_plane(surface, np.stack([tails, heads]), axis, side, length_axis)
        cut = (
            _flat_side(surface, axis, side, length_axis) if plane is None else Cut(plane, side, is_open=True)
        )
        if cut:
            found.append(replace(cut, plane=_ridge(surface, axis, side, cut.plane)))
    return found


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
    least_span = 0.02 if abs(extreme) < 1e-4 * width else 0.5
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
    beams = Cut(0.0, side, is_open=False, cover=0.7) if abs(plane) < 1e-4 * width else None
    if face.extents[length_axis] < 0.85 * surface.extents[length_axis]:
        return beams
    lines = grid(surface.bounds, (48, 48, 48))
    seen, covered = (np.isfinite(cast(each, axis, lines).envelope()[0]).sum() for each in (surface, face))
    cover = covered / max(seen, 1)
    if cover < 0.3 and (np.delete(face.extents, axis) > 0.85 * np.delete(surface.extents, axis)).all():
        return Cut(plane, side, is_open=False)
    return Cut(plane, side, is_open=False, cover=min(cover + 0.03, 1.0)) if cover > 0.6 else beams
