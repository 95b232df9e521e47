"""One hull's resistance table, as a page needs it."""

from typing import Any

import pandas as pd

from .._forces import COMPONENTS
from .conditions import leading_method
from .page import TABLE_DIGITS, numbers, texts

_WHERE_THEY_EXIST = (
    "r_low_n",
    "r_high_n",
    "power_kw",
    "running_trim_deg",
    "side_force_n",
    "leeway_deg",
    "wetted_length_m",
    "porpoising_margin_deg",
)


def forces_for_script(rows: pd.DataFrame) -> dict[str, Any]:
    """Flat columns in the table's own order: condition, method, speed. Each note is sent once."""
    curve = rows.iloc[: len(rows) // (rows["condition"].nunique() * rows["method"].nunique())]
    components = [column for column in COMPONENTS if _has_values(rows[column])]
    further = [column for column in _WHERE_THEY_EXIST if _has_values(rows[column])]
    note_of_row, notes = pd.factorize(rows["notes"])
    return {
        "methods": list(rows["method"].unique()),
        "speed_kn": numbers(curve["speed_kn"], TABLE_DIGITS),
        "fn": numbers(curve["fn"], TABLE_DIGITS),
        "components": components,
        "further": further,
        "columns": {name: numbers(rows[name], TABLE_DIGITS) for name in ("r_total_n", *components, *further)},
        "inRange": rows["in_range"].astype(int).tolist(),
        "noteOfRow": note_of_row.tolist(),
        "notes": [texts(filter(None, joined.split("; "))) for joined in notes],
    }


def _has_values(column: pd.Series) -> bool:
    return bool((abs(column.to_numpy()) > 0).any())


def flag_sentences(rows: pd.DataFrame) -> dict[str, str]:
    """Sentences on how much is missing or out of range, each with a method that it is said of."""
    empty = rows["r_total_n"].isna()
    marks = pd.DataFrame({"flagged": ~rows["in_range"] & ~empty, "empty": empty, "all": True})
    methods: dict[str, list[str]] = {}
    for method, flagged, missing, count in marks.groupby(rows["method"], sort=False).sum().itertuples():
        faults = [
            f"{what} at {'all' if number == count else f'{number:,} of'} {count:,} points"
            for what, number in (("outside the tested range", flagged), ("no answer", missing))
            if number
        ]
        if faults:
            methods.setdefault(", and ".join(faults), []).append(str(method))
    return {
        f"Resistance by {', '.join(names)}: {faults}.": leading_method(names)
        for faults, names in methods.items()
    }
