"""The keel's residuary resistance, upright and heeled (Keuning and Sonnenberg 1998)."""

import math

import numpy as np

from .._case import GRAVITY_MS2, Case, Force, Note
from .._tables import increment, numbers, table
from .._upright import Upright
from .parts import Parts

# Vc/Vk times the keel's weight is the hull's weight, so unchecked that term would outlive the keel.
_GREATEST_VOLUME_RATIO = 100.0


def keel_residuary(case: Case, parts: Parts, *, with_heel: bool) -> Force:
    """Of the keels and their bulbs together, as far as they are wet. A daggerboard has too little volume."""
    keels = [part for part in parts.all if part.kind in ("keel", "bulb")]
    if not keels:
        return Force(np.zeros_like(case.speed_ms))
    hull = Upright(case)
    hull.require("lwl_m", "bwl_m", "tc_m", "vol_c_m3", "draft_m")
    volume_m3 = sum(part.volume_m3 for part in keels)
    zcb_m = sum(part.volume_m3 * part.zcb_m for part in keels) / volume_m3
    tc_m, draft_m = hull.number("tc_m"), hull.number("draft_m")
    volume_ratio = hull.number("vol_c_m3") / volume_m3

    fit = table("keuning1998_keel_residuary")
    values = fit.evaluate(
        1,
        draft_m / hull.number("bwl_m"),
        (tc_m + zcb_m) / math.cbrt(volume_m3),
        min(volume_ratio, _GREATEST_VOLUME_RATIO),
    )
    upright, notes = increment("keel residuary", fit.nodes, values, hull.froude)
    if volume_ratio > _GREATEST_VOLUME_RATIO:
        notes += (Note(f"keel residuary: Vc/Vk {volume_ratio:.0f} taken as {_GREATEST_VOLUME_RATIO:g}"),)
    per_weight = np.maximum(upright, 0.0)
    if with_heel:
        share, beam_draft = tc_m / draft_m, hull.beam_draft
        ch = numbers("keuning1998_keel_heel")[0] @ (share, beam_draft, share * beam_draft, hull.slenderness)
        per_weight += ch * hull.froude**2 * math.radians(case.heel_deg)
    clipped = Note("negative keel residuary clipped to zero", (upright < 0) | (per_weight < 0))
    weight_n = case.water.density_kgm3 * GRAVITY_MS2 * sum(part.volume_m3 * part.wet_share for part in keels)
    return Force(np.maximum(per_weight, 0.0) * weight_n, (*notes, clipped))
