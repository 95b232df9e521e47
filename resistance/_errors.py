"""What the physics raises."""

_ALTERNATIVES = {
    "LCB": "LCB_pct",
    "LCF": "LCF_pct",
    "vol_c_m3": "mass_kg",
    "cp": "ax_m2 or cm",
    "cm": "ax_m2 or cp",
    "aw_m2": "cw",
}


class ResistanceError(ValueError):
    """The inputs cannot be used. The message names the cause and the mend."""


class MissingInputError(ResistanceError):
    """A method needs a parameter that is absent or empty."""

    def __init__(self, parameter: str, needed_by: str = "", why: str = "which is missing or empty") -> None:
        super().__init__(parameter, needed_by, why)
        self.why = why
        self.parameter = parameter
        self.needed_by = needed_by

    def __str__(self) -> str:
        other = f" (or {_ALTERNATIVES[self.parameter]})" if self.parameter in _ALTERNATIVES else ""
        return f"{self.needed_by or 'This method'} needs {self.parameter}{other}, {self.why}"
