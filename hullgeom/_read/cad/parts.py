"""The named pieces of a shape or of an assembly, each in its place."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_COMPOUND, TopAbs_COMPSOLID
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from .ocp import Labels, Shape, children_of


@dataclass(frozen=True, eq=False)
class Part:
    """A solid, a shell, a loose face or a loose curve."""

    shape: Shape
    name: str = ""
    layer: str = ""


def pieces_of(shape: Shape) -> Iterator[Shape]:
    if shape.ShapeType() in (TopAbs_COMPOUND, TopAbs_COMPSOLID):
        for child in children_of(shape):
            yield from pieces_of(child)
    else:
        yield shape


def new_document() -> Any:
    return TDocStd_Document(TCollection_ExtendedString("MDTV-XCAF"))


def parts_of_document(document: Any) -> list[Part]:
    roots = Labels()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    return [part for root in roots for part in _parts(root, TopLoc_Location())]


def _name(label: Any) -> str:
    name = TDataStd_Name()
    return name.Get().ToExtString() if label.FindAttribute(TDataStd_Name.GetID_s(), name) else ""


def _parts(label: Any, location: Any) -> Iterator[Part]:
    target = TDF_Label()
    if XCAFDoc_ShapeTool.GetReferredShape_s(label, target):
        yield from _parts(target, location.Multiplied(XCAFDoc_ShapeTool.GetLocation_s(label)))
    elif XCAFDoc_ShapeTool.IsAssembly_s(label):
        components = Labels()
        XCAFDoc_ShapeTool.GetComponents_s(label, components)
        for component in components:
            yield from _parts(component, location)
    else:
        for piece in pieces_of(XCAFDoc_ShapeTool.GetShape_s(label)):
            yield Part(piece.Moved(location), _name(label))
