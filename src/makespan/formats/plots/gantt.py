"""A plan as a Gantt chart. Jobs too thin to see merge into their machine's bar."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MultipleLocator

from makespan.formats.notation import Amount, Notation
from makespan.formats.plan import Plan
from makespan.formats.plots.canvas import DARK, GREY, LIGHT, RED, canvas
from makespan.formats.readers.values import Values
from makespan.formats.text import printable
from makespan.formats.writers.summary import headline, machines_verdict, verdict

_MOST_BARS = 128  # above this the machines are drawn as one outline, fullest first
_MOST_LABELLED = 40
_THINNEST = 1 / 250  # of the makespan
_LETTERS_ACROSS = 150
_TIME_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)


def draw_gantt(plan: Plan, path: str) -> None:
    schedule, show = plan.schedule, plan.jobs.notation.show
    span, deadline = float(schedule.makespan) or 1.0, plan.constraints.deadline
    if deadline is not None and deadline < 2 * span:
        span = max(span, float(deadline))
    with canvas(path, 11, min(1.9 + 0.42 * plan.machines, 8.5)) as figure:
        axes = figure.add_subplot()
        merged = _bars(axes, plan, span) if plan.machines <= _MOST_BARS else _outline(axes, plan)
        _time_axis(axes, plan.jobs.notation, span)
        margin = 0.6 + plan.machines / 100
        axes.set_ylim(max(plan.machines, 1) + margin, 1 - margin)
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
        patches = [Patch(color=DARK, label="jobs too small to draw one by one")] * merged
        if any(plan.initial_loads):
            patches.append(Patch(color=GREY, label="initial load"))
        figure.legend(handles=[*marks, *patches], loc="outside lower center", ncols=5)


def _bars(axes: Axes, plan: Plan, span: float) -> bool:
    """Returns whether any job was too thin."""
    rows = np.arange(1, plan.machines + 1)
    initial = np.array(plan.initial_loads, float)
    ends, loads = (values.astype(float) for values in plan.timeline)
    starts = ends - plan.jobs.durations.astype(float)
    wide = np.flatnonzero(ends - starts >= _THINNEST * span)
    row_of = plan.schedule.assignment[wide] + 1
    merged = len(wide) < np.count_nonzero(ends - starts)
    _boxes(axes, rows, 0 * initial, initial, GREY, 0)
    if merged:
        _boxes(axes, rows, initial, loads, DARK, 0)
    _boxes(axes, row_of, starts[wide], ends[wide], LIGHT, 0.6 if plan.machines <= 48 else 0.3)
    if plan.machines <= _MOST_LABELLED:
        names = plan.jobs.labels()
        for job, row in zip(wide.tolist(), row_of.tolist(), strict=True):
            room = int((ends[job] - starts[job]) / span * _LETTERS_ACROSS)
            if text := _shortened(printable(names[job][:500]), room):
                middle = (starts[job] + ends[job]) / 2
                axes.text(
                    middle, row, text, ha="center", va="center_baseline", size=8, clip_on=True
                )
        axes.set_yticks(rows)
    else:
        axes.set_yticks([1, *range(10, plan.machines + 1, 10)])
    axes.set_ylabel("machine")
    return bool(merged)


def _boxes(axes: Axes, rows: Values, left: Values, right: Values, colour: str, edge: float) -> None:
    x = np.column_stack((left, right, right, left))
    y = rows[:, None] + np.array([-0.4, -0.4, 0.4, 0.4])
    corners = list(np.stack((x, y), axis=-1))
    axes.add_collection(PolyCollection(corners, facecolor=colour, edgecolor=DARK, linewidth=edge))


def _shortened(name: str, room: int) -> str:
    """The end of a name says the most: a file in its folder, a test in its class."""
    room = room if name.isascii() else room * len(name) // len(name.encode("utf-8", "replace"))
    if len(name) <= room:
        return name
    return "…" + name[1 - room :] if room >= 8 else ""


def _outline(axes: Axes, plan: Plan) -> bool:
    loads, initial = plan.schedule.loads.astype(float), np.array(plan.initial_loads, float)
    order = np.lexsort((-initial, -loads))
    edges = np.unique(np.linspace(0, plan.machines, 1001).astype(int))
    for values, colour in ((loads, DARK), (initial, GREY)):
        heights = values[order[edges[:-1]]]
        axes.stairs(heights, edges + 0.5, orientation="horizontal", fill=True, color=colour)
    axes.set_yticks([1, *(tick for tick in axes.get_yticks() if 1 < tick <= plan.machines)])
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.set_ylabel("machines, fullest first")
    return True


def _time_axis(axes: Axes, notation: Notation, span: float) -> None:
    axes.set_xlim(0, 1.02 * span)
    least = span / 9
    if notation.unit == "seconds" and least >= 1:
        unit, steps = (1, _TIME_STEPS) if least <= _TIME_STEPS[-1] else (86400, ())
        days = (digit * 10**power for power in range(300) for digit in (1, 2, 5))
        step = next(unit * step for step in steps or days if unit * step >= least)
        axes.xaxis.set_major_locator(MultipleLocator(step))
    elif notation is Notation.BINARY:
        axes.xaxis.set_major_locator(MultipleLocator(2 ** np.ceil(np.log2(max(least, 1)))))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: notation.show(abs(value))))
