"""The map from the file to the hull frame, and what to tell the user about it."""

from dataclasses import dataclass

import numpy as np

from .._errors import HullError
from .._mesh import Floats
from .._model import Drawing, Frame, Origin, Remarks
from .axes import SURE, Lie, direction, find_lie, rotation
from .skew import LEAST_SKEW_DEG, skew_normal, straightening
from .surface import Surface
from .survey import hull_pieces
from .units import choose_units

# No hull is this narrow for its depth; a keel or a rudder is.
LEAST_BEAM_TO_DEPTH = 0.18


@dataclass(frozen=True)
class Options:
    units: str | None
    up: str | None
    bow: str | None
    scale: float


@dataclass(frozen=True, eq=False)
class Placement:
    frame: Frame
    half_side: int  # the sign of y on the half that was drawn; 0 for a whole hull
    half_beam_m: float
    symmetric: bool
    remarks: Remarks


def place(parts: list[Surface], drawing: Drawing, options: Options) -> Placement:
    hull = Surface.joined(hull_pieces(parts))
    turn, skew_remarks = _skew(hull, options)
    hull = hull.moved(hull.vertices @ turn.T) if skew_remarks.warnings else hull
    solid = [part.vertices for part in parts if part.area > 1e-3 * hull.area]
    # A format's up axis is only a habit, which many exporters ignore; a table of offsets knows both axes.
    up, bow = options.up or (drawing.up if drawing.bow else None), options.bow or drawing.bow
    if up and bow and up[1] == bow[1]:
        up, bow = options.up, options.bow
    lie = find_lie(hull, np.concatenate(solid) @ turn.T, up, bow, drawing.up or "+z")
    axes = rotation(lie.up, lie.bow)
    length, breadth, _ = np.abs(axes) @ hull.extents
    if min(length, breadth) <= 1e-9 * hull.extents.max():
        raise HullError("it is a flat sheet, and no hull. Export the hull's surfaces.")
    if lie.beam_to_depth < LEAST_BEAM_TO_DEPTH:
        raise not_a_hull("it is as thin as a keel, a rudder or a sail")
    beam = breadth * (2 if lie.cut else 1)
    units = choose_units(drawing, options.units, length, beam, options.scale)
    metres = units.metres * options.scale
    origins = {
        "units": units.origin,
        "up": _origin(options.up, drawing.up, lie.up),
        "bow": _origin(options.bow, drawing.bow, lie.bow),
    }
    to_port = axes[1, lie.lateral]
    frame = Frame(
        units.name, lie.up, lie.bow, origins, axes @ turn, metres, float(lie.plane * to_port * metres)
    )
    remarks = units.remarks + skew_remarks + _doubts(lie) + _centreplane(lie, hull, length, beam)
    side = int(lie.cut.side * to_port) if lie.cut else 0
    return Placement(frame, side, beam / 2 * metres, lie.symmetric, remarks)


def _origin(given: str | None, read: str | None, chosen: str) -> Origin:
    return "given" if given else "read" if read == chosen else "inferred"


def not_a_hull(reason: str) -> HullError:
    return HullError(
        f"this is not a hull: {reason}. Export the hull itself; or, if this is one, give --up and --bow."
    )


def _skew(hull: Surface, options: Options) -> tuple[Floats, Remarks]:
    normal = skew_normal(hull)
    if normal is None:
        return np.eye(3), Remarks()
    warnings = []
    heel = np.degrees(np.arcsin(abs(normal @ direction(options.up)))) if options.up else 0.0
    if options.up and heel > LEAST_SKEW_DEG:
        warnings.append(
            f"The hull leans {heel:.1f}° from --up {options.up}, and was left so: every heel is on top of that."
        )
        return np.eye(3), Remarks((), tuple(warnings))
    angle = np.degrees(np.arccos(normal.max()))
    warnings.append(
        f"The hull lies {angle:.1f}° askew to the file's axes, and was turned straight about the file's origin. "
        "Check its trim in the drawing, or align it in your CAD program."
    )
    return straightening(normal), Remarks((), tuple(warnings))


def _doubts(lie: Lie) -> Remarks:
    warnings = []
    if lie.up_evidence < SURE:
        warnings.append(f"Which way is up is in doubt: {lie.up} was taken. Settle it with --up.")
    if lie.bow_evidence < SURE:
        warnings.append(
            f"Which end is the bow is in doubt: {lie.bow} was taken as forward. Settle it with --bow."
        )
    return Remarks((), tuple(warnings))


def _centreplane(lie: Lie, hull: Surface, length: float, beam: float) -> Remarks:
    plane = f"{'xyz'[lie.lateral]} = {lie.plane if abs(lie.plane) > 1e-5 * beam else 0:.5g}"
    if lie.cut and lie.cut.cover < 0.9:
        return Remarks(
            (),
            (
                f"The hull has one flat side, so it was taken for a half and mirrored about {plane}. Look at the drawing.",
            ),
        )
    if lie.cut:
        return Remarks((f"The file holds half a hull, which was mirrored about {plane}.",))
    if not lie.symmetric:
        return Remarks(
            (),
            (
                f"The hull is not symmetric. It was taken whole, with its centreplane at {plane}; heel to port would differ.",
            ),
        )
    if np.abs(hull.bounds[:, lie.lateral]).min() > 0.5 * beam and length > 8.5 * beam:
        return Remarks(
            (),
            (
                f"One slender hull lies off centre, at {plane}. It was floated alone: if the boat is a catamaran, export both hulls.",
            ),
        )
    return Remarks((f"The centreplane is at {plane}.",)) if abs(lie.plane) > 0.002 * beam else Remarks()
