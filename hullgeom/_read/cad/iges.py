"""IGES files."""

from pathlib import Path

from OCP.IGESCAFControl import IGESCAFControl_Reader

from ..._model import UNIT_M, Drawing
from .parts import new_document, parts_of_document
from .tessellate import tessellate


def read_iges(path: Path) -> Drawing:
    reader, document = IGESCAFControl_Reader(), new_document()
    reader.ReadFile(str(path))
    header = reader.IGESModel().GlobalSection()
    unit_mm, scale = header.UnitValue(), header.Scale()
    reader.Transfer(document)
    units = next((name for name, metres in UNIT_M.items() if abs(metres * 1000 / unit_mm - 1) < 1e-6), None)
    bodies = tessellate(parts_of_document(document), unit_mm)
    return Drawing(bodies, units, unit_mm / 1000, model_scale=1 / scale)
