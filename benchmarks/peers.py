"""hullgeom beside navaltoolbox and plain trimesh, on the same meshes."""

import itertools
import math
import warnings
from collections.abc import Iterator
from pathlib import Path

import navaltoolbox
import numpy as np
import trimesh
from scipy.optimize import brentq

import pipelines
import resistance
from tests.exact_hulls import loaded, yacht

from .measure import Row, agree, duration, seconds

SIZES = {20_000: (124, 80), 200_000: (399, 250)}  # triangles: stations and points round a section
VOLUME_M3, DENSITY_KGM3, HEEL_DEG = 7.0, 1025.9, 20.0
COG_M = (4.9, 0.0, 0.0)
ARM_HEELS_DEG = [5.0 * step for step in range(19)]


class Rivals:
    """One mesh, loaded and prepared by each."""

    def __init__(self, triangles: int, scratch: Path) -> None:
        path = scratch / f"yacht{triangles}.stl"
        trimesh.Trimesh(*yacht(*SIZES[triangles])).export(path)
        self.mesh = trimesh.load_mesh(path)
        self.arrays = (np.array(self.mesh.vertices), np.array(self.mesh.faces))
        self.hull = loaded(self.arrays)
        self.hull.float(volume=VOLUME_M3).parameters()
        self.vessel = navaltoolbox.Vessel(navaltoolbox.Hull(str(path)))
        self.peer = navaltoolbox.HydrostaticsCalculator(self.vessel, DENSITY_KGM3)
        self._calls = itertools.count()

    def new_volume_m3(self) -> float:
        """A hull remembers its last loadings, which must not flatter it."""
        return VOLUME_M3 + 1e-6 * next(self._calls)

    def peer_flotation(self) -> navaltoolbox.HydrostaticState:
        return self.peer.from_displacement(VOLUME_M3 * DENSITY_KGM3, heel=HEEL_DEG, trim=0.0)

    def trimesh_arm_m(self, heel_deg: float, trim_deg: float) -> float:
        """The righting arm by capped slices and a root finder."""
        turn = trimesh.transformations.euler_matrix(math.radians(heel_deg), math.radians(trim_deg), 0, "sxyz")
        mesh = self.mesh.copy().apply_transform(turn)

        def wet(level_m: float) -> trimesh.Trimesh:
            return mesh.slice_plane((0, 0, level_m), (0, 0, -1), cap=True)

        low, high = mesh.bounds[:, 2]
        level_m = brentq(lambda z: wet(z).volume - VOLUME_M3, low + 0.01, high - 0.01, xtol=1e-7)
        return float((turn[:3, :3] @ COG_M - wet(level_m).center_mass)[1])


def flotation(rivals: Rivals, triangles: int, target: float) -> Iterator[Row]:
    state = rivals.hull.float(volume=VOLUME_M3, heel=HEEL_DEG, trim=0, cog=COG_M)
    peer = rivals.peer_flotation()
    agree("waterplane", state.parameters()["aw_m2"], peer.waterplane_area, 1e-3 * peer.waterplane_area)
    agree(
        "wetted area", state.parameters()["sc_m2"], peer.wetted_surface_area, 1e-3 * peer.wetted_surface_area
    )
    agree("righting arm", state.gz_m, rivals.trimesh_arm_m(HEEL_DEG, 0), 1e-6)
    ours, theirs = seconds(
        lambda: rivals.hull.float(volume=rivals.new_volume_m3(), heel=HEEL_DEG, trim=0), rivals.peer_flotation
    )
    (plain,) = seconds(lambda: rivals.trimesh_arm_m(HEEL_DEG, 0), rounds=1)
    yield Row(
        f"Flotation at 20°, fixed trim, {triangles:,} triangles: times as fast as navaltoolbox",
        f"{duration(ours)}; navaltoolbox {duration(theirs)}; trimesh {duration(plain)}",
        theirs / ours,
        target,
        at_least=True,
    )


def righting_arms(rivals: Rivals) -> Iterator[Row]:
    stability = navaltoolbox.StabilityCalculator(rivals.vessel, DENSITY_KGM3)

    def ours() -> list[float]:
        volume_m3 = rivals.new_volume_m3()
        return [rivals.hull.float(volume=volume_m3, heel=heel, cog=COG_M).gz_m for heel in ARM_HEELS_DEG]

    def theirs() -> list[float]:
        return list(stability.gz_curve(VOLUME_M3 * DENSITY_KGM3, COG_M, ARM_HEELS_DEG).values())

    # The two part company at large angles, so there trimesh referees at the widest gap.
    gaps = np.abs(np.subtract(ours(), theirs()))
    agree("righting arms to 45°", float(gaps[:10].max()), 0, 0.005)
    state = rivals.hull.float(volume=VOLUME_M3, heel=ARM_HEELS_DEG[int(gaps.argmax())], cog=COG_M)
    agree(
        "righting arm at the widest gap",
        state.gz_m,
        rivals.trimesh_arm_m(state.heel_deg, state.trim_deg),
        1e-6,
    )
    our_s, their_s = seconds(ours, theirs, rounds=3)
    yield Row(
        "Righting arms at 19 angles, free trim, 200,000 triangles: times as fast as navaltoolbox",
        f"{duration(our_s)}; navaltoolbox {duration(their_s)}",
        their_s / our_s,
        5,
        at_least=True,
    )


def whole_condition(rivals: Rivals) -> Iterator[Row]:
    speed_ms = np.linspace(0.15, 0.6, 19) * math.sqrt(
        9.81 * rivals.hull.float(volume=VOLUME_M3).parameters()["lwl_m"]
    )

    def condition(volume_m3: float) -> None:
        state = rivals.hull.float(volume=volume_m3, heel=HEEL_DEG)
        measured = state.parameters() | state.profiles()
        for method in ("tankfit", "delft2008"):
            resistance.predict(measured, speed_ms, method)

    agree(
        "volume at a draft",
        rivals.hull.float(waterline=0).volume_m3,
        rivals.peer.from_draft(0.0).volume,
        1e-5,
    )
    next_heel, first, theirs = seconds(
        lambda: condition(VOLUME_M3),
        lambda: condition(rivals.new_volume_m3()),
        lambda: rivals.peer.from_draft(0.0),
        rounds=25,
    )
    for work, ours in (("", next_heel), (", with a new loading and its upright condition too", first)):
        yield Row(
            f"One whole condition{work}, 20,000 triangles: in navaltoolbox's `from_draft` calls",
            f"{duration(ours)}; `from_draft` {duration(theirs)}",
            ours / theirs,
            2,
            at_least=False,
        )


def analysis(rivals: Rivals) -> Iterator[Row]:
    ours, theirs = seconds(lambda: pipelines.analyze(rivals.arrays, volume=VOLUME_M3), rivals.peer_flotation)
    yield Row(
        "`pipelines.analyze` from the arrays, four heels, 20,000 triangles: in navaltoolbox's flotations",
        f"{duration(ours)}; one flotation {duration(theirs)}",
        ours / theirs,
        1,
        at_least=False,
    )


def rows(scratch: Path) -> Iterator[Row]:
    warnings.simplefilter("ignore")
    small, large = Rivals(20_000, scratch), Rivals(200_000, scratch)
    yield from flotation(small, 20_000, 50)
    yield from flotation(large, 200_000, 200)
    yield from righting_arms(large)
    yield from whole_condition(small)
    yield from analysis(small)
