"""Printing. Whatever came from a user or a file is shown as plain text."""

import math
import re
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

# Control characters would move the cursor or recolour the terminal; the others reorder the line.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_PIPED_WIDTH = 110


def console(*, stderr: bool = False) -> Console:
    screen = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not screen.is_terminal:
        screen.width = max(screen.width, _PIPED_WIDTH)
    return screen


def plain(text: str, style: str = "") -> Text:
    return Text(_UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text), style=style)


def figure(value: float, digits: int = 4) -> str:
    """To `digits` significant figures, with no exponent; a dash where there is no value."""
    if not math.isfinite(value):
        return "-"
    decimals = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:z,.{min(max(decimals, 0), 6)}f}"


def table(*headings: str, text_columns: int = 0) -> Table:
    """The first `text_columns` are set to the left, and the rest are figures."""
    result = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="bold")
    for index, heading in enumerate(headings):
        result.add_column(
            plain(heading), justify="left" if index < text_columns else "right", overflow="fold"
        )
    return result


def print_heading(screen: Console, text: str) -> None:
    screen.print()
    screen.print(plain(text, "bold"))


def print_list(screen: Console, heading: str, lines: Iterable[str], style: str = "") -> None:
    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for line in lines:
        grid.add_row("-", plain(line, style))
    if grid.row_count:
        print_heading(screen, heading)
        screen.print(grid)
