"""Options that several commands share. They arrive as text, and `Settings` checks them."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

import typer

Command = TypeVar("Command", bound=Callable[..., None])
HullFile = Annotated[
    Path,
    typer.Argument(
        metavar="HULL",
        help="IGES, STEP, BREP, Rhino, STL, OBJ, PLY, glTF or 3MF file, or a table of offsets.",
    ),
]

# name: (what to type, the panel of --help, the meaning)
_OPTIONS = {
    "mass": (
        "KG",
        "Loading",
        "Mass of the boat; or give one of the next three. Default: as drawn, at the file's zero plane.",
    ),
    "volume": ("M3", "Loading", "Displaced volume, appendages included."),
    "waterline": ("Z", "Loading", "Height of the water, in the file's own coordinates."),
    "draft": ("M", "Loading", "Draft of the canoe body."),
    "cog": (
        "X,Y,Z",
        "Loading",
        "Centre of gravity, in the file's axes and units. "
        "Default: in the waterplane, over the centre of buoyancy.",
    ),
    "heel": ("LIST", "Conditions", "Degrees. A LIST is 0,10,20 or start:stop:step. Default: 0,10,20,30."),
    "trim": ("LIST", "Conditions", "Degrees, bow down positive, or free. Default: free."),
    "trim_moment": ("NM", "Conditions", "A trimming moment, bow down positive."),
    "sail_height": (
        "M",
        "Conditions",
        "Height of the sails' centre over the water. Their drive then trims the boat.",
    ),
    "speed": ("LIST", "Conditions", "Knots."),
    "fn": ("LIST", "Conditions", "Froude numbers on the upright waterline length. Default: 0.15:0.6:0.025."),
    "method": (
        "LIST",
        "Resistance",
        "tankfit, delft2008, delft1998, delft1996, delft1992, delft1981, kerwin1975, remmlinger, "
        "remmlinger-quadratic, savitsky, or all. Default: tankfit,delft2008.",
    ),
    "water": ("sea|fresh", "Resistance", "Default: sea."),
    "temperature": ("C", "Resistance", "Of the water. Default: 15."),
    "roughness": ("DCF", "Resistance", "Added to the friction coefficient, such as 0.0004. Default: 0."),
    "model": ("FILE", "Resistance", "A model from `hullgeom fit`. Default: the shipped one."),
    "leeway": ("DEG", "Resistance", "Adds the induced resistance at this leeway."),
    "side_force": (
        "N|heel",
        "Resistance",
        "The same for a side force; heel takes the one that holds the heel at --sail-height.",
    ),
    "leeway_method": (
        "auto|1998|2009",
        "Resistance",
        "Default: auto, the 2009 foil method where the foils are known.",
    ),
    "wind": (
        "KN",
        "Resistance",
        "Apparent wind. Adds the windage of the hull, and of the rig in the settings file.",
    ),
    "units": ("mm|cm|m|in|ft", "The hull's file", "Default: from the file, else inferred."),
    "up": ("AXIS", "The hull's file", "+z, -z, +y ... Default: inferred."),
    "bow": ("AXIS", "The hull's file", "+x, -x, +y ... Default: inferred."),
    "scale": ("S", "The hull's file", "Multiplies every length. Typed coordinates stay the file's own."),
    "config": (
        "FILE",
        "Options",
        "Settings in TOML. Default: the input's name with .toml, over hullgeom.toml beside it.",
    ),
}

LOADING = ("mass", "volume", "waterline", "draft", "cog")
ATTITUDES = ("heel", "trim", "trim_moment", "sail_height")
SPEEDS = ("speed", "fn")
WATER = ("water", "temperature")
FORCES = ("method", *WATER, "roughness", "model", "leeway", "side_force", "leeway_method", "wind")
FILE = ("units", "up", "bow", "scale")
ANALYZE = (*LOADING, *ATTITUDES, *SPEEDS, *FORCES, *FILE, "config")


def with_options(*names: str) -> Callable[[Command], Command]:
    """Give a command these options. It takes them as `**options: str | None`."""

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        own = [entry for entry in signature.parameters.values() if entry.kind is not entry.VAR_KEYWORD]
        shared = [_parameter(name, *_OPTIONS[name]) for name in names]
        command.__signature__ = signature.replace(parameters=own + shared)  # type: ignore[attr-defined]
        command.__annotations__ = {entry.name: entry.annotation for entry in own + shared}
        return command

    return decorate


def _parameter(name: str, metavar: str, panel: str, meaning: str) -> inspect.Parameter:
    option = typer.Option(
        "--" + name.replace("_", "-"),
        metavar=metavar,
        help=meaning,
        rich_help_panel=panel,
        show_default=False,
    )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[str | None, option]
    )
