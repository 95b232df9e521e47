"""Resistance of a yacht from its named parameters. It needs no geometry, only NumPy and SciPy."""

from ._errors import MissingInputError, ResistanceError
from ._fitted.model import Model, load_model
from ._leeway import Leeway
from ._predict import METHODS, Prediction, predict
from ._water import Water, water
from ._windage import Windage

__all__ = [
    "METHODS",
    "Leeway",
    "MissingInputError",
    "Model",
    "Prediction",
    "ResistanceError",
    "Water",
    "Windage",
    "load_model",
    "predict",
    "water",
]
