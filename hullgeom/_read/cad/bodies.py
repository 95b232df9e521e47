"""OpenCascade's shapes as a drawing: surfaces meshed, or else curves sampled."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.TopAbs import TopAbs_COMPOUND, TopAbs_COMPSOLID

from ... import _limits
from ..._errors import HullError
from ..._mesh import Floats, Mesh
from ..._model import Body, Drawing, Remarks
from ..checks import check_coordinates
from ..labels import Label, Part, counted, listed, shown
from ..wireframe import Wireframe
from .edges import divide_edge, points_on
from .fineness import area_of, curve_fineness
from .ocp import Shape, children_of, edges_of, faces_of
from .tessellate import Tessellation, tessellate

_SLIVER_SHARE = 1e-6  # of the whole area: the mesher drops such a face, and nothing is missed
_MOST_LOST_SHARE = 0.2
MEND = "Repair or rebuild the surfaces in the CAD program, or export the hull as a fine mesh (STL)."


def parts_of(shape: Shape, label: Label) -> Iterator[Part[Shape]]:
    """Each solid, shell, loose face and loose curve."""
    if shape.ShapeType() in (TopAbs_COMPOUND, TopAbs_COMPSOLID):
        for child in children_of(shape):
            yield from parts_of(child, label)
    else:
        yield Part(shape, label)


def drawing_of(parts: Sequence[Part[Shape]], header: Drawing, per_unit: float = 1.0) -> Drawing | Wireframe:
    """`per_unit` is the length in the shapes of one unit of the file."""
    surfaces, remarks = shown([part for part in parts if faces_of(part.geometry)])
    _limits.BODIES.check(len(surfaces))
    if surfaces:
        meshed = tessellate([part.geometry for part in surfaces])
        bodies = tuple(
            Body(Mesh(each.mesh.vertices / per_unit, each.mesh.faces), part.label.name, part.label.layer)
            for part, each in zip(surfaces, meshed, strict=True)
            if each.mesh
        )
        remarks += _losses(surfaces, meshed, per_unit)
        return replace(header, bodies=bodies, remarks=header.remarks + remarks)
    wires, remarks = shown([part for part in parts if edges_of(part.geometry)])
    curves = _polylines([edge for part in wires for edge in edges_of(part.geometry)])
    header = replace(header, remarks=header.remarks + remarks)
    return Wireframe(tuple(curve / per_unit for curve in curves), header) if curves else header


def unread_faces(built: int, total: int) -> Remarks:
    """For the faces that a file lists and OpenCascade could not build."""
    if built >= total:
        return Remarks()
    sentence = f"{total - built} of the file's {counted(total, 'surface')} could not be read"
    if 2 * built < total:
        raise HullError(f"{sentence}: it is damaged. Export it again, in another format if that fails.")
    return Remarks(warnings=(f"{sentence}, so the hull may have a gap. {MEND}",))


def _losses(parts: Sequence[Part[Shape]], meshed: Sequence[Tessellation], per_unit: float) -> Remarks:
    lost = [(part, face) for part, each in zip(parts, meshed, strict=True) for face in each.lost]
    if not lost:
        return Remarks()
    corners = np.concatenate([each.mesh.triangles for each in meshed if each.mesh] or [np.empty((0, 3, 3))])
    kept = (
        np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1).sum()
        / 2
    )
    lost = [(part, face) for part, face in lost if area_of(face) > _SLIVER_SHARE * kept]
    if not lost:
        return Remarks()
    area = sum(area_of(face) for _, face in lost)
    largest = max((face for _, face in lost), key=area_of)
    place = ", ".join(f"{value:.4g}" for value in largest.mean(axis=(0, 1)) / per_unit)
    sentence = (
        f"{counted(len(lost), 'face')}{listed(part.label.name for part, _ in lost)} could not be meshed, "
        f"{100 * area / (area + kept):.2g} % of the surface, most of it near ({place})"
    )
    if area > _MOST_LOST_SHARE * (area + kept):
        raise HullError(f"{sentence}. {MEND}")
    return Remarks(warnings=(f"{sentence}. The results are wrong if that gap is under water. {MEND}",))


def _polylines(edges: Sequence[Shape]) -> list[Floats]:
    edges = [edge for edge in edges if BRep_Tool.IsGeometric_s(edge) and not BRep_Tool.Degenerated_s(edge)]
    if not edges:
        return []
    rough = np.concatenate([points_on(edge, np.linspace(*BRep_Tool.Range_s(edge), 4)) for edge in edges])
    check_coordinates(rough)
    fineness = curve_fineness(rough)
    return [divide_edge(edge, [], fineness)[1] for edge in edges]
