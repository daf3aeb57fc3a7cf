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
from makespan.theory.experiment.published import ROWS, InstanceClass, Score
from makespan.theory.experiment.samples import Sample

# COMBINE with a bisection that runs to its end, where the published one stops early.
CONVERGED = "combine, converged"
# LISTFIT is left out: being quadratic, it would take minutes.
METHODS: dict[str, Callable[[ProblemData], Solution]] = {
    name: heuristic for name, heuristic in HEURISTICS.items() if name != "listfit"
}
METHODS[CONVERGED] = partial(combine, precision=Fraction(1, 10**9))
# The methods that SLACK is scored against, and what a report calls them.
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

    @property
    def is_proven(self) -> bool:
        """Whether the optimum is known."""
        return self.lower >= self.upper

    def tighten(self, seconds: float, seed: int) -> None:
        """Let the exact solver narrow the range of the optimum."""
        durations = self.sample.durations
        machines = self.sample.row.machines
        plan = solve(durations, machines, method="exact", time_limit=seconds, seed=seed)
        self.lower = max(self.lower, int(plan.lower_bound))
        self.upper = min(self.upper, int(plan.makespan))

    def excess(self, method: str) -> float:
        """Its makespan / optimum - 1. The lower bound stands in for an unproven optimum."""
        return self.makespans[method] / self.lower - 1

    def max_error(self) -> float:
        """The most by which that stand-in can overstate any method's excess."""
        highest = max(self.makespans.values())
        return highest * (1 / self.lower - 1 / self.upper)


def run(
    samples: Sequence[Sample], seconds: float, on_proven: Callable[[], object]
) -> list[SampleResult]:
    """Run every heuristic to its end, and then prove optima for what is left of `seconds`.

    The optima are sought in rounds with growing time limits, so that a hard one holds up no easy
    one. `on_proven` is called once for each sample whose optimum becomes known.
    """
    deadline = time.monotonic() + seconds
    results = [_by_heuristics(sample) for sample in samples]
    for result in results:
        if result.is_proven:
            on_proven()

    for round_number, limit in enumerate(_ROUND_SECONDS):
        for result in unproven(results):
            seconds_left = deadline - time.monotonic()
            if seconds_left <= 0:
                return results
            result.tighten(min(limit, seconds_left), seed=round_number)
            if result.is_proven:
                on_proven()
    return results


def _by_heuristics(sample: Sample) -> SampleResult:
    instance = ProblemData(sample.durations, sample.row.machines).sorted()
    makespans = {name: method(instance).makespan for name, method in METHODS.items()}
    lower = simple_bound(instance)
    upper = min(makespans.values())
    return SampleResult(sample, makespans, lower, upper)


def unproven(results: Sequence[SampleResult]) -> list[SampleResult]:
    """The results whose optimum is not known."""
    return [result for result in results if not result.is_proven]


def score(results: Sequence[SampleResult], baseline: str) -> Score:
    """How SLACK does against the baseline."""
    wins = draws = losses = 0
    for result in results:
        slack = result.makespans["slack"]
        other = result.makespans[baseline]
        if slack < other:
            wins += 1
        elif slack == other:
            draws += 1
        else:
            losses += 1
    return Score(wins, draws, losses)


def scores_by_row(results: Sequence[SampleResult], baseline: str) -> dict[InstanceClass, Score]:
    """SLACK's score in each row that has any samples, in the paper's order."""
    scores = {}
    for row in ROWS:
        in_row = [result for result in results if result.sample.row == row]
        if in_row:
            scores[row] = score(in_row, baseline)
    return scores


def optima(results: Sequence[SampleResult], method: str) -> int:
    """The number of samples on which the method's plan is proven optimal."""
    return sum(result.makespans[method] == result.lower for result in results)


def mean_excess(results: Sequence[SampleResult], method: str) -> float:
    """How far the method is above the optimum on average, as a share of the optimum."""
    return fmean(result.excess(method) for result in results)
