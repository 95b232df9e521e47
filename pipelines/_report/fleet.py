"""Where a hull lies among the Delft models, ratio by ratio."""

from typing import Any

import pandas as pd

from resistance._ranges import published_limits

from .page import numbers

# The symbols are those of the methods' notes, and the formulas are on upright columns.
_RATIOS = {
    "Bwl/Lwl": ("Beam over length", lambda hull: hull["bwl_m"] / hull["lwl_m"]),
    "Bwl/Tc": ("Beam over draft", lambda hull: hull["bwl_m"] / hull["tc_m"]),
    "Vc^(1/3)/Lwl": ("Volume for the length", lambda hull: hull["vol_c_m3"] ** (1 / 3) / hull["lwl_m"]),
    "Vc^(2/3)/Aw": ("Waterplane loading", lambda hull: hull["vol_c_m3"] ** (2 / 3) / hull["aw_m2"]),
    "Cp": ("Prismatic coefficient", lambda hull: hull["cp"]),
    "Cm": ("Midship coefficient", lambda hull: hull["cm"]),
    "LCB": ("Centre of buoyancy from the bow", lambda hull: hull["LCB"]),
    "LCB/LCF": ("Buoyancy over flotation centre", lambda hull: hull["LCB"] / hull["LCF"]),
}


def fleet_for_script(conditions: pd.DataFrame, model: Any) -> dict[str, Any]:
    upright = conditions.filter(regex="^upright_").rename(columns=lambda name: name.removeprefix("upright_"))
    limits = published_limits("keuning2008_residuary")
    return {
        "names": [],
        "ratios": [
            {
                "symbol": symbol,
                "name": name,
                "own": numbers(of(upright)),
                "limits": limits[symbol],
                "fleet": [],
            }
            for symbol, (name, of) in _RATIOS.items()
        ],
    }
