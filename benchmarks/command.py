"""The whole command, from a cold start, beside the least that any tool on OpenCascade must do."""

import sys
from collections.abc import Iterator
from pathlib import Path

from .measure import HULLGEOM, Row, duration, run, seconds

ROOT = Path(__file__).resolve().parents[1]
SYSSER_1 = ROOT.parent / "shared/data/dsyhs/SYSSER01_surface.igs"
BARE = """
import sys
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.IGESControl import IGESControl_Reader
reader = IGESControl_Reader()
reader.ReadFile(sys.argv[1])
reader.TransferRoots()
BRepMesh_IncrementalMesh(reader.OneShape(), float(sys.argv[2]))
"""


def rows(scratch: Path) -> Iterator[Row]:
    # The bare script meshes to about a ten-thousandth of the hull's length, in millimetres.
    path, deflection_mm, loading = SYSSER_1, 0.2, ["--volume", "0.0376136", "--water", "fresh"]
    if not path.exists():
        path, deflection_mm, loading = ROOT / "sample_hulls/racer.igs", 1.2, []
    ours, bare = seconds(
        lambda: run([*HULLGEOM, "analyze", path, *loading, "--out", scratch / "command"]),
        lambda: run([sys.executable, "-c", BARE, path, deflection_mm]),
    )
    yield Row(
        f"`hullgeom analyze {path.name}` with its report: times a bare OCP read and mesh",
        f"{duration(ours)}; bare script {duration(bare)}",
        ours / bare,
        2.5,
        at_least=False,
    )
