"""The colours and style that all charts share, and the saving of a figure to its file."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib import style
from matplotlib.figure import Figure

from makespan.plans.atomic import replacing

DARK, LIGHT, GREY, RED = "#2f6690", "#a9cbe3", "#c9c9c9", "#c1292e"
AMBER, GREEN = "#f6c177", "#8fbf9f"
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
def canvas(path: str, width: float, height: float) -> Iterator[Figure]:
    """A figure of this many inches, saved to `path` in the format of its extension."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        # An SVG's text is measured in our fonts, but drawn in its viewer's. For the other
        # formats, `fonts` has replaced the characters that would be missing.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(width, height), dpi=_DPI, layout="constrained")
        yield figure
        with replacing(path) as file:
            figure.savefig(file, format=path.rpartition(".")[2].lower())
