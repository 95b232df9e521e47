"""Plain names for what the pages show besides the columns of conditions.csv, which hullgeom names."""

from collections.abc import Iterable
from typing import Any

from hullgeom import _names
from hullgeom._names import Quantity

_FURTHER = {
    "speed_kn": Quantity("Speed", "knots", decimals=2),
    "speed_ms": Quantity("Speed", "m/s", decimals=2),
    "fn": Quantity("Froude number", symbol="Fn", decimals=3),
    "running_trim_deg": Quantity("Running trim, bow down", "°", decimals=2),
    "r_friction_n": Quantity("Hull friction", "N"),
    "r_residuary_n": Quantity("Hull residuary", "N"),
    "r_heel_n": Quantity("Heel", "N"),
    "r_appendage_n": Quantity("Appendages", "N"),
    "r_induced_n": Quantity("Induced", "N"),
    "r_windage_n": Quantity("Windage", "N"),
    "r_total_n": Quantity("Total resistance", "N"),
    "r_low_n": Quantity("95 % band, low", "N"),
    "r_high_n": Quantity("95 % band, high", "N"),
    "power_kw": Quantity("Effective power", "kW"),
    "side_force_n": Quantity("Side force", "N"),
    "leeway_deg": Quantity("Leeway", "°", decimals=2),
    "x_m": Quantity("Ahead of the waterline's aft end", "m"),
    "y_m": Quantity("To port", "m"),
    "z_m": Quantity("Above the water", "m"),
    "section_m2": Quantity("Section area", "m²"),
    "sinkage_kg_cm": Quantity("Mass to sink 1 cm", "kg"),
    "buoyancy_x_m": Quantity("Centre of buoyancy", "m", "LCB"),
    "flotation_x_m": Quantity("Centre of flotation", "m", "LCF"),
    "kb_m": Quantity("Centre of buoyancy", "m", "KB"),
    "kmt_m": Quantity("Transverse metacentre", "m", "KMt"),
    "along_m": Quantity("From the waterline's aft end", "m"),
    "height_m": Quantity("Above the hull's bottom", "m"),
}


def quantity(column: str) -> Quantity:
    return _FURTHER.get(column) or _names.quantity(column)


def names_for_script(columns: Iterable[str]) -> dict[str, dict[str, Any]]:
    named = {column: quantity(column) for column in (*_FURTHER, "heel_deg", "trim_deg", *columns)}
    return {column: vars(found) | {"label": found.label} for column, found in named.items()}


def attitude_label(heel_deg: float, trim: float | str, with_trim: bool) -> str:
    """`trim` is the setting: "free", or degrees."""
    heel = f"{heel_deg:zg}° heel"
    if not with_trim:
        return heel
    return f"{heel}, free trim" if trim == "free" else f"{heel}, {float(trim):zg}° trim"
