"""The formats that we read: one function each."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from .._model import Drawing
from .libraries import explained
from .wireframe import Wireframe


@dataclass(frozen=True)
class Format:
    """A reader, named rather than imported, so that a file pays only for the library that it needs."""

    module: str
    function: str
    in_child: bool = False  # true of those that use a compiled CAD library

    def read(self, path: Path) -> Drawing | Wireframe:
        with explained():
            reader = getattr(import_module(self.module, __package__), self.function)
            found: Drawing | Wireframe = reader(path)
        return found


FORMATS = {
    (".igs", ".iges"): Format(".cad.iges", "read_iges", in_child=True),
    (".stp", ".step"): Format(".cad.step", "read_step", in_child=True),
    (".brep", ".brp"): Format(".cad.brep", "read_brep", in_child=True),
    (".stl",): Format(".meshes.stl", "read_stl"),
    (".obj",): Format(".meshes.obj", "read_obj"),
    (".csv", ".txt", ".tsv"): Format(".offsets", "read_offsets"),
}
BY_SUFFIX = {suffix: kind for suffixes, kind in FORMATS.items() for suffix in suffixes}
