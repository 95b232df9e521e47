"""Points on an edge, as close together as its own bends and the cells on either side ask."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d
from OCP.GeomAbs import GeomAbs_Line
from OCP.TopExp import TopExp

from ..._mesh import Floats
from .face import Face, knots_of
from .fineness import Fineness
from .grid import Grid
from .ocp import Shape
from .spacing import Probes, turns_of

_LEAST_PROBES = 24


@dataclass(frozen=True, eq=False)
class Side:
    """An edge as one face uses it. A seam has two sides on the same face."""

    edge: Shape
    face: Face
    grid: Grid

    def parameters(self, along: Floats) -> Floats:
        value = BRepAdaptor_Curve2d(self.edge, self.face.shape).Value
        return np.array([value(t).Coord() for t in along.tolist()])

    def cells_crossed(self, along: Floats) -> Floats:
        crossed: Floats = np.abs(np.diff(self.grid.index(self.parameters(along)), axis=0)).max(axis=1)
        return crossed


def points_on(edge: Shape, along: Floats) -> Floats:
    value = BRepAdaptor_Curve(edge).Value
    return np.array([value(t).Coord() for t in along.tolist()])


def divide_edge(edge: Shape, sides: Sequence[Side], fineness: Fineness) -> tuple[Floats, Floats]:
    """Parameters on the edge, and the points there. The end points are its vertices' own."""
    along = _divisions(edge, [side for side in sides if not side.face.is_plane], fineness)
    ends = [BRep_Tool.Pnt_s(end).Coord() for end in (TopExp.FirstVertex_s(edge), TopExp.LastVertex_s(edge))]
    points = np.tile(ends[0], (len(along), 1)) if BRep_Tool.Degenerated_s(edge) else points_on(edge, along)
    points[[0, -1]] = ends
    return along, points


def _divisions(edge: Shape, sides: Sequence[Side], fineness: Fineness) -> Floats:
    curve = BRepAdaptor_Curve(edge)
    ends = np.array([curve.FirstParameter(), curve.LastParameter()])
    if not ends[1] > ends[0] or (not sides and curve.GetType() == GeomAbs_Line):
        return ends
    cells = max((side.cells_crossed(np.linspace(*ends, 5)).sum() for side in sides), default=0.0)
    probes = Probes(
        knots_of(curve.NbIntervals, curve.Intervals, *ends), int(np.clip(3 * cells, _LEAST_PROBES, 3000))
    )
    chords = np.diff(points_on(edge, probes.along), axis=0)[None]
    least = np.max([side.cells_crossed(probes.along) for side in sides] or [0.0], axis=0)
    if sides:
        # Loose enough that an edge which follows a line of the grid has just the grid's points.
        fineness = replace(fineness, sag=3 * fineness.sag, turn_rad=1.5 * fineness.turn_rad, longest=np.inf)
    return probes.divide(np.linalg.norm(chords, axis=2), turns_of(chords), fineness, np.minimum(least, 50))
