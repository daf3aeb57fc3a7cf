"""Writes the results of `makespan compare`, as a table or as JSON."""

import json
import textwrap
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.display.screen import Screen, aligned
from makespan.display.summary import percent


class Trial(NamedTuple):
    """One method's result."""

    method: str
    makespan: int | float
    lower_bound: int | float
    optimal: bool
    seconds: float
    guarantee: Fraction | None  # on any jobs, the makespan is at most this times the optimum

    @property
    def time_text(self) -> str:
        return f"{self.seconds:.2f} s" if self.seconds >= 1 else f"{self.seconds * 1e3:.2f} ms"


class Comparison(NamedTuple):
    """The results of all the methods on the same jobs and machines."""

    jobs: int
    machines: int
    notation: Notation
    lower_bound: int | float  # the best that any method proved
    trials: list[Trial]
    remarks: dict[str, str]  # by method: why it was skipped, or how it was run

    @property
    def headline(self) -> str:
        return f"{counted(self.jobs, 'job')} on {counted(self.machines, 'machine')}"

    def gap(self, trial: Trial) -> float:
        excess = trial.makespan - self.lower_bound
        return excess / self.lower_bound if excess > 0 else 0.0

    def is_optimal(self, trial: Trial) -> bool:
        """A plan is proven optimal by any method's proof."""
        proven = (other.makespan for other in self.trials if other.optimal)
        return trial.makespan <= max(proven, default=-1)

    def gap_text(self, trial: Trial) -> str:
        return "optimal" if self.is_optimal(trial) else percent(self.gap(trial))


def comparison_table(comparison: Comparison, screen: Screen) -> Iterator[str]:
    show = comparison.notation.show
    rows = [["method", "makespan", "gap", "time", "guarantee"]]
    for trial in comparison.trials:
        gap, ratio = comparison.gap_text(trial), _ratio(trial.guarantee)
        rows.append([trial.method, show(trial.makespan), gap, trial.time_text, ratio])
    methods_by_remark: dict[str, list[str]] = {}
    for method, remark in comparison.remarks.items():
        methods_by_remark.setdefault(remark.replace(f"method {method!r} ", ""), []).append(method)
    remarks = [
        f"lower bound {show(comparison.lower_bound)}; each gap is measured from it",
        "guarantee: the most that makespan / optimum can be, whatever the jobs",
        *(f"{', '.join(methods)}: {remark}" for remark, methods in methods_by_remark.items()),
    ]
    for shown in (5, 4, 3):  # a narrow terminal loses columns from the right
        lines = [line.rstrip() for line in aligned([row[:shown] for row in rows], "<>>><"[:shown])]
        if max(map(len, lines)) <= screen.width:
            break
    if shown < 5:
        remarks[1] = "a wider terminal shows more columns"
    for line in (comparison.headline, "", *lines, "", *remarks):
        yield textwrap.fill(line, screen.width, subsequent_indent="  ") + "\n"


def _ratio(guarantee: Fraction | None) -> str:
    if guarantee is None:
        return "none"
    if guarantee.denominator == 1:
        return str(guarantee)
    decimal = f"{-(-guarantee * 1000 // 1) / 1000:.3f}"
    return f"{decimal} ({guarantee})" if guarantee.denominator < 1000 else decimal


def comparison_json(comparison: Comparison) -> Iterator[str]:
    methods = [
        trial._asdict()
        | {
            "guarantee": None if trial.guarantee is None else float(trial.guarantee),
            "optimal": comparison.is_optimal(trial),
            "gap": comparison.gap(trial),
        }
        for trial in comparison.trials
    ]
    document = {
        "machines": comparison.machines,
        "lower_bound": comparison.lower_bound,
        "unit": comparison.notation.unit,
        "methods": methods,
        "remarks": comparison.remarks,
    }
    yield json.dumps(document, indent=1) + "\n"
