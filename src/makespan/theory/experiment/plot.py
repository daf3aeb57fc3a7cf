"""The experiment's results as a picture."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.typing import NDArray

from makespan.theory.experiment.published import PUBLISHED, InstanceClass, Score
from makespan.theory.experiment.results import (
    BASELINES,
    METHODS,
    SampleResult,
    mean_excess,
    optima,
    score,
    scores_by_row,
)

_BLUE = "#0072b2"
_OUTCOME_COLOURS = {"SLACK wins": _BLUE, "draws": "#cccccc", "SLACK loses": "#e69f00"}


def draw(results: Sequence[SampleResult], title: str) -> Figure:
    """A panel for each baseline, row by row, above each method's distance from the optimum."""
    figure = Figure(figsize=(12, 9), layout="constrained")
    figure.suptitle(title, parse_math=False)  # a folder's name may have dollar signs
    grid = figure.add_gridspec(2, height_ratios=(2.2, 1))
    above = figure.add_subfigure(grid[0])
    below = figure.add_subfigure(grid[1])
    _draw_baselines(above, results)
    _draw_methods(below, results)
    return figure


def _draw_baselines(area: SubFigure, results: Sequence[SampleResult]) -> None:
    panels = area.subplots(1, len(BASELINES), sharey=True)
    for axes, baseline in zip(panels, BASELINES, strict=True):
        _draw_scores(axes, results, baseline)
    first_panel = panels[0]
    first_panel.invert_yaxis()
    handles, labels = first_panel.get_legend_handles_labels()
    area.legend(handles, labels, loc="outside lower center", ncols=4)


def _draw_scores(axes: Axes, results: Sequence[SampleResult], baseline: str) -> None:
    """A bar for each row, split into wins, draws and losses."""
    scores = scores_by_row(results, baseline)
    labels = [_label(row) for row in scores]
    widths = _percentages(list(scores.values()))
    starts = widths.cumsum(axis=0) - widths
    for index, (outcome, colour) in enumerate(_OUTCOME_COLOURS.items()):
        axes.barh(labels, widths[index], left=starts[index], color=colour, label=outcome)
    if baseline in PUBLISHED:
        _mark_paper(axes, scores, PUBLISHED[baseline])

    total = score(results, baseline)
    axes.set_title(f"against {BASELINES[baseline]}\n{total}")
    axes.set_xlabel("% of instances")
    axes.set_xlim(0, 100)


def _mark_paper(
    axes: Axes, ours: dict[InstanceClass, Score], paper: dict[InstanceClass, Score]
) -> None:
    """Mark where the paper's wins and draws end, in the rows that have all their instances."""
    full_rows = [row for row in ours if ours[row].instances == paper[row].instances]
    if not full_rows:
        return
    labels = [_label(row) for row in full_rows]
    wins, draws, _ = _percentages([paper[row] for row in full_rows])
    borders = np.concatenate((wins, wins + draws))
    axes.scatter(borders, labels + labels, marker="|", color="black", label="the paper")


def _draw_methods(area: SubFigure, results: Sequence[SampleResult]) -> None:
    left, right = area.subplots(1, 2, sharey=True)
    optimal_plans = [optima(results, method) for method in METHODS]
    excesses = [100 * mean_excess(results, method) for method in METHODS]
    _draw_bars(left, optimal_plans, "plans proven optimal", number_format="%d")
    _draw_bars(right, excesses, "mean excess, %", number_format="%.3f")
    left.invert_yaxis()


def _draw_bars(axes: Axes, values: Sequence[float], label: str, number_format: str) -> None:
    """A bar for each method, with its value at its end."""
    bars = axes.barh(list(METHODS), values, color=_BLUE)
    axes.bar_label(bars, fmt=number_format, padding=3)
    axes.set_xlabel(label)
    axes.margins(x=0.1)


def _label(row: InstanceClass) -> str:
    return f"{row.family}, 1-{row.high}, m = {row.machines}"


def _percentages(scores: Sequence[Score]) -> NDArray[np.float64]:
    """Three rows, for wins, draws and losses, with a column for each score that adds up to 100."""
    counts = np.array(scores, float).T
    return np.asarray(100 * counts / counts.sum(axis=0))
