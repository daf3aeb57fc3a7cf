"""The time axis of a chart, with ticks that are round in the notation of the jobs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from makespan.cells.notation import Notation

# The labels of the axis fit side by side up to this many.
_MAX_TICKS = 9
_MARGIN = 1.02  # keeps a line at the end of the span off the edge
_DAY = 86400
# Round steps on a clock, in seconds.
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)


def time_axis(axes: Axes, notation: Notation, span: float) -> None:
    """Set the horizontal axis up, for times from 0 to `span`."""
    axes.set_xlim(0, _MARGIN * span)
    least_step = span / _MAX_TICKS
    if notation.unit == "seconds" and least_step >= 1:
        axes.xaxis.set_major_locator(MultipleLocator(_round_seconds(least_step)))
    elif notation is Notation.BINARY:
        power = np.ceil(np.log2(max(least_step, 1)))
        axes.xaxis.set_major_locator(MultipleLocator(2**power))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: notation.show(abs(value))))


def _round_seconds(least: float) -> float:
    """The first round time from `least` on: on a clock, or else in days."""
    days = max(least / _DAY, 1)
    decade = _DAY * 10 ** float(np.floor(np.log10(days)))
    day_steps = [decade * factor for factor in (1, 2, 5, 10, 20)]
    steps = [*_CLOCK_STEPS, *day_steps]
    return float(next(step for step in steps if step >= least))
