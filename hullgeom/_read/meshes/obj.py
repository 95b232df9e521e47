from pathlib import Path

import numpy as np

from ..._mesh import Mesh
from ..._model import Body, Drawing


def read_obj(path: Path) -> Drawing:
    import trimesh

    mesh = trimesh.load_mesh(path)
    return Drawing((Body(Mesh(np.array(mesh.vertices), np.array(mesh.faces))),))
