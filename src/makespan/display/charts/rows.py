"""Where the machines' rows lie in a chart, and the axis that names them."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from makespan.model.loads import NumberArray
from makespan.plans.plan import Plan

# The share of its row that a box fills.
_BOX_HEIGHT = 0.8
# The room beyond the middles of the outer rows: this much, and one row more for every so many.
_MARGIN_ROWS = 0.6
_ROWS_PER_MARGIN_ROW = 100
# Up to this many machines, the rows are in the machines' own order. With more, nobody looks for one
# by its number, so they are sorted by load.
_MAX_NUMBERED_ROWS = 128
# Any more rows would be under five pixels high. Further machines are sampled.
_MAX_ROWS = 200
# Any more rows would be lower than a line of text.
_MAX_LABELLED_ROWS = 40
_ROWS_BETWEEN_NUMBERS = 10  # where not every row has one


class ChartRows(NamedTuple):
    """The rows of a chart, from the top. The axis counts machines from 1.

    Attributes:
        machines: The machine of each row.
        middles: The place of each row on the axis.
        height: The height of a job's box.
        are_labelled: Whether a row has room for text.
    """

    machines: NumberArray
    middles: NumberArray
    height: float
    are_labelled: bool

    @property
    def edge_width(self) -> float:
        """The width of a box's outline, in points."""
        return 0.6 if self.are_labelled else 0.2


def machine_axis(axes: Axes, plan: Plan) -> ChartRows:
    """Set the vertical axis up, and choose the machines to draw."""
    count = plan.machines
    are_labelled = count <= _MAX_LABELLED_ROWS
    margin = _MARGIN_ROWS + count / _ROWS_PER_MARGIN_ROW
    axes.set_ylim(max(count, 1) + margin, 1 - margin)  # upside down, so machine 1 is at the top
    machines: NumberArray
    if count <= _MAX_NUMBERED_ROWS:
        _number_rows(axes, plan, step=1 if are_labelled else _ROWS_BETWEEN_NUMBERS)
        machines = np.arange(count)
    else:
        machines = _sample_by_load(axes, plan)
    # Machine k spans k - 0.5 to k + 0.5 on the axis. A sampled row spans several machines.
    row_height = count / max(len(machines), 1)
    middles = 0.5 + row_height * (np.arange(len(machines)) + 0.5)
    return ChartRows(machines, middles, row_height * _BOX_HEIGHT, are_labelled)


def _number_rows(axes: Axes, plan: Plan, step: int) -> None:
    """Label the axis with machine 1 and every multiple of `step`, and with their speeds."""
    ticks = sorted({1, *range(step, plan.machines + 1, step)})
    speeds = plan.speeds
    if speeds is None:
        axes.set_yticks(ticks)
        axes.set_ylabel("machine")
    else:
        labels = []
        for tick in ticks:
            speed = float(speeds[tick - 1])
            labels.append(f"{tick} ({speed:.4g}x)")
        axes.set_yticks(ticks, labels)
        axes.set_ylabel("machine (speed)")


def _sample_by_load(axes: Axes, plan: Plan) -> NumberArray:
    """Label the axis by rank, and return the machines to draw, from the fullest down."""
    count = plan.machines
    further_ticks = [tick for tick in axes.get_yticks() if 1 < tick <= count]
    axes.set_yticks([1, *further_ticks])
    axes.yaxis.set_major_formatter("{x:,.0f}")
    rows = min(count, _MAX_ROWS)
    sample = f" ({rows} of them, evenly spaced)" if rows < count else ""
    axes.set_ylabel(f"machines, fullest first{sample}")
    # The last key comes first: by load, and where loads are equal by initial load.
    fullest_first = np.lexsort((-plan.timeline.initial, -plan.schedule.loads))
    evenly_spaced = np.arange(rows) * count // rows
    return fullest_first[evenly_spaced]
