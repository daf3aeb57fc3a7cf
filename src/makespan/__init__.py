"""Split jobs over machines, with a proof of how good the split is.

Only ``__version__`` and the names in ``__all__`` are public.

PYTEST_DONT_REWRITE: pytest would warn where this package is imported before it starts.
"""

import importlib
import os
import sys
import warnings
from typing import TYPE_CHECKING

from makespan.api import fewest_machines, lower_bound, solve
from makespan.model.arguments import flag, non_negative
from makespan.model.errors import InfeasibleError, InputError, NoPlanError
from makespan.model.interrupted import Interrupted
from makespan.model.schedule import Packing, Progress, Schedule

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from makespan.plans.report import Report
    from makespan.readers.problem import Problem, read
    from makespan.running.dispatcher import Dispatcher
    from makespan.running.functions import run
    from makespan.running.results import Run, RunProgress

__version__ = "0.3.0"  # as in pyproject.toml; asking importlib.metadata would slow the import

__all__ = [
    "Dispatcher",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "NoPlanError",
    "Packing",
    "Problem",
    "Progress",
    "Report",
    "Run",
    "RunProgress",
    "Schedule",
    "check",
    "fewest_machines",
    "load",
    "lower_bound",
    "plot",
    "read",
    "run",
    "save",
    "solve",
]

# A program that only solves should not wait for readers, the checker, Matplotlib or processes. So
# these names are imported at their first use, and each function below imports its own code.
_MODULE_OF = {
    "Dispatcher": "makespan.running.dispatcher",
    "Problem": "makespan.readers.problem",
    "Report": "makespan.plans.report",
    "Run": "makespan.running.results",
    "RunProgress": "makespan.running.results",
    "read": "makespan.readers.problem",
    "run": "makespan.running.functions",
}

# A `Problem` that an earlier release pickled names the module that it was in then.
sys.modules["makespan.formats"] = sys.modules["makespan.formats.problem"] = sys.modules[__name__]

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_MODULE_OF[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


def save(plan: Schedule | Packing, path: str | os.PathLike[str]) -> None:
    """Write a plan with its jobs and rules, as .json, .csv or .tsv.

    JSON holds the whole plan. CSV and TSV hold no bound, and a warning says what else they omit,
    such as the rules on where jobs may go. If writing fails, an old file at `path` stays whole.

    Raises:
        InputError: A name is neither `str` nor `int`, or the file cannot be written.
    """
    from makespan.plans.plan import Plan
    from makespan.plans.saving import save_plan

    notes: list[str] = []
    save_plan(Plan.of(plan), path, notes.append)
    _warn(notes)


def load(path: str | os.PathLike[str]) -> Schedule | Packing:
    """Read a plan that `save` or the command has written.

    Nothing in the file is taken on trust. Its loads are added up again, and its lower bound is
    kept only if it can be confirmed, which may take a few seconds without a certificate. A warning
    says where a bound was lowered, or where the file's figures were wrong.

    Raises:
        InputError: The file is missing or is no plan, or the plan breaks one of its rules.
    """
    from makespan.plans.loading import load_plan

    notes: list[str] = []
    plan = load_plan(path, notes.append)
    _warn(notes)
    return plan


def check(
    plan_or_path: Schedule | Packing | str | os.PathLike[str],
    *,
    strict: bool = False,
    time_limit: float = 5,
) -> "Report":
    """Verify a plan's sums, rules and bounds, with code that shares nothing with the solver.

    >>> report = check(solve([3, 3, 2, 2, 2], machines=2))
    >>> report.ok, report.confirmed, report.faults
    (True, True, ())

    Args:
        plan_or_path: A plan, or the file of a saved one.
        strict: Whether a claim that could not be confirmed counts as a fault.
        time_limit: The seconds to search for a proof of a bound, and then for a plan that beats it.

    Raises:
        InputError: The file is missing, or is no plan. A plan that is wrong raises nothing.
    """
    from makespan.plans.checking import check_plan

    notes: list[str] = []
    seconds = non_negative(time_limit, "time_limit")
    report = check_plan(plan_or_path, flag(strict, "strict"), seconds, notes.append)
    _warn(notes)
    return report


def plot(plan: Schedule | Packing) -> "Figure":
    """Draw a plan as the command does: a Gantt chart, in which machines count from 1.

    The figure is not known to pyplot. Show it in a notebook, or call its ``savefig``.

    Raises:
        InputError: Matplotlib, the extra ``plot``, is not installed.
    """
    from makespan.model.extras import require_extra
    from makespan.plans.plan import Plan

    drawn = Plan.of(plan)
    require_extra("plot")
    from makespan.display.charts.gantt import gantt_figure

    notes: list[str] = []
    figure = gantt_figure(drawn, notes.append)
    _warn(notes)
    return figure


def _warn(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)
