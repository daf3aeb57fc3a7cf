"""The methods' gaps and times as two bar charts."""

from matplotlib.axes import Axes

from makespan.display.charts.canvas import DARK, LIGHT, RED, canvas
from makespan.display.comparison import Comparison

# In inches. The margins hold the title and the labels of the axes.
_WIDTH = 10
_MARGINS_HEIGHT = 1.6
_BAR_HEIGHT = 0.3


def draw_comparison(comparison: Comparison, path: str) -> None:
    """Saves the two charts side by side, with a row for each method."""
    height = _MARGINS_HEIGHT + _BAR_HEIGHT * len(comparison.trials)
    with canvas(path, _WIDTH, height) as figure:
        figure.suptitle(comparison.headline, x=0.01, ha="left", fontsize=11)
        left, right = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
        _draw_gaps(left, comparison)
        _draw_times(right, comparison)


def _draw_gaps(axes: Axes, comparison: Comparison) -> None:
    show = comparison.notation.show
    trials = comparison.trials
    methods = [trial.method for trial in trials]
    percents = [100 * comparison.gap(trial) for trial in trials]
    labels = []
    for trial in trials:
        gap = comparison.gap_text(trial)
        labels.append(f"{show(trial.makespan)} ({gap})")
    bars = axes.barh(methods, percents, color=DARK)
    axes.bar_label(bars, labels, padding=4)

    axes.axvline(0, color=RED, ls="--", lw=1.3, zorder=3)  # the lower bound
    axes.spines.left.set_visible(False)
    widest = max(percents)
    if widest == 0:
        widest = 1
    axes.set_xlim(-0.01 * widest, 1.35 * widest)  # room for the bound's line and for the labels
    axes.set_xlabel(f"makespan, in % above the lower bound of {show(comparison.lower_bound)}")
    axes.invert_yaxis()  # the first method is at the top, as in the table


def _draw_times(axes: Axes, comparison: Comparison) -> None:
    trials = comparison.trials
    methods = [trial.method for trial in trials]
    times = [trial.seconds for trial in trials]
    labels = [trial.time_text for trial in trials]
    bars = axes.barh(methods, times, color=LIGHT, log=True)
    axes.bar_label(bars, labels, padding=4)

    axes.set_xlim(min(times) / 3, max(times) * 10)  # room for the shortest bar and for the labels
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.set_xlabel("time in seconds")
