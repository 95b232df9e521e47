"""Particulars from the textbook and from the Delft series, as the resistance core takes them."""

import csv

import numpy as np

import resistance
from tests.shared_files import shared

DELFT = ("kerwin1975", "delft1981", "delft1992", "delft1996", "delft1998", "delft2008")
TEXTBOOK_WATER = resistance.Water(1025.0, 1.0e-6)

# Larsson and Eliasson, Principles of Yacht Design; and its fifth edition, with Orych.
YD40 = {"lwl_m": 10.02, "bwl_m": 3.17, "tc_m": 0.57, "draft_m": 2.07, "vol_c_m3": 7.63, "sc_m2": 25.2}
YD40 |= {"cp": 0.56, "LCB_pct": -3.5}
YD41 = {"lwl_m": 11.9, "bwl_m": 3.18, "tc_m": 0.4, "draft_m": 2.3, "vol_c_m3": 6.05, "sc_m2": 28.2}
YD41 |= {"aw_m2": 26.75, "cp": 0.56, "cm": 0.715, "LCB_pct": -4.2, "LCF_pct": -7.3}
# Made up, and within the range of every method.
CRUISER = {"lwl_m": 10.0, "bwl_m": 3.15, "tc_m": 0.72, "draft_m": 2.1, "vol_c_m3": 8.6, "sc_m2": 25.0}
CRUISER |= {"aw_m2": 21.8, "cp": 0.56, "LCB_pct": -3.0, "LCF_pct": -4.5}


def foil(name, span_m, root_chord_m, tip_chord_m, thickness_ratio=0.12, **more):
    sizes = {"span_m": span_m, "root_chord_m": root_chord_m, "tip_chord_m": tip_chord_m}
    sizes["root_thickness_m"] = thickness_ratio * root_chord_m
    return {f"{name}_{key}": value for key, value in (sizes | more).items()}


def without(hull, *columns):
    return {name: value for name, value in hull.items() if name not in columns}


def measured_at_heel(heel_deg, **own):
    """A row as `analyze` writes it: the upright values beside those of the heeled hull."""
    upright = without(CRUISER, "LCB_pct", "LCF_pct") | {"LCB": 0.53, "LCF": 0.545}
    return (
        upright | own | {f"upright_{name}": value for name, value in upright.items()} | {"heel_deg": heel_deg}
    )


def speed_at(hull, froude):
    return np.asarray(froude) * np.sqrt(9.81 * hull["lwl_m"])


def at_froude(hull, froude, method="delft2008", **options):
    return resistance.predict(hull, speed_at(hull, froude), method, **{"water": TEXTBOOK_WATER} | options)


def plate_friction_n(speed_ms, area_m2, length_m):
    """The ITTC-57 line in the textbook's water."""
    return 512.5 * speed_ms**2 * area_m2 * 0.075 / (np.log10(speed_ms * length_m * 1e6) - 2) ** 2


def series_rows(name):
    with shared(f"data/dsyhs/{name}.csv").open(encoding="utf-8") as file:
        return [{key: float(cell or "nan") for key, cell in row.items()} for row in csv.DictReader(file)]


def series_hulls():
    """The published particulars of each model, by its number."""
    return {
        int(row["sysser"]): {
            **{name: row[name] for name in ("lwl_m", "bwl_m", "tc_m", "aw_m2", "sc_m2", "cp", "cm")},
            "vol_c_m3": row["vol_m3"],
            "LCB": 0.5 - row["lcb_m"] / row["lwl_m"],
            "LCF": 0.5 - row["lcf_m"] / row["lwl_m"],
        }
        for row in series_rows("hydrostatics_upright")
        if row["overhang"] == 1
    }


def methods_fitted_to(sysser):
    last = {
        "kerwin1975": 9,
        "delft1981": 22,
        "delft1992": 39,
        "delft1996": 50,
        "delft1998": 50,
        "delft2008": 99,
    }
    return [method for method in DELFT if sysser <= last[method]]
