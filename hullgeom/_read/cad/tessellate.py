"""Surfaces to triangles."""

from collections.abc import Sequence

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GProp import GProp_GProps
from OCP.ShapeFix import ShapeFix_ShapeTolerance
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location

from ..._mesh import Mesh, join
from ..._model import Body
from .ocp import Shape, faces_of
from .parts import Part


def face_mesh(face: Shape) -> Mesh | None:
    location = TopLoc_Location()
    found = BRep_Tool.Triangulation_s(face, location)
    if found is None or not found.NbTriangles():
        return None
    nodes = np.array([found.Node(i).Coord() for i in range(1, found.NbNodes() + 1)])
    faces = np.array([found.Triangle(i).Get() for i in range(1, found.NbTriangles() + 1)], dtype=np.int64) - 1
    placing = location.Transformation()
    matrix = np.array([[placing.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])
    return Mesh(
        nodes @ matrix[:, :3].T + matrix[:, 3],
        faces[:, ::-1] if face.Orientation() == TopAbs_REVERSED else faces,
    )


def tessellate(parts: Sequence[Part], unit_mm: float) -> tuple[Body, ...]:
    area = 0.0
    for part in parts:
        properties = GProp_GProps()
        BRepGProp.SurfaceProperties_s(part.shape, properties)
        area += abs(properties.Mass())
    size = area**0.5
    bodies = []
    for part in parts:
        ShapeFix_ShapeTolerance().LimitTolerance(part.shape, 1e-7, 1e-6 * size)
        BRepMesh_IncrementalMesh(part.shape, 6e-5 * size, False, 0.4, False)
        if meshes := [mesh for face in faces_of(part.shape) if (mesh := face_mesh(face))]:
            whole = join(meshes)
            bodies.append(Body(Mesh(whole.vertices / unit_mm, whole.faces), part.name, part.layer))
    return tuple(bodies)
