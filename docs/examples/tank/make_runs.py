"""Makes runs.csv. NOT MEASURED: the runs are computed from the known answer below, with noise added.

It shares no code with hullgeom, so `hullgeom tank runs.csv` finding the answer again is a check.
"""

from pathlib import Path

import numpy as np

LWL_M, AREA_M2, SECTION_M2 = 2.0, 0.95, 0.05
TANK_WIDTH_M, TANK_DEPTH_M = 4.0, 2.2
STUD_DRAG_AREA_M2 = 36 * 0.8 * 0.003175 * 0.00254
FORM_FACTOR = 0.12
FULL_SCALE = 5.0
NOISE = 0.003
G = 9.81


def wave_coefficient(fn):
    return 0.1 * fn**4 + 0.012 / (1 + np.exp((0.43 - fn) / 0.03))


def total_n(fn, scale, density, viscosity):
    speed = fn * np.sqrt(G * LWL_M * scale)
    friction = 0.075 / (np.log10(speed * LWL_M * scale / viscosity) - 2) ** 2
    return ((1 + FORM_FACTOR) * friction + wave_coefficient(fn)) * density / 2 * speed**2 * AREA_M2 * scale**2


def full_scale_n(fn):
    """The known answer, in sea water at 15 °C."""
    return total_n(fn, FULL_SCALE, 1025.9, 1.188e-6)


def runs_text(noise=NOISE):
    density, viscosity = 998.84, 1.0816e-6  # fresh water at 17 °C
    fn = np.array([0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.25, 0.3, 0.35, 0.35, 0.35, 0.4, 0.45, 0.5, 0.55])
    carriage = fn * np.sqrt(G * LWL_M)
    blocked, depth_froude = SECTION_M2 / (TANK_WIDTH_M * TANK_DEPTH_M), carriage / np.sqrt(G * TANK_DEPTH_M)
    gain = 0.67 * blocked * (LWL_M / TANK_WIDTH_M) ** 0.75 / (1 - depth_froude**2)
    force = total_n(fn * (1 + gain), 1.0, density, viscosity) + density / 2 * carriage**2 * STUD_DRAG_AREA_M2
    force *= 1 + noise * np.random.default_rng(1).standard_normal(len(fn))
    rows = [f"{speed:.4f},{newtons:.4f},17.0\n" for speed, newtons in zip(carriage, force, strict=True)]
    return "".join(
        ["# Not measured: made by make_runs.py from a known answer.\nv_ms,rt_n,water_temp_c\n", *rows]
    )


if __name__ == "__main__":
    Path(__file__).with_name("runs.csv").write_text(runs_text(), encoding="utf-8", newline="\n")
