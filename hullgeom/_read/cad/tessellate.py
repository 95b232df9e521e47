"""Shapes to triangles: each face is a grid inside its outline, or failing that OpenCascade's own mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.ShapeFix import ShapeFix_ShapeTolerance

from ... import _limits
from ..._mesh import Floats, Mesh, join
from ..arrays import shared_vertices
from ..libraries import is_from_opencascade
from .face import Face, has_surface, stored_mesh, wound_as
from .fineness import Fineness, fineness_for
from .grid import Grid, grid_for
from .ocp import Shape, as_face, faces_of
from .outline import Outlines
from .patch import fill

_OPENCASCADE_PRECISION = 1e-7


@dataclass(frozen=True, eq=False)
class Tessellation:
    mesh: Mesh | None
    # A coarse grid of points on each face that could not be meshed.
    lost: tuple[Floats, ...]


def tessellate(shapes: Sequence[Shape]) -> list[Tessellation]:
    """One for each shape. The shapes themselves are left as they were."""
    groups = [[Face(face) for face in faces_of(shape) if has_surface(face)] for shape in shapes]
    if not any(groups):
        return [_gathered(_ready_made(shape), []) for shape in shapes]
    fineness = fineness_for([face.sample for group in groups for face in group])
    grids = [{face: _grid(face, fineness) for face in group} for group in groups]
    _limits.TRIANGLES.check(sum(2 * len(grid.u) * len(grid.v) for each in grids for grid in each.values()))
    return [_tessellation(shape, each, fineness) for shape, each in zip(shapes, grids, strict=True)]


def _tessellation(shape: Shape, grids: dict[Face, Grid], fineness: Fineness) -> Tessellation:
    outlines = Outlines(grids, fineness)
    meshes = {
        face: _on_grid(face, grid, outlines) or _by_opencascade(face, fineness)
        for face, grid in grids.items()
    }
    found = [wound_as(face.shape, mesh) for face, mesh in meshes.items() if mesh]
    return _gathered(found + _ready_made(shape), [face.sample for face, mesh in meshes.items() if not mesh])


def _gathered(meshes: list[Mesh], lost: list[Floats]) -> Tessellation:
    return Tessellation(shared_vertices(join(meshes)) if meshes else None, tuple(lost))


def _ready_made(shape: Shape) -> list[Mesh]:
    bare = [face for face in faces_of(shape) if not has_surface(face)]
    return [wound_as(face, mesh) for face in bare if (mesh := stored_mesh(face))]


def _grid(face: Face, fineness: Fineness) -> Grid:
    u, v = face.knots
    if face.is_plane or not (u[-1] > u[0] and v[-1] > v[0]):
        return Grid(
            u[0] + np.array([0.0, 1.0]) * (np.ptp(u) or 1), v[0] + np.array([0.0, 1.0]) * (np.ptp(v) or 1)
        )
    return grid_for(face.points, u, v, float(np.linalg.norm(np.ptp(face.sample, axis=(0, 1)))), fineness)


def _on_grid(face: Face, grid: Grid, outlines: Outlines) -> Mesh | None:
    try:
        rings = outlines.rings(face)
    except Exception as error:
        if is_from_opencascade(error):  # an edge with no curve, or none on this surface
            return None
        raise
    return fill(rings, grid, face.points) if rings else None


def _by_opencascade(face: Face, fineness: Fineness) -> Mesh | None:
    # On a copy, since the mesher writes to its shape.
    copy = as_face(BRepBuilderAPI_Copy(face.shape).Shape())
    # It meshes no finer than the stored tolerance, which can be centimetres.
    tolerance = max(fineness.sag / 10, _OPENCASCADE_PRECISION)
    ShapeFix_ShapeTolerance().LimitTolerance(copy, _OPENCASCADE_PRECISION, tolerance)
    BRepMesh_IncrementalMesh(copy, 30 * tolerance, False, fineness.turn_rad)
    return stored_mesh(copy)
