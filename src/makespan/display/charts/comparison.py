"""The methods' gaps and times as two bar charts."""

from makespan.display.charts.canvas import DARK, LIGHT, RED, canvas
from makespan.display.comparison import Comparison


def draw_comparison(comparison: Comparison, path: str) -> None:
    trials, show = comparison.trials, comparison.notation.show
    methods = [trial.method for trial in trials]
    gaps = [100 * comparison.gap(trial) for trial in trials]
    times = [trial.seconds for trial in trials]
    with canvas(path, 10, 1.6 + 0.3 * len(trials)) as figure:
        figure.suptitle(comparison.headline, x=0.01, ha="left", fontsize=11)
        quality, speed = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
        labels = [f"{show(trial.makespan)} ({comparison.gap_text(trial)})" for trial in trials]
        quality.bar_label(quality.barh(methods, gaps, color=DARK), labels, padding=4)
        quality.axvline(0, color=RED, ls="--", lw=1.3, zorder=3)
        quality.spines.left.set_visible(False)
        widest = max(gaps) or 1
        quality.set_xlim(-0.01 * widest, 1.35 * widest)
        quality.set_xlabel(
            f"makespan, in % above the lower bound of {show(comparison.lower_bound)}"
        )
        quality.invert_yaxis()
        labels = [trial.time_text for trial in trials]
        speed.bar_label(speed.barh(methods, times, color=LIGHT, log=True), labels, padding=4)
        speed.set_xlim(min(times) / 3, max(times) * 10)
        speed.xaxis.set_major_formatter("{x:g}")
        speed.xaxis.set_minor_formatter("")
        speed.set_xlabel("time in seconds")
