"""The lines of a table of offsets: sheer, chines, keel, waterlines and buttocks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..._errors import HullError
from ..._mesh import Floats
from ..._model import Remarks
from ..._text.cells import feet, is_numeric
from .labels import CENTRELINE, DIAGONAL, NOT_SKIN, SHEER, Label, Quantity, parse_label
from .layout import Layout, Series
from .notes import stated_spacing
from .ruler import Ruler

# Of a hull's length over its beam. Inches and feet differ by 12, so only one of them can fit.
_STUBBIEST = 1.4


@dataclass(frozen=True, eq=False)
class Line:
    """Its point (n, 3) at each station, NaN where the table gives none."""

    kind: Literal["waterline", "buttock", "sheer", "keel", "chine"]
    points: Floats


def quantity_of(series: Series) -> Quantity | None:
    """What its cells measure. A bare waterline lists half-breadths, and a bare buttock heights."""
    label = series.label
    if label.quantity or label.name or label.kind == "station":
        return label.quantity
    if label.kind == "buttock":
        return "z"
    return "y" if label.level or label.kind else None


def station_positions(layout: Layout, ruler: Ruler, beam: float) -> tuple[Floats, Remarks]:
    """From a series of positions, or else from the stations' own headings."""
    given = [one for one in (*layout.series, layout.stations) if one.label.quantity == "x"]
    common = [one for one in given if not one.label.name and not one.label.level]
    if not given:
        numbered = _numbered_stations(layout, ruler)
        if numbered is not None:
            return numbered, Remarks()
    sources = common[:1] or given or [layout.stations]
    is_plain = not any(feet(cell.text) for one in sources for cell in one.cells)
    if not (ruler.is_feet_and_inches and is_plain and sources[0].label.unit is None):
        return _typical([ruler.lengths(one.cells, one.label.unit) for one in sources]), Remarks()
    x = _typical([ruler.lengths(one.cells, "in") for one in sources])
    in_inches = np.nanmax(x) - np.nanmin(x) > _STUBBIEST * beam
    unit = "inches" if in_inches else "feet"
    said = f"The stations' plain numbers were taken as {unit}, which suits the beam."
    return x if in_inches else 12 * x, Remarks((said,))


def read_lines(layout: Layout, ruler: Ruler, waterline: float | None) -> tuple[list[Line], Remarks]:
    """The lines, with x left NaN where a line has no positions of its own."""
    named: dict[str, dict[Quantity, Series]] = {}
    lines, unused = [], []
    for series in layout.series:
        label, quantity = series.label, quantity_of(series)
        if label.name and quantity and not label.names(NOT_SKIN | DIAGONAL):
            if named.setdefault(label.name, {}).setdefault(quantity, series) is not series:
                raise HullError(
                    f"{ruler.sheet.where(series.heading.row)}: {label.text!r} is listed twice. Keep one, or "
                    "head the blocks Heights and Half-breadths."
                )
        elif not label.name and quantity in ("y", "z") and (label.level or _is_design(label, waterline)):
            lines.append(_level_line(layout, ruler, series, waterline))
        elif (
            quantity != "x"
            and label.kind != "station"
            and any(is_numeric(cell.text) for cell in series.cells)
        ):
            unused.append(series)
    for parts in named.values():
        line = _named_line(parts, ruler)
        lines += [line] if line else []
        unused += [] if line else list(parts.values())[:1]
    return lines, _left_out(unused)


def _is_design(label: Label, waterline: float | None) -> bool:
    return label.kind == "design" and waterline is not None


def _typical(positions: Sequence[Floats]) -> Floats:
    masked = np.ma.masked_invalid(positions)
    return np.asarray(np.ma.median(masked, axis=0).filled(np.nan))


def _numbered_stations(layout: Layout, ruler: Ruler) -> Floats | None:
    """Positions from stations 0, 1, 2 … and their spacing; None if the headings are positions themselves."""
    row = layout.stations.heading.row
    names = [parse_label(cell.text).level for cell in layout.stations.cells]
    spacing = stated_spacing(layout.notes, "station")
    if all(names) and not any(map(feet, names)):
        numbers = np.array([Ruler(ruler.sheet, None).typed(name, None, row) for name in names])
        if not _is_counting(numbers):
            return None
        if spacing:
            return numbers * ruler.typed(*spacing, row)
    elif all(names):
        return None
    raise HullError(
        f"{ruler.sheet.where(row)}: the stations have names or numbers, but no positions. Add a row or "
        'column headed x, or a note such as "# Station spacing 0.5".'
    )


def _is_counting(numbers: Floats) -> bool:
    """Steps of 1, with perhaps some half stations."""
    steps = np.abs(np.diff(numbers))
    return bool(len(steps) and np.isin(steps, (0.25, 0.5, 1)).all() and (steps == 1).mean() >= 0.5)


def _level_line(layout: Layout, ruler: Ruler, series: Series, waterline: float | None) -> Line:
    label, is_waterline = series.label, quantity_of(series) == "y"
    level = _level(layout, ruler, series) if label.level else waterline
    points = np.full((len(series.cells), 3), np.nan)
    points[:, 1 if is_waterline else 2] = ruler.lengths(series.cells, label.unit)
    points[:, 2 if is_waterline else 1] = level
    for other in layout.series if is_waterline and label.level else ():
        if other.label.quantity == "x" and other.label.level == label.level:
            points[:, 0] = ruler.lengths(other.cells, other.label.unit)
    return Line("waterline" if is_waterline else "buttock", points)


def _level(layout: Layout, ruler: Ruler, series: Series) -> float:
    """The height of a waterline or the breadth of a buttock. "WL 1, WL 2 …" count them instead."""
    label, row = series.label, series.heading.row
    if label.kind and label.level.isdigit():
        kin = [one.label for one in layout.series if one.label.kind == label.kind and one.label.level]
        numbers = sorted({int(other.level) for other in kin if other.level.isdigit()})
        if (
            all(other.level.isdigit() for other in kin)
            and numbers[0] <= 1
            and _is_counting(np.array(numbers))
        ):
            if spacing := stated_spacing(layout.notes, label.kind):
                return int(label.level) * ruler.typed(*spacing, row)
            if not any(parse_label(other.text).unit for other in kin):
                raise HullError(
                    f"{ruler.sheet.where(row)}: {label.text!r} may be a {label.kind}'s number or its "
                    f'distance. Head it with the distance, such as "{label.text}.0", or add a note such as '
                    f'"# {label.kind.capitalize()} spacing 0.1".'
                )
    return ruler.typed(label.level, label.unit, row)


def _named_line(parts: dict[Quantity, Series], ruler: Ruler) -> Line | None:
    first = next(iter(parts.values()))
    is_sheer, is_keel = first.label.names(SHEER), first.label.names(CENTRELINE)
    if is_sheer and is_keel:  # the deck's centreline
        return None
    if "z" not in parts or not ("y" in parts or is_sheer or is_keel):
        return None
    points = np.full((len(first.cells), 3), np.nan)
    for quantity, series in parts.items():
        points[:, "xyz".index(quantity)] = ruler.lengths(series.cells, series.label.unit)
    if is_keel and "y" not in parts:
        points[:, 1] = 0.0
    return Line("sheer" if is_sheer else "keel" if is_keel else "chine", points)


def _left_out(unused: Sequence[Series]) -> Remarks:
    def listed(labels: list[Label]) -> str:
        return ", ".join(dict.fromkeys(repr(label.text) for label in labels))

    labels = [replace(series.label, text=series.label.text or "(no heading)") for series in unused]
    spare = [label for label in labels if label.names(NOT_SKIN | DIAGONAL)]
    doubtful = [label for label in labels if label not in spare and label.quantity == "y"]
    partial = [label for label in labels if label not in spare + doubtful]
    assumptions = [f"Not part of the lofted hull, and left out: {listed(spare)}."] * bool(spare)
    assumptions += [f"Left out for lack of either heights or half-breadths: {listed(partial)}."] * bool(
        partial
    )
    warning = f"The half-breadths of {listed(doubtful)} have no heights, and were left out. Add the heights."
    return Remarks(tuple(assumptions), (warning,) * bool(doubtful))
