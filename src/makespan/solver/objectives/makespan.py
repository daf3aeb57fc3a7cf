"""What `solve` minimises, in order: the makespan, the moves, and with `level` the other loads."""

import math
from collections.abc import Callable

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
from makespan.solver.objectives.moves import minimise_moves
from makespan.solver.objectives.request import SEARCHES, Request
from makespan.solver.objectives.speeds import minimise_with_speeds
from makespan.solver.search.construction import at_home, completed, named_method
from makespan.solver.search.driver import Driver
from makespan.solver.search.idle_machines import fill_idle_machines, spread_zeros
from makespan.solver.search.portfolio import portfolio
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState, state_for
from makespan.solver.search.tuning import Allowance, Phases


class Makespan:
    """One call of `solve`, for the driver to run. `start` is a plan that keeps the rules."""

    _state: SearchState | None = None
    _seen: object = None
    # The incumbent of the later objectives, while the makespan's own search stands still.
    _refined: Callable[[], Solution | None] | None = None

    def __init__(
        self, request: Request, machines: int, gap: float, start: Indices | None = None
    ) -> None:
        self._request, self._machines, self._start = request, machines, start
        self._gap, self._rounding = gap, 0.0
        if request.workload.scaled.rounded_from is not None:
            # Leave room for what rounding took off the durations.
            self._gap, self._rounding = max(gap - GRID_TOLERANCE / 2, gap / 2), GRID_TOLERANCE / 2

    def solve(self, driver: Driver) -> Schedule:
        """The schedule, or else an error that says whether one can exist."""
        if (schedule := driver.run(self)) is not None:
            return schedule
        assert self._state is not None
        rules, presolved = self._request.labels(), self._presolved
        if reason := contradiction(presolved.data, presolved.describe):
            raise InfeasibleError(reason)
        if self._state.refuted:
            raise InfeasibleError(
                f"the jobs cannot be shared out among {counted(self._machines, 'machine')} with "
                f"{self._state.reason or rules}: a complete search has ruled out every way"
            )
        raise NoPlanError(
            f"no plan that keeps {rules} was found, and none was shown impossible; "
            f"allow more time with {term('time_limit')}, or use method 'exact'"
        )

    def steps(self, driver: Driver) -> Steps:
        self._presolved = self._request.presolved(self._machines)
        data, method = self._presolved.data, self._request.method
        self._state = state = state_for(data, max(self._gap, self._rounding))
        if method not in SEARCHES:
            yield from named_method(method, data, state, self._gap)
        elif data.moves is not None or self._request.is_levelled:
            yield from self._all_objectives(data, state, driver)
        else:
            yield from (minimise_with_speeds if data.speeds else portfolio)(data, state, driver)

    def standing(self) -> tuple[int | float, int | float] | None:
        if self._state is None or (now := (self._best(), self._state.lower))[0] is None:
            return None
        if self._seen == (seen := (now[0].makespan, now[1])) or not (schedule := self.schedule()):
            return None
        self._seen = seen
        return schedule.makespan, schedule.lower_bound

    def schedule(self) -> Schedule | None:
        # The bound is read first: other threads may be moving both.
        bound = 0 if self._state is None else self._state.lower
        if (solution := self._best()) is None:
            return None
        request, presolved = self._request, self._presolved
        if request.method in SEARCHES:
            solution = spread_zeros(presolved.data, solution)
            if not request.is_levelled:
                solution = fill_idle_machines(presolved.data, solution, presolved.fixed_counts)
        assignment = presolved.restored(solution.machine_of)
        return request.schedule(assignment, self._machines, solution.makespan, bound)

    def _best(self) -> Solution | None:
        if self._refined is not None and (refined := self._refined()) is not None:
            return refined
        return None if self._state is None else self._state.incumbent

    def _all_objectives(self, data: ProblemData, state: SearchState, driver: Driver) -> Steps:
        """Under a time limit the makespan gets part of it, and more if the others leave some."""
        if self._start is not None:
            state.offer(data.solution(self._presolved.reduced(self._start)))
        if data.moves is not None and (kept := completed(data, at_home(data))) is not None:
            state.offer(data.solution(kept.machine_of))
        # Moves that have no budget do not constrain the makespan.
        free = data if data.moves and data.moves.budget is not None else data.replace(moves=None)
        state.raise_bound(speed_bound(data) if data.speeds else root_bound(free))
        for share in Phases.MAKESPAN_SHARES:
            before = state.incumbent, state.lower
            if not state.closed:
                steps = (minimise_with_speeds if data.speeds else portfolio)(free, state, driver)
                for work in driver.until(share * driver.params.time_limit, steps, state):
                    if state.incumbent is not before[0]:
                        self._refined = None
                    # Within the gap, the later objectives may still give some makespan back.
                    if not state.closed:
                        yield work
            if state.incumbent is None:
                return
            if self._refined is None or state.incumbent is not before[0] or state.closed:
                yield from self._later_objectives(data, state, driver)
            if state.closed or driver.params.time_limit == math.inf:
                return

    def _later_objectives(self, data: ProblemData, state: SearchState, driver: Driver) -> Steps:
        params, best = driver.params, state.best
        work_limit = math.inf
        if params.deterministic or (self._gap > 0 and params.time_limit == math.inf):
            times = 1 if params.deterministic else Phases.EXACT_WITH_GAP
            work_limit = times * (Allowance.FULL + Allowance.LARGE_JOB * data.jobs)
        if data.moves is not None:
            cheapest, makespan = SearchState(), max(state.upper, state.enough)
            self._refined = lambda: cheapest.incumbent
            steps = minimise_moves(data, best, makespan, cheapest, driver, lambda: work_limit)
            share = Phases.MOVES_SHARE if self._request.is_levelled else 1
            yield from driver.until(share * params.time_limit, steps)
            best, data = cheapest.best, data.with_move_budget(cheapest.upper)
        if self._request.is_levelled:
            levelling = Levelling(data, best, self._rounding)
            self._refined = lambda: levelling.best
            yield from levelling.steps(driver, work_limit)
