"""The tables of a hull's page, as text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hullgeom._names import APPENDAGE_COLUMNS, COLUMNS, Quantity

from .names import quantity

_KEY_FIGURES = ("loa_m", "reference_lwl_m", "beam_m", "draft_m", "mass_kg", "volume_m3")
_PARTICULARS = (
    *("trim_deg", "trim_moment_nm", "hulls_wet", "lwl_m", "bwl_m", "tc_m", "draft_m", "vol_c_m3", "sc_m2"),
    *("aw_m2", "ax_m2", "cp", "cm", "cb", "cw", "LCB", "LCF", "gmt_m", "gml_m", "gz_m"),
)
_USUAL = {"trim_moment_nm": 0.0, "hulls_wet": 1.0}  # not worth a row among the particulars
_ORIGINS = {"given": "the settings", "read": "the file", "inferred": "the file"}


@dataclass(frozen=True)
class Row:
    quantity: Quantity
    cells: tuple[str, ...]


def rows_of(conditions: pd.DataFrame, columns: Iterable[str]) -> list[Row]:
    named = ((quantity(column), conditions[column].tolist()) for column in columns)
    return [Row(found, tuple(map(found.text, values))) for found, values in named]


def key_figures(condition: pd.DataFrame) -> list[Row]:
    return rows_of(condition.assign(draft_m=condition["upright_draft_m"]), _KEY_FIGURES)


def particulars(conditions: pd.DataFrame) -> list[Row]:
    dull = [column for column, usual in _USUAL.items() if np.allclose(conditions[column], usual)]
    return rows_of(conditions, (column for column in _PARTICULARS if column not in dull))


def further_parameters(conditions: pd.DataFrame) -> list[Row]:
    shown = {"heel_deg", *_KEY_FIGURES, *_PARTICULARS}
    return rows_of(conditions, (column for column in COLUMNS if column in conditions and column not in shown))


def appendage_table(appendages: Sequence[Mapping[str, Any]]) -> tuple[list[str], list[Row]]:
    """The headings, and a row for each size that any of them has."""
    headings = [f"{part['name'].capitalize()}, from {_ORIGINS[part['origin']]}" for part in appendages]
    return headings, [
        Row(size, tuple(size.text(part[column]) if column in part else "" for part in appendages))
        for column, size in APPENDAGE_COLUMNS.items()
        if any(column in part for part in appendages)
    ]
