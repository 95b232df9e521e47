"""What the heading of a row or column of offsets says."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ..._text.cells import is_numeric

Quantity: TypeAlias = Literal["x", "y", "z"]


def _lookup(groups: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in groups.items() for word in words.split()}


UNIT_WORDS = _lookup(
    {
        "m": "m metre metres meter meters",
        "mm": "mm millimetre millimetres millimeter millimeters",
        "cm": "cm centimetre centimetres centimeter centimeters",
        "in": "in inch inches",
        "ft": "ft foot feet",
    }
)
_QUANTITIES: dict[Quantity, set[str]] = {
    "y": {"y", "hb", "breadth", "halfbreadth", "width", "halfwidth", "beam", "halfbeam", "offset"},
    "z": {"z", "height", "ht", "elevation"},
    "x": {"x", "position", "pos", "length", "distance", "dist", "location", "longitudinal"},
}
_KINDS = _lookup(
    {
        "waterline": "wl waterline",
        "design": "dwl lwl cwl",
        "buttock": "b bt btk but butt buttock",
        "station": "station sta stn st section frame",
    }
)
_FILLERS = {"half", "of", "at", "the", "from", "to", "line", "no", "nr", "number", "fore", "aft"}
# What follows is the datum: "heights above base", "half-breadths from centreline".
_DATUM = re.compile(r"\b(above|from|off)\b[^\d(\[]*")
_WORD = re.compile(r"(?<!\d)[^\W\d_]+|(?!e[-+]?\d)[^\W\d_]+")

SHEER = {"sheer", "sheerline", "shear", "gunwale", "gunnel", "deck", "rail"}
CENTRELINE = {"keel", "bottom", "profile", "rabbet", "fairbody", "centreline", "centerline", "cl", "canoe"}
NOT_SKIN = {"skeg", "coaming", "cabin", "crown", "camber", "rudder", "centreboard", "centerboard", "fin"}
DIAGONAL = {"diagonal", "diag"}
_LINE_WORDS = SHEER | CENTRELINE | {"chine", "knuckle"}


@dataclass(frozen=True)
class Label:
    """A heading taken apart. "z_keel_m" has the quantity z, the name keel and the unit m."""

    text: str
    quantity: Quantity | None = None
    kind: str | None = None  # waterline, design, buttock or station
    name: str = ""
    level: str = ""  # a waterline's height or a buttock's breadth, as it was typed
    unit: str | None = None

    def names(self, words: set[str]) -> bool:
        return not words.isdisjoint(self.name.split())

    @property
    def is_known(self) -> bool:
        """Whether it is in the vocabulary of offsets, with no other word."""
        if self.name:
            return all(word in _LINE_WORDS or word.isdigit() for word in self.name.split())
        return self.quantity is not None or self.kind is not None


def parse_label(text: str) -> Label:
    if is_numeric(text):
        return Label(text, level=text)
    plain = unicodedata.normalize("NFKC", text.replace("″", '"')).casefold().replace("_", " ")
    plain = _DATUM.sub(" ", re.sub(r"\bw\.? ?l\b\.?|water line", "wl", plain))
    words = _WORD.findall(plain)
    rest = re.sub(r"[():=\[\]@#\\]|\.(?!\d)|-(?![\d.])", " ", _WORD.sub(" ", plain)).strip()
    level = rest if is_numeric(rest) else ""
    stems = [word.removesuffix("s") if len(word) > 3 else word for word in words]
    quantity = next((key for key, names in _QUANTITIES.items() if names.intersection(stems)), None)
    kind = next((_KINDS[stem] for stem in stems if stem in _KINDS), None)
    if "x" in stems and len(stems) > 1 and quantity == "z":  # the corner of a grid
        quantity = "x"
    if stems[:1] == ["z"] and level:
        quantity, kind = None, "waterline"
    # The last one, as in "heights in mm".
    unit = next((UNIT_WORDS[word] for word in reversed(words) if word in UNIT_WORDS), None)
    known = _FILLERS.union(_KINDS, *_QUANTITIES.values())
    own = [
        stem for word, stem in zip(words, stems, strict=True) if stem not in known and word not in UNIT_WORDS
    ]
    if own:
        return Label(text, quantity, kind, " ".join([*own, level]).strip(), "", unit)
    return Label(text, quantity, kind, "", level, unit)
