"""Refuse particulars that no hull has, and derive those that follow from the others."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ._appendages.parts import wet_parts
from ._case import Case, Note
from ._errors import MissingInputError, ResistanceError

# Each is a quantity and the factors whose product it is.
_PRODUCTS = (
    ("vol_c_m3", "cb", "lwl_m", "bwl_m", "tc_m"),
    ("vol_c_m3", "cp", "ax_m2", "lwl_m"),
    ("ax_m2", "cm", "bwl_m", "tc_m"),
    ("aw_m2", "cw", "lwl_m", "bwl_m"),
)
_CENTRES = ("LCB", "LCF")
_COEFFICIENTS = ("cp", "cm", "cb", "cw")
_FORM = ("lwl_m", "bwl_m", "tc_m", "vol_c_m3", "sc_m2", "aw_m2", "ax_m2", "draft_m", *_COEFFICIENTS)
_PART = r"(keel|daggerboard|rudder|bulb|other)\d*"
_LONGEST_M = 500.0
_ROUNDING = 0.05  # how far rounded particulars may disagree before it is worth a note

_RULES = (
    (rf"(upright_)?({'|'.join(_FORM)})|mass_kg|volume_m3|loa_m|beam_m", 1e-12, math.inf, "positive"),
    (
        rf"(upright_)?transom_area_m2|{_PART}_(span_m|\w+_chord_m|\w+_thickness_m|area_m2|volume_m3|length_m)"
        rf"|{_PART}_diameter_m",
        0.0,
        math.inf,
        "zero or more",
    ),
    (rf"{_PART}_wet_(root|tip)_fraction", -1e-9, 1 + 1e-9, "from 0 to 1"),
    (rf"{_PART}_sweep_deg", -89.9, 89.9, "between -90 and 90"),
    (r"heel_deg", -180.0, 180.0, "from -180 to 180"),
    (r"(upright_)?(LC[BF](_pct)?|trim_deg|lto_m)|gz_m|freeboard_fwd_m", -math.inf, math.inf, "a number"),
)


def completed(case: Case) -> tuple[Case, tuple[Note, ...]]:
    """The case with every column that can be derived, and notes on what was inexact in doing so."""
    hull = _checked(case.hull)
    case = replace(case, hull=hull)
    # A row with upright values was measured on a surface, where a capsized hull's odd ratios are true ones.
    measured = "upright_lwl_m" in hull
    for prefix in ("", "upright_"):
        for centre in _CENTRES:
            _settle_centre(hull, prefix + centre, measured)
    notes = _derive_volume(case, hull)
    for prefix in ("", "upright_"):
        _derive_products(hull, prefix)
    if measured:
        return case, notes + _ignored_notes(case)
    _refuse_absurd(hull)
    _derive_draft(case, hull)
    if "mass_kg" not in hull and "vol_c_m3" in hull:
        volume_m3 = hull.get("volume_m3") or hull["vol_c_m3"] + _appendage_volume_m3(case)
        hull["mass_kg"] = volume_m3 * case.water.density_kgm3
    return case, notes + _disagreement_notes(hull)


@lru_cache(maxsize=1024)
def _rule(column: str) -> tuple[float, float, str] | None:
    return next(((low, high, words) for name, low, high, words in _RULES if re.fullmatch(name, column)), None)


def _checked(given: Mapping[str, Any]) -> dict[str, Any]:
    """A copy in which each column that we know is a float within its bounds, or absent."""
    hull = {}
    for column, value in given.items():
        rule = _rule(column)
        if rule is None or value is None:
            if value is not None:
                hull[column] = value
            continue
        low, high, words = rule
        try:
            number = float(value)
        except (TypeError, ValueError):
            raise ResistanceError(f"{column} must be one number, not {value!r}.") from None
        if math.isnan(number):
            continue
        if math.isinf(number) or not low <= number <= high:
            raise ResistanceError(f"{column} is {number:g}, but must be {words}.")
        hull[column] = number
    return hull


def _settle_centre(hull: dict[str, Any], name: str, measured: bool) -> None:
    fraction, pct = hull.get(name), hull.get(f"{name}_pct")
    low, high = (0.0, 1.0) if measured else (0.3, 0.7)
    if fraction is not None and not low <= fraction <= high:
        raise ResistanceError(
            f"{name} is {fraction:g}, outside 0.3 to 0.7. It is a fraction of the waterline from the bow, "
            f"such as 0.535. For per cent from midship, aft negative, name the column {name}_pct."
        )
    if pct is None:
        return
    if abs(pct) > 20:
        raise ResistanceError(
            f"{name}_pct is {pct:g}, outside -20 to 20. It is per cent of the waterline from midship, aft "
            f"negative, such as -3.5. For a fraction from the bow, such as 0.535, name the column {name}."
        )
    if abs(hull.setdefault(name, 0.5 - pct / 100) - (0.5 - pct / 100)) > 0.002:
        raise ResistanceError(f"{name} {fraction:g} and {name}_pct {pct:g} disagree. Keep one of them.")


def _derive_volume(case: Case, hull: dict[str, Any]) -> tuple[Note, ...]:
    source = next((column for column in ("volume_m3", "mass_kg") if column in hull), None)
    if source is None or "vol_c_m3" in hull or "cb" in hull:
        return ()
    whole_m3 = hull[source] / (case.water.density_kgm3 if source == "mass_kg" else 1.0)
    appendages_m3 = _appendage_volume_m3(case)
    if appendages_m3 >= whole_m3:
        raise ResistanceError(
            f"The appendages alone displace more than {source} {hull[source]:g}. Check the units."
        )
    hull["vol_c_m3"] = whole_m3 - appendages_m3
    return (Note(f"vol_c_m3 taken from {source}{', less the appendages' if appendages_m3 else ''}"),)


def _appendage_volume_m3(case: Case) -> float:
    return sum(part.volume_m3 * part.wet_share for part in wet_parts(case).all)


def _derive_products(hull: dict[str, Any], prefix: str) -> None:
    for _ in range(3):  # the longest chain: cm gives ax, which gives the volume, which gives cb
        known = len(hull)
        for names in _PRODUCTS:
            whole, *factors = (prefix + name for name in names)
            missing = [name for name in (whole, *factors) if name not in hull]
            if len(missing) == 1:
                product = math.prod(hull.get(name, 1.0) for name in factors)
                hull[missing[0]] = product if missing[0] == whole else hull[whole] / product
        if len(hull) == known:
            return


def _derive_draft(case: Case, hull: dict[str, Any]) -> None:
    if "draft_m" in hull or "tc_m" not in hull:
        return
    try:
        parts = wet_parts(case)
    except MissingInputError:
        return  # the method's own treatment of the appendages names the column
    depths_m = [
        foil.span_m * math.cos(math.radians(foil.cant_deg)) for foil in parts.foils if foil.kind != "rudder"
    ]
    depths_m += [bulb.zcb_m + bulb.diameter_m / 2 for bulb in parts.bulbs if bulb.kind == "bulb"]
    if depths_m:
        hull["draft_m"] = hull["tc_m"] + max(depths_m)


def _refuse_absurd(hull: Mapping[str, Any]) -> None:
    lwl_m = hull.get("lwl_m", _LONGEST_M)
    if lwl_m > _LONGEST_M:
        raise ResistanceError(f"lwl_m is {lwl_m:g}, longer than any ship. Give lengths in metres.")
    for column, value in hull.items():
        if column.endswith("_m") and column != "loa_m" and _rule(column) and value > 3 * lwl_m:
            raise ResistanceError(f"{column} is {value:g}, on a waterline of {lwl_m:g} m. Give it in metres.")
    for column in _COEFFICIENTS:
        if not 0.05 <= hull.get(column, 0.5) <= 1.2:
            names = next(names for names in _PRODUCTS if column in names)
            raise ResistanceError(
                f"{column} comes to {hull[column]:.3g}, but is a ratio between 0 and 1. "
                f"Check it, and the units of {', '.join(name for name in names if name != column)}."
            )
    if hull.get("draft_m", math.inf) < 0.99 * hull.get("tc_m", 0.0):
        raise ResistanceError("draft_m, the draft with the keel, is less than tc_m, the canoe body's alone.")
    if all(column in hull for column in ("sc_m2", "lwl_m", "bwl_m", "tc_m")):
        box_m2 = lwl_m * hull["bwl_m"] + 2 * hull["tc_m"] * (lwl_m + hull["bwl_m"])
        if not 0.25 * box_m2 <= hull["sc_m2"] <= 1.5 * box_m2:
            raise ResistanceError(
                f"sc_m2 {hull['sc_m2']:g} does not suit this hull. Give it in square metres."
            )


def _disagreement_notes(hull: Mapping[str, Any]) -> tuple[Note, ...]:
    notes = []
    for whole, *factors in _PRODUCTS:
        if all(name in hull for name in (whole, *factors)):
            product = math.prod(hull[name] for name in factors)
            if abs(product / hull[whole] - 1) > _ROUNDING:
                notes.append(
                    Note(f"{' × '.join(factors)} is {product:.4g}, but {whole} is {hull[whole]:.4g}")
                )
    return tuple(notes)


def _ignored_notes(case: Case) -> tuple[Note, ...]:
    """Whoever edits `cp` in a row that also has `upright_cp` should hear that it changed nothing."""
    if case.heel_deg:
        return ()
    pairs = ((name, case.hull.get(name), case.hull.get(f"upright_{name}")) for name in (*_FORM, *_CENTRES))
    differing = [name for name, own, upright in pairs if own and upright and abs(own / upright - 1) > 1e-3]
    if not differing:
        return ()
    return (Note(f"the Delft formulas read the upright_ columns, which differ in {', '.join(differing)}"),)
