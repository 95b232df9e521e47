"""Where a hull lies among the tank-tested models, in the ratios and limits by which each method flags it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from resistance import MissingInputError, Water
from resistance._case import Case
from resistance._fitted.model import Model, shipped_model
from resistance._fitted.scope import RATIO_NAMES
from resistance._ranges import RATIOS, published_limits
from resistance._upright import Upright

from .._forces import Predictor
from .names import RATIO_NAMES_IN_WORDS
from .page import numbers, texts

_OVERHANG = "100 LTO/Lwl"
_LEAST_OVERHANG_PCT = 5.0
_FORMULAS = RATIOS | {_OVERHANG: lambda hull: 100 * hull.number("lto_m") / hull.number("lwl_m")}
_PUBLISHED = {
    "kerwin1975": "gerritsma1981_residuary",
    "delft1981": "gerritsma1981_residuary",
    "delft1992": "gerritsma1992_residuary_low",
    "delft1996": "keuning1996_residuary",
    "delft1998": "keuning1998_hull_residuary",
    "delft2008": "keuning2008_residuary",
}


def fleet_for_script(conditions: pd.DataFrame, predictor: Predictor) -> dict[str, Any]:
    """A view for each method. One that has no limits of form, such as savitsky, shows the fleet's own."""
    models = list(dict.fromkeys([shipped_model(), predictor.model or shipped_model()]))
    views = [_view(method, models) for method in predictor.methods]
    symbols = list(dict.fromkeys(symbol for view in views for symbol, _, _ in view["limits"]))

    def ratios(hulls: list[dict[str, float]]) -> dict[str, Any]:
        return {
            symbol: numbers([_ratio(symbol, hull, predictor.water) for hull in hulls], 4)
            for symbol in symbols
        }

    return {
        "views": views,
        "words": {symbol: RATIO_NAMES_IN_WORDS.get(symbol, symbol) for symbol in symbols},
        "own": ratios(_main_hulls(conditions)),
        "fleets": [
            {
                "names": texts(hull.name for hull in model.hulls),
                "ratios": ratios([hull.parameters for hull in model.hulls]),
            }
            for model in models
        ],
    }


def _view(method: str, models: list[Model]) -> dict[str, Any]:
    limits: Mapping[str, tuple[float, ...]]
    overhang_pct = _LEAST_OVERHANG_PCT
    if method in _PUBLISHED:
        title, fleet = f"the limits published with {method}", 0
        limits = published_limits(_PUBLISHED[method])
    else:
        fleet = len(models) - 1
        title = "the range of the hulls in the --model file" if fleet else "the range of the Delft models"
        limits = {
            symbol: pair for symbol, pair in models[fleet].extent.ratios.items() if symbol in RATIO_NAMES
        }
        overhang_pct = min(overhang_pct, 100 * models[fleet].extent.overhang[0])
    listed = [(symbol, *pair) for symbol, pair in limits.items()]
    return {"title": title, "fleet": fleet, "limits": [*listed, (_OVERHANG, overhang_pct, None)]}


def _main_hulls(conditions: pd.DataFrame) -> list[dict[str, float]]:
    """Upright. A multihull's columns add up its hulls' volumes and areas, but its coefficients are of one."""
    hulls = conditions.filter(regex="^upright_").rename(columns=lambda name: name.removeprefix("upright_"))
    box_m2 = hulls["lwl_m"] * hulls["bwl_m"]
    hulls = hulls.assign(vol_c_m3=hulls["cb"] * box_m2 * hulls["tc_m"], aw_m2=hulls["cw"] * box_m2)
    return [dict(zip(hulls, row, strict=True)) for row in hulls.to_numpy().tolist()]  # type: ignore[arg-type]


def _ratio(symbol: str, hull: Mapping[str, float], water: Water) -> float:
    try:
        return _FORMULAS[symbol](Upright(Case(hull, np.empty(0), water)))
    except (MissingInputError, ZeroDivisionError):
        return math.nan
