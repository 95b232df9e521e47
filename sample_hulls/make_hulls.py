"""Write the three sample hulls beside this script: python sample_hulls/make_hulls.py

Metres, x forward from the transom, y to port, z up from the design waterline. Each surface is one
Bézier patch, which is fair by construction.
"""

from math import comb, radians, tan
from pathlib import Path

import numpy as np
import trimesh
from OCP import collections
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Sewing,
)
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
from OCP.Geom import Geom_BezierCurve, Geom_BezierSurface
from OCP.gp import gp_Pnt
from OCP.IGESControl import IGESControl_Writer
from OCP.ShapeFix import ShapeFix_Solid
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString, TCollection_HAsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_DocumentTool

FOLDER = Path(__file__).parent
MM_PER_M = 1000.0
TO_STARBOARD = np.array([1.0, -1.0, 1.0])

# Control nets of the port side: a row a station from the transom to the stem, each from keel to sheer.
CRUISER = np.array([
    [(0.00, 0, 0.27), (0.00, 0.70, 0.27), (0.02, 1.30, 0.33), (0.15, 1.42, 0.72), (0.26, 1.42, 1.05)],
    [(2.30, 0, -0.14), (2.30, 0.90, -0.13), (2.30, 1.61, -0.10), (2.35, 1.72, 0.52), (2.40, 1.75, 1.02)],
    [(4.60, 0, -0.98), (4.60, 1.08, -0.90), (4.60, 2.07, -0.71), (4.60, 2.08, 0.33), (4.60, 2.08, 1.04)],
    [(6.90, 0, -0.56), (6.90, 0.93, -0.46), (6.90, 1.66, -0.50), (6.90, 1.83, 0.35), (6.90, 1.86, 1.12)],
    [(8.90, 0, -0.40), (8.95, 0.54, -0.34), (9.00, 0.93, -0.33), (9.10, 1.02, 0.41), (9.25, 1.04, 1.24)],
    [(10.20, 0, -0.13), (10.42, 0.00, -0.08), (10.50, 0.00, 0.10), (10.72, 0.00, 0.72), (11.00, 0.00, 1.36)],
])  # fmt: skip
RACER = np.array([
    [(0.00, 0, 0.07), (0.00, 1.10, 0.07), (0.00, 1.95, 0.14), (0.00, 2.00, 0.52), (0.00, 1.98, 1.05)],
    [(2.50, 0, -0.25), (2.50, 1.13, -0.24), (2.50, 1.99, -0.13), (2.50, 2.09, 0.49), (2.50, 2.15, 1.08)],
    [(5.00, 0, -0.50), (5.00, 1.12, -0.48), (5.00, 1.99, -0.35), (5.00, 2.16, 0.40), (5.00, 2.25, 1.13)],
    [(7.50, 0, -0.35), (7.50, 0.97, -0.32), (7.50, 1.58, -0.31), (7.50, 1.82, 0.38), (7.50, 1.97, 1.20)],
    [(10.10, 0, -0.29), (10.10, 0.49, -0.27), (10.10, 0.77, -0.18), (10.10, 0.90, 0.49), (10.10, 1.05, 1.28)],
    [(11.75, 0, -0.06), (11.97, 0.00, -0.04), (11.98, 0.00, 0.04), (11.99, 0.00, 0.65), (12.00, 0.00, 1.36)],
])  # fmt: skip
# The skiff's keel, chine and sheer, with ruled panels between them.
SKIFF = np.array([
    [(0, 0.00, -0.080), (1.2, 0.00, -0.115), (2.5, 0.00, -0.17), (3.7, 0.00, -0.15), (4.40, 0, -0.04)],
    [(0, 0.56, -0.010), (1.2, 0.67, -0.030), (2.5, 0.74, -0.05), (3.7, 0.40, 0.04), (4.45, 0, 0.20)],
    [(0, 0.70, 0.300), (1.2, 0.86, 0.310), (2.5, 0.98, 0.35), (3.7, 0.58, 0.42), (4.50, 0, 0.50)],
])  # fmt: skip

# The cruiser's foils at root and tip: x of the quarter chord, z, chord, thickness ratio.
# The roots stand a little inside the hull, as designers draw them.
KEEL = [(5.95, -0.40, 1.90, 0.13), (5.95 - 1.55 * tan(radians(14)), -1.95, 1.25, 0.15)]
RUDDER = [(1.85, 0.10, 0.62, 0.12), (1.85 - 1.70 * tan(radians(6)), -1.60, 0.32, 0.12)]


def bernstein(degree, shares):
    return np.stack(
        [comb(degree, k) * shares**k * (1 - shares) ** (degree - k) for k in range(degree + 1)], 1
    )


def patch(net):
    poles = collections.Array2_gp_Pnt(1, net.shape[0], 1, net.shape[1])
    for row, column in np.ndindex(net.shape[:2]):
        poles.SetValue(row + 1, column + 1, gp_Pnt(*MM_PER_M * net[row, column]))
    return BRepBuilderAPI_MakeFace(Geom_BezierSurface(poles), 1e-6).Face()


def edge(points):
    poles = collections.Array1_gp_Pnt(1, len(points))
    for index, point in enumerate(points):
        poles.SetValue(index + 1, gp_Pnt(*MM_PER_M * np.asarray(point, dtype=float)))
    return BRepBuilderAPI_MakeEdge(Geom_BezierCurve(poles)).Edge()


def outline(*curves):
    wire = BRepBuilderAPI_MakeWire()
    for curve in curves:
        wire.Add(edge(curve))
    return wire.Wire()


def flat_face(*curves):
    return BRepBuilderAPI_MakeFace(outline(*curves), True).Face()


def decked_hull(net, camber=0.13):
    sheer = net[:, -1]
    crown = sheer * (1, 0, 1) + np.outer(sheer[:, 1], (0, 0, camber))
    foot, head = net[0, 0], net[0, -1]
    crown[0, 0] = foot[0] + (crown[0, 2] - foot[2]) * (head[0] - foot[0]) / (head[2] - foot[2])
    deck = np.stack([sheer, crown, sheer * TO_STARBOARD], axis=1)
    transom = flat_face(net[0], deck[0], (net[0] * TO_STARBOARD)[::-1])
    sewing = BRepBuilderAPI_Sewing(1e-3)
    for face in (patch(net), patch(net * TO_STARBOARD), patch(deck), transom):
        sewing.Add(face)
    sewing.Perform()
    return ShapeFix_Solid().SolidFromShell(TopoDS.Shell(sewing.SewedShape()))


def naca_section(quarter_chord_x, z, chord, thickness_ratio):
    """NACA 00xx with a sharp tail. In the square root of x it is a polynomial, so a Bézier curve is exact."""
    root = np.linspace(0, 1, 9)
    x = root**2
    half = 5 * thickness_ratio * (0.2969 * root - 0.1260 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4)
    points = np.column_stack([quarter_chord_x + chord * (0.25 - x), chord * half, np.full_like(x, z)])
    port = np.linalg.solve(bernstein(8, root), points)
    return outline(port, (port * TO_STARBOARD)[::-1])


def foil(sections):
    loft = BRepOffsetAPI_ThruSections(True, True)
    for section in sections:
        loft.AddWire(naca_section(*section))
    return loft.Shape()


def write_cruiser(path):
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    for name, solid in {"Hull": decked_hull(CRUISER), "Keel": foil(KEEL), "Rudder": foil(RUDDER)}.items():
        TDataStd_Name.Set_s(shapes.AddShape(solid, False), TCollection_ExtendedString(name))
    writer = STEPCAFControl_Writer()
    writer.Transfer(document)
    writer.Write(str(path))


def write_racer(path):
    """The port side and its half of the transom, with no deck."""
    writer = IGESControl_Writer("MM", 0)
    header = writer.Model().GlobalSection()
    header.SetAuthorName(TCollection_HAsciiString("hullgeom"))
    writer.Model().SetGlobalSection(header)
    stern = RACER[0]
    head = stern[-1] * (1, 0, 1)
    writer.AddShape(patch(RACER))
    writer.AddShape(flat_face(stern, [stern[-1], head], [head, stern[0]]))
    writer.Write(str(path))


def write_skiff(path, stations=81, strips=8):
    keel, chine, sheer = bernstein(4, np.linspace(0, 1, stations)) @ SKIFF
    bottom, topside = np.linspace(keel, chine, strips, endpoint=False), np.linspace(chine, sheer, strips + 1)
    port = np.concatenate([bottom, topside])
    rings = np.concatenate([port, (port * TO_STARBOARD)[:0:-1]])
    corner = np.arange(rings[..., 0].size).reshape(rings.shape[:2])
    following = np.roll(corner, -1, axis=0)
    quads = np.stack([following[:, :-1], following[:, 1:], corner[:, 1:], corner[:, :-1]], axis=-1)
    quads[len(port) :] = np.roll(quads[len(port) :], 1, axis=-1)  # the diagonals mirror those to port
    quads = quads.reshape(-1, 4)
    transom = np.column_stack([np.full(len(rings), corner.size), following[:, 0], corner[:, 0]])
    vertices = np.vstack([rings.reshape(-1, 3), rings[:, 0].mean(axis=0)])
    mesh = trimesh.Trimesh(vertices, np.vstack([quads[:, :3], quads[:, [0, 2, 3]], transom]))
    mesh.update_faces(mesh.nondegenerate_faces())
    mesh.export(path)


if __name__ == "__main__":
    write_cruiser(FOLDER / "cruiser.step")
    write_racer(FOLDER / "racer.igs")
    write_skiff(FOLDER / "skiff.stl")
