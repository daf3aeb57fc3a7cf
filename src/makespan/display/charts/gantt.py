"""Draws a plan as a Gantt chart: a row for each machine, and a box for each job."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from makespan.cells.text import printable
from makespan.constraints.values import Quantity
from makespan.display.charts.canvas import (
    AMBER,
    DARK,
    GREEN,
    GREY,
    LIGHT,
    RED,
    canvas,
    styled_figure,
)
from makespan.display.charts.fonts import fonts_for
from makespan.display.charts.resources import draw_usage
from makespan.display.charts.rows import machine_axis
from makespan.display.charts.time_axis import time_axis
from makespan.display.names import cells, shortened
from makespan.display.summary import headline, machines_verdict, moves, verdict
from makespan.model.errors import counted
from makespan.model.loads import NumberArray
from makespan.plans.plan import Note, Plan, Usage

# The chart grows with its rows up to a landscape page. These are in inches.
_WIDTH = 11
_MAX_HEIGHT = 8.5
_MARGINS_HEIGHT = 1.9
_ROW_HEIGHT = 0.42
_PANEL_WIDTH = 1.8
# Each resource widens the chart by a panel, up to this many. The table has them all.
_MAX_PANELS = 6
# A job below this share of the time axis, about six pixels, would be all outline.
_MIN_BOX_WIDTH = 1 / 250
# How many letters of a label fit along the time axis, and the fewest that say anything of a name.
_LETTERS_ACROSS = 150
_MIN_SHORTENED_LABEL = 8


def gantt_figure(plan: Plan, note: Note) -> Figure:
    """The chart, as a figure that is still to be shown or saved."""
    usages = plan.usages()
    with styled_figure(sum(_widths(usages)), _height(plan)) as figure:
        _draw(figure, plan, usages, note, keeps_text=False)
    return figure


def save_gantt(plan: Plan, path: str, note: Note) -> None:
    """Save the chart in the format of the path's extension."""
    usages = plan.usages()
    # An SVG holds text, which its viewer draws in fonts that we know nothing of.
    keeps_text = path.lower().endswith(".svg")
    with canvas(path, sum(_widths(usages)), _height(plan)) as figure:
        _draw(figure, plan, usages, note, keeps_text)


def _widths(usages: list[Usage]) -> list[float]:
    panels = min(len(usages), _MAX_PANELS)
    return [_WIDTH] + [_PANEL_WIDTH] * panels


def _height(plan: Plan) -> float:
    return min(_MARGINS_HEIGHT + _ROW_HEIGHT * plan.machines, _MAX_HEIGHT)


def _draw(figure: Figure, plan: Plan, usages: list[Usage], note: Note, keeps_text: bool) -> None:
    widths = _widths(usages)
    grid = figure.subplots(1, len(widths), sharey=True, squeeze=False, width_ratios=widths)
    axes, *panels = grid[0]
    chart = _GanttChart(axes, plan)
    patches = chart.draw_work() + chart.draw_moves()
    for panel, usage in zip(panels, usages, strict=False):
        draw_usage(panel, usage, chart.rows, keeps_text)
    if chart.rows.are_labelled:
        chart.write_names(note, keeps_text)
    if len(usages) > len(panels):
        note(f"the chart shows only the first {len(panels)} resources")
    result = machines_verdict(plan) or verdict(plan.schedule)
    axes.set_title(f"{headline(plan)}: {result}", loc="left", fontsize=11)
    lines = chart.draw_lines()
    figure.legend(handles=[*lines, *patches], loc="outside lower center", ncols=5)


class _GanttChart:
    """The main panel. A method that draws returns its entries for the legend."""

    def __init__(self, axes: Axes, plan: Plan) -> None:
        self._axes = axes
        self._plan = plan
        self._span = _span(plan)
        self.rows = machine_axis(axes, plan)
        time_axis(axes, plan.notation, self._span)
        self._middle_of = np.full(plan.machines, np.nan)  # of each machine's row, if it has one
        self._middle_of[self.rows.machines] = self.rows.middles

        self._assignment = plan.schedule.assignment
        self._ends = plan.timeline.ends.astype(float)
        self._lengths = _running_times(plan)
        has_row = ~np.isnan(self._middle_of[self._assignment])
        self._is_drawn = has_row & (self._lengths > 0)
        is_wide = self._lengths >= _MIN_BOX_WIDTH * self._span
        self._boxed = np.flatnonzero(self._is_drawn & is_wide)  # the jobs with boxes of their own

    def draw_work(self) -> list[Patch]:
        """Initial loads, setups and jobs."""
        machines = self.rows.machines
        timeline = self._plan.timeline
        initial = timeline.initial[machines].astype(float)
        set_up = timeline.set_up[machines].astype(float)
        loads = timeline.loads[machines].astype(float)
        legend = []
        if len(self._boxed) < np.count_nonzero(self._is_drawn):
            self._draw_boxes(machines, set_up, loads, DARK)
            legend.append(Patch(color=DARK, label="jobs too small to draw one by one"))
        if initial.any():
            self._draw_boxes(machines, np.zeros_like(initial), initial, GREY)
            legend.append(Patch(color=GREY, label="initial load"))
        if (set_up > initial).any():
            self._draw_boxes(machines, initial, set_up, GREEN)
            legend.append(Patch(color=GREEN, label="setups"))
        self._draw_jobs(self._boxed, self._lengths[self._boxed], LIGHT)
        return legend

    def draw_moves(self) -> list[Patch]:
        """However short a job is, its move shows. Those that follow each other closely merge."""
        plan = self._plan
        summary = moves(plan)
        if summary is None:
            return []
        moved = np.flatnonzero(self._is_drawn & plan.moved)
        # Each row is cut into slots of the least width, and one move in each slot is enough.
        slots = (self._ends[moved] / self._span / _MIN_BOX_WIDTH).astype(int)
        places = slots * plan.machines + self._assignment[moved]
        _, first_in_place = np.unique(places, return_index=True)
        wide_moves = self._boxed[plan.moved[self._boxed]]
        jobs = np.union1d(moved[first_in_place], wide_moves)
        widths = np.maximum(self._lengths[jobs], _MIN_BOX_WIDTH * self._span / 2)
        self._draw_jobs(jobs, widths, AMBER)
        return [Patch(color=AMBER, label=f"moved: {summary}")]

    def draw_lines(self) -> list[Line2D]:
        """The makespan, the bound and any deadline."""
        plan = self._plan

        def line(name: str, time: Quantity, colour: str, dashes: str) -> Line2D:
            label = f"{name} {plan.show(time)}"
            return self._axes.axvline(float(time), color=colour, ls=dashes, lw=1.3, label=label)

        lines = [
            line("makespan", plan.schedule.makespan, "black", "-"),
            line("lower bound", plan.schedule.lower_bound, RED, "--"),
        ]
        if plan.deadline is not None:
            lines.append(line("deadline", plan.deadline, DARK, ":"))
        return lines

    def write_names(self, note: Note, keeps_text: bool) -> None:
        """Write into each box as much of the job's name as fits."""
        jobs = self._boxed
        all_names = self._plan.labels()
        names = [printable(all_names[job]) for job in jobs.tolist()]
        fonts = fonts_for("" if keeps_text else "".join(names))
        names = [fonts.drawable(name) for name in names]
        lengths = self._lengths[jobs]
        rooms = (lengths / self._span * _LETTERS_ACROSS).astype(int).tolist()
        fitting = [
            box
            for box, name in enumerate(names)
            if rooms[box] >= min(cells(name), _MIN_SHORTENED_LABEL)
        ]
        fitting_names = [names[box] for box in fitting]
        fitting_rooms = [rooms[box] for box in fitting]
        labels = shortened(fitting_names, fitting_rooms, "…")
        middles = self._ends[jobs] - lengths / 2
        rows = self._assignment[jobs] + 1
        for box, label in zip(fitting, labels, strict=True):
            text = self._axes.text(middles[box], rows[box], label, ha="center")
            text.set(va="center_baseline", size=8, family=fonts.families)
            text.set(clip_on=True, in_layout=False)
        if fonts.missing:
            example = min(fonts.missing)
            note(
                f"no installed font has {counted(len(fonts.missing), 'character')} of the names, "
                f"so the chart shows codes, such as {fonts.drawable(example)} for {example}; "
                "an .svg chart leaves the fonts to its viewer"
            )

    def _draw_jobs(self, jobs: NumberArray, widths: NumberArray, colour: str) -> None:
        ends = self._ends[jobs]
        self._draw_boxes(self._assignment[jobs], ends - widths, ends, colour, self.rows.edge_width)

    def _draw_boxes(
        self,
        machines: NumberArray,
        left: NumberArray,
        right: NumberArray,
        colour: str,
        edge_width: float = 0,
    ) -> None:
        """All as one path, since Matplotlib is slow on thousands of separate boxes."""
        top = self._middle_of[machines] - self.rows.height / 2
        bottom = self._middle_of[machines] + self.rows.height / 2
        x = np.column_stack((left, right, right, left))
        y = np.column_stack((top, top, bottom, bottom))
        corners = np.stack((x, y), axis=-1)
        outline = Path.make_compound_path_from_polys(corners[right > left])
        patch = PathPatch(outline, facecolor=colour, edgecolor=DARK, linewidth=edge_width)
        self._axes.add_artist(patch)


def _span(plan: Plan) -> float:
    """The latest time on the axis. A deadline far beyond the makespan would squeeze the jobs."""
    span = float(plan.schedule.makespan) or 1.0
    if plan.deadline is not None and plan.deadline < 2 * span:
        return max(span, float(plan.deadline))
    return span


def _running_times(plan: Plan) -> NumberArray:
    """How long each job takes at the speed of its machine."""
    lengths: NumberArray = plan.durations.astype(float)
    if plan.speeds is not None:
        speeds = np.array(plan.speeds, float)
        lengths /= speeds[plan.schedule.assignment]
    return lengths
