"""Remake resistance/coefficients/section_drag.csv with NeuralFoil.

NeuralFoil brings in CasADi, so it is no dependency of the product. In an environment of its own:

    pip install neuralfoil==0.3.3
    python tools/tabulate_section_drag.py
"""

from pathlib import Path

import aerosandbox
import neuralfoil
import numpy as np

TABLE = Path(__file__).resolve().parents[1] / "resistance" / "coefficients" / "section_drag.csv"
# Each family is one section of AeroSandbox's library, scaled in thickness.
PARENTS = {"naca00": "naca0012", "naca63a": "n63015a"}
THICKNESS_RATIOS = (0.04, 0.06, 0.08, 0.10, 0.12, 0.15, 0.18, 0.21, 0.25, 0.30)
REYNOLDS = np.array([1e5, 2e5, 5e5, 1e6, 2e6, 3e6, 5e6, 1e7, 2e7])
TRIP = 0.05  # of the chord, on both sides


def drag(parent: str, thickness_ratio: float) -> np.ndarray:
    section = aerosandbox.Airfoil(parent)
    section = section.scale(scale_y=thickness_ratio / section.max_thickness())
    return neuralfoil.get_aero_from_airfoil(
        section, alpha=0.0, Re=REYNOLDS, xtr_upper=TRIP, xtr_lower=TRIP, model_size="xxxlarge"
    )["CD"]


def main() -> None:
    lines = [",".join(["thickness_ratio", "reynolds", *PARENTS])]
    for ratio in THICKNESS_RATIOS:
        columns = [drag(parent, ratio) for parent in PARENTS.values()]
        for reynolds, *values in zip(REYNOLDS, *columns, strict=True):
            lines.append(",".join([f"{ratio:.2f}", f"{reynolds:.0f}", *(f"{cd:.6f}" for cd in values)]))
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
