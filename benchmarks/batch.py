"""A folder of variants: more workers, and more hulls."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import trimesh

from tests.exact_hulls import yacht

from .growth import tenfold
from .measure import HULLGEOM, Row, duration, watched


def _folder(scratch: Path, count: int) -> Path:
    folder = scratch / f"designs{count}"
    folder.mkdir()
    vertices, faces = yacht(61, 41)
    for index, beam in enumerate(np.linspace(0.85, 1.15, count)):
        trimesh.Trimesh(vertices * (1, beam, 1), faces, process=False).export(folder / f"beam{index}.stl")
    return folder


def _batch(folder: Path, jobs: int) -> tuple[float, int]:
    out = folder.with_name(f"{folder.name}-jobs{jobs}")
    return watched([*HULLGEOM, "batch", folder, "--mass", 7000, "--jobs", jobs, "--out", out])


def rows(scratch: Path) -> Iterator[Row]:
    hundred = _folder(scratch, 100)
    (one_s, _), (two_s, hundred_bytes) = _batch(hundred, 1), _batch(hundred, 2)
    measured = f"{duration(one_s)} to {duration(two_s)}"
    yield Row("A batch of 100 hulls: two workers, times as fast as one", measured, one_s / two_s, 1.7, True)
    thousand_s, thousand_bytes = _batch(_folder(scratch, 1000), 2)
    yield from tenfold(
        "100 to 1,000 hulls", (two_s, thousand_s), (hundred_bytes, thousand_bytes), memory_target=2
    )
