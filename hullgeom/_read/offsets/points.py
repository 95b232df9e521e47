"""Offsets listed as one point a row: x, y and z, and perhaps the station."""

import numpy as np

from ..._errors import HullError
from ..._model import Remarks
from ..._text import Row, Sheet
from ..._text.cells import is_numeric
from ..stations import Station
from ..stations.order import keel_to_sheer
from .labels import Label, parse_label
from .layout import Cell, prose
from .notes import stated_bow, stated_unit
from .ruler import ruler_for
from .table import Offsets, design_waterline

# With no more points than this a section is a few flat panels, and each point is a chine.
_MOST_CHINE_POINTS = 4
_HEADER_WITHIN_ROWS = 30


def point_columns(sheet: Sheet) -> tuple[int, dict[str, tuple[int, Label]]] | None:
    """The line of the header, and the column of x, y, z and station; None if it is no list of points."""
    for row in sorted((*sheet.rows[:_HEADER_WITHIN_ROWS], *sheet.comments), key=lambda row: row.line):
        cells = row.cells[1:] if row.cells[0] == "#" else row.cells
        labels = [(index, parse_label(cell)) for index, cell in enumerate(cells[:12])]
        plain = [(index, label) for index, label in labels if _is_coordinate(label)]
        columns = {str(label.quantity or label.kind): (index, label) for index, label in reversed(plain)}
        if "x" not in columns and "station" in columns:
            columns["x"] = columns.pop("station")
        if (
            {"x", "y", "z"} <= set(columns)
            and len(row.filled) <= 8
            and _comes_by_station(sheet, row.line, columns)
        ):
            return row.line, columns
    bare = {axis: (index, Label("")) for index, axis in enumerate("xyz")}
    rows = [row for row in sheet.rows if is_numeric(row.cells[0])]
    is_bare = rows and len(rows) + 2 >= len(sheet.rows) and all(len(row.filled) == 3 for row in rows)
    is_headed = any(len(row.filled) == 3 and not is_numeric(row.cells[0]) for row in sheet.rows[:3])
    return (0, bare) if is_bare and not is_headed and _comes_by_station(sheet, 0, bare) else None


def read_points(sheet: Sheet, header_line: int, columns: dict[str, tuple[int, Label]]) -> Offsets:
    rows, notes = _point_rows(sheet, header_line), prose(sheet)
    cells = {axis: [Cell(row, columns[axis][0]) for row in rows] for axis in "xyz"}
    units = [columns[axis][1].unit for axis in "zyx"]
    ruler = ruler_for(sheet, cells["y"] + cells["z"], [*units, stated_unit(notes)])
    points = np.column_stack([ruler.lengths(cells[axis], columns[axis][1].unit) for axis in "xyz"])
    if np.isnan(points).any():
        row = rows[int(np.argmax(np.isnan(points).any(axis=1)))]
        raise HullError(f"{sheet.where(row)}: a point needs x, y and z. Fill it in, or take the row out.")
    groups: dict[object, list[int]] = {}
    name = ""
    for index, row in enumerate(rows):
        name = (row.cell(columns["station"][0]) or name) if "station" in columns else ""
        groups.setdefault(name or points[index, 0], []).append(index)
    sections = [keel_to_sheer(points[members]) for members in groups.values()]
    is_chined = max(map(len, sections)) <= _MOST_CHINE_POINTS
    stations = [Station(section, tuple(range(len(section))) if is_chined else None) for section in sections]
    said = "The sections have so few points that they were drawn straight from each to the next."
    return Offsets(
        stations,
        ruler.unit,
        stated_bow(notes, [str(name) for name in groups], [station.x for station in stations]),
        design_waterline(notes, ruler),
        Remarks((said,) * is_chined),
    )


def _is_coordinate(label: Label) -> bool:
    """Length, beam and height would be a table of particulars."""
    return not label.name and not label.level and "length" not in label.text.casefold()


def _point_rows(sheet: Sheet, header_line: int) -> list[Row]:
    return [row for row in sheet.rows if row.line > header_line and sum(map(is_numeric, row.cells)) > 1]


def _comes_by_station(sheet: Sheet, header_line: int, columns: dict[str, tuple[int, Label]]) -> bool:
    places = [row.cell(columns.get("station", columns["x"])[0]) for row in _point_rows(sheet, header_line)]
    return 3 <= len(set(places)) <= len(places) / 2
