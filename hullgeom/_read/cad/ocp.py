"""The names that differ between OCP 7.9 and 8, and walking a shape."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any, TypeAlias

from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SHAPE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Iterator

# OCP's objects carry no usable type information.
Shape: TypeAlias = Any


def _collection(name_in_8: str, name_in_7: str) -> Any:
    try:
        return getattr(import_module("OCP.collections"), name_in_8)
    except (ImportError, AttributeError):
        return getattr(import_module(f"OCP.{name_in_7.partition('_')[0]}"), name_in_7)


Labels = _collection("Sequence_TDF_Label", "TDF_LabelSequence")
Strings = _collection("Sequence_TCollection_AsciiString", "TColStd_SequenceOfAsciiString")

as_face = getattr(TopoDS, "Face_s", None) or TopoDS.Face
as_edge = getattr(TopoDS, "Edge_s", None) or TopoDS.Edge


def explore(shape: Shape, kind: Any, outside: Any = TopAbs_SHAPE) -> Iterator[Shape]:
    explorer = TopExp_Explorer(shape, kind, outside)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def faces_of(shape: Shape) -> list[Shape]:
    return [as_face(face) for face in explore(shape, TopAbs_FACE)]


def edges_of(shape: Shape) -> list[Shape]:
    return [as_edge(edge) for edge in explore(shape, TopAbs_EDGE)]


def children_of(shape: Shape) -> Iterator[Shape]:
    iterator = TopoDS_Iterator(shape)
    while iterator.More():
        yield iterator.Value()
        iterator.Next()
