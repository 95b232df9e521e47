"""Hull geometry: a file or a shape in, hydrostatics and form parameters out."""

from ._errors import HullError, HullWarning

__all__ = ["HullError", "HullWarning"]
