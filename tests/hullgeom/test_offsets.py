import csv
import random

import numpy as np
import pytest

import hullgeom
from hullgeom import HullError
from hullgeom._read.offsets import is_offset_table, read_offsets
from tests.lofted import DEPTH, DRAFT, LENGTH, WIGLEY_VOLUME, is_watertight, volume_below, wigley
from tests.shared_files import shared

X = np.linspace(0, LENGTH, 11)
Z = np.array([0, 0.1, 0.2, 0.3, 0.45, DRAFT, 0.8, DEPTH])


def text(rows, separator=","):
    cell = lambda value: value if isinstance(value, str) else f"{value:.6g}"  # noqa: E731
    return "".join(separator.join(map(cell, row)) + "\n" for row in rows)


def flipped(rows):
    return list(zip(*rows, strict=True))


def eighths(feet):
    whole = round(feet * 96)
    return f"{whole // 96}-{whole % 96 // 8}-{whole % 8}"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "hull.csv"
        path.write_text(content, encoding="utf-8")
        return path

    return save


def grid(corner="x", heading=lambda z: z):
    return [[corner, *map(heading, Z)], *([x, *wigley(x, Z)] for x in X)]


def numbered_grid():
    return [["Station", *(f"WL {z:.2f}" for z in Z)], *([index, *wigley(x, Z)] for index, x in enumerate(X))]


POINTS = [[x, wigley(x, z), z] for x in X for z in Z]
BOTH_SIDES = [
    [x, side * wigley(x, z), z] for x in X for side, levels in ((-1, Z[::-1]), (1, Z[1:])) for z in levels
]
WIGLEY_TABLES = {
    "bare grid": text(grid()),
    "bare grid, stations across": text(flipped(grid("z \\ x"))),
    "prefixed waterlines": text(grid("x_m", lambda z: f"wl_{z}")),
    "waterlines as z =": text(flipped(grid("x", lambda z: f"z = {z}"))),
    "decimal commas": text(grid("x", lambda z: f"WL {z:.3f}"), ";").replace(".", ","),
    "spaces": "Offsets of a Wigley hull\n" + text(grid(), "  "),
    "spacing in a note": "# Stations are 1.0 m apart\n" + text(numbered_grid()),
    "stations in a row of their own": text(flipped([["Station", *grid()[0]]] + [[f"St {i}", *row] for i, row in enumerate(grid()[1:])])),
    "counted waterlines": "Waterline spacing 0.1\n"
    + text([["x", *(f"WL{n}" for n in range(11))], *([x, *wigley(x, np.arange(11) / 10)] for x in X)]),
    "row of units": text([grid("x", lambda z: f"WL {z:.2f}")[0], ["mm", *["m"] * len(Z)], *([1000 * row[0], *row[1:]] for row in grid()[1:])]),
    "points": text([["x", "y", "z"], *POINTS]),
    "points with no header": text(POINTS, " "),
    "points from the sheer down": text([["X (m)", "Half-breadth (m)", "Height (m)"], *POINTS[::-1]]),
    "points of both sides": text([["x", "y", "z"], *BOTH_SIDES]),
    "points to starboard, by station": text([["z", "station", "x", "y"], *([z, f"S{x}", x, -y] for x, y, z in POINTS)]),
    "points shuffled": text([["x", "y", "z"], *random.Random(1).sample(POINTS, len(POINTS))]),
}  # fmt: skip


@pytest.mark.parametrize("layout", WIGLEY_TABLES)
def test_wigley_hull_in_each_layout(saved, layout):
    path = saved(WIGLEY_TABLES[layout])
    drawing = read_offsets(path)
    mesh = drawing.bodies[0].mesh
    assert is_offset_table(path)
    assert is_watertight(mesh)
    assert volume_below(mesh, DRAFT) == pytest.approx(WIGLEY_VOLUME, rel=0.005)
    assert not drawing.remarks.warnings


# A flat-bottomed wedge with flared sides, in feet: the chine is 1 + x/12 out and 1 up, the sheer 1 more out and 3 up.
STATIONS = np.array([0, 3, 6, 9, 12])
WEDGE_VOLUME = 12 * 2 * (1.5 + 0.25)  # below z = 2
NAMES = ["Stem", "1", "2", "3", "Transom"]


def wedge(form=float, positions=STATIONS, height=lambda z: z):
    return [
        ["", "", *NAMES],
        ["Position", "", *positions],
        ["Heights", "Sheer", *[form(height(3))] * 5],
        ["", "Chine", *[form(height(1))] * 5],
        ["Half-breadths", "Sheer", *map(form, 2 + STATIONS / 12)],
        ["", "Chine", *map(form, 1 + STATIONS / 12)],
    ]


def blocks(rows):
    return [
        ["Station", *rows[0][2:]], ["x", *rows[1][2:]],
        ["HEIGHTS ABOVE BASE"], rows[2][1:], rows[3][1:],
        ["HALF-BREADTHS FROM CL"], rows[4][1:], rows[5][1:],
    ]  # fmt: skip


def panels(rows):
    heights = flipped([["Station", *NAMES], ["x", *rows[1][2:]], rows[2][1:], rows[3][1:]])
    return [
        ["Heights"],
        *heights,
        ["Half-breadths"],
        *flipped([["Station", *NAMES], rows[4][1:], rows[5][1:]]),
    ]


WEDGE_TABLES = {
    "two label columns": text(wedge()),
    "two header rows": text(flipped(wedge())),
    "blocks": text(blocks(wedge())),
    "blocks with the stations down": text(panels(wedge())),
    "a column each": text(flipped([
        ["station", *NAMES], ["x", *STATIONS],
        *([name, *row[2:]] for name, row in zip(("sheer_z", "chine height", "Sheer half-breadth", "y_chine"), wedge()[2:], strict=True)),
    ])),
    "eighths": text(wedge(eighths, list(map(eighths, STATIONS)))),
    "eighths, stations in inches": text(wedge(eighths, 12 * STATIONS)),
    "eighths, stations in feet": text(wedge(eighths)),
    "marked inches": text(wedge(lambda feet: f'"{12 * feet:g}"""', [f"{x}'" for x in STATIONS])),
    "with a skeg and a coaming": text([*wedge(), ["", "skeg", *[0.1] * 5], ["Heights", "Skeg", *[0.2] * 5], ["", "coaming", "x", *[3.5] * 4]]),
    "points by station": text([["station", "x", "y", "z"], *([name, x, out + x / 12, z] for name, x in zip(NAMES, STATIONS, strict=True) for out, z in ((1, 1), (2, 3)))]),
}  # fmt: skip


@pytest.mark.parametrize("layout", WEDGE_TABLES)
def test_chined_hull_in_each_layout(saved, layout):
    path = saved(WEDGE_TABLES[layout])
    drawing = read_offsets(path)
    assert is_offset_table(path)
    assert is_watertight(drawing.bodies[0].mesh)
    assert volume_below(drawing.bodies[0].mesh, 2) == pytest.approx(WEDGE_VOLUME, rel=1e-6)
    assert drawing.bow == "-x"
    assert drawing.units == ("ft" if "eighths" in layout or "marked" in layout else None)


def test_heights_measured_downward(saved):
    drawing = read_offsets(saved(text(wedge(height=lambda z: 5 - z))))
    assert drawing.up == "-z"
    assert volume_below(drawing.bodies[0].mesh, -3, (0, 0, -1)) == pytest.approx(WEDGE_VOLUME)


def test_a_chine_among_waterlines_stays_sharp(saved):
    levels = np.linspace(0, 1, 11)
    rows = [["x", *levels], *([x, *np.minimum(levels / 0.3, 1)] for x in (0, 2, 4, 6))]
    assert volume_below(read_offsets(saved(text(rows))).bodies[0].mesh, 0.5) == pytest.approx(6 * (0.3 + 0.4))


def ellipsoid(x, z):
    """Half-axes 6, 1.5 and 1, centred at x = 0 and z = 1; NaN outside."""
    inside = 1 - (x / 6) ** 2 - (z - 1) ** 2
    return np.where(inside >= 0, 1.5 * np.sqrt(np.abs(inside)), np.nan)


def cap_volume(draft):
    return np.pi * 6 * 1.5 * draft**2 * (1 - draft / 3)


@pytest.mark.parametrize("missing", ["", "0", "x"])
def test_the_keel_is_found_between_waterlines(saved, missing):
    levels = np.linspace(0, 1, 11)
    rows = [["x", *levels], *([x, *ellipsoid(x, levels)] for x in np.linspace(-5.5, 5.5, 23))]
    mesh = read_offsets(saved(text(rows).replace("nan", missing))).bodies[0].mesh
    assert is_watertight(mesh)
    assert volume_below(mesh, 0.5) == pytest.approx(cap_volume(0.5), rel=0.005)


def test_buttocks_and_waterlines_together(saved):
    x = np.linspace(-5.5, 5.5, 12)
    heights = lambda y: 1 - np.sqrt(np.where((left := 1 - (x / 6) ** 2 - (y / 1.5) ** 2) > 0, left, np.nan))  # noqa: E731
    rows = [
        ["Station", *x], ["Heights"], ["Keel", *heights(0)], ["Butt 0.4", *heights(0.4)], ["Butt 0.8", *heights(0.8)],
        ["Sheer", *np.ones(12)], ["Half-breadths"], ["Sheer", *ellipsoid(x, 1)],
        ["WL 0.4", *ellipsoid(x, 0.4)], ["WL 0.7", *ellipsoid(x, 0.7)], ["Diagonals"], ["A", *np.ones(12)],
    ]  # fmt: skip
    drawing = read_offsets(saved("# Station positions, in metres\n" + text(rows).replace("Station,", "x,")))
    assert volume_below(drawing.bodies[0].mesh, 0.5) == pytest.approx(cap_volume(0.5), rel=0.01)
    assert drawing.units == "m"


def cut_off_table():
    """Rocker z = (x/5)²/2 and V sections of slope 1/2, tabulated between the ends of the waterline z = 0.5."""
    levels = np.linspace(0, 1.5, 16)
    rows = [["x_m", "z_keel_m", *(f"wl_{z:.1f}" for z in levels)]]
    for x in np.linspace(-5, 5, 21):
        keel = x**2 / 50
        rows.append([x, keel, *np.where(levels > keel, 2 * (levels - keel), np.nan)])
    return "# x runs forward. Design waterline z = 0.5\n" + text(rows)


def test_a_table_that_stops_at_the_waterline_gets_overhangs(saved):
    drawing = read_offsets(saved(cut_off_table()), aft_overhang=0.1)
    mesh = drawing.bodies[0].mesh
    transom = mesh.vertices[mesh.vertices[:, 0] < -5.999]
    assert is_watertight(mesh)
    assert (drawing.design_waterline, drawing.bow, drawing.units) == (0.5, "+x", "m")
    assert mesh.vertices[:, 0].min() == pytest.approx(-6)
    assert transom[:, 2].min() == pytest.approx(0.7, abs=0.02)  # along the keel's slope of 0.2
    assert mesh.vertices[:, 0].max() > 5.5
    assert volume_below(mesh, 0.5) == pytest.approx(8 / 3, rel=0.003)
    assert "10.0%" in " ".join(drawing.remarks.assumptions)


def test_the_overhang_comes_from_the_series_or_is_a_warned_guess(saved, tmp_path):
    path = saved(cut_off_table())
    assert "assumed aft overhang" in read_offsets(path).remarks.warnings[0]
    (tmp_path / "series.toml").write_text("aft_overhang = 0.2", encoding="utf-8")
    assert read_offsets(path).bodies[0].mesh.vertices[:, 0].min() == pytest.approx(-7)
    (tmp_path / "series.toml").write_text("aft_overhang = 17.5", encoding="utf-8")
    with pytest.raises(HullError, match="fraction"):
        read_offsets(path)


def test_a_whole_hull_is_not_lengthened(saved):
    mesh = read_offsets(saved("# DWL 0.6\n" + text(grid())), aft_overhang=0.2).bodies[0].mesh
    assert np.ptp(mesh.vertices[:, 0]) == pytest.approx(LENGTH)


def changed(rows, row, column, value):
    rows = [list(cells) for cells in rows]
    rows[row][column] = value
    return text(rows)


@pytest.mark.parametrize(("column", "value"), [(6, 9.6), (6, 0.096), (3, 5.3)])
def test_a_slipped_decimal_point_is_warned_of(saved, column, value):
    assert "x = 4" in read_offsets(saved(changed(grid(), 5, column, value))).remarks.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (changed(grid(), 3, 4, "0.4o"), "line 4.*'0.4o' is not a number"),
        (changed(grid(), 3, 4, -0.5), "negative"),
        (changed(grid(), 3, 0, 20), "out of order"),
        (changed(grid(), 3, 0, ""), "line 4.*no position"),
        (changed(grid(), 3, 0, 1), "two stations are both at 1"),
        (changed(wedge(eighths), 3, 3, 1.5), "line 4.*plain number among feet"),
        (changed(wedge(eighths), 3, 3, "01/02/2003"), "line 4.*date"),
        (text(numbered_grid()), "no positions"),
        (text([["x", *(f"WL {n}" for n in range(8))], *grid()[1:]]), "number or its distance"),
        (text(grid()[:3]), "at least 3 stations"),
        (text([*grid()[:-1], grid()[-1][:3]]), "line 12"),
        ("v_ms,rt_n\n1,2\n2,5\n", "not a table of offsets"),
    ],
)
def test_a_faulty_table_is_refused(saved, content, message):
    with pytest.raises(HullError, match=message):
        read_offsets(saved(content))


@pytest.mark.parametrize(
    "content",
    [
        "",
        "Notes on the boats in this folder.\nThe beam of each is 3 m.\n",
        "hull,lwl_m,bwl_m,beam_m,keel_span_m,keel_height\n" + "a,10,3,3.5,1.4,2\n" * 5,
        "name,length,beam,height\n" + "".join(f"a,{10 + n % 3},3,2\n" for n in range(9)),
        "twa/tws,6,8,10\n45,4.1,5.0,5.6\n90,5.5,6.4,7.0\n135,4.6,5.8,6.7\n",
        "sysser,v_ms,rt_n\n" + "".join(f"{n // 3},{n},2\n" for n in range(12)),
    ],
)
def test_other_tables_are_not_offsets(saved, content):
    assert not is_offset_table(saved(content))


@pytest.mark.parametrize(
    "table",
    [text(grid()), text(blocks(wedge(eighths))), cut_off_table(), text([["x", "y", "z"], *POINTS])],
    ids=range(4),
)
def test_a_mutated_table_gives_a_closed_hull_or_a_refusal(saved, table):
    chance = random.Random(5)
    for _ in range(25):
        letters = list(table)
        for _ in range(chance.randint(1, 4)):
            letters[chance.randrange(len(letters))] = chance.choice(
                ["", ",", "\n", "-", "x", "0", "9", '"', ";"]
            )
        try:
            mesh = read_offsets(saved("".join(letters))).bodies[0].mesh
        except HullError:
            continue
        assert np.isfinite(mesh.vertices).all()
        assert (
            np.linalg.norm(np.cross(*np.diff(mesh.triangles, axis=1).swapaxes(0, 1)).sum(axis=0))
            < 1e-6 * np.ptp(mesh.vertices) ** 2
        )


def published(name):
    with shared(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_all_delft_hulls_displace_their_published_volume():
    rows = {
        int(row["sysser"]): row
        for row in published("data/dsyhs/hydrostatics_upright.csv")
        if row["overhang"] == "1"
    }
    files = sorted(shared("data/dsyhs/offsets").glob("*.csv"))
    assert len(files) == 44
    for file in files:
        drawing, row = read_offsets(file), rows[int(file.stem[-2:])]
        volume = (
            volume_below(drawing.bodies[0].mesh, drawing.design_waterline) * (float(row["lwl_m"]) / 10) ** 3
        )
        assert drawing.bodies[0].mesh.vertices[:, 0].min() == pytest.approx(-1.75, abs=0.02), file.name
        # The surfaces themselves differ from the published table by up to 1.4 %.
        assert volume == pytest.approx(float(row["vol_m3"]), rel=0.016), file.name


@pytest.mark.parametrize(("sysser", "scale"), [(1, 0.16), (50, 0.2)])
def test_continued_ends_give_the_published_heeled_waterline(sysser, scale):
    hull = hullgeom.load(shared(f"data/dsyhs/offsets/sysser{sysser:02}.csv"), scale=scale)
    for row in published("data/dsyhs/hydrostatics_heeled.csv"):
        if int(row["sysser"]) == sysser:
            measured = hull.float(volume=float(row["vol_m3"]), heel=float(row["heel_deg"])).parameters()
            for name in ("lwl_m", "bwl_m", "tc_m", "aw_m2", "ax_m2"):
                assert measured[name] == pytest.approx(float(row[name]), rel=0.01), name


def test_sysser_1_has_the_end_angles_of_its_surface():
    hull = hullgeom.load(shared("data/dsyhs/offsets/sysser01.csv"), scale=0.16)
    for row in published("data/dsyhs/sysser01_parameters.csv"):
        measured = hull.float(volume=0.0376136, heel=float(row["heel_deg"])).parameters()
        for name in ("ROK", "AST", "IE", "FlB", "FlX", "FlS", "EWP", "ATK"):
            assert measured[name] == pytest.approx(float(row[name]), rel=0.03, abs=1e-6), name


@pytest.mark.parametrize("name", ["sharpie_offsets.csv", "lapstrake_offsets.csv"])
def test_boatbuilders_tables(name):
    row = next(row for row in published("hulls/index.csv") if row["file"] == name)
    hull = hullgeom.load(shared(f"hulls/{name}"))
    assert (hull.units, hull.up, hull.bow) == (row["units"], row["up"], row["bow"])
    assert hull.float(waterline=float(row["waterline"])).volume_m3 == pytest.approx(
        float(row["volume_m3"]), rel=0.03
    )
