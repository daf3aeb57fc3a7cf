"""Runs every method on the same jobs, and sets each result beside the method's guarantee."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from makespan.api import METHODS, lower_bound, solve
from makespan.cells.notation import Notation
from makespan.display.comparison import Comparison, Trial
from makespan.display.progress import live_line
from makespan.model.arrays import Floats, Times
from makespan.model.errors import InputError, NoPlanError, counted
from makespan.model.params import DEFAULT_EFFORT, may_be_cut_short
from makespan.solver.objectives.request import SEARCHES
from makespan.theory.guarantees import guarantee

# The other methods end quickly by themselves.
_NEED_A_TIME_LIMIT = ("exact", "listfit", "ptas")


@dataclass(frozen=True)
class Contest:
    """The problem that every method gets, and the limits of the slow methods."""

    durations: Times | Floats
    machines: int
    rules: Mapping[str, Any]  # keyword arguments of `solve`
    notation: Notation
    time_limit: float
    epsilon: float  # of ptas
    effort: float = DEFAULT_EFFORT  # of auto


def compare_methods(contest: Contest) -> Comparison:
    """The heuristics run first and the searches last. Ctrl-C keeps the results so far."""
    bound = lower_bound(contest.durations, contest.machines)
    if "speeds" in contest.rules:  # the only rule that can lower the optimum
        bound = 0

    heuristics = [method for method in METHODS if method not in SEARCHES]
    trials: list[Trial] = []
    remarks: dict[str, str] = {}
    interrupted = False
    for method in (*heuristics, *SEARCHES):
        try:
            trial, remark = _run(method, contest)
        except KeyboardInterrupt:
            remarks[method] = "cut short by Ctrl-C"
            interrupted = True
            break
        if trial is not None:
            trials.append(trial)
            bound = max(bound, trial.lower_bound)
        if remark:
            remarks[method] = remark

    if not trials and not interrupted:
        raise NoPlanError(remarks["exact"])
    return Comparison(
        jobs=len(contest.durations),
        machines=contest.machines,
        notation=contest.notation,
        lower_bound=bound,
        trials=trials,
        remarks=remarks,
        interrupted=interrupted,
    )


def _run(method: str, contest: Contest) -> tuple[Trial | None, str]:
    """The method's result, or None if it has no plan, and a remark that may be empty."""
    time_limit = contest.time_limit if method in _NEED_A_TIME_LIMIT else None
    gap = contest.epsilon if method == "ptas" else 0.0
    with live_line(contest.notation, f"{method}  ") as progress:
        started = time.perf_counter()
        try:
            plan = solve(
                contest.durations,
                contest.machines,
                method=method,
                time_limit=time_limit,
                gap=gap,
                effort=contest.effort,
                progress=progress,
                **contest.rules,
            )
        except NoPlanError as error:
            return None, str(error)
        except InputError as error:
            if method in SEARCHES:  # these take all valid input, so the input is at fault
                raise
            return None, f"skipped: {error}"
        seconds = time.perf_counter() - started

    ratio: Fraction | None = guarantee(method, contest.machines, gap=gap)
    if method == "auto" and contest.effort == 0:  # it then runs no other heuristic
        ratio = guarantee("lpt", contest.machines)
    if contest.rules and method != "exact":
        ratio = None  # the published proofs are for the problem without rules

    remarks = []
    if "previous" in contest.rules:
        remarks.append(f"moves {counted(len(plan.moved), 'job')}")
    if time_limit is not None and may_be_cut_short(seconds, time_limit) and not plan.optimal:
        ratio = None
        remarks.append(f"stopped at the time limit of {time_limit:g} s")
    elif gap:
        remarks.append(f"with a gap of {gap:g}")

    trial = Trial(method, plan.makespan, plan.lower_bound, plan.optimal, seconds, ratio)
    return trial, "; ".join(remarks)
