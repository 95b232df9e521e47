"""What the physics raises."""


class ResistanceError(ValueError):
    """The inputs cannot be used. The message names the cause and the mend."""


class MissingInputError(ResistanceError):
    """A method needs a parameter that is absent or empty."""

    def __init__(self, parameter: str, needed_by: str = "") -> None:
        super().__init__(parameter, needed_by)
        self.parameter = parameter
        self.needed_by = needed_by

    def __str__(self) -> str:
        return f"{self.needed_by or 'This method'} needs {self.parameter}, which is missing or empty"
