"""The notes column, cut down to what fits on a screen."""

import re
from collections.abc import Callable

import pandas as pd

_MOST_NOTES = 7
_FIGURE = re.compile(r"(?<![\w.])-?\d[\d.]*")


def note_lines(rows: pd.DataFrame, where: Callable[[pd.DataFrame], str], file_name: str) -> list[str]:
    """A line for each kind of remark, after the words that `where` finds for the rows that carry it.

    Remarks that differ only in their figures are of one kind. Those that come only with a flag go first,
    and the methods take turns, so that one method's many remarks do not hide another's.
    """
    notes = rows.assign(note=rows["notes"].str.split("; ")).explode("note", ignore_index=True)
    notes = notes[notes["note"] != ""]
    turns: dict[tuple[bool, object], int] = {}
    ranked = []
    for _, kind in notes.groupby(notes["note"].str.replace(_FIGURE, "", regex=True), sort=False):
        queue = (bool(kind["in_range"].any()), kind["method"].iloc[0] if "method" in kind else None)
        turns[queue] = turns.get(queue, 0) + 1
        ranked.append(((queue[0], turns[queue]), kind))
    ranked.sort(key=lambda entry: entry[0])
    lines = [
        f"{where(kind)}: {kind['note'].iloc[0]}" + (", and the like" if kind["note"].nunique() > 1 else "")
        for _, kind in ranked[:_MOST_NOTES]
    ]
    more = len(ranked) - _MOST_NOTES
    return lines + ([f"{more} more in the notes column of {file_name}"] if more > 0 else [])
