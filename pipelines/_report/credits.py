"""Whose work the numbers rest on."""

from collections.abc import Iterable

_REMMLINGER = (
    "Remmlinger (2017). Resistance prediction for sailing yacht hulls based on systematic towing tank tests."
)
_SONNENBERG = (
    "Keuning and Sonnenberg (1998). Approximation of the hydrodynamic forces on a sailing yacht based on "
    "the Delft Systematic Yacht Hull Series. 15th HISWA Symposium."
)
_SOURCES = {
    "kerwin1975": "Kerwin (1978). A velocity prediction program for ocean racing yachts. MIT report 78-11.",
    "delft1981": "Gerritsma, Onnink and Versluis (1981). Geometry, resistance and stability of the Delft "
    "Systematic Yacht Hull Series. International Shipbuilding Progress 28.",
    "delft1992": "Gerritsma, Keuning and Onnink (1992). Sailing yacht performance in calm water and in "
    "waves. 12th HISWA Symposium.",
    "delft1996": "Keuning, Onnink, Versluis and van Gulik (1996). The bare hull resistance of the Delft "
    "Systematic Yacht Hull Series. 14th HISWA Symposium.",
    "delft1998": _SONNENBERG,
    "delft2008": "Keuning and Katgert (2008). A bare hull resistance prediction method derived from the "
    "results of the Delft Systematic Yacht Hull Series extended to higher speeds. RINA, Lorient.",
    "remmlinger": _REMMLINGER,
    "remmlinger-quadratic": _REMMLINGER,
    "savitsky": "Savitsky (1964). Hydrodynamic design of planing hulls. Marine Technology 1; with the "
    "wetted lengths of Savitsky and Brown (1976).",
    "tankfit": "hullgeom's own model, fitted to towing-tank runs.",
}


def credits_for(methods: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs of what was taken, and its source."""
    uses: dict[str, list[str]] = {}
    for method in methods:
        if method in _SOURCES:
            uses.setdefault(_SOURCES[method], []).append(method)
    uses.setdefault(_SONNENBERG, []).append("heel and keel terms")
    uses.setdefault(_REMMLINGER, []).append("form parameters")
    return [(", ".join(names), source) for source, names in uses.items()]
