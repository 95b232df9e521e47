"""Meshes whose hydrostatics have closed forms, in metres, bow toward +x."""

import numpy as np

import hullgeom


def loaded(mesh, **options):
    return hullgeom.load(mesh, **{"units": "m", "up": "+z", "bow": "+x"} | options)


def lofted(rings):
    """Closed, from (stations, points, 3) convex rings that run anticlockwise as seen from the bow."""
    stations, points, _ = rings.shape
    index = np.arange(stations * points).reshape(stations, points)
    turned = np.roll(index, -1, axis=1)
    a, b, c, d = index[:-1], turned[:-1], turned[1:], index[1:]
    sides = np.concatenate([np.stack([a, b, c], -1).reshape(-1, 3), np.stack([a, c, d], -1).reshape(-1, 3)])
    stern = np.stack([np.full(points, index.size), turned[0], index[0]], -1)
    bow = np.stack([np.full(points, index.size + 1), index[-1], turned[-1]], -1)
    vertices = np.concatenate([rings.reshape(-1, 3), rings[[0, -1]].mean(axis=1)])
    return vertices, np.concatenate([sides, stern, bow])


def prism(section_yz, length, stations=2):
    section = np.asarray(section_yz, dtype=float)
    x = np.linspace(0, length, stations)
    return lofted(np.stack([np.column_stack([np.full(len(section), at), section]) for at in x]))


def box(length=10.0, beam=3.0, depth=2.0, stations=2):
    half = beam / 2
    return prism([(-half, 0), (half, 0), (half, depth), (-half, depth)], length, stations)


def cylinder(length=10.0, radius=1.0, sides=720):
    angle = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    return prism(radius * np.column_stack([np.cos(angle), np.sin(angle)]), length)


def wigley(length=10.0, beam=1.0, draft=0.625, stations=101, levels=31):
    """Its waterline is z = 0, and its sides stand upright above that."""
    along = np.linspace(-1, 1, stations)[:, None]
    z = np.concatenate([np.linspace(-draft, 0, levels), np.linspace(0, draft, 5)[1:]])
    half = beam / 2 * (1 - along**2) * (1 - (np.minimum(z, 0) / draft) ** 2)
    port = np.stack(np.broadcast_arrays(along * length / 2, half, z), axis=-1)
    return lofted(np.concatenate([port, port[:, :0:-1] * (1, -1, 1)], axis=1))


def spheroid(length=10.0, radius=1.0, stations=161, sides=120):
    polar = np.linspace(np.pi, 0, stations)[:, None]
    angle = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    r = radius * np.sin(polar)
    return lofted(
        np.stack(np.broadcast_arrays(length / 2 * np.cos(polar), r * np.cos(angle), r * np.sin(angle)), -1)
    )


def yacht(stations=81, sides=61, transom_draft=-0.15):
    """Elliptic sections, a raked stem and an upright transom whose foot is `transom_draft` under z = 0."""
    t = np.linspace(0, 1, stations)[:, None]
    angle = np.linspace(-np.pi / 2, np.pi / 2, sides)
    half = 1.7 * (0.75 + 1.3 * t - 1.6 * t**2 - 0.44 * t**4)
    keel = -transom_draft * (1 - t) + 0.6 * t**6 - (2.3 - 2 * transom_draft) * t * (1 - t)
    z = 1.1 - (1.1 - keel) * np.cos(angle).clip(0) ** 0.8
    return lofted(np.stack(np.broadcast_arrays(11 * t, half * np.sin(angle), z), axis=-1))
