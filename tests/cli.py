"""The command line, run in this process as a user would type it."""

import contextlib
import io
from dataclasses import dataclass

import trimesh

from pipelines._cli import main


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def words(self):
        """Standard output with the terminal's line breaks undone."""
        return " ".join(self.out.split())


def hullgeom_command(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            return Ran(stop.code or 0, out.getvalue(), err.getvalue())
    return Ran(0, out.getvalue(), err.getvalue())


def saved(mesh, path, stretch=(1, 1, 1)):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(trimesh.Trimesh(mesh[0] * stretch, mesh[1], process=False).export(file_type="stl"))
    return path
