"""Buoyancy, exact on the mesh, without visiting every triangle.

By the divergence theorem, volume, centres and the waterplane's moments are all sums of
(a triangle's area seen from above) × (the mean of a quadratic over it). For a triangle wholly under
water, the attitude only turns those terms. So they are added up once, over blocks of neighbouring
triangles, and each attitude clips only the blocks that the water crosses.
"""

from dataclasses import dataclass

import numpy as np

from .._mesh import Floats, Ints, Mesh
from .._triangles import area_vectors, clip
from .attitude import Attitude

_BLOCK_SIZE = 16
_BLOCKS_PER_CHUNK = 2048  # keeps the working arrays in the cache, and the memory flat
# Single-precision files place a flat face no better than this, as a share of the hull's size.
_IN_PLANE = 1e-7


@dataclass(frozen=True, eq=False)
class Buoyancy:
    """What is under water at one attitude. Centres are in the earth frame."""

    attitude: Attitude
    volume_m3: float
    centre_m: Floats
    waterplane_m2: float
    waterplane_centre_m: Floats
    # Second moments of the waterplane about its own centre.
    transverse_inertia_m4: float
    longitudinal_inertia_m4: float


class Blocks:
    """A closed mesh, prepared for many attitudes."""

    def __init__(self, mesh: Mesh) -> None:
        low, high = mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)
        self.size_m = float((high - low).max())
        self.tolerance_m = _IN_PLANE * self.size_m
        # Moments about the middle keep their digits when the file's origin is far away.
        self._middle_m = (low + high) / 2
        self._vertices_m = mesh.vertices - self._middle_m
        faces = mesh.faces[_neighbour_order(self._vertices_m / self.size_m, mesh.faces)]
        padding = np.full((-len(faces) % _BLOCK_SIZE, 3), faces[-1, 0])
        self._corners_m = self._vertices_m[np.concatenate([faces, padding])].reshape(-1, _BLOCK_SIZE, 3, 3)
        chunks = np.split(self._corners_m, range(_BLOCKS_PER_CHUNK, len(self._corners_m), _BLOCKS_PER_CHUNK))
        self._sums = np.concatenate([_block_sums(chunk) for chunk in chunks])
        self._box_centres_m, self._box_halves_m = np.concatenate([_boxes(chunk) for chunk in chunks], axis=1)

    def level_range_m(self, up: Floats) -> tuple[float, float]:
        """The levels at which the water touches the lowest and the highest point."""
        heights = self._vertices_m @ up
        middle = float(self._middle_m @ up)
        return float(heights.min()) + middle, float(heights.max()) + middle

    def at(self, attitude: Attitude) -> Buoyancy:
        up = attitude.up
        level = attitude.level_m - float(self._middle_m @ up)
        above, reach = self._box_centres_m @ up - level, self._box_halves_m @ np.abs(up)
        wet = above + reach < -2 * self.tolerance_m
        triangles = self._corners_m[~wet & (above < reach)].reshape(-1, 3, 3)
        heights = (triangles.reshape(-1, 3) @ up).reshape(-1, 3) - level
        pieces = clip(triangles, heights, self.tolerance_m)
        moments = (up @ (wet @ self._sums).reshape(3, 16)).reshape(4, 4)
        moments += _weighted_products(pieces, area_vectors(pieces) @ up)
        to_earth = np.eye(4)
        to_earth[:3, :3], to_earth[2, 3] = attitude.rotation, -level
        shift = attitude.rotation @ self._middle_m * (1.0, 1.0, 0.0)
        return _buoyancy(attitude, to_earth @ moments @ to_earth.T, shift, 1e-12 * self.size_m**2)


def _buoyancy(attitude: Attitude, moments: Floats, shift_m: Floats, least_m2: float) -> Buoyancy:
    """From the integral of (x, y, z, 1)ᵀ (x, y, z, 1) n_z over the wet surface."""
    (xx, _, xz, x), (_, yy, yz, y), (_, _, zz, volume), (_, _, _, flux) = moments.tolist()
    centre = np.array([xz, yz, zz / 2]) / volume if volume > 0 else np.zeros(3)
    if -flux <= least_m2:
        return Buoyancy(attitude, max(volume, 0.0), centre + shift_m, 0.0, shift_m, 0.0, 0.0)
    # The waterplane closes the wet surface, so its integrals are those of that surface, negated.
    flotation = np.array([x / flux, y / flux, 0.0]) + shift_m
    return Buoyancy(
        attitude, volume, centre + shift_m, -flux, flotation, y * y / flux - yy, x * x / flux - xx
    )


def _quadrature_points(triangles: Floats) -> Floats:
    """The edges' midpoints as (x, y, z, 1): their mean is exact for any quadratic."""
    points = np.ones((len(triangles), 3, 4))
    for corner in range(3):
        points[:, corner, :3] = 0.5 * (triangles[:, corner] + triangles[:, corner - 1])
    return points


def _weighted_products(triangles: Floats, weights: Floats) -> Floats:
    points = _quadrature_points(triangles).reshape(-1, 4)
    return (points.T * np.repeat(weights / 3, 3)) @ points


def _block_sums(corners: Floats) -> Floats:
    """For each block, the 4 × 4 moments against each of the normal's three components."""
    triangles = corners.reshape(-1, 3, 3)
    points = _quadrature_points(triangles).reshape(len(corners), -1, 4)
    weights = np.repeat(area_vectors(triangles) / 3, 3, axis=0).reshape(len(corners), -1, 3)
    sums = [(points * weights[:, :, axis, None]).transpose(0, 2, 1) @ points for axis in range(3)]
    return np.stack(sums, axis=1).reshape(len(corners), 48)


def _boxes(corners: Floats) -> Floats:
    """The centres and the half sizes of the blocks' bounding boxes."""
    points = np.ascontiguousarray(corners.reshape(len(corners), -1, 3).transpose(1, 0, 2))
    low, high = points.min(axis=0), points.max(axis=0)
    return np.stack([(low + high) / 2, (high - low) / 2])


def _neighbour_order(unit_vertices: Floats, faces: Ints) -> Ints:
    """Morton order of the faces, for vertices within half a unit of the origin."""
    centres = (unit_vertices[faces[:, 0]] + unit_vertices[faces[:, 1]] + unit_vertices[faces[:, 2]]) / 3
    cells = ((centres + 0.5) * 1023).astype(np.int64)
    for shift, mask in ((16, 0x30000FF), (8, 0x300F00F), (4, 0x30C30C3), (2, 0x9249249)):
        cells = (cells | cells << shift) & mask
    return np.argsort(cells[:, 0] | cells[:, 1] << 1 | cells[:, 2] << 2, kind="stable")
