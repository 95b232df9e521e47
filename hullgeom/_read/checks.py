"""What every file must pass before it is read, and every drawing after."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from .. import _limits
from .._errors import HullError
from .._model import Body, Drawing

EXPORT_AGAIN = "Export or copy it again."


def check_file(path: Path) -> None:
    if path.is_dir():
        raise HullError("this is a folder. Name one hull file in it, or run `hullgeom batch` on the folder.")
    if not path.is_file():
        raise HullError(f"there is no such file in {path.absolute().parent}. Check the name and the folder.")
    size = path.stat().st_size
    if size == 0:
        raise HullError(f"the file is empty. {EXPORT_AGAIN}")
    _limits.FILE_MEGABYTES.check(size / 1e6)


def damaged(reason: str) -> HullError:
    return HullError(f"the file is damaged: {reason}. {EXPORT_AGAIN}")


def cut_off(reason: str) -> HullError:
    return HullError(f"the file is cut off: {reason}. {EXPORT_AGAIN}")


def checked(drawing: Drawing) -> Drawing:
    """The drawing without its empty bodies, if its numbers can be computed with."""
    bodies = tuple(body for body in drawing.bodies if len(body.mesh.faces))
    if not bodies:
        raise HullError("there is no surface in it. Export the hull's surfaces, solid or mesh.")
    _limits.TRIANGLES.check(sum(len(body.mesh.faces) for body in bodies))
    for body in bodies:
        _check_body(body)
    return replace(drawing, bodies=bodies)


def _check_body(body: Body) -> None:
    vertices, faces = body.mesh.vertices, body.mesh.faces
    if faces.min() < 0 or faces.max() >= len(vertices):
        raise HullError(f"a face refers to a vertex that does not exist. {EXPORT_AGAIN}")
    if not np.isfinite(vertices).all():
        raise HullError(f"some coordinates are not numbers (NaN or infinite). {EXPORT_AGAIN}")
    if (largest := np.abs(vertices).max()) > _limits.LARGEST_COORDINATE:
        raise HullError(f"a coordinate of {largest:.3g} is absurd in any unit. {EXPORT_AGAIN}")
