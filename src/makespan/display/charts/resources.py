"""A panel beside the Gantt chart: how much of one resource each machine uses and has."""

import numpy as np
from matplotlib.axes import Axes

from makespan.cells.text import printable
from makespan.display.charts.canvas import DARK, LIGHT
from makespan.display.charts.fonts import fonts_for
from makespan.display.names import shortened
from makespan.plans.plan import Usage
from makespan.readers.tables.values import Values

_TITLE_LETTERS = 24  # as many as fit over a panel
# A capacity this many times the greatest use runs off the panel, so that the uses can be seen.
_MAX_HEADROOM = 10


def draw_usage(
    axes: Axes,
    usage: Usage,
    machines: Values,
    middles: Values,
    height: float,
    is_labelled: bool,
    keeps_text: bool,
) -> None:
    """For each of `machines`, at its place in `middles`, a frame that is filled as far as used."""
    used, capacities = (np.array(x, float)[machines] for x in (usage.used, usage.capacities))
    widest = min(capacities.max(initial=0), _MAX_HEADROOM * used.max(initial=0) or np.inf) or 1
    axes.barh(middles, used, height, color=LIGHT)
    frames = np.minimum(capacities, 2 * widest)
    axes.barh(middles, frames, height, fill=False, edgecolor=DARK, lw=0.6 if is_labelled else 0.2)
    axes.set_xlim(0, 1.02 * widest)
    axes.set_xticks([0, widest], ["0", usage.notation.show(widest)])
    axes.tick_params(left=False)
    fonts = fonts_for("" if keeps_text else printable(usage.name))
    title = shortened([fonts.drawable(printable(usage.name))], [_TITLE_LETTERS], "…")[0]
    axes.set_title(title, fontsize=9, family=fonts.families)
    for machine, middle in zip(machines.tolist() if is_labelled else (), middles, strict=False):
        axes.text(0.04 * widest, middle, usage.text(machine), va="center_baseline", size=8)
