"""Draws the charts of the manual, all in one style."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

FOLDER = Path(__file__).parents[1] / "docs" / "charts"
# Ours are blue and the others are warm or grey, from Okabe and Ito's colours for the colour-blind.
OURS = ("#0072B2", "#56B4E9")
THEIRS = ("#D55E00", "#E69F00", "#777777")
# A fixed salt and no date keep a chart's file the same while its figures are the same.
STYLE = {"svg.fonttype": "none", "svg.hashsalt": "makespan", "font.size": 10}


@contextmanager
def chart(name: str, **labels: str) -> Iterator[Axes]:
    """Axes to draw on, which are then saved as the manual's chart of this name."""
    with matplotlib.rc_context(STYLE):
        axes = Figure(figsize=(7.5, 3.4), layout="constrained").subplots()
        axes.set(**labels)
        axes.spines[["top", "right"]].set_visible(False)
        yield axes
        axes.legend(frameon=False)
        axes.figure.savefig(FOLDER / f"{name}.svg", metadata={"Date": None, "Creator": None})
    print(f"\nDrew docs/charts/{name}.svg")
