"""A made-up tank series whose right answer is known: delft2008, times factors that no shipped model holds."""

import functools

import numpy as np

import hullgeom
import resistance
from pipelines._afloat import loading_of
from pipelines._settings import Settings
from tests.cli import saved
from tests.exact_hulls import loaded, yacht

WATER = resistance.water("fresh", 18.0)
FROUDE = np.arange(0.15, 0.61, 0.05)
LEVEL = ((0.0, 0.0),)
ATTITUDES = (*LEVEL, (10.0, 0.0), (20.0, 0.0), (0.0, -8.0), (0.0, 8.0))  # heel, and trimming moment in N·m
# Breadth and depth, against the parent's. The parent lies among them, and is never towed.
STRETCHES = {"a": (0.85, 0.9), "b": (1.15, 0.85), "c": (0.9, 1.2), "d": (1.15, 1.15), "e": (1.05, 0.95)}
PARENT = (1.0, 1.05)
_SIZE = 0.2


def _mesh(stretch):
    vertices, faces = yacht(stations=31, sides=21, transom_draft=-0.25)
    return vertices * _SIZE * np.array([1, *stretch]), faces


@functools.cache
def _hull(stretch) -> hullgeom.Hull:
    return loaded(_mesh(stretch))


@functools.cache
def measured(stretch, heel=0.0, moment=0.0, trim="free"):
    """The resistance core's input, with the sections that `analyze` passes on."""
    hull = _hull(stretch)
    loading = loading_of(hull, Settings(waterline=0, water="fresh", temperature=18))
    return hull._survey(loading, heel, trim, moment or None).wet_hulls[0]


def speeds_ms(hull, froude=FROUDE):
    return froude * np.sqrt(9.81 * hull["reference_lwl_m"])


def true_n(hull, speed_ms, factor=1.2):
    """20° of heel adds 15 %, and each degree of trim by the bow 6 %."""
    attitude = 1 + 0.15 * (hull["heel_deg"] / 20) ** 2 + 0.06 * hull["upright_trim_deg"]
    return factor * attitude * resistance.predict(hull, speed_ms, "delft2008", water=WATER).r_total_n


def write_series(folder, names=tuple(STRETCHES), attitudes=LEVEL, factors=None):
    """Each run scatters by half a per cent. `factors` replaces the 1.2 of some hulls."""
    rows = ["hull,water_temp_c,v_ms,rt_n,heel_deg,trim_moment_nm"]
    for name in names:
        saved(_mesh(STRETCHES[name]), folder / "hulls" / f"{name}.stl")
        scatter = np.random.default_rng(ord(name))
        for heel, moment in attitudes:
            hull = measured(STRETCHES[name], heel, moment)
            speed_ms = speeds_ms(hull, FROUDE + 0.002)
            force_n = true_n(hull, speed_ms, (factors or {}).get(name, 1.2))
            force_n *= scatter.normal(1, 0.005, len(FROUDE))
            rows += [
                f"{name},18,{v:.5f},{r:.5f},{heel:g},{moment:g}"
                for v, r in zip(speed_ms, force_n, strict=True)
            ]
    (folder / "resistance.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    (folder / "series.toml").write_text(
        'name = "Trial"\nunits = "m"\nup = "+z"\nbow = "+x"\n', encoding="utf-8"
    )
    return folder
