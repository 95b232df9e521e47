"""Tables of offsets, in the layouts of docs/tables.md, lofted into a closed hull."""

import re
from pathlib import Path

from ..._errors import HullError
from ..._mesh import Mesh
from ..._model import UNIT_M, Body, Drawing, Remarks
from ..._text import Sheet, read_sheet
from ..stations import build_net, close_net, unfair_places
from .ends import continue_ends, cut_waterline
from .layout import find_layout
from .points import point_columns, read_points
from .table import Offsets, has_lines, read_table_of_lines

__all__ = ["is_offset_table", "read_offsets"]


def read_offsets(path: Path, *, aft_overhang: float | None = None) -> Drawing:
    """Loft a table of offsets.

    A table that stops at the ends of its waterline is continued: forward to a stem, and aft by
    `aft_overhang` of that length (by default the one in a series.toml beside it or a folder up).
    """
    offsets = _read(read_sheet(path))
    net, waterline, remarks = build_net(offsets.stations), offsets.design_waterline, offsets.remarks
    if places := unfair_places(net):
        listed = ", ".join(f"{x:.4g}" for x in places)
        remarks += Remarks(
            warnings=(f"The lines jump at x = {listed}. Look for a slip in the offsets there.",)
        )
    if not offsets.is_upside_down and (cut := cut_waterline(net, waterline)) is not None:
        net, on_ends = continue_ends(net, offsets.bow, Path(path), aft_overhang)
        waterline, remarks = cut if waterline is None else waterline, remarks + on_ends
    else:
        remarks += Remarks(("The hull ends at its first and last stations, and is closed flat there.",))
    mesh = close_net(net)
    if offsets.is_upside_down:
        mesh = Mesh(mesh.vertices * (1, -1, -1), mesh.faces)
    return Drawing(
        (Body(mesh, "hull"),),
        units=offsets.unit,
        unit_m=UNIT_M[offsets.unit] if offsets.unit else None,
        up="-z" if offsets.is_upside_down else "+z",
        bow=offsets.bow,
        design_waterline=waterline,
        remarks=remarks,
    )


def is_offset_table(path: Path) -> bool:
    """Whether a text file is headed like a table of offsets, be its values sound or not."""
    try:
        sheet = read_sheet(path)
        if point_columns(sheet):
            return True
        layout = find_layout(sheet)
    except HullError:
        return False
    if layout is None or not has_lines(layout):
        return False
    # A grid of numbers alone could as well be a polar.
    is_headed = any(series.label.is_known for series in (layout.stations, *layout.series))
    return is_headed or bool(re.search(r"(?i)offset|half.?breadth", sheet.name + layout.notes))


def _read(sheet: Sheet) -> Offsets:
    if found := point_columns(sheet):
        return read_points(sheet, *found)
    layout = find_layout(sheet)
    if layout is None or not has_lines(layout):
        raise HullError(
            f"{sheet.name} is not a table of offsets that can be read. It needs half-breadths by station and "
            "waterline; or lines such as sheer and chine under the headings Heights and Half-breadths; or "
            "columns x, y and z, station by station."
        )
    return read_table_of_lines(sheet, layout)
