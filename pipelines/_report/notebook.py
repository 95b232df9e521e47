"""A result as a notebook shows it."""

from typing import TYPE_CHECKING

from . import tables
from .conditions import labelled_conditions, leading_method, sample
from .forces import flag_sentences
from .names import quantity
from .page import render, spread

if TYPE_CHECKING:
    from .._analysis import Analysis

_MOST_CONDITIONS = 6
_MOST_SPEEDS = 20


def result_html(analysis: "Analysis", assumptions: tuple[str, ...]) -> str:
    conditions, rows = labelled_conditions(analysis), analysis.resistance
    shown = conditions.iloc[sample(conditions, _MOST_CONDITIONS)]
    method = leading_method(analysis.predictor.methods)
    curves = [
        rows[(rows["method"] == method) & (rows["condition"] == number)] for number in shown["condition"]
    ]
    total = quantity("r_total_n")
    lines = [
        (
            f"{curves[0]['speed_kn'].iloc[index]:.2f} knots",
            [
                ("* " if row["r_total_n"] >= 0 and not row["in_range"] else "") + total.text(row["r_total_n"])
                for row in (curve.iloc[index] for curve in curves)
            ],
        )
        for index in spread(len(curves[0]), _MOST_SPEEDS)
    ]
    return render(
        "result.html",
        title=analysis.hull.name,
        warnings=[*analysis.warnings, *flag_sentences(rows)],
        assumptions=assumptions,
        headings=list(shown["label"]),
        particulars=[*tables.rows_of(shown, ["mass_kg"]), *tables.particulars(shown)],
        method=method,
        lines=lines,
    )
