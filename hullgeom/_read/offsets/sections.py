"""Each station's points, gathered from the lines that cross it."""

from collections.abc import Sequence

import numpy as np

from ..._mesh import Floats
from ..._model import Remarks
from ..stations import Station
from ..stations.fair import batten, girths
from .lines import Line

# Of the girth. A buttock and a waterline that cross this close differ by rounding alone.
_SAME_POINT = 0.02
_POWERS = np.geomspace(0.5, 8.0, 400)
_BORROWED_AT = np.array([0.02, 0.08, 0.2, 0.4, 0.67])


def gather_stations(lines: Sequence[Line], x: Floats) -> tuple[list[Station], Remarks]:
    """One for each position at which the lines give a section."""
    kinds = np.array([line.kind for line in lines])
    table = np.array([line.points for line in lines])
    is_planked = not {"waterline", "buttock"} & set(kinds)
    if is_planked:
        order = np.argsort(
            [_climb(points[np.isfinite(points[:, 2])]).mean() for points in table], kind="stable"
        )
        kinds, table = kinds[order], table[order]
    stations = []
    for index in np.flatnonzero(np.isfinite(x)):
        points = _with_positions(table[:, index], x[index])
        station = _planked(kinds, points) if is_planked else _moulded(kinds, points)
        stations += [station] if station else []
    stations.sort(key=lambda station: station.x)
    if is_planked:
        return stations, Remarks(("The sections run straight from each named line to the next.",))
    stations = _with_stems_trimmed(stations)
    remarks = Remarks() if "keel" in kinds else _bottom_remarks(stations)
    return _with_bottoms_borrowed(stations), remarks


def _climb(points: Floats) -> Floats:
    """Grows from keel to sheer, across a flat bottom and up a tumblehome too."""
    return points[:, 2] + 0.3 * np.nan_to_num(points[:, 1])


def _with_positions(points: Floats, x: float) -> Floats:
    """A line with no position of its own takes that of the others at its height."""
    placed = points[np.isfinite(points[:, [0, 2]]).all(axis=1)]
    placed = placed[np.argsort(placed[:, 2])]
    result = points.copy()
    lacking = np.isnan(points[:, 0])
    result[lacking, 0] = np.interp(points[lacking, 2], placed[:, 2], placed[:, 0]) if len(placed) else x
    return result


def _below_sheer(kinds: np.ndarray, points: Floats) -> np.ndarray:
    sheers = points[(kinds == "sheer") & np.isfinite(points[:, 2]), 2]
    return np.asarray(
        np.isfinite(points).all(axis=1) & (points[:, 2] <= (sheers.max() if len(sheers) else np.inf))
    )


def _planked(kinds: np.ndarray, points: Floats) -> Station | None:
    kept = points[_below_sheer(kinds, points)]
    return Station(kept, tuple(range(len(kept)))) if len(kept) > 1 else None


def _moulded(kinds: np.ndarray, points: Floats) -> Station | None:
    known = _below_sheer(kinds, points)
    keels = points[known & (kinds == "keel"), 2]
    if len(keels):
        known &= (kinds != "waterline") | (points[:, 2] >= keels.min())
    levels = np.sort(points[kinds == "waterline", 2])
    is_buttock = (kinds == "buttock")[known]
    section = points[known]
    order = np.argsort(_climb(section)) if is_buttock.any() else np.lexsort(section.T[1:])
    section, is_chine = section[order], (kinds[known] == "chine")[order]
    chines = section[is_chine]
    section = _without_dry_zeros(_thinned(section, is_buttock[order]), has_keel=len(keels) > 0)
    if len(section) < 2:
        return None
    if not len(keels) and not is_buttock.any():
        section = _down_to_keel(section, levels)
    for height in points[(kinds == "sheer") & np.isnan(points[:, 1]) & np.isfinite(points[:, 2]), 2]:
        section = _up_to(section, height)
    if not len(chines):
        return Station(section)
    return Station(section, tuple(np.flatnonzero((section[:, None] == chines).all(axis=2).any(axis=1))))


def _thinned(section: Floats, is_buttock: np.ndarray) -> Floats:
    if len(section) < 3:
        return section
    gaps = np.diff(girths(section))
    crowded = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps)) < _SAME_POINT * gaps.sum()
    crowded[[0, -1]] = False
    return section[~(crowded & is_buttock)]


def _without_dry_zeros(section: Floats, *, has_keel: bool) -> Floats:
    """Many tables put 0 where a waterline passes under the keel or over the sheer."""
    wide = np.flatnonzero(section[:, 1] > 0)
    if not len(wide):
        return section
    first = 0 if has_keel or wide[0] == 1 else wide[0]
    return section[first : wide[-1] + 1] if wide[-1] > first else section[max(first - 1, 0) : wide[-1] + 1]


def _down_to_keel(section: Floats, levels: Floats) -> Floats:
    """The keel lies between the lowest waterline that cuts the section and the one below."""
    x, y, z = section[0]
    lower = levels[levels < z]
    if y == 0 or not len(lower):
        return section
    start = section[:3] if (np.diff(section[:3, 1]) > 0).all() else section[:2]
    if start[1, 1] <= y:
        return np.concatenate([[(x, 0.0, (z + lower[-1]) / 2)], section])
    # Height as a power of breadth fits a hollow, a V and a round bottom alike.
    curves = (start[:, 1] / start[-1, 1]) ** (_POWERS if len(start) == 3 else np.ones(1))[:, None]
    rises = (start[-1, 2] - z) * (curves - curves[:, :1]) / (1 - curves[:, :1])
    best = curves[np.argmin(np.abs(rises[:, 1] - (start[1, 2] - z)))]
    keel = z - (start[-1, 2] - z) * best[0] / (1 - best[0])
    return np.concatenate([[(x, 0.0, max(keel, lower[-1]))], section])


def _up_to(section: Floats, height: float) -> Floats:
    below, top = section[-2:]
    if top[2] <= below[2] or height - top[2] < 1e-3 * (top[2] - section[0, 2]):
        return section
    sheer = top + (top - below) * (height - top[2]) / (top[2] - below[2])
    return np.concatenate([section, [(sheer[0], max(sheer[1], 0.0), height)]])


def _with_stems_trimmed(stations: list[Station]) -> list[Station]:
    """An end station of zeros alone is a stem, which goes no deeper than the hull beside it."""
    trimmed = list(stations)
    for end, beside in ((0, 1), (-1, -2)) if len(stations) > 2 else ():
        stem = stations[end].points
        if not stem[:, 1].any():
            lowest = min(stations[beside].points[0, 2], stem[-1, 2])
            trimmed[end] = Station(np.maximum(stem, (-np.inf, 0.0, lowest)))
    return trimmed


def _bottom_remarks(stations: Sequence[Station]) -> Remarks:
    if not stations:
        return Remarks()
    foot = max(station.points[0, 1] for station in stations)
    if foot < 0.1 * max(station.points[:, 1].max() for station in stations):
        return Remarks(("The table has no keel line, so the sections were run in to the centreline.",))
    lowest = min(station.points[0, 2] for station in stations)
    said = "The table has no keel line, so the bottom was closed flat at its lowest offsets."
    return Remarks((said,)) if lowest == 0 else Remarks(warnings=(f"{said} Add the heights of the keel.",))


def _with_bottoms_borrowed(stations: list[Station]) -> list[Station]:
    """Where the first waterline cuts a shallow bottom far out, shape it like a better-known neighbour."""
    shaped = list(stations)
    unknown = [_first_step(station.points) for station in stations]
    for index in np.argsort(unknown):
        beside = [other for other in (index - 1, index + 1) if 0 <= other < len(stations)]
        known = min(beside, key=lambda other: _first_step(shaped[other].points), default=index)
        if unknown[index] > 0.25 and stations[index].corners is None:
            shaped[index] = Station(_shaped_like(stations[index].points, shaped[known].points))
    return shaped


def _first_step(section: Floats) -> float:
    """How much of its breadth a section gains in one shallow step from the keel."""
    (_, keel_y, keel_z), (_, y, z) = section[:2]
    return float(y / section[:, 1].max()) if keel_y == 0 and 0 < z - keel_z < y else 0.0


def _shaped_like(section: Floats, model: Floats) -> Floats:
    rise, rises = section[1, 2] - section[0, 2], model[:, 2] - model[0, 2]
    is_finer = model[0, 1] == 0 and rises[1] < 0.7 * rise < rise < rises[-1]
    if not is_finer or (np.diff(rises) <= 0).any():
        return section
    # A round bottom's breadth is smooth in the root of the height.
    shares = np.append(_BORROWED_AT, 1.0)
    breadths = batten(np.sqrt(rises), model[:, 1], np.sqrt(shares * rise))
    if (np.diff(breadths) <= 0).any():
        return section
    step = section[1] - section[0]
    added = section[0] + step * np.column_stack([shares, breadths / breadths[-1], shares])[:-1]
    return np.concatenate([section[:1], added, section[1:]])
