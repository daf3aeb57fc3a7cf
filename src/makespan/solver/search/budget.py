"""Counted work, which ends a call without a time limit at the same point on every machine."""

import math
from collections.abc import Callable

from makespan.model.params import SearchParams
from makespan.model.problem_data import ProblemData
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import INFINITY, SearchState
from makespan.solver.search.tuning import Allowance


class Budget:
    """Counts the work of one search, and ends it when its state closes or `limit()` is passed."""

    __slots__ = ("_limit", "_state", "spent")

    def __init__(self, state: SearchState, limit: Callable[[], float]) -> None:
        self._state = state
        self._limit = limit
        self.spent = 0

    def is_left(self) -> bool:
        """Whether the search should go on."""
        if self._state.closed:
            return False
        # The least allowance is always granted, which spares a small call from working it out.
        return self.spent < Allowance.BASE or self.spent <= self._limit()

    def spend_on(self, steps: Steps) -> Steps:
        """Take steps for as long as the search should go on."""
        try:
            while self.is_left():
                work = next(steps, None)
                if work is None:
                    return
                self.spent += work
                yield work
        finally:
            steps.close()


def allowance(data: ProblemData, state: SearchState, params: SearchParams) -> float:
    """The work that a search may have spent, given the effort and the gap that is left."""
    if not params.deterministic:
        return math.inf
    return params.effort * _usual_allowance(data, state)


def _usual_allowance(data: ProblemData, state: SearchState) -> int:
    """The work at an effort of 1. See `Allowance`."""
    most = Allowance.FULL
    if data.tells_jobs_apart:  # the first solution is further from the bound, and a step costs more
        most += Allowance.LARGE_JOB * data.jobs
    has_no_gap_to_measure = state.deadline is not None or state.upper == INFINITY
    if has_no_gap_to_measure or data.jobs <= Allowance.FEW_JOBS:
        return most
    has_few_digits = state.lower // state.step < Allowance.FEW_STEPS
    if has_few_digits and data.jobs <= Allowance.FEW_JOBS_PER_MACHINE * data.machines:
        return Allowance.FULL
    gap = state.upper - state.lower
    for_the_gap = Allowance.FULL * Allowance.NOTICEABLE_GAP * gap // state.upper
    first_pass = Allowance.BASE + Allowance.PER_JOB * min(data.jobs, Allowance.MOST_JOBS)
    return min(most, for_the_gap + first_pass)
