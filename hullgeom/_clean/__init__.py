"""From the triangles of a file to closed solids in the hull frame: all that the sea could touch."""

import numpy as np

from .._model import Drawing, Frame, Remarks, Skin, Solid
from .axes import SURE, find_lie, rotation
from .halves import mirrored
from .lids import closed
from .sew import stitched, welded
from .surface import Surface, lengths
from .survey import hull_pieces
from .topology import pieces, without_repeats
from .units import choose_units


def clean(drawing: Drawing, *, units: str | None, up: str | None, bow: str | None, scale: float) -> Skin:
    raw = Surface.joined(
        [
            Surface(b.mesh.vertices, b.mesh.faces, np.full(len(b.mesh.faces), i))
            for i, b in enumerate(drawing.bodies)
        ]
    )
    parts = pieces(stitched(without_repeats(welded(raw)), float(lengths(raw.extents)))[0])
    hull = Surface.joined(hull_pieces(parts))
    lie = find_lie(
        hull,
        raw.vertices,
        up or (drawing.up if drawing.bow else None),
        bow or drawing.bow,
        drawing.up or "+z",
    )
    turn = rotation(lie.up, lie.bow)
    length, beam, _ = np.abs(turn) @ hull.extents
    unit = choose_units(drawing, units, length, beam * (2 if lie.cut else 1), scale)
    metres = unit.metres * scale
    origins = {
        "units": unit.origin,
        "up": "given" if up else "inferred",
        "bow": "given" if bow else "inferred",
    }
    frame = Frame(
        unit.name, lie.up, lie.bow, origins, turn, metres, float(lie.plane * turn[1, lie.lateral] * metres)
    )
    parts = [part.moved(frame.to_hull(part.vertices)) for part in parts]
    if lie.cut:
        parts = mirrored(parts, int(lie.cut.side * turn[1, lie.lateral]), beam * metres)
    shells = [closed(part) for part in parts]
    solids = tuple(
        Solid(s.surface.mesh) for s in shells if s.lid_area < 0.45 * s.surface.area and s.surface.volume > 0
    )
    doubts = tuple(
        f"Check --{n}." for n, e in (("up", lie.up_evidence), ("bow", lie.bow_evidence)) if e < SURE
    )
    return Skin(solids, frame, lie.cut is not None, unit.remarks + Remarks((), doubts))
