"""The planing prism, on hulls whose chine beam and deadrise are known."""

import math

import numpy as np
import pytest

from tests.exact_hulls import loaded, lofted, prism, spheroid, wigley, yacht

PRISM_COLUMNS = ("chine_beam_m", "deadrise_deg", "lcg_m", "vcg_m")


def vee(deadrise_deg, flare_deg=10.0, half_beam=1.0):
    rise = half_beam * math.tan(math.radians(deadrise_deg))
    top = half_beam + math.tan(math.radians(flare_deg))
    return [(0, 0), (half_beam, rise), (top, rise + 1), (-top, rise + 1), (-half_beam, rise)]


def measured(mesh, **condition):
    return loaded(mesh).float(**condition).parameters()


@pytest.mark.parametrize(
    ("deadrise_deg", "flare_deg", "draft"), [(0, 0, 0.2), (10, 30, 0.3), (24, 10, 0.3), (35, -10, 0.8)]
)
def test_a_hard_chine_is_found_whether_wet_or_dry(deadrise_deg, flare_deg, draft):
    found = measured(prism(vee(deadrise_deg, flare_deg), 8.0), draft=draft, cog=(3.2, 0, 0.6), trim=0)
    assert [found[name] for name in PRISM_COLUMNS] == pytest.approx([2, deadrise_deg, 3.2, 0.6], abs=1e-9)
    assert found["transom_beam_m"] == pytest.approx(2)
    assert found["keel_angle_deg"] == pytest.approx(0, abs=1e-9)


def test_the_prism_is_the_hulls_own_at_any_attitude_and_origin():
    vertices, faces = prism(vee(15), 8.0)
    found = measured((vertices + np.array([-5, 0, 2]), faces), draft=0.3, cog=(-2, 0, 2.5), heel=20, trim=2)
    assert [found[name] for name in PRISM_COLUMNS] == pytest.approx([2, 15, 3, 0.5])


def test_the_centre_of_gravity_is_measured_along_a_sloping_keel():
    vertices, faces = prism(vee(10), 8.0)
    angle = math.radians(2)
    vertices = vertices - np.outer(vertices[:, 0], (0, 0, math.tan(angle)))
    on_keel, normal = (
        np.array(v) for v in ((math.cos(angle), 0, -math.sin(angle)), (math.sin(angle), 0, math.cos(angle)))
    )
    found = measured((vertices, faces), draft=0.5, cog=3 * on_keel + 0.7 * normal, trim=0)
    assert [found[name] for name in ("keel_angle_deg", "lcg_m", "vcg_m")] == pytest.approx([2, 3, 0.7])


def test_wings_are_not_taken_for_chines():
    port = [(0.6, 0.1), (0.65, 0.4), (1.5, 0.45), (1.5, 0.5)]
    section = np.array([(0, 0), *port, (0, 0.5), *[(-y, z) for y, z in port[::-1]]])
    # The ends close on points, from which this hollow section can be seen whole.
    rings = [np.column_stack([np.full(len(section), x), section]) for x in (0, 5)]
    vertices, faces = lofted(np.stack(rings))
    vertices[-2:, 2] = 0.45
    assert measured((vertices, faces), draft=0.15)["chine_beam_m"] == pytest.approx(1.2)


@pytest.mark.parametrize("points", [31, 64, 301])
def test_a_round_bilge_has_its_chine_where_it_slopes_at_40_to_55_degrees(points):
    half_beam, depth = 1.0, 0.3
    around = np.linspace(-np.pi / 2, np.pi / 2, points)
    section = np.column_stack([half_beam * np.sin(around), -depth * np.cos(around)])
    found = measured(prism([*section, (1, 0.5), (-1, 0.5)], 8.0), draft=0.2)
    # An ellipse has the slope s at the parameter atan(s a / b).
    at = np.arctan(np.tan(np.radians(np.linspace(40, 55, 500))) * half_beam / depth)
    y, rise = half_beam * np.sin(at).mean(), depth * (1 - np.cos(at)).mean()
    assert found["chine_beam_m"] == pytest.approx(2 * y, rel=0.005)
    assert found["deadrise_deg"] == pytest.approx(math.degrees(math.atan(rise / y)), abs=0.15)


def test_a_finer_mesh_changes_little():
    coarse, fine = (measured(yacht(*size), waterline=0) for size in ((41, 37), (121, 101)))
    for name in PRISM_COLUMNS:
        assert coarse[name] == pytest.approx(fine[name], rel=0.015)


@pytest.mark.parametrize("mesh", [wigley(), spheroid(stations=61, sides=48)], ids=["wigley", "spheroid"])
def test_a_pointed_stern_is_measured_and_shows_as_such(mesh):
    found = measured(mesh, waterline=0)
    assert np.isfinite([found[name] for name in PRISM_COLUMNS]).all()
    assert found["transom_beam_m"] < 0.5 * found["chine_beam_m"]
