"""Move a hull's form for the least resistance at one speed: same displacement, same length, in range."""

import numpy as np
from scipy.optimize import minimize

import pipelines

MASS_KG, SPEED_KN = 6500, 6.5
# How far the beam may be stretched, and the sections slid forward and spread toward the ends.
BOUNDS = {"beam": (0.9, 1.1), "slide": (-0.05, 0.05), "spread": (-0.03, 0.03)}
LEAST_BMT_SHARE = 0.95  # of the parent's; without it the optimiser just makes the boat narrow
STATIONS, GIRTH = 41, 31


def hull(beam, slide, spread):
    """The skin as (vertices, faces), open at deck and transom. The stations are moved as Lackenby did."""
    t = np.linspace(0, 1, STATIONS)[:, None]
    angle = np.linspace(-np.pi / 2, np.pi / 2, GIRTH)
    half = beam * 1.65 * (0.62 + 1.7 * t - 1.9 * t**2 - 0.42 * t**3)
    keel = 0.5 * (1 - t) + 0.5 * t**2 - 4.1 * t * (1 - t) + 0.9 * t**2 * (1 - t)
    x = 12.5 * (t + slide * np.sin(np.pi * t) - spread * np.sin(2 * np.pi * t))
    z = 1.1 - (1.1 - keel) * np.cos(angle).clip(0) ** 0.75
    vertices = np.stack(np.broadcast_arrays(x, half * np.sin(angle), z), axis=-1).reshape(-1, 3)
    corner = np.arange(STATIONS * GIRTH).reshape(STATIONS, GIRTH)[:-1, :-1].reshape(-1, 1)
    return vertices, corner + np.array([0, 1, GIRTH + 1, GIRTH])


def evaluate(form):
    """The mass is given, so every variant floats at the same displacement."""
    result = pipelines.analyze(
        hull(*form), units="m", up="+z", bow="+x", mass=MASS_KG, heel=[0], speed=[SPEED_KN], method="tankfit"
    )
    return result.conditions.iloc[0], result.resistance.iloc[0]


parent = np.array([1.0, 0.0, 0.0])
parent_shape, parent_forces = evaluate(parent)


def cost(form):
    shape, forces = evaluate(form)
    # Outside its range a regression promises gains that no tank has seen.
    if not forces["in_range"] or shape["bmt_m"] < LEAST_BMT_SHARE * parent_shape["bmt_m"]:
        return np.inf
    return forces["r_total_n"]


if not parent_forces["in_range"]:
    raise SystemExit(f"The parent is out of range: {parent_forces['notes']}")
steps = np.diag([(high - low) / 4 for low, high in BOUNDS.values()])
options = {"initial_simplex": [parent, *(parent + steps)], "xatol": 1e-3, "fatol": 0.5, "maxfev": 80}
best = minimize(cost, parent, method="Nelder-Mead", bounds=list(BOUNDS.values()), options=options)

print(", ".join(f"{name} {value:.3f}" for name, value in zip(BOUNDS, best.x, strict=True)))
for name, (shape, forces) in (("parent", (parent_shape, parent_forces)), ("best", evaluate(best.x))):
    print(
        f"{name:6} Cp {shape['cp']:.3f}, {shape['volume_m3']:.3f} m3: {forces['r_total_n']:.0f} N "
        f"(95 % band {forces['r_low_n']:.0f} to {forces['r_high_n']:.0f}), in range: {forces['in_range']}"
    )
