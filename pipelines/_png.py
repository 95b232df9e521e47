"""A figure as the bytes of a PNG file."""

import io
import warnings

from matplotlib.figure import Figure


def png_bytes(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        figure.savefig(buffer, format="png", facecolor="white")
    return buffer.getvalue()
