"""A file or an object in, a Drawing out: the raw geometry, and what the source says of itself."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from .._errors import HullError
from .._model import Drawing
from .checks import check_file, checked


@dataclass(frozen=True)
class Format:
    """A reader, named rather than imported, so that a file pays only for the library that it needs."""

    module: str
    function: str

    def reader(self) -> Callable[[Path], Drawing]:
        reader: Callable[[Path], Drawing] = getattr(import_module(self.module, __name__), self.function)
        return reader


FORMATS = {
    (".igs", ".iges"): Format(".cad.iges", "read_iges"),
    (".stp", ".step"): Format(".cad.step", "read_step"),
    (".stl",): Format(".meshes.stl", "read_stl"),
    (".obj",): Format(".meshes.obj", "read_obj"),
    (".csv", ".txt", ".tsv"): Format(".offsets", "read_offsets"),
}
_BY_SUFFIX = {suffix: kind for suffixes, kind in FORMATS.items() for suffix in suffixes}
SUFFIXES = tuple(_BY_SUFFIX)


def source_name(source: object) -> str:
    """What to call the source in tables and messages: a file's name, or the kind of object."""
    if isinstance(source, str | os.PathLike):
        return Path(source).name or str(source)
    return "mesh" if isinstance(source, tuple | list) else type(source).__name__


def read(source: object) -> Drawing:
    """Read a path or an in-memory shape. The message of a HullError starts with the source's name."""
    try:
        if isinstance(source, str | os.PathLike):
            return checked(_read_file(Path(source)))
        from .memory import read_object

        return checked(read_object(source))
    except HullError as error:
        name = source_name(source)
        if str(error).startswith(name):
            raise
        raise HullError(f"{name}: {error}") from None


def _read_file(path: Path) -> Drawing:
    check_file(path)
    kind = _BY_SUFFIX.get(path.suffix.lower())
    if kind is None:
        raise HullError(f"this kind of file is not read. Export the hull as one of {' '.join(SUFFIXES)}.")
    return kind.reader()(path)
