"""What does beam cost? A hull lofted in CadQuery, at five beams and one mass."""

import cadquery as cq

import pipelines

# Of each station, in metres: x, its share of the greatest beam, and the height of the keel line.
STATIONS = [
    (0, 0.72, 0.15),
    (2.2, 0.92, -0.27),
    (5, 1.0, -0.52),
    (8, 0.72, -0.38),
    (10.2, 0.27, 0),
    (11, 0.04, 0.5),
]
SHEER_M = 1.1


def hull(beam_m):
    sections = []
    for x, share, keel in STATIONS:
        half = share * beam_m / 2
        bilge = keel + 0.3 * (SHEER_M - keel)
        points = [(-half, SHEER_M), (-0.8 * half, bilge), (0, keel), (0.8 * half, bilge), (half, SHEER_M)]
        sections.append(cq.Workplane("YZ", origin=(x, 0, 0)).spline(points).close().val())
    return cq.Solid.makeLoft(sections)


print("beam, m   resistance at 6.5 kn, N: upright, and at 20 degrees")
for beam_m in (3.0, 3.2, 3.4, 3.6, 3.8):
    result = pipelines.analyze(
        hull(beam_m), units="m", up="+z", bow="+x", mass=6000, heel=[0, 20], speed=[6.5], method="tankfit"
    )
    upright_n, heeled_n = result.resistance["r_total_n"]
    flag = "" if result.resistance["in_range"].all() else "out of range"
    print(f"{beam_m:7.1f} {upright_n:9.0f} {heeled_n:9.0f}   {flag}")
