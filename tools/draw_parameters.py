"""Draw docs/images/parameters.png: where the split and the angles are taken, on an idealised hull."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

INK, WATER, MARK, FORE, AFT = "#1c2733", "#2a7ab8", "#c2410c", "#cfe3f3", "#e6e0cf"
SPLIT = 4.4  # from the aft end of a waterline 10 long


def span(axes, start, end, text, shift=(0, 5)):
    axes.annotate("", start, end, arrowprops={"arrowstyle": "<->", "color": INK, "shrinkA": 0, "shrinkB": 0})
    middle = np.add(start, end) / 2
    axes.annotate(text, middle, shift, textcoords="offset points", ha="center")


def angle(axes, corner, first, second, text, at):
    axes.plot(*np.transpose([first, corner, second]), color=MARK)
    axes.text(*at, text, color=MARK, weight="bold")


def profile(axes):
    def keel(x):
        return -0.75 * np.where(x < 5, 1 - ((5 - x) / 5) ** 2, 1 - ((x - 5) / 5).clip(0) ** 7)

    x = np.linspace(-1.6, 10, 300)
    axes.plot([*x, 10.9, -1.3, -1.6], [*keel(x), 1.2, 1.0, keel(x)[0]], color=INK)
    for low, high, colour, name in ((0, SPLIT, AFT, "V2"), (SPLIT, 10, FORE, "V1")):
        part = np.linspace(low, high, 100)
        axes.fill_between(part, keel(part), color=colour)
        axes.text((low + high) / 2, -0.35, name)
    axes.plot([-2, 11.3], [0, 0], color=WATER, linewidth=0.8)
    span(axes, (SPLIT, 0), (SPLIT, -0.74), "TX", (14, -3))
    for start, end, text in ((-1.6, 0, "LTO"), (0, SPLIT, "L2"), (SPLIT, 10, "L1")):
        span(axes, (start, -1.2), (end, -1.2), text)
    angle(axes, (0, 0), (1.8, 0), (1.8, -0.49), "ROK", (0.75, 0.08))
    angle(axes, (10, 0), (10, 0.9), (10.75, 0.8), "AST", (9.35, 0.55))
    axes.set_title("Profile", loc="left")


def plan(axes):
    def half(x):
        return 1.3 * np.where(
            x < SPLIT, np.sqrt(1 - (np.maximum(SPLIT - x, 0) / SPLIT) ** 2), 1 - ((x - SPLIT) / 5.6) ** 2
        )

    def midline(x):
        return -0.45 * np.sin(np.pi * x / 10)

    for low, high, colour, name in ((0, SPLIT, AFT, "AW2"), (SPLIT, 10, FORE, "AW1")):
        x = np.linspace(low, high, 200)
        axes.fill_between(x, midline(x) - half(x), midline(x) + half(x), color=colour, edgecolor=INK)
        axes.text((low + high) / 2 - 0.4, -1.0, name)
    x = np.linspace(0, 10, 100)
    axes.plot(x, midline(x), color=INK, linestyle="-.", linewidth=0.8)
    axes.plot([0.2, 9.8], midline(np.array([0.2, 9.8])), color=MARK, linewidth=0.8)
    axes.plot([SPLIT, SPLIT], [midline(0.2), midline(SPLIT)], color=MARK, linewidth=3)
    axes.text(SPLIT + 0.15, -0.33, "ATK × L1", color=MARK, weight="bold")
    span(axes, (-0.6, midline(SPLIT) - 1.3), (-0.6, midline(SPLIT) + 1.3), "BX", (-14, 0))
    angle(axes, (10, 0), (9, midline(9) + half(9)), (9, midline(9) - half(9)), "2 IE", (10.15, -0.08))
    for at, name in ((1, "FlS"), (SPLIT, "FlX"), (9, "FlB")):
        axes.plot([at, at], [midline(at) - half(at), 1.15], color=INK, linestyle=":", linewidth=0.8)
        axes.text(at, 1.22, name, ha="center", color=MARK, weight="bold")
    axes.set_title("Heeled waterplane", loc="left")


def main():
    figure = Figure(figsize=(8.5, 4.8), layout="constrained")
    for axes, draw in zip(figure.subplots(2), (profile, plan), strict=True):
        draw(axes)
        axes.set(xlim=(-2, 11.4), ylim=(-1.85, 1.45), aspect="equal")
        axes.axis("off")
    figure.savefig(Path(__file__).parents[1] / "docs/images/parameters.png", dpi=110)


if __name__ == "__main__":
    main()
