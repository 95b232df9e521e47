"""crew.png: the cost over position and speed, the resistance, and the cost of sitting wrong."""

import io
import warnings

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from hullgeom._wording import printable

from .._forces import PLANING_METHOD
from .best import NEAR_PCT
from .job import CrewStudy

_COST_STEPS_PCT = (0, NEAR_PCT, 5, 10, 20, 40, 80)
_MOST_CURVES = 6
_POSITION = "Crew ahead of the stern (m)"
_SPEED = "Speed (kn)"
_EXTRA = "Resistance over the best (%)"


def crew_png(study: CrewStudy) -> bytes:
    figure = Figure(figsize=(13, 9), dpi=110, layout="constrained")
    seating, height_m = study.seating, study.settings.sail_height
    sails = f"sails' centre {height_m:g} m up" if height_m else "the sails' moment left out"
    title = f"{study.hull.name}: boat {seating.boat_kg:,.4g} kg, crew {seating.crew_kg:g} kg, {sails}"
    figure.suptitle(printable(title), parse_math=False, wrap=True)
    for place, draw in enumerate((_map, _resistance, _over_position, _over_speed), start=1):
        axes = figure.add_subplot(2, 2, place)
        draw(axes, study)
        axes.grid(alpha=0.3)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=8, loc="upper right" if draw is _map else "best")
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        figure.savefig(buffer, format="png", facecolor="white")
    return buffer.getvalue()


def _grid(study: CrewStudy, column: str) -> pd.DataFrame:
    """A row a position, and a column a speed."""
    return study.positions.pivot(index="crew_position_m", columns="speed_kn", values=column)


def _map(axes: Axes, study: CrewStudy) -> None:
    extra = _grid(study, "extra_pct")
    knots, position_m = extra.columns.to_numpy(float), extra.index.to_numpy(float)
    edges_kn = knots[0] + np.array([-0.5, 0.5]) if len(knots) == 1 else _edges(knots)
    colours = colormaps["YlOrRd"]
    norm = BoundaryNorm(_COST_STEPS_PCT, colours.N, extend="max")
    cells = axes.pcolormesh(edges_kn, _edges(position_m), extra.clip(lower=0), cmap=colours, norm=norm)
    axes.figure.colorbar(cells, ax=axes, label=_EXTRA)
    for column, marker, label in (("porpoises", "x", "Porpoises"), ("ships_water", "v", "Ships water")):
        rows = study.positions[study.positions[column]]
        if len(rows):
            axes.plot(rows["speed_kn"], rows["crew_position_m"], marker, ms=4, color="C0", label=label)
    _flagged_line(axes, study.best, "crew_position_m", "Best (hollow: out of range)")
    axes.set(title="Where to sit", xlabel=_SPEED, ylabel=_POSITION)
    _mark_methods(axes, study)


def _edges(centres: np.ndarray) -> np.ndarray:
    between = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - between[0]], between, [2 * centres[-1] - between[-1]]])


def _flagged_line(axes: Axes, best: pd.DataFrame, column: str, label: str) -> None:
    axes.plot(best["speed_kn"], best[column], "ko-", ms=4, mfc="white", label=label)
    axes.plot(best["speed_kn"], best[column].where(best["in_range"]), "ko", ms=4)


def _mark_methods(axes: Axes, study: CrewStudy) -> None:
    """Names each method over the speeds that it carries."""
    handover, fastest = study.handover, study.best.iloc[-1]
    low_kn, high_kn = axes.get_xlim()
    names, cuts_kn = [handover.method], []
    if not handover.why_not_planing and fastest["fn"] > 0:
        names += ["blend", PLANING_METHOD]
        cuts_kn = [fn * fastest["speed_kn"] / fastest["fn"] for fn in (handover.start_fn, handover.end_fn)]
    bounds_kn = np.clip([low_kn, *cuts_kn, high_kn], low_kn, high_kn)
    shown = np.diff(bounds_kn) > 0
    for cut_kn in bounds_kn[:-1][shown][1:]:
        axes.axvline(cut_kn, color="0.4", ls=":", lw=1)
    top = axes.secondary_xaxis("top")
    top.set_xticks(((bounds_kn[1:] + bounds_kn[:-1]) / 2)[shown], np.array(names)[shown], color="0.3")
    top.tick_params(length=0, labelsize=9)


def _resistance(axes: Axes, study: CrewStudy) -> None:
    total = _grid(study, "r_total_n")
    for index, colour, end in ((0, "C0", "aft"), (-1, "C3", "forward")):
        label = f"At the {end} end, {total.index[index]:.2f} m"
        axes.plot(total.columns, total.iloc[index], ".-", ms=3, lw=1, color=colour, label=label)
    best = study.best
    _flagged_line(axes, best, "r_total_n", "At the best position")
    blended = best[best["planing_weight"].between(0, 1, inclusive="neither")]
    if len(blended):
        for column, marker, method in zip(
            ("r_displacement_n", "r_planing_n"), "+x", study.handover.methods, strict=True
        ):
            axes.plot(blended["speed_kn"], blended[column], marker, color="0.4", label=f"{method} alone")
    axes.set(title="Total resistance", xlabel=_SPEED, ylabel="Resistance (N)", ylim=(0, None))
    _mark_methods(axes, study)


def _over_position(axes: Axes, study: CrewStudy) -> None:
    extra = _grid(study, "extra_pct").dropna(axis="columns", how="all")
    count = min(extra.shape[1], _MOST_CURVES)
    chosen = np.linspace(0, extra.shape[1] - 1, count).round().astype(int)
    for index, shade in zip(chosen, np.linspace(0, 0.9, count), strict=True):
        label = f"{extra.columns[index]:.1f} kn"
        axes.plot(extra.index, extra.iloc[:, index], color=colormaps["viridis"](shade), label=label)
    axes.set(title="The cost of each position", xlabel=_POSITION, ylabel=_EXTRA)
    axes.set_ylim(top=min(axes.get_ylim()[1], _COST_STEPS_PCT[-1]), bottom=max(axes.get_ylim()[0], -4))


def _over_speed(axes: Axes, study: CrewStudy) -> None:
    best = study.best
    for side, colour in (("aft", "C0"), ("forward", "C3")):
        for column, style, label in (
            (f"extra_{side}_end_pct", ".-", f"At the {side} end"),
            (f"extra_10pct_{side}_pct", ".--", f"A tenth of the length too far {side}"),
        ):
            axes.plot(best["speed_kn"], best[column], style, ms=4, color=colour, label=label)
    axes.set(title="The cost of sitting wrong", xlabel=_SPEED, ylabel=_EXTRA)
    _mark_methods(axes, study)
