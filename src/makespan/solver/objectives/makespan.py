"""What `solve` minimises, in order: the makespan, the moves, and with `level` the other loads.

A later objective searches only among the solutions that keep what the earlier ones have reached. So
the makespan's bound stays true, and stopping at any point leaves a plan that is good to hand out.
"""

import math
from collections.abc import Callable
from contextlib import closing

import numpy as np

from makespan.constraints.equal_counts import EqualCounts
from makespan.constraints.max_jobs import MaxJobs
from makespan.constraints.resources import ResourceLimits
from makespan.constraints.setups import SetupCosts
from makespan.model.arrays import Indices
from makespan.model.errors import InfeasibleError, NoPlanError, counted, term
from makespan.model.problem_data import ProblemData
from makespan.model.scaling import GRID_TOLERANCE
from makespan.model.schedule import Schedule
from makespan.model.solution import Solution
from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.bounds.root import root_bound
from makespan.solver.bounds.speeds import speed_bound
from makespan.solver.objectives.levelling import Levelling
from makespan.solver.objectives.moves import Replanning
from makespan.solver.objectives.request import SEARCHES, Request
from makespan.solver.objectives.speeds import minimise_with_speeds
from makespan.solver.search.driver import Driver, Standing
from makespan.solver.search.idle_machines import fill_idle_machines, spread_zeros
from makespan.solver.search.named_methods import named_method
from makespan.solver.search.portfolio import portfolio
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState, state_for
from makespan.solver.search.tuning import Allowance, Phases, Repeating

# The rules that callers add to be on the safe side, and that often do not bind.
_LIMITS = {MaxJobs.argument, ResourceLimits.argument}


class Makespan:
    """One call of `solve`, for the driver to run. `start` is a plan that keeps the rules."""

    _state: SearchState | None = None
    _replanning: Replanning | None = None
    _reported: tuple[int, int] | None = None  # the last makespan and bound that were reported
    # Gives the incumbent of the later objectives, while the makespan's own search stands still.
    _refined: Callable[[], Solution | None] | None = None

    def __init__(
        self, request: Request, machines: int, gap: float, start: Indices | None = None
    ) -> None:
        self._request = request
        self._machines = machines
        self._start = start
        self._given_gap = gap
        self._gap = gap
        self._rounding = 0.0  # the relative gap that is too small to mean anything
        if request.workload.scaled.rounded_from is not None:
            # Leave room for what rounding took off the durations.
            self._rounding = GRID_TOLERANCE / 2
            self._gap = max(gap - self._rounding, gap / 2)

    def solve(self, driver: Driver) -> Schedule:
        """The schedule, or else an error that says whether one can exist."""
        schedule = driver.run(self)
        if schedule is None:
            raise self._why_there_is_no_plan()
        return schedule

    def steps(self, driver: Driver) -> Steps:
        """The search. Presolve is part of it, so that the driver catches a Ctrl-C there."""
        self._presolved = self._request.presolved(self._machines)
        data = self._presolved.data
        state = state_for(data, max(self._gap, self._rounding))
        self._state = state
        method = self._request.method
        if method not in SEARCHES:
            yield from named_method(method, data, state, self._gap)
            return
        if data.moves is not None or self._request.is_levelled:
            yield from self._all_objectives(data, state, driver)
        else:
            yield from _minimise_makespan(data, state, driver)
        if data.primitives and driver.params.deterministic and self._start is None:
            yield from self._try_with_fewer_rules(data, state, driver)

    def standing(self) -> Standing | None:
        """The makespan and its bound, if either has changed."""
        best = self._best()
        if best is None or self._state is None:
            return None
        now = (best.makespan, self._state.lower)
        if now == self._reported:
            return None
        schedule = self.schedule()
        if schedule is None:
            return None
        self._reported = now
        return Standing(schedule.makespan, schedule.lower_bound)

    def schedule(self) -> Schedule | None:
        """The best plan so far, in the caller's terms."""
        if self._state is None:
            return None
        bound = self._state.lower  # read first, since other threads may be moving both
        solution = self._best()
        if solution is None:
            return None
        solution = self._tidied(solution)
        assignment = self._presolved.restored(solution.machine_of)
        return self._request.schedule(assignment, self._machines, solution.makespan, bound)

    def _tidied(self, solution: Solution) -> Solution:
        """The solution as it is handed out. Giving idle machines a job may lower its makespan."""
        request = self._request
        presolved = self._presolved
        if request.method in SEARCHES:
            solution = spread_zeros(presolved.data, solution)
            if not request.is_levelled:
                solution = fill_idle_machines(presolved.data, solution, presolved.fixed_counts)
        return solution

    def _best(self) -> Solution | None:
        if self._state is None:
            return None
        if self._refined is not None:
            refined = self._refined()
            if refined is not None:
                return refined
        return self._state.incumbent

    def _why_there_is_no_plan(self) -> InfeasibleError | NoPlanError:
        assert self._state is not None
        reason = contradiction(self._presolved.data, self._presolved.describe)
        if reason is not None:
            return InfeasibleError(reason)
        rules = self._request.labels()
        if self._state.refuted:
            return InfeasibleError(
                f"the jobs cannot be shared out among {counted(self._machines, 'machine')} with "
                f"{self._state.reason or rules}: a complete search has ruled out every way"
            )
        return NoPlanError(
            f"no plan that keeps {rules} was found, and none was shown impossible; "
            f"allow more time with {term('time_limit')}, or use method 'exact'"
        )

    def _try_with_fewer_rules(self, data: ProblemData, state: SearchState, driver: Driver) -> Steps:
        """See to it that a rule which does not bind costs nothing.

        A search that is cut short may do better by luck where it has fewer rules. So this repeats
        the very call that the caller could have made without them.
        """
        has_work_to_spare = driver.params.effort > 0 or state.incumbent is None
        if has_work_to_spare and not state.closed:
            limits = {rule.argument for rule in self._request.rules} & _LIMITS
            if any(rule.argument == EqualCounts.argument for rule in self._request.rules):
                limits.discard(MaxJobs.argument)  # which then has no effect
            if limits and (data.cardinality is not None or data.resources is not None):
                yield from self._try_without(limits, state, driver)
        if data.setups is not None and state.incumbent is None and not state.refuted:
            yield from self._try_without({SetupCosts.argument}, state, driver)

    def _try_without(self, arguments: set[str], state: SearchState, driver: Driver) -> Steps:
        """Solve without some rules. That gives a bound, and a plan if it keeps them after all."""
        relaxed = Makespan(self._request.without(arguments), self._machines, self._given_gap)
        is_large = self._presolved.data.jobs > Repeating.MANY_JOBS
        work_to_review = Repeating.REVIEW_WORK if is_large else math.inf
        with closing(relaxed.steps(driver)) as steps:
            for work in steps:
                assert relaxed._state is not None
                if not relaxed._state.refuted:
                    state.raise_bound(relaxed._state.lower)
                if state.lower >= state.upper:
                    return
                work_to_review -= work
                if work_to_review < 0:
                    if self._is_far_off_limits(relaxed):
                        return
                    work_to_review = Repeating.REVIEW_WORK
                yield work
        found = relaxed._best()
        if found is None or relaxed._state is None:
            return
        state.raise_bound(relaxed._state.lower)
        assignment = relaxed._presolved.restored(relaxed._tidied(found).machine_of)
        if not all(rule.holds(assignment, self._machines) for rule in self._request.rules):
            return
        solution = self._presolved.data.solution(self._presolved.reduced(assignment))
        best = self._best()
        if best is None or solution.makespan < best.makespan:
            state.offer(solution)
            self._refined = lambda: solution

    def _is_far_off_limits(self, relaxed: "Makespan") -> bool:
        """Whether its incumbent passes the limits on so many machines that they clearly bind."""
        found = relaxed._best()
        if found is None:
            return False
        data = self._presolved.data
        machine_of = self._presolved.reduced(relaxed._presolved.restored(found.machine_of))
        is_over = np.zeros(data.machines, bool)
        if data.cardinality is not None:
            counts = np.bincount(machine_of, data.cardinality.counts, data.machines)
            is_over |= counts > data.cardinality.max_jobs
        if data.resources is not None:
            for uses, limits in zip(data.resources.uses.T, data.resources.limits.T, strict=True):
                is_over |= np.bincount(machine_of, uses, data.machines) > limits
        return int(is_over.sum()) > max(
            Repeating.FEW_MACHINES, data.machines // Repeating.OVER_ONE_IN
        )

    def _all_objectives(self, data: ProblemData, state: SearchState, driver: Driver) -> Steps:
        """Under a time limit the makespan gets part of it, and more if the others leave some."""
        if self._start is not None:
            state.offer(data.solution(self._presolved.reduced(self._start)))
        if data.speeds is None:
            state.raise_bound(root_bound(data))
        else:
            state.raise_bound(speed_bound(data))
        if data.moves is not None:
            self._replanning = Replanning(data, driver)
            is_rebalanced = yield from self._replanning.offer_previous(state)
            if is_rebalanced and driver.params.effort == 0 and not self._request.is_levelled:
                return

        time_limit = driver.params.time_limit
        for share in Phases.MAKESPAN_SHARES:
            before = state.incumbent
            if not state.closed:
                yield from self._makespan_until(share * time_limit, data, state, driver)
            if state.incumbent is None:
                return
            has_news = state.incumbent is not before or state.closed
            if has_news or self._refined is None:
                yield from self._later_objectives(data, state, driver)
            if state.closed or time_limit == math.inf:
                return

    def _makespan_until(
        self, seconds: float, data: ProblemData, state: SearchState, driver: Driver
    ) -> Steps:
        if data.moves is not None and data.moves.budget is None:  # then moves limit nothing
            data = data.replace(moves=None)
        before = state.incumbent
        for work in driver.until(seconds, _minimise_makespan(data, state, driver), state):
            if state.incumbent is not before:
                self._refined = None
            # Within the gap, the later objectives may still give some makespan back. So a plan
            # that closes the search is not reported yet.
            if not state.closed:
                yield work

    def _later_objectives(self, data: ProblemData, state: SearchState, driver: Driver) -> Steps:
        best = state.best
        work_limit = self._later_work_limit(data, driver)
        if self._replanning is not None:
            cheapest = SearchState()
            self._refined = lambda: cheapest.incumbent
            makespan = max(state.upper, state.enough)
            steps = self._replanning.minimise_moves(best, makespan, cheapest, work_limit)
            share = Phases.MOVES_SHARE if self._request.is_levelled else 1
            yield from driver.until(share * driver.params.time_limit, steps)
            best = cheapest.best
            if self._request.is_levelled:
                data = data.with_move_budget(cheapest.upper)
        if self._request.is_levelled:
            levelling = Levelling(data, best, self._rounding)
            self._refined = lambda: levelling.best
            yield from levelling.steps(driver, work_limit)

    def _later_work_limit(self, data: ProblemData, driver: Driver) -> float:
        """The work that the moves get, and levelling gets again."""
        one_allowance = Allowance.FULL + Allowance.LARGE_JOB * data.jobs
        if driver.params.deterministic:
            return driver.params.effort * one_allowance
        if self._gap > 0 and driver.params.time_limit == math.inf:
            return Phases.EXACT_WITH_GAP * one_allowance
        return math.inf


def _minimise_makespan(data: ProblemData, state: SearchState, driver: Driver) -> Steps:
    if data.speeds is None:
        return portfolio(data, state, driver)
    return minimise_with_speeds(data, state, driver)
