"""A table whose rows or columns are the hull's lines, read into stations."""

from dataclasses import dataclass, replace

import numpy as np

from ..._errors import HullError
from ..._model import Remarks
from ..._text import Sheet
from ..._text.sheet import check_even_rows
from ..stations import Station
from .layout import Layout
from .lines import Line, quantity_of, read_lines, station_positions
from .notes import stated_bow, stated_unit, stated_waterline
from .ruler import Ruler, ruler_for
from .sections import gather_stations


@dataclass(frozen=True, eq=False)
class Offsets:
    """All that a table says. `is_upside_down` is set where it measures heights downward."""

    stations: list[Station]
    unit: str | None
    bow: str | None
    design_waterline: float | None
    remarks: Remarks
    is_upside_down: bool = False


def has_lines(layout: Layout) -> bool:
    """Whether its headings are those of offsets: waterlines, or a line with heights and half-breadths."""
    breadths = [one.label for one in layout.series if quantity_of(one) == "y"]
    heights = {one.label.name for one in layout.series if quantity_of(one) == "z"} - {""}
    return sum(bool(label.level) for label in breadths) > 1 or any(
        label.name in heights for label in breadths
    )


def design_waterline(notes: str, ruler: Ruler) -> float | None:
    stated = stated_waterline(notes)
    return ruler.typed(*stated, ruler.sheet.rows[0]) if stated else None


def read_table_of_lines(sheet: Sheet, layout: Layout) -> Offsets:
    _check_lengths(sheet, layout)
    offsets = [one for one in layout.series if quantity_of(one) in ("y", "z")]
    units = [one.label.unit for one in offsets] + [stated_unit(layout.notes)]
    units += [one.label.unit for one in (layout.stations, *layout.series) if one.label.quantity == "x"]
    ruler = ruler_for(sheet, [cell for one in offsets for cell in one.cells], units)
    waterline = design_waterline(layout.notes, ruler)
    for one in offsets:
        if one.label.kind == "design" and one.label.level:
            waterline = ruler.typed(one.label.level, one.label.unit, one.heading.row)
    lines, left_out = read_lines(layout, ruler, waterline)
    lines = _on_one_side([line for line in lines if np.isfinite(line.points[:, 2]).any()])
    is_upside_down = _is_upside_down(lines)
    if is_upside_down:
        lines = [replace(line, points=line.points * (1, 1, -1)) for line in lines]
    x, on_positions = station_positions(layout, ruler, 2 * np.nanmax([line.points[:, 1] for line in lines]))
    stations, on_sections = gather_stations(lines, x)
    names = [cell.text for cell in layout.stations.cells]
    placed = np.flatnonzero(np.isfinite(x))
    _check_positions(sheet, layout, lines, x)
    bow = stated_bow(layout.notes, [names[index] for index in placed], list(x[placed]))
    remarks = on_positions + on_sections + left_out
    if len(stations) < len(x):
        remarks += Remarks((f"{len(x) - len(stations)} of the stations have no section, and were bridged.",))
    return Offsets(stations, ruler.unit, bow, waterline, remarks, is_upside_down)


def _check_lengths(sheet: Sheet, layout: Layout) -> None:
    rows = {cell.row.line: cell.row for series in layout.series for cell in series.cells}
    top = layout.stations.heading.row.line
    check_even_rows(sheet, [row for row in rows.values() if row.line > top])
    for series in layout.series:
        if len(series.cells) != len(layout.stations.cells):
            raise HullError(
                f"{sheet.where(series.heading.row)}: this block has {len(series.cells)} stations, and the "
                f"first has {len(layout.stations.cells)}. List the same stations in each."
            )


def _check_positions(sheet: Sheet, layout: Layout, lines: list[Line], x: np.ndarray) -> None:
    has_breadth = np.any([line.points[:, 1] > 0 for line in lines if line.kind != "buttock"], axis=0)
    for index in np.flatnonzero(has_breadth & np.isnan(x)):
        cell = layout.stations.cells[index]
        raise HullError(f"{sheet.where(cell.row)}: station {cell.text!r} has no position. Fill it in.")
    placed = np.flatnonzero(np.isfinite(x))
    steps = np.diff(x[placed])
    for index in placed[1:][steps * np.median(np.append(steps, 0)) < 0]:
        cell = layout.stations.cells[index]
        raise HullError(
            f"{sheet.where(cell.row)}: the position of station {cell.text!r}, or of the one before, is out "
            "of order. Check it, and list the stations from one end to the other."
        )


def _on_one_side(lines: list[Line]) -> list[Line]:
    breadths = np.array([line.points[:, 1] for line in lines])
    if not (np.abs(breadths) > 0).any():
        raise HullError("no line has both heights and half-breadths. See docs/tables.md for the layouts.")
    if not (breadths > 0).any():
        return [replace(line, points=line.points * (1, -1, 1)) for line in lines]
    if (lowest := np.nanmin(breadths)) < -0.01 * np.nanmax(breadths):
        raise HullError(
            f"a half-breadth is negative ({lowest:g}). Leave a cell empty where there is no hull."
        )
    return [replace(line, points=np.maximum(line.points, (-np.inf, 0, -np.inf))) for line in lines]


def _is_upside_down(lines: list[Line]) -> bool:
    """A boat that is built bottom up has its offsets measured from the floor, with the sheer lowest."""
    sheers = [np.nanmean(line.points[:, 2]) for line in lines if line.kind == "sheer"]
    others = [np.nanmean(line.points[:, 2]) for line in lines if line.kind in ("keel", "chine")]
    return bool(sheers and others and max(sheers) < min(others))
