"""Savitsky's method against his paper, and against openplaning."""

import math
import warnings

import numpy as np
import pytest

from resistance import MissingInputError, ResistanceError, Water, Windage, predict

FOOT_M, POUND_N = 0.3048, 4.4482216
PAPERS_WATER = Water(1.94 * POUND_N / FOOT_M**4, 1e-5 * FOOT_M**2)
PAPERS_BOAT = {
    "mass_kg": 60_000 * POUND_N / 9.81,
    "chine_beam_m": 14 * FOOT_M,
    "deadrise_deg": 10.0,
    "lcg_m": 29 * FOOT_M,
    "vcg_m": 2 * FOOT_M,
}
SEA = Water(1025.87, 1.19e-6)
DINGHY = {"mass_kg": 276.0, "chine_beam_m": 1.23, "deadrise_deg": 9.0, "lcg_m": 1.2, "vcg_m": 0.5}
RUNABOUT = {"mass_kg": 3000.0, "chine_beam_m": 2.2, "deadrise_deg": 20.0, "lcg_m": 2.9, "vcg_m": 0.7}


def papers_example(**changes):
    return predict(PAPERS_BOAT | changes, 67.5 * FOOT_M, "savitsky", water=PAPERS_WATER, roughness=0.0004)


def planing(boat, speed_ms, **options):
    return predict(boat, speed_ms, "savitsky", water=SEA, **options)


def test_the_papers_example_with_every_force_through_the_centre_of_gravity():
    found = papers_example(vcg_m=14 / 4 * math.tan(math.radians(10)) * FOOT_M)
    assert found.wetted_length_m[0] / (14 * FOOT_M) == pytest.approx(3.45, rel=0.03)
    assert found.planing_angle_deg[0] == pytest.approx(2.23, rel=0.03)
    assert found.r_total_n[0] / POUND_N == pytest.approx(9010, rel=0.03)


def test_the_papers_example_with_a_thrust_line():
    found = papers_example(thrust_below_cog_m=0.5 * FOOT_M, thrust_angle_deg=4)
    angle_deg, drag_lb = found.planing_angle_deg[0], found.r_total_n[0] / POUND_N
    assert (angle_deg, drag_lb) == pytest.approx((2.3, 9095), rel=0.03)  # as printed, from an interpolation
    assert (angle_deg, drag_lb) == pytest.approx((2.26, 8850), rel=0.003)  # the root of its equations
    assert found.running_trim_deg[0] == -angle_deg
    assert found.r_residuary_n[0] / POUND_N == pytest.approx(60_000 * math.tan(math.radians(angle_deg)))
    assert found.in_range[0]
    assert found.porpoising_margin_deg[0] > 0


def peer(boat, speed_ms, thrust_below_cog_m, thrust_angle_deg=0.0):
    with warnings.catch_warnings():  # it warns freely, and changes the filters
        warnings.simplefilter("ignore")
        theirs = pytest.importorskip("openplaning").PlaningBoat(
            speed=speed_ms,
            weight=boat["mass_kg"] * 9.81,
            beam=boat["chine_beam_m"],
            lcg=boat["lcg_m"],
            vcg=boat["vcg_m"],
            r_g=1.0,
            beta=boat["deadrise_deg"],
            epsilon=thrust_angle_deg,
            vT=boat["vcg_m"] - thrust_below_cog_m / math.cos(math.radians(thrust_angle_deg)),
            lT=boat["lcg_m"],
            ahr=0,
            g=9.81,
            wetted_lengths_type=3,
        )
        theirs.get_steady_trim()
    return theirs


def assert_agree(ours, theirs, share):
    found = (ours.planing_angle_deg, ours.wetted_keel_m, ours.wetted_chine_m, ours.r_total_n)
    expected = (theirs.tau, theirs.L_K, theirs.L_C, -theirs.thrust_force[0])
    assert np.ravel(found) == pytest.approx(expected, rel=share)


@pytest.mark.parametrize(("boat", "speed_ms"), [(PAPERS_BOAT, 20), (DINGHY, 5), (DINGHY, 8), (RUNABOUT, 16)])
# Savitsky's closed form leaves out the lift of a tilted thrust, which openplaning keeps.
@pytest.mark.parametrize(("below_m", "angle_deg", "share"), [(0, 0, 0.01), (-2, 0, 0.01), (0.2, 5, 0.025)])
def test_it_agrees_with_openplaning(boat, speed_ms, below_m, angle_deg, share):
    ours = planing(boat | {"thrust_below_cog_m": below_m, "thrust_angle_deg": angle_deg}, speed_ms)
    assert_agree(ours, peer(boat, speed_ms, below_m, angle_deg), share)


def test_a_sail_is_a_thrust_line_at_its_height_over_the_water():
    ours = planing(DINGHY | {"sail_height_m": 3.0}, 7)
    theirs = peer(DINGHY, 7, -3.0)
    for _ in range(3):
        theirs = peer(DINGHY, 7, theirs.z_wl - 3.0)  # z_wl is the centre of gravity's height over the water
    assert_agree(ours, theirs, 0.01)
    assert ours.planing_angle_deg[0] < 0.9 * planing(DINGHY, 7).planing_angle_deg[0]


def test_the_sails_also_drive_the_windage():
    boat = DINGHY | {"sail_height_m": 3.0, "beam_m": 1.6, "freeboard_fwd_m": 0.5}
    windy = planing(boat, 7, windage=Windage(wind_ms=15))
    assert windy.r_windage_n[0] > 10
    calm = planing(boat | {"trim_moment_nm": 3.0 * windy.r_windage_n[0]}, 7)
    assert windy.planing_angle_deg == pytest.approx(calm.planing_angle_deg)


def test_a_trimming_moment_is_a_shift_of_the_weight():
    moved = planing(DINGHY | {"lcg_m": 1.4}, [5, 8])
    pressed = planing(DINGHY | {"trim_moment_nm": 276 * 9.81 * 0.2}, [5, 8])
    assert pressed.planing_angle_deg == pytest.approx(moved.planing_angle_deg, rel=0.002)


@pytest.mark.parametrize(
    ("deadrise_deg", "limits_deg"),
    [
        (0, (1.1, 1.7, 3.9, 6.4, 9.3)),
        (10, (2.7, 3.2, 5.0, 7.2, 9.7)),
        (15, (3.05, 3.55, 5.4, 7.6, 10.1)),
        (20, (3.4, 3.9, 5.8, 8.0, 10.5)),
    ],
)
def test_porpoising_starts_where_figure_18_has_it(deadrise_deg, limits_deg):
    speed_ms = math.sqrt(3000 * 9.81 / SEA.density_kgm3) / 2.2 / np.array([0.13, 0.15, 0.20, 0.25, 0.30])
    found = planing(RUNABOUT | {"deadrise_deg": deadrise_deg, "lcg_m": 1.9}, speed_ms)
    assert found.planing_angle_deg + found.porpoising_margin_deg == pytest.approx(limits_deg)
    porpoises = found.planing_angle_deg > limits_deg
    assert porpoises.any()
    assert ["porpoising is likely" in note for note in found.notes] == porpoises.tolist()
    assert not found.in_range[porpoises].any()


def test_the_resistance_has_no_step_in_speed():
    total_n = planing(DINGHY, np.arange(2.2, 14, 0.01)).r_total_n
    assert np.abs(np.diff(np.log(total_n), 2)).max() < 2e-4


@pytest.mark.parametrize(
    ("changes", "speed_ms", "note"),
    [
        ({}, 3, "Cv (the Froude number on the chine beam) is under"),
        ({"lcg_m": 2.6}, 6, "planing angle τ is under"),
        ({"lcg_m": 2.6}, 6, "λ is over 4 beams"),
        ({"loa_m": 2.0}, 6, "the wetted keel is longer than the boat"),
        ({"deadrise_deg": 35}, 6, "deadrise 35°"),
        ({"deadrise_deg": 28, "lcg_m": 0.7}, 16, "the chines are dry"),
        ({"heel_deg": 10}, 6, "heel 10° is left out"),
        ({"keel_angle_deg": 9}, 6, "the keel rises 9.0°"),
    ],
)
def test_what_is_out_of_range_is_answered_and_flagged(changes, speed_ms, note):
    assert planing(DINGHY, 6).in_range[0]
    found = planing(DINGHY | changes, speed_ms)
    assert note in found.notes[0]
    assert found.r_total_n[0] > 0
    assert not found.in_range[0]


@pytest.mark.parametrize(
    ("changes", "speed_ms", "note"),
    [
        ({}, 0, "far below planing"),
        ({}, 1.5, "far below planing"),
        ({"transom_beam_m": 0.1}, 6, "no transom"),
        ({"trim_moment_nm": -5000}, 6, "no trim balances"),
    ],
)
def test_no_number_is_given_where_nothing_planes(changes, speed_ms, note):
    found = planing(DINGHY | changes, speed_ms)
    assert note in found.notes[0]
    assert np.isnan([found.r_total_n, found.running_trim_deg, found.wetted_length_m]).all()


@pytest.mark.parametrize("column", DINGHY)
def test_a_missing_column_is_named(column):
    with pytest.raises(MissingInputError, match=column):
        planing({name: value for name, value in DINGHY.items() if name != column}, 6)


@pytest.mark.parametrize(
    "changes", [{"deadrise_deg": -5}, {"chine_beam_m": 0}, {"sail_height_m": 3, "thrust_below_cog_m": 0.2}]
)
def test_an_impossible_prism_is_refused(changes):
    with pytest.raises(ResistanceError, match=list(changes)[-1]):
        planing(DINGHY | changes, 6)
