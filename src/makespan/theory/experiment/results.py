"""Runs the heuristics and the exact solver on the samples, and sums the outcome up."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from statistics import fmean

from makespan.api import solve
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.heuristics import HEURISTICS
from makespan.solver.heuristics.combine import combine
from makespan.theory.experiment.published import InstanceClass, Score
from makespan.theory.experiment.samples import Sample

CONVERGED = "combine, converged"
# LISTFIT is left out: being quadratic, it would take minutes.
METHODS: dict[str, Callable[[ProblemData], Solution]] = {
    **{name: heuristic for name, heuristic in HEURISTICS.items() if name != "listfit"},
    CONVERGED: partial(combine, precision=Fraction(1, 10**9)),
}
BASELINES = {"lpt": "LPT", "combine": "COMBINE", CONVERGED: "converged COMBINE"}
# The time limit on one instance in each round. They are far apart, as each round starts afresh.
_ROUND_SECONDS = (0.03, 2, 30, math.inf)


@dataclass
class SampleResult:
    """Each method's makespan on a sample, whose optimum lies from `lower` to `upper`."""

    sample: Sample
    makespans: dict[str, int]
    lower: int
    upper: int

    def tighten(self, seconds: float, seed: int) -> None:
        row, durations = self.sample
        plan = solve(durations, row.machines, method="exact", time_limit=seconds, seed=seed)
        self.lower = max(self.lower, int(plan.lower_bound))
        self.upper = min(self.upper, int(plan.makespan))

    def max_error(self) -> float:
        """The most by which a ratio to `lower` can pass that to the optimum."""
        return max(self.makespans.values()) * (1 / self.lower - 1 / self.upper)


def run(
    samples: Sequence[Sample], seconds: float, on_done: Callable[[], object]
) -> list[SampleResult]:
    """The heuristics run to their end. The optima that stay open get what is left of `seconds`.

    They are solved in rounds with growing time limits, so that a hard one holds up no easy one.
    """
    deadline = time.monotonic() + seconds
    results = list(map(_by_heuristics, samples))
    for _ in range(len(results) - len(unproven(results))):
        on_done()
    for seed, limit in enumerate(_ROUND_SECONDS):
        for result in unproven(results):
            if (left := deadline - time.monotonic()) <= 0:
                return results
            result.tighten(min(limit, left), seed)
            if result.lower == result.upper:
                on_done()
    return results


def _by_heuristics(sample: Sample) -> SampleResult:
    instance = ProblemData(sample.durations, sample.row.machines).sorted()
    makespans = {name: method(instance).makespan for name, method in METHODS.items()}
    return SampleResult(sample, makespans, simple_bound(instance), min(makespans.values()))


def unproven(results: Sequence[SampleResult]) -> list[SampleResult]:
    return [result for result in results if result.lower < result.upper]


def score(
    results: Sequence[SampleResult], baseline: str, row: InstanceClass | None = None
) -> Score:
    leads = [
        result.makespans[baseline] - result.makespans["slack"]
        for result in results
        if row in (None, result.sample.row)
    ]
    return Score(sum(lead > 0 for lead in leads), leads.count(0), sum(lead < 0 for lead in leads))


def optima(results: Sequence[SampleResult], method: str) -> int:
    """On how many samples the method's plan is proven optimal."""
    return sum(result.makespans[method] == result.lower for result in results)


def mean_excess(results: Sequence[SampleResult], method: str) -> float:
    """The mean of makespan / optimum - 1. The lower bound stands in for an unproven optimum."""
    return fmean(result.makespans[method] / result.lower - 1 for result in results)
