"""What the jobs raise."""


class InputError(ValueError):
    """An option, a setting or a table cannot be used. The message names the cause and the mend."""
