"""Flotation and stability against closed forms, and against trimesh as an independent route."""

import pickle
from math import atan, cos, degrees, pi, radians, sin, tan

import numpy as np
import pytest
import trimesh
from pytest import approx

import resistance
from hullgeom import HullError, HullWarning
from tests.exact_hulls import box, cylinder, loaded, prism, wigley, yacht

L, B, T = 10.0, 3.0, 1.0


@pytest.fixture(scope="module")
def barge():
    return loaded(box(L, B, 2.0))


def test_box_upright(barge):
    state = barge.float(draft=T, cog=(5, 0, 0.8))
    assert state.volume_m3 == approx(L * B * T, rel=1e-12)
    assert state.mass_kg == approx(L * B * T * resistance.water().density_kgm3)
    assert (state.trim_deg, state.gz_m, state.draft_m) == approx((0, 0, T), abs=1e-9)
    assert (state.bmt_m, state.bml_m) == approx((B**2 / 12 / T, L**2 / 12 / T))
    assert state.gmt_m == approx(T / 2 + B**2 / 12 / T - 0.8)


@pytest.mark.parametrize("heel", [5, 20, 33, -20])
def test_box_follows_the_wall_sided_formula(barge, heel):
    bm, phi = B**2 / 12 / T, radians(abs(heel))
    state = barge.float(volume=L * B * T, heel=heel, cog=(5, 0, 0.8))
    assert state.gz_m == approx(sin(phi) * (T / 2 + bm - 0.8 + bm * tan(phi) ** 2 / 2), rel=1e-8)
    assert state.draft_m == approx(T * cos(phi) + B / 2 * sin(phi))


@pytest.mark.parametrize("trim", [-6, 0.5, 4])
def test_the_moment_that_holds_a_trim_produces_it(barge, trim):
    bm, theta = L**2 / 12 / T, radians(trim)
    weight = L * B * T * 1025.9 * 9.81
    moment = weight * sin(theta) * (T / 2 + bm - T + bm * tan(theta) ** 2 / 2)
    assert barge.float(draft=T, trim=trim, water_density=1025.9).trim_moment_nm == approx(moment)
    assert barge.float(draft=T, trim_moment=moment, water_density=1025.9).trim_deg == approx(trim, abs=1e-7)


def test_weight_forward_trims_the_bow_down(barge):
    slope, bm = 0.05, L**2 / 12 / T
    forward = slope * (T / 2 + bm - 0.8 + bm * slope**2 / 2)
    assert barge.float(draft=T, cog=(5 + forward, 0, 0.8)).trim_deg == approx(degrees(atan(slope)))


@pytest.mark.parametrize("heel", [0, 30, 90, 135, 180])
def test_cylinder_rights_itself_about_its_axis(heel):
    half_angle = 1.1
    volume = 10 * (half_angle - sin(half_angle) * cos(half_angle))
    state = loaded(cylinder()).float(volume=volume, heel=heel, cog=(5, 0, -0.3))
    assert state.gz_m == approx(0.3 * sin(radians(heel)), abs=1e-6)
    assert state.draft_m == approx(1 - cos(half_angle), rel=1e-4)
    assert state.parameters()["sc_m2"] == approx(20 * half_angle + volume / 5, rel=1e-4)


def test_trimmed_cylinder_half_full():
    state = loaded(cylinder()).float(volume=5 * pi, heel=17, trim=3)
    assert state.draft_m == approx(cos(radians(3)) + 5 * sin(radians(3)), rel=1e-4)


@pytest.mark.parametrize(("heel", "breadth", "draft"), [(90, 2.0, 1.5), (180, 3.0, 1.0)])
def test_box_on_its_side_and_on_its_deck(barge, heel, breadth, draft):
    p = barge.float(draft=T, heel=heel).parameters()
    assert (p["bwl_m"], p["tc_m"], p["aw_m2"], p["cp"]) == approx((breadth, draft, L * breadth, 1))


def test_edges_in_the_waterplane():
    square = loaded(box(L, 2.0, 2.0))
    p = square.float(volume=20, heel=45).parameters()
    assert (p["aw_m2"], p["sc_m2"], p["cm"]) == approx((L * 8**0.5, 44, 0.5))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_face_in_the_waterplane_gives_the_limit_from_below(dtype):
    step = 0.7
    vertices, faces = prism(
        [(-1, 0), (1, 0), (1, step), (1.5, step), (1.5, 2), (-1.5, 2), (-1.5, step), (-1, step)], L, 11
    )
    hull = loaded((vertices.astype(dtype), faces))
    for state in (hull.float(waterline=step), hull.float(volume=L * 2 * step * (1 - 1e-9))):
        p = state.parameters()
        assert (p["vol_c_m3"], p["aw_m2"], p["bwl_m"]) == approx((L * 2 * step, 2 * L, 2))
        assert p["sc_m2"] == approx(2 * L + 2 * step * (L + 2))


def test_deck_awash(barge):
    p = barge.float(waterline=2.0, trim=0).parameters()
    assert (p["volume_m3"], p["aw_m2"]) == approx((60, 30))


def test_wigley():
    state = loaded(wigley()).float(waterline=0)
    assert state.volume_m3 == approx(4 / 9 * 10 * 0.625, rel=1e-3)
    assert state.bmt_m == approx(3 / 35 / 0.625, rel=1e-3)
    assert state.bml_m == approx(3 / 40 * 100 / 0.625, rel=1e-3)
    assert state.gmt_m - state.bmt_m == approx(-3 / 8 * 0.625, rel=1e-3)


@pytest.mark.parametrize(("heel", "trim"), [(0, 2), (25, -1.5), (70, "free"), (110, "free"), (165, "free")])
def test_against_a_slice_by_trimesh(heel, trim):
    vertices, faces = yacht(31, 21)
    cog = np.array([4.6, 0, 0.1])
    state = loaded((vertices, faces)).float(volume=7, heel=heel, trim=trim, cog=cog)
    turn = trimesh.transformations.euler_matrix(radians(heel), radians(state.trim_deg), 0, "sxyz")
    mesh = trimesh.Trimesh(vertices, faces).apply_transform(turn)
    wet = mesh.slice_plane((0, 0, mesh.bounds[0, 2] + state.draft_m), (0, 0, -1), cap=True)
    arm = turn[:3, :3] @ cog - wet.center_mass
    assert wet.volume == approx(7, rel=1e-7)
    assert state.gz_m == approx(arm[1], abs=1e-7)
    assert state.trim_moment_nm / state.mass_kg / 9.81 == approx(-arm[0], abs=1e-7)


@pytest.mark.parametrize("volume", [0.02, 3, 25])
def test_a_stable_trim_is_found_at_every_heel(volume):
    hull = loaded(yacht(31, 21))
    for heel in range(0, 181, 12):
        state = hull.float(volume=volume, heel=heel)
        held = hull.float(volume=volume, heel=heel, trim=state.trim_deg)
        assert state.gml_m > 0
        assert held.trim_moment_nm / held.mass_kg == approx(0, abs=1e-5)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mass": 1e6}, "sinks the hull"),
        ({"mass": -1}, "above zero"),
        ({"mass": float("nan")}, "must be a number"),
        ({"waterline": 3}, "misses the hull"),
        ({"waterline": 0}, "misses the hull"),
        ({"draft": 2.5}, "misses the hull"),
        ({"mass": 1e4, "draft": 1}, "Give one"),
        ({}, "To choose from"),
        ({"draft": 1, "trim": 1, "trim_moment": 50}, "needs a free trim"),
        ({"draft": 1, "trim_moment": 1e9}, "does not converge"),
        ({"draft": 1, "heel": 200}, "between -180"),
        ({"draft": 1, "cog": (5000, 0, 0)}, "outside the boat"),
        ({"draft": 1, "cog": (5, 0)}, "three numbers"),
    ],
)
def test_refusals(barge, options, words):
    with pytest.raises(HullError, match=words):
        barge.float(**options)


def test_a_mass_that_does_not_suit_the_size_suggests_units():
    with pytest.raises(HullError, match="would suit --units m "):
        loaded(yacht(31, 21), units="cm").float(mass=7000)
    vertices, faces = yacht(31, 21)
    with pytest.warns(HullWarning, match="would suit --units ft "):
        loaded((vertices / 0.3048, faces)).float(mass=7000)


def test_typed_coordinates_are_the_files_own():
    vertices, faces = box(L, B, 2.0)
    turned = 1000 * vertices[:, [1, 2, 0]] * (1, -1, -1) + (700, 0, 0)
    state = loaded((turned, faces), units="mm", up="-y", bow="-z", scale=2).float(
        waterline=-1000, cog=(700, -800, -5000)
    )
    assert state.volume_m3 == approx(8 * L * B * T)
    assert (state.trim_deg, state.gz_m) == approx((0, 0), abs=1e-8)
    assert state.gmt_m == approx(2 * (T / 2 + B**2 / 12 / T - 0.8))


def test_an_open_deck_under_water_is_said(recwarn):
    vertices, faces = box(L, B, 2.0)
    hull = loaded((vertices, faces[(vertices[faces][:, :, 2] < 2).any(axis=1)]))
    recwarn.clear()
    hull.float(draft=T, heel=33)  # the edge dips at atan(1 / 1.5) = 33.7°
    assert not recwarn.list
    with pytest.warns(HullWarning, match="open deck is under water"):
        hull.float(draft=T, heel=34.5)


def test_a_hull_can_go_to_another_process(barge):
    assert pickle.loads(pickle.dumps(barge)).float(draft=T).volume_m3 == approx(L * B * T)
