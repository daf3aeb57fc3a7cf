"""Draws a plan as a Gantt chart: a row for each machine, and a box for each job."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MultipleLocator

from makespan.cells.notation import Amount, Notation
from makespan.cells.text import counted, printable
from makespan.display.charts.canvas import AMBER, DARK, GREEN, GREY, LIGHT, RED, canvas
from makespan.display.charts.fonts import fonts_for
from makespan.display.charts.resources import draw_usage
from makespan.display.names import cells, shortened
from makespan.display.summary import headline, machines_verdict, moves, verdict
from makespan.plans.plan import Plan
from makespan.readers.tables.values import Values

# The chart grows with its rows up to a landscape page, in inches.
_WIDTH, _MAX_HEIGHT = 11, 8.5
_MARGINS_HEIGHT, _ROW_HEIGHT = 1.9, 0.42
# Each resource widens it by a panel, up to this many; the table has them all.
_PANEL_WIDTH, _MAX_PANELS = 1.8, 6
# The share of its row that a box fills.
_BOX_HEIGHT = 0.8
# Up to here the rows are in the machines' own order. Beyond it nobody looks for one by its number,
# and the shape of the loads says more.
_MAX_NUMBERED_ROWS = 128
# Any more rows would be under five pixels high. Further machines are sampled.
_MAX_ROWS = 200
# Any more rows would be lower than a line of text.
_MAX_LABELLED_ROWS = 40
# A job below this share of the time axis, about six pixels, would be all outline.
_MIN_BOX_WIDTH = 1 / 250
# How many letters of a label fit along the time axis, and the fewest that say anything of a name.
_LETTERS_ACROSS = 150
_MIN_SHORTENED_LABEL = 8
# The labels of the time axis fit side by side up to this many.
_MAX_TICKS = 9
_DAY = 86400
# Round steps on a clock, in seconds.
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)


def draw_gantt(plan: Plan, path: str) -> list[str]:
    """Saves the chart, and returns any remarks for the user."""
    schedule, show = plan.schedule, plan.jobs.notation.show
    span, deadline = float(schedule.makespan) or 1.0, plan.rules.get("deadline")
    if deadline is not None and deadline < 2 * span:  # a later one would squeeze the jobs
        span = max(span, float(deadline))
    height = min(_MARGINS_HEIGHT + _ROW_HEIGHT * plan.machines, _MAX_HEIGHT)
    usages = plan.usages()
    widths = [_WIDTH, *[_PANEL_WIDTH] * min(len(usages), _MAX_PANELS)]
    # An SVG holds text, which its viewer draws in fonts that we know nothing of.
    keeps_text = path.lower().endswith(".svg")
    with canvas(path, sum(widths), height) as figure:
        axes, *panels = figure.subplots(
            1, len(widths), sharey=True, squeeze=False, width_ratios=widths
        )[0]
        machines = _machine_axis(axes, plan)
        _time_axis(axes, plan.jobs.notation, span)
        pitch = plan.machines / max(len(machines), 1)
        middles = 0.5 + pitch * (np.arange(len(machines)) + 0.5)
        boxed, patches = _draw_rows(axes, plan, machines, middles, pitch * _BOX_HEIGHT, span)
        is_labelled = plan.machines <= _MAX_LABELLED_ROWS
        for panel, usage in zip(panels, usages, strict=False):
            draw_usage(
                panel, usage, machines, middles, pitch * _BOX_HEIGHT, is_labelled, keeps_text
            )
        remarks = _label(axes, plan, boxed, span, keeps_text) if is_labelled else []
        if len(usages) > len(panels):
            remarks.append(f"the chart shows only the first {len(panels)} resources")
        result = machines_verdict(plan) or verdict(schedule)
        axes.set_title(f"{headline(plan)}: {result}", loc="left", fontsize=11)
        lines: list[tuple[str, Amount, str, str]] = [
            ("makespan", schedule.makespan, "black", "-"),
            ("lower bound", schedule.lower_bound, RED, "--"),
        ]
        if deadline is not None:
            lines.append(("deadline", deadline, DARK, ":"))
        marks = [
            axes.axvline(
                float(value), color=colour, ls=dashes, lw=1.3, label=f"{name} {show(value)}"
            )
            for name, value, colour, dashes in lines
        ]
        figure.legend(handles=[*marks, *patches], loc="outside lower center", ncols=5)
    return remarks


def _machine_axis(axes: Axes, plan: Plan) -> Values:
    """Returns the machines to draw, from the top. A sample always begins with the fullest."""
    count = plan.machines
    margin = 0.6 + count / 100
    axes.set_ylim(max(count, 1) + margin, 1 - margin)
    if count <= _MAX_NUMBERED_ROWS:
        step = 1 if count <= _MAX_LABELLED_ROWS else 10
        ticks, speeds = sorted({1, *range(step, count + 1, step)}), plan.rules.get("speeds")
        labels = speeds and [f"{tick} ({float(speeds[tick - 1]):.4g}x)" for tick in ticks]
        axes.set_yticks(ticks, labels)
        axes.set_ylabel("machine (speed)" if speeds else "machine")
        return np.arange(count)
    axes.set_yticks([1, *(tick for tick in axes.get_yticks() if 1 < tick <= count)])
    axes.yaxis.set_major_formatter("{x:,.0f}")
    rows = min(count, _MAX_ROWS)
    sample = f" ({rows} of them, evenly spaced)" if rows < count else ""
    axes.set_ylabel(f"machines, fullest first{sample}")
    fullest_first = np.lexsort((-plan.timeline.initial, -plan.schedule.loads))
    return fullest_first[np.arange(rows) * count // rows]


def _draw_rows(
    axes: Axes, plan: Plan, machines: Values, middles: Values, height: float, span: float
) -> tuple[Values, list[Patch]]:
    """Returns the jobs that got a box of their own, and the legend's entries for the rest."""
    middle = np.full(plan.machines, np.nan)  # of each machine's row, if it has one
    middle[machines] = middles

    def boxes(owners: Values, left: Values, right: Values, colour: str, edge: float = 0) -> None:
        x = np.column_stack((left, right, right, left))
        y = middle[owners, None] + height / 2 * np.array([-1, -1, 1, 1])
        outline = Path.make_compound_path_from_polys(np.stack((x, y), axis=-1)[right > left])
        axes.add_artist(PathPatch(outline, facecolor=colour, edgecolor=DARK, linewidth=edge))

    assignment, durations = plan.schedule.assignment, _running_times(plan)
    ends = plan.timeline.ends.astype(float)
    initial, set_up, loads = (times[machines].astype(float) for times in plan.timeline[1:])
    is_drawn = ~np.isnan(middle[assignment]) & (durations > 0)
    boxed = np.flatnonzero(is_drawn & (durations >= _MIN_BOX_WIDTH * span))
    legend = []
    if len(boxed) < np.count_nonzero(is_drawn):
        boxes(machines, set_up, loads, DARK)
        legend.append(Patch(color=DARK, label="jobs too small to draw one by one"))
    if initial.any():
        boxes(machines, np.zeros_like(initial), initial, GREY)
        legend.append(Patch(color=GREY, label="initial load"))
    if (set_up > initial).any():
        boxes(machines, initial, set_up, GREEN)
        legend.append(Patch(color=GREEN, label="setups"))
    edge = 0.6 if plan.machines <= _MAX_LABELLED_ROWS else 0.2
    boxes(assignment[boxed], ends[boxed] - durations[boxed], ends[boxed], LIGHT, edge)
    if moved := moves(plan):
        # However short a job is, its move shows. Those that follow each other merge.
        jobs = np.flatnonzero(is_drawn & plan.moved)
        slots = (ends[jobs] / span / _MIN_BOX_WIDTH).astype(int) * plan.machines + assignment[jobs]
        marked = jobs[np.unique(slots, return_index=True)[1]]
        jobs = np.union1d(marked, boxed[plan.moved[boxed]])
        widths = np.maximum(durations[jobs], _MIN_BOX_WIDTH * span / 2)
        boxes(assignment[jobs], ends[jobs] - widths, ends[jobs], AMBER, edge)
        legend.append(Patch(color=AMBER, label=f"moved: {moved}"))
    return boxed, legend


def _running_times(plan: Plan) -> Values:
    """How long each job takes at the speed of its machine."""
    durations: Values = plan.jobs.durations.astype(float)
    if "speeds" in plan.rules:
        durations /= np.array(plan.rules["speeds"], float)[plan.schedule.assignment]
    return durations


def _label(axes: Axes, plan: Plan, jobs: Values, span: float, keeps_text: bool) -> list[str]:
    """Writes names into the boxes of `jobs`. Returns a remark if a font lacks their characters."""
    all_names, durations = plan.jobs.labels(), _running_times(plan)[jobs]
    names = [printable(all_names[job]) for job in jobs.tolist()]
    fonts = fonts_for("" if keeps_text else "".join(names))
    names = list(map(fonts.drawable, names))
    rooms = (durations / span * _LETTERS_ACROSS).astype(int).tolist()
    fitting = [
        index
        for index, (name, room) in enumerate(zip(names, rooms, strict=True))
        if room >= min(cells(name), _MIN_SHORTENED_LABEL)
    ]
    labels = shortened([names[i] for i in fitting], [rooms[i] for i in fitting], "…")
    middles = plan.timeline.ends[jobs].astype(float) - durations / 2
    rows = plan.schedule.assignment[jobs] + 1
    for index, label in zip(fitting, labels, strict=True):
        text = axes.text(middles[index], rows[index], label, ha="center", va="center_baseline")
        text.set(size=8, clip_on=True, in_layout=False, family=fonts.families)
    if not fonts.missing:
        return []
    example = min(fonts.missing)
    return [
        f"no installed font has {counted(len(fonts.missing), 'character')} of the names, so the "
        f"chart shows codes, such as {fonts.drawable(example)} for {example}; "
        "an .svg chart leaves the fonts to its viewer"
    ]


def _time_axis(axes: Axes, notation: Notation, span: float) -> None:
    axes.set_xlim(0, 1.02 * span)
    least = span / _MAX_TICKS
    if notation.unit == "seconds" and least >= 1:
        if least <= _CLOCK_STEPS[-1]:
            step = float(next(step for step in _CLOCK_STEPS if step >= least))
        else:
            days = _DAY * 10 ** np.floor(np.log10(max(least / _DAY, 1)))
            step = next(days * factor for factor in (1, 2, 5, 10, 20) if days * factor >= least)
        axes.xaxis.set_major_locator(MultipleLocator(step))
    elif notation is Notation.BINARY:
        axes.xaxis.set_major_locator(MultipleLocator(2 ** np.ceil(np.log2(max(least, 1)))))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: notation.show(abs(value))))
