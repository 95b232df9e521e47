"""Small steps on vertices and faces that several readers share."""

import numpy as np

from .._mesh import Floats, Ints, Mesh
from .checks import check_indices


def transformed(mesh: Mesh, matrix: Floats) -> Mesh:
    """The mesh under an affine matrix (3 or 4, 4). A mirror leaves its outside outside."""
    linear = matrix[:3, :3]
    faces = mesh.faces[:, ::-1] if np.linalg.det(linear) < 0 else mesh.faces
    return Mesh(mesh.vertices @ linear.T + matrix[:3, 3], faces)


def compacted(vertices: Floats, faces: Ints) -> Mesh:
    """The faces with only the vertices that they use."""
    check_indices(faces, len(vertices))
    if faces.size < len(vertices) // 8:
        used, renumbered = np.unique(faces, return_inverse=True)
        return Mesh(vertices[used], renumbered.reshape(-1, 3))
    is_used = np.zeros(len(vertices), dtype=bool)
    is_used[faces] = True
    return Mesh(vertices[is_used], (np.cumsum(is_used) - 1)[faces])


def shared_vertices(mesh: Mesh) -> Mesh:
    """Vertices that are exactly equal made one, without the triangles that this collapses."""
    order = np.lexsort(mesh.vertices.T)
    ordered = mesh.vertices[order]
    is_new = np.ones(len(order), dtype=bool)
    is_new[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    number = np.empty(len(order), dtype=np.int64)
    number[order] = np.cumsum(is_new) - 1
    faces = number[mesh.faces]
    return compacted(ordered[is_new], faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])
