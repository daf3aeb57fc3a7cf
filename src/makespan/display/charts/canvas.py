"""The colours and style that all charts share, and the saving of a figure to its file."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib import style
from matplotlib.figure import Figure

from makespan.plans.atomic import replacing

DARK = "#2f6690"
LIGHT = "#a9cbe3"
GREY = "#c9c9c9"
RED = "#c1292e"
AMBER = "#f6c177"
GREEN = "#8fbf9f"

_DPI = 150  # small labels stay sharp, and a PNG stays small enough to mail
_STYLE = {
    "text.parse_math": False,  # a name such as $x$ stays as it is
    "svg.fonttype": "none",  # text stays text, which can be searched and copied
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


@contextmanager
def styled_figure(width: float, height: float) -> Iterator[Figure]:
    """A figure of this many inches. What is drawn on it inside the block has our style."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        # An SVG's text is measured in our fonts, but drawn in its viewer's. For the other
        # formats, `fonts` has replaced the characters that would be missing.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure(figsize=(width, height), dpi=_DPI, layout="constrained")


@contextmanager
def canvas(path: str, width: float, height: float) -> Iterator[Figure]:
    """A styled figure that is then saved to `path`, in the format of its extension."""
    with styled_figure(width, height) as figure:
        yield figure
        _, _, extension = path.rpartition(".")
        with replacing(path) as file:
            figure.savefig(file, format=extension.lower())
