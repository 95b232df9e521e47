"""An OpenCascade face, seen through arrays."""

from functools import cached_property
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_CN, GeomAbs_Plane
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location

from ..._mesh import Floats, Mesh
from ..arrays import transformed
from ..checks import check_coordinates
from .ocp import Reals, Shape, matrix_of


class Face:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self._adaptor = BRepAdaptor_Surface(shape)
        self.is_plane = bool(self._adaptor.GetType() == GeomAbs_Plane)

    def points(self, u: Floats, v: Floats) -> Floats:
        u, v = np.broadcast_arrays(u, v)
        value = self._adaptor.Value
        found = [value(*uv).Coord() for uv in zip(u.ravel().tolist(), v.ravel().tolist(), strict=True)]
        return np.array(found).reshape(*u.shape, 3)

    @cached_property
    def knots(self) -> tuple[Floats, Floats]:
        """In u and in v, from one end of the face to the other."""
        surface = self._adaptor
        return (
            knots_of(
                surface.NbUIntervals, surface.UIntervals, surface.FirstUParameter(), surface.LastUParameter()
            ),
            knots_of(
                surface.NbVIntervals, surface.VIntervals, surface.FirstVParameter(), surface.LastVParameter()
            ),
        )

    @cached_property
    def sample(self) -> Floats:
        """A coarse grid of points (n, n, 3), which takes no notice of holes and trims."""
        steps = np.linspace(0, 1, 3 if self.is_plane else 9)
        u, v = (np.interp(steps, np.linspace(0, 1, len(knots)), knots) for knots in self.knots)
        points = self.points(u[:, None], v)
        check_coordinates(points)
        return points


def knots_of(count: Any, fetch: Any, first: float, last: float) -> Floats:
    """From an adaptor's methods that count and fetch its intervals. Both ends are included."""
    found = Reals(1, count(GeomAbs_CN) + 1)
    fetch(found, GeomAbs_CN)
    knots = np.unique([found.Value(i) for i in range(1, found.Length() + 1)])
    margin = 1e-6 * (last - first)
    knots = knots[(knots > first + margin) & (knots < last - margin)]
    return np.concatenate([[first], knots[np.diff(knots, prepend=first) > margin], [last]])


def has_surface(face: Shape) -> bool:
    """False of a face that is only a mesh, as STEP AP242 allows."""
    return BRep_Tool.Surface_s(face, TopLoc_Location()) is not None


def stored_mesh(face: Shape) -> Mesh | None:
    """The triangles that OpenCascade holds for the face, wound as its surface's own normal."""
    location = TopLoc_Location()
    found = BRep_Tool.Triangulation_s(face, location)
    if found is None or not found.NbTriangles():
        return None
    nodes = np.array([found.Node(i).Coord() for i in range(1, found.NbNodes() + 1)])
    faces = np.array([found.Triangle(i).Get() for i in range(1, found.NbTriangles() + 1)], dtype=np.int64)
    return transformed(Mesh(nodes, faces - 1), matrix_of(location.Transformation()))


def wound_as(face: Shape, mesh: Mesh) -> Mesh:
    return Mesh(mesh.vertices, mesh.faces[:, ::-1]) if face.Orientation() == TopAbs_REVERSED else mesh
