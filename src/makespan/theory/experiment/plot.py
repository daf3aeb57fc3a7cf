"""The experiment's results as a picture."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from makespan.theory.experiment.published import PUBLISHED, ROWS
from makespan.theory.experiment.results import (
    BASELINES,
    METHODS,
    SampleResult,
    mean_excess,
    optima,
    score,
)

_COLOURS = {"SLACK wins": "#0072b2", "draws": "#cccccc", "SLACK loses": "#e69f00"}


def draw(results: Sequence[SampleResult], title: str) -> Figure:
    """A panel for each baseline, row by row, above each method's distance from the optimum."""
    figure = Figure(figsize=(12, 9), layout="constrained")
    figure.suptitle(title, parse_math=False)
    grid = figure.add_gridspec(2, height_ratios=(2.2, 1))
    above, below = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    panels = above.subplots(1, len(BASELINES), sharey=True)
    for axes, baseline in zip(panels, BASELINES, strict=True):
        _draw_scores(axes, results, baseline)
    panels[0].invert_yaxis()
    above.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)

    left, right = below.subplots(1, 2, sharey=True)
    for axes, label, figures, form in (
        (left, "plans proven optimal", [optima(results, name) for name in METHODS], "%d"),
        (right, "mean excess, %", [100 * mean_excess(results, name) for name in METHODS], "%.3f"),
    ):
        axes.bar_label(axes.barh(list(METHODS), figures, color="#0072b2"), fmt=form, padding=3)
        axes.set_xlabel(label)
        axes.margins(x=0.1)
    left.invert_yaxis()
    return figure


def _draw_scores(axes: Axes, results: Sequence[SampleResult], baseline: str) -> None:
    rows = [row for row in ROWS if any(result.sample.row == row for result in results)]
    labels = [f"{row.family}, 1-{row.high}, m = {row.machines}" for row in rows]
    shares = _shares([score(results, baseline, row) for row in rows])
    starts = shares.cumsum(axis=0) - shares
    for (outcome, colour), width, start in zip(_COLOURS.items(), shares, starts, strict=True):
        axes.barh(labels, width, left=start, color=colour, label=outcome)
    paper = PUBLISHED.get(baseline)
    if full := {
        label: paper[row]
        for label, row in zip(labels, rows, strict=True)
        if paper and sum(paper[row]) == sum(score(results, baseline, row))
    }:
        borders = _shares([*full.values()]).cumsum(axis=0)[:2]
        axes.scatter(borders.ravel(), [*full] * 2, marker="|", color="black", label="the paper")
    total = "/".join(map(str, score(results, baseline)))
    axes.set(
        title=f"against {BASELINES[baseline]}\n{total}", xlabel="% of instances", xlim=(0, 100)
    )


def _shares(scores: Sequence[Sequence[int]]) -> np.ndarray:
    counts = np.array(scores, float).T
    return np.asarray(100 * counts / counts.sum(axis=0))
