"""STEP files."""

from pathlib import Path

from OCP.STEPCAFControl import STEPCAFControl_Reader

from ..._model import UNIT_M, Drawing
from .ocp import Strings
from .parts import new_document, parts_of_document
from .tessellate import tessellate

_UNITS = {"millimetre": "mm", "centimetre": "cm", "metre": "m", "inch": "in", "foot": "ft"}


def read_step(path: Path) -> Drawing:
    reader, document = STEPCAFControl_Reader(), new_document()
    reader.ReadFile(str(path))
    names = Strings()
    reader.ChangeReader().FileUnits(names, Strings(), Strings())
    units = _UNITS.get(names.Value(1).ToCString().lower(), "mm") if names.Length() else "mm"
    reader.Transfer(document)
    return Drawing(tessellate(parts_of_document(document), UNIT_M[units] * 1000), units, UNIT_M[units])
