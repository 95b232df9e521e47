"""Shapes that a script already holds."""

import numpy as np

from .._errors import HullError
from .._mesh import Mesh
from .._model import Body, Drawing


def read_object(source: object) -> Drawing:
    if hasattr(source, "vertices") and hasattr(source, "faces"):
        source = (source.vertices, source.faces)
    if isinstance(source, tuple | list) and len(source) == 2:
        return Drawing((Body(Mesh(np.array(source[0], dtype=float), np.array(source[1], dtype=np.int64))),))
    raise HullError("this is not a shape that we can read. Give a path or (vertices, faces).")
