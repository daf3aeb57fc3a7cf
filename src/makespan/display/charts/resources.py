"""A panel beside the Gantt chart: how much of one resource each machine uses and has."""

import numpy as np
from matplotlib.axes import Axes

from makespan.cells.text import printable
from makespan.display.charts.canvas import DARK, LIGHT
from makespan.display.charts.fonts import fonts_for
from makespan.display.charts.rows import ChartRows
from makespan.display.names import shortened
from makespan.model.loads import NumberArray
from makespan.plans.plan import Usage

_TITLE_LETTERS = 24  # as many as fit over a panel
# A capacity this many times the greatest use runs off the panel, so that the uses can be seen.
_MAX_HEADROOM = 10
# As shares of a panel's width: the room beyond the widest frame, and that before a row's text.
_MARGIN = 0.02
_INDENT = 0.04


def draw_usage(axes: Axes, usage: Usage, rows: ChartRows, keeps_text: bool) -> None:
    """Draw a frame for each row, filled as far as the machine's capacity is used."""
    used = np.array(usage.used, float)[rows.machines]
    capacities = np.array(usage.capacities, float)[rows.machines]
    widest = _widest(used, capacities)
    frames = np.minimum(capacities, 2 * widest)  # those that run off need not run far
    axes.barh(rows.middles, used, rows.height, color=LIGHT)
    axes.barh(rows.middles, frames, rows.height, fill=False, edgecolor=DARK, lw=rows.edge_width)
    axes.set_xlim(0, (1 + _MARGIN) * widest)
    axes.set_xticks([0, widest], ["0", usage.notation.show(widest)])
    axes.tick_params(left=False)

    name = printable(usage.name)
    fonts = fonts_for("" if keeps_text else name)
    [title] = shortened([fonts.drawable(name)], [_TITLE_LETTERS], "…")
    axes.set_title(title, fontsize=9, family=fonts.families)
    if rows.are_labelled:
        for machine, middle in zip(rows.machines.tolist(), rows.middles, strict=True):
            axes.text(_INDENT * widest, middle, usage.text(machine), va="center_baseline", size=8)


def _widest(used: NumberArray, capacities: NumberArray) -> float:
    """The amount at the right edge of the panel."""
    widest = float(capacities.max(initial=0))
    if used.any():
        widest = min(widest, _MAX_HEADROOM * float(used.max()))
    return widest if widest > 0 else 1
