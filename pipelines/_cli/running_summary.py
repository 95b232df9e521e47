"""How the boat runs, where a method solves for it: the trim under sail, and a planing hull's attitude."""

import math

import pandas as pd
from rich.console import Console

from .._forces import PLANING_METHOD
from .terminal import figure, print_heading, table

_PLANING = {
    "running_trim_deg": "trim (°)",
    "planing_angle_deg": "keel to\nwater (°)",
    "wetted_length_m": "mean wetted\nlength (m)",
    "wetted_keel_m": "wetted\nkeel (m)",
    "porpoising_margin_deg": "margin to\nporpoising (°)",
}


def print_running(screen: Console, rows: pd.DataFrame) -> None:
    """`rows` are those of resistance.csv that are on the screen, of one hull."""
    solved = rows[rows["running_trim_deg"].notna()]
    planes = solved["method"] == PLANING_METHOD
    if not planes.all():
        _print_trims(screen, solved[solved["method"] == solved.loc[~planes, "method"].iloc[0]])
    if planes.any():
        _print_planing(screen, solved[planes])


def _print_trims(screen: Console, rows: pd.DataFrame) -> None:
    print_heading(screen, f"Trim under sail (°, bow down), by {rows['method'].iloc[0]}")
    trims = rows.pivot(index="speed_kn", columns=["condition", "heel_deg"], values="running_trim_deg")
    shown = table("kn", *(f"{heel:g}°" for heel in trims.columns.get_level_values("heel_deg")))
    for knots, values in zip(trims.index, trims.to_numpy(), strict=True):
        shown.add_row(f"{knots:.2f}", *map(_degrees, values))
    screen.print(shown)


def _print_planing(screen: Console, rows: pd.DataFrame) -> None:
    rows = rows[rows["condition"] == rows["condition"].iloc[0]]
    print_heading(screen, f"Planing at {rows['heel_deg'].iloc[0]:g}° of heel (trim is bow down)")
    shown = table("kn", *_PLANING.values(), "")
    for _, row in rows.iterrows():
        cells = (_degrees(row[name]) if name.endswith("_deg") else figure(row[name], 3) for name in _PLANING)
        verdict = "porpoises" if row["porpoising_margin_deg"] < 0 else "" if row["in_range"] else "*"
        shown.add_row(f"{row['speed_kn']:.2f}", *cells, verdict)
    screen.print(shown)


def _degrees(value: float) -> str:
    return f"{value:z.2f}" if math.isfinite(value) else "-"
