"""Writes the results of `makespan compare`, as a table or as JSON."""

import json
import math
import textwrap
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.display.screen import Screen, aligned
from makespan.display.summary import percent

_HEADINGS = ["method", "makespan", "gap", "time", "guarantee"]
_SIDES = "<>>><"
_FEWEST_COLUMNS = 3  # without the gap, the table would compare nothing
_LONG_DENOMINATOR = 1000  # from here on a fraction is harder to read than its decimal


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
        if self.seconds >= 1:
            return f"{self.seconds:.2f} s"
        return f"{self.seconds * 1000:.2f} ms"


class Comparison(NamedTuple):
    """The results of all the methods on the same jobs and machines."""

    jobs: int
    machines: int
    notation: Notation
    lower_bound: int | float  # the best that any method proved
    trials: list[Trial]
    remarks: dict[str, str]  # by method: why it was skipped, or how it was run
    interrupted: bool = False  # whether Ctrl-C kept some methods from running

    @property
    def headline(self) -> str:
        return f"{counted(self.jobs, 'job')} on {counted(self.machines, 'machine')}"

    def gap(self, trial: Trial) -> float:
        """How far the trial's makespan is above the best bound, as a share of that bound."""
        if trial.makespan <= self.lower_bound:
            return 0.0
        return (trial.makespan - self.lower_bound) / self.lower_bound

    def is_optimal(self, trial: Trial) -> bool:
        """Whether the plan is as good as one that any method has proven optimal."""
        proven = [other for other in self.trials if other.optimal]
        return any(trial.makespan <= other.makespan for other in proven)

    def gap_text(self, trial: Trial) -> str:
        if self.is_optimal(trial):
            return "optimal"
        return percent(self.gap(trial))


def comparison_table(comparison: Comparison, screen: Screen) -> str:
    """A row for each method, and notes below. A narrow screen loses columns from the right."""
    show = comparison.notation.show
    rows = [_HEADINGS]
    for trial in comparison.trials:
        gap = comparison.gap_text(trial)
        guarantee = _guarantee_text(trial.guarantee)
        rows.append([trial.method, show(trial.makespan), gap, trial.time_text, guarantee])

    columns = len(_HEADINGS)
    table = _first_columns(rows, columns)
    while columns > _FEWEST_COLUMNS and max(map(len, table)) > screen.width:
        columns -= 1
        table = _first_columns(rows, columns)

    notes = [f"lower bound {show(comparison.lower_bound)}; each gap is measured from it"]
    if columns == len(_HEADINGS):
        notes.append("guarantee: the most that makespan / optimum can be, whatever the jobs")
    else:
        notes.append("a wider terminal shows more columns")
    notes += _grouped_remarks(comparison.remarks)

    lines = [comparison.headline, "", *table, "", *notes]
    wrapped = [textwrap.fill(line, screen.width, subsequent_indent="  ") for line in lines]
    return "\n".join(wrapped) + "\n"


def _first_columns(rows: list[list[str]], count: int) -> list[str]:
    kept = [row[:count] for row in rows]
    return [line.rstrip() for line in aligned(kept, _SIDES[:count])]


def _grouped_remarks(remarks: dict[str, str]) -> list[str]:
    """Methods share a line if their remarks differ only in the method's name."""
    methods_by_remark = defaultdict(list)
    for method, remark in remarks.items():
        nameless = remark.replace(f"method {method!r} ", "")
        methods_by_remark[nameless].append(method)
    return [f"{', '.join(methods)}: {remark}" for remark, methods in methods_by_remark.items()]


def _guarantee_text(guarantee: Fraction | None) -> str:
    """The decimal is rounded up, so that it is still a guarantee.

    >>> _guarantee_text(Fraction(4, 3))
    '1.334 (4/3)'
    """
    if guarantee is None:
        return "none"
    if guarantee.denominator == 1:
        return str(guarantee)
    thousandths = math.ceil(guarantee * 1000)
    decimal = f"{thousandths / 1000:.3f}"
    if guarantee.denominator >= _LONG_DENOMINATOR:
        return decimal
    return f"{decimal} ({guarantee})"


def comparison_json(comparison: Comparison) -> str:
    """The comparison as JSON, with times as plain numbers."""
    document = {
        "machines": comparison.machines,
        "lower_bound": comparison.lower_bound,
        "unit": comparison.notation.unit,
        "methods": [_json_entry(trial, comparison) for trial in comparison.trials],
        "remarks": comparison.remarks,
    }
    return json.dumps(document, indent=1) + "\n"


def _json_entry(trial: Trial, comparison: Comparison) -> dict[str, object]:
    guarantee = None if trial.guarantee is None else float(trial.guarantee)
    return {
        "method": trial.method,
        "makespan": trial.makespan,
        "lower_bound": trial.lower_bound,
        "optimal": comparison.is_optimal(trial),
        "seconds": trial.seconds,
        "guarantee": guarantee,
        "gap": comparison.gap(trial),
    }
