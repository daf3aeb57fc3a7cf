"""Draws what happened in a run beside its plan, as two Gantt charts."""

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from makespan.cells.text import printable
from makespan.display.charts.canvas import AMBER, GREY, LIGHT, RED, canvas
from makespan.display.run_boxes import Box, Panel

# In inches.
_WIDTH = 11
_MARGINS_HEIGHT = 1.6
_ROW_HEIGHT = 0.3
_MOST_HEIGHT = 10
_HALF_BOX = 0.4  # of a row
# Beyond this many boxes in a row, their white edges would hide them.
_MOST_OUTLINED = 150
# So many characters of a name fit across a chart, in rows that are at least this many inches high.
_NAME_POINTS = 7
_CHARACTERS_ACROSS = 75
_LEAST_NAMED_HEIGHT = 0.15
_COLOURS = {"as planned": LIGHT, "moved": AMBER, "failed": RED, "setups and initial load": GREY}


def draw_run(planned: Panel, actual: Panel, machines: int, path: str) -> None:
    """Saves both side by side. They share a time axis if they have one unit."""
    height = min(_MARGINS_HEIGHT + _ROW_HEIGHT * machines, _MOST_HEIGHT)
    with canvas(path, _WIDTH, height) as figure:
        left, right = figure.subplots(1, 2, sharey=True, sharex=planned.unit == actual.unit)
        _draw_panel(left, planned, machines)
        _draw_panel(right, actual, machines)
        for axes in (left, right):
            axes.set_xlim(left=0)
        if machines * _LEAST_NAMED_HEIGHT <= height - _MARGINS_HEIGHT:
            _write_names(left, planned)
            _write_names(right, actual)
        left.set_ylim(max(machines, 1) - 0.5, -0.5)
        left.set_ylabel("machine")
        left.yaxis.set_major_locator(MaxNLocator(16, integer=True, min_n_ticks=1))
        kinds = {box.kind for panel in (planned, actual) for box in panel.boxes}
        keys = [Patch(color=_COLOURS[kind], label=kind) for kind in _COLOURS if kind in kinds]
        if keys:
            figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))


def _draw_panel(axes: Axes, panel: Panel, machines: int) -> None:
    is_outlined = len(panel.boxes) <= _MOST_OUTLINED * machines
    boxes = PolyCollection(
        [_corners(box) for box in panel.boxes],
        facecolors=[_COLOURS[box.kind] for box in panel.boxes],
        edgecolors="white",
        linewidths=0.6 if is_outlined else 0,
        rasterized=not is_outlined,
    )
    axes.add_collection(boxes)
    axes.autoscale_view()
    axes.set_title(panel.title, loc="left")
    axes.set_xlabel(panel.unit)


def _write_names(axes: Axes, panel: Panel) -> None:
    """Each name that fits in its box."""
    _, span = axes.get_xlim()
    for box in panel.boxes:
        name = printable(box.name)
        if name and len(name) < _CHARACTERS_ACROSS * (box.end - box.start) / span:
            middle = (box.start + box.end) / 2
            axes.text(middle, box.machine, name, ha="center", va="center", size=_NAME_POINTS)


def _corners(box: Box) -> list[tuple[float, float]]:
    top = box.machine - _HALF_BOX
    bottom = box.machine + _HALF_BOX
    return [(box.start, top), (box.end, top), (box.end, bottom), (box.start, bottom)]
