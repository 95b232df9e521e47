"""A hard-chined dinghy lofted in build123d, in millimetres, and its righting arms."""

from build123d import Plane, Polygon, loft

import hullgeom

# Of each station: x, the keel's height, the chine's half-breadth and height, the sheer's half-breadth.
STATIONS = [
    (0, 90, 480, 150, 600),
    (1400, 0, 600, 90, 760),
    (2800, 20, 430, 150, 620),
    (4200, 160, 10, 300, 30),
]
SHEER = 480

sections = []
for x, keel, chine_y, chine_z, sheer_y in STATIONS:
    corners = [(0, keel), (chine_y, chine_z), (sheer_y, SHEER), (-sheer_y, SHEER), (-chine_y, chine_z)]
    sections.append(Plane.YZ.offset(x) * Polygon(*corners, align=None))

hull = hullgeom.load(loft(sections), units="mm", up="+z", bow="+x")
print(f"{hull.loa_m:.2f} m long, and {hull.float(mass=250).draft_m:.3f} m deep at 250 kg")
for heel in range(0, 91, 15):
    print(f"{heel:3} degrees: GZ {hull.float(mass=250, heel=heel, cog=(1700, 0, 450)).gz_m:z6.3f} m")
