"""Which triangle joins which: from a heap of faces to pieces that are each a two-sided sheet or shell.

Half-edge 3f + k runs from corner k of face f to the next corner.
"""

from itertools import combinations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from .._mesh import Bools, Floats, Ints
from .surface import Surface, dots, lengths, unit

# More faces than this on one edge are a pole of collapsed triangles, and none of them is paired.
MOST_FACES_ON_AN_EDGE = 8


def components(count: int, first: Ints, second: Ints) -> Ints:
    """A label for each of `count` nodes, shared by those that the links first–second connect."""
    links = (first.astype(np.int32), second.astype(np.int32))
    graph = coo_array((np.ones(len(first), dtype=bool), links), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def following(half_edges: Ints) -> Ints:
    return half_edges + np.where(half_edges % 3 == 2, -2, 1)


def ends(faces: Ints, half_edges: Ints) -> tuple[Ints, Ints]:
    corners = faces.ravel()
    return corners[half_edges], corners[following(half_edges)]


def free_edges(faces: Ints) -> Ints:
    """The half-edges that no other face shares."""
    order, starts, counts = _grouped_edges(faces)
    return order[starts[counts == 1]]


def without_repeats(surface: Surface) -> Surface:
    """Without faces that name a vertex twice, and with one of each set that name the same three."""
    a, b, c = surface.faces.T
    low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    count = len(surface.vertices)
    outer = low * count + high
    if count >= 2**21:  # Three indices would overflow one key.
        outer = np.unique(outer, return_inverse=True)[1]
    keep = np.zeros(len(a), dtype=bool)
    keep[np.unique(outer * count + (a + b + c - low - high), return_index=True)[1]] = True
    return surface.only(keep & (a != b) & (b != c) & (c != a))


def pieces(surface: Surface) -> list[Surface]:
    """The connected 2-manifolds, each wound one way. Where more than two faces meet, the extra ones part."""
    if not len(surface.faces):
        return []
    first, second = _paired_edges(surface)
    corners = surface.faces.ravel()
    opposed = corners[first] == corners[second]
    flip = _flips(surface, first, second, opposed)
    agreed = (flip[first // 3] ^ flip[second // 3]) == opposed
    first, second, opposed = first[agreed], second[agreed], opposed[agreed]
    labels = components(len(flip), first // 3, second // 3)
    parted = _with_own_vertices(surface, first, second, opposed)
    wound = Surface(
        parted.vertices, np.where(flip[:, None], parted.faces[:, ::-1], parted.faces), parted.body
    )
    if not labels.any():
        return [wound]
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    return [wound.only(group) for group in groups]


def loops(faces: Ints) -> list[Ints]:
    """The vertices round each opening of a piece, in the order in which a lid is wound."""
    tails, heads = ends(faces, free_edges(faces))
    onward = dict(zip(heads.tolist(), tails.tolist(), strict=True))
    found = []
    while onward:
        vertex = next(iter(onward))
        loop = []
        while vertex in onward:
            loop.append(vertex)
            vertex = onward.pop(vertex)
        found.append(np.array(loop))
    return found


def _grouped_edges(faces: Ints) -> tuple[Ints, Ints, Ints]:
    """Half-edges sorted by edge, with where each edge's run starts and how long it is."""
    tails, heads = faces.ravel(), faces[:, [1, 2, 0]].ravel()
    keys = (np.minimum(tails, heads) << 32) | np.maximum(tails, heads)
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return order, starts, np.diff(starts, append=len(keys))


def _paired_edges(surface: Surface) -> tuple[Ints, Ints]:
    order, starts, counts = _grouped_edges(surface.faces)
    first, second = order[starts[counts == 2]], order[starts[counts == 2] + 1]
    crowded = np.unique(counts[(counts > 2) & (counts <= MOST_FACES_ON_AN_EDGE)])
    if not len(crowded):
        return first, second
    patch = components(len(surface.faces), first // 3, second // 3)
    pairs = [np.stack([first, second])]
    for count in crowded:
        pairs += _best_pairs(surface, order[starts[counts == count, None] + np.arange(count)], patch)
    first, second = np.concatenate(pairs, axis=1)
    return first, second


def _best_pairs(surface: Surface, meeting: Ints, patch: Ints) -> list[Ints]:
    """Pair the half-edges in each row: those of one patch first, then those that run on straightest."""
    options = np.array(list(combinations(range(meeting.shape[1]), 2)))
    first, second = meeting[:, options[:, 0]], meeting[:, options[:, 1]]
    merit = _straightness(surface, first, second) + 2.0 * (patch[first // 3] == patch[second // 3])
    clashes = (options[:, None, :, None] == options[None, :, None, :]).any(axis=(2, 3))
    rows = np.arange(len(meeting))
    pairs = []
    for _ in range(meeting.shape[1] // 2):
        best = merit.argmax(axis=1)
        pairs.append(np.stack([first[rows, best], second[rows, best]]))
        merit[clashes[best]] = -np.inf
    return pairs


def _straightness(surface: Surface, first: Ints, second: Ints) -> Floats:
    """1 where the two faces lie in one plane, -1 where they fold back on each other."""
    corners = surface.faces.ravel()
    cosine = dots(unit(surface.area_vectors[first // 3]), unit(surface.area_vectors[second // 3]))
    return np.where(corners[first] == corners[second], -cosine, cosine)


def _flips(surface: Surface, first: Ints, second: Ints, opposed: Bools) -> Bools:
    """The faces to turn over so that neighbours agree."""
    count = len(surface.faces)
    if not opposed.any():
        return np.zeros(count, dtype=bool)
    front, back = _sides(count, first // 3, second // 3, opposed)
    if (front == back).any():
        # A wrong join has made a one-sided surface: go by the long, flat joins alone.
        tails, heads = ends(surface.faces, first)
        span = lengths(surface.vertices[heads] - surface.vertices[tails])
        trust = span * (1.001 + _straightness(surface, first, second)) + 1e-300
        links = np.unique((first // 3) * count + second // 3, return_index=True)[1]
        links = links[np.argsort(-trust[links])]
        nodes = ((first[links] // 3).astype(np.int32), (second[links] // 3).astype(np.int32))
        graph = coo_array((np.arange(1.0, len(links) + 1), nodes), shape=(count, count))
        tree = links[minimum_spanning_tree(graph).data.astype(np.int64) - 1]
        front, back = _sides(count, first[tree] // 3, second[tree] // 3, opposed[tree])
    return front > back


def _sides(count: int, first: Ints, second: Ints, opposed: Bools) -> tuple[Ints, Ints]:
    """For each face, the label of all that can be walked to from its front, and from its back."""
    labels = components(
        2 * count,
        np.concatenate([first, first + count]),
        np.concatenate([second + count * opposed, second + count * ~opposed]),
    )
    return labels[:count], labels[count:]


def _with_own_vertices(surface: Surface, first: Ints, second: Ints, opposed: Bools) -> Surface:
    """A vertex for each fan of faces, so that sheets which only touch share none."""
    onward = following(second)
    fans = components(
        surface.faces.size,
        np.concatenate([first, following(first)]),
        np.concatenate([np.where(opposed, second, onward), np.where(opposed, onward, second)]),
    )
    source = np.empty(fans.max() + 1, dtype=np.int64)
    source[fans] = surface.faces.ravel()
    return Surface(surface.vertices[source], fans.reshape(-1, 3), surface.body)
