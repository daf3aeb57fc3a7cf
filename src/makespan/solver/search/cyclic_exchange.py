"""The local search for large problems under tight primitives. It proves nothing.

It moves jobs along chains and cycles of machines, where the other searches exchange them between
two, and it needs no feasible start. The kernel is explained in `cpp/cycles/cyclic_exchange.hpp`.
"""

import math
from fractions import Fraction

import numpy as np

from makespan._core import CyclicExchange, Outcome
from makespan.model.arrays import Floats, Indices
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.driver import Driver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import INFINITY, SearchState
from makespan.solver.search.tuning import Allowance, Cycles, Slices

_SUPPORT = Support(
    "the cyclic exchanges",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)


def suits_cycles(data: ProblemData) -> bool:
    """Whether the data is too large for the complete searches, and has primitives to get round."""
    if data.jobs <= Allowance.FEW_JOBS or not 1 < data.machines <= Cycles.MOST_MACHINES:
        return False
    has_uneven_places = data.cardinality is not None and data.speeds is not None
    return (data.tells_jobs_apart or has_uneven_places) and _SUPPORT.covers(data)


def _full_work(data: ProblemData) -> int:
    """The most that a call spends here, at an effort of 1."""
    return min(Cycles.SMALL_JOB * data.jobs, Cycles.BASE + Cycles.JOB * data.jobs, Cycles.MOST)


def first_plan_work(data: ProblemData) -> float:
    """The further work of a search for any plan in which these exchanges take part."""
    return max(Cycles.FIRST_PLAN_SHARE * _full_work(data), Cycles.LEAST_FIRST_PLAN)


def improve_by_cycles(data: ProblemData, state: SearchState, driver: Driver) -> Steps:
    """Close a wide gap between the incumbent and the bound."""
    if state.closed or state.deadline is not None or not suits_cycles(data):
        return
    full_work = driver.params.effort * _full_work(data)
    work = max(full_work - state.first_plan_work, Cycles.LEAST_SHARE * full_work)
    if work < Cycles.LEAST_JOB * data.jobs or not _is_gap_wide(state, _least_mean(data)):
        return
    seed = driver.params.seed
    if data.setups is None:
        yield from _Exchanges(data, state, state.best.machine_of, False, seed).while_it_pays(work)
    else:
        yield from _from_several_starts(data, state, seed, work)


def _from_several_starts(data: ProblemData, state: SearchState, seed: int, work: float) -> Steps:
    """A search seldom undoes how its start has spread the setups, so three starts get a trial.

    A *batch* is the jobs of one setup. The first start keeps the batches whole, the second cuts
    them where machines are full, and the third is the incumbent. The most promising one then gets
    the rest of the work.
    """
    starts = (
        (data.unplaced(), True, Cycles.WHOLE_SHARE),
        (data.unplaced(), False, Cycles.TRIAL_SHARE),
        (state.best.machine_of, False, Cycles.TRIAL_SHARE),
    )
    least_mean = _least_mean(data)
    work_left = work
    best: _Exchanges | None = None
    for start, keeps_whole, share in starts:
        if not _is_gap_wide(state, least_mean):
            return
        if best is not None and start.min() >= 0 and not _is_near(data, start, state):
            break
        trial = _Exchanges(data, state, start, keeps_whole, seed)
        yield from trial.while_it_pays(share * work)
        work_left -= trial.spent
        if best is None or trial.prospect() < best.prospect():
            best = trial
    assert best is not None
    yield from best.while_it_pays(best.spent + work_left)


def _is_near(data: ProblemData, machine_of: Indices, state: SearchState) -> bool:
    """Whether an assignment is close enough to the incumbent to overtake it."""
    behind = data.solution(machine_of).makespan - state.upper
    return Cycles.BEHIND_ONE_IN * behind <= state.upper


def _is_gap_wide(state: SearchState, least_mean: int) -> bool:
    gap = state.upper - max(state.lower, least_mean)
    return not state.closed and Cycles.NARROW_GAP * gap > state.upper


def _least_mean(data: ProblemData) -> int:
    """The mean finish with each setup paid once, which the first bound under speeds misses."""
    if data.speeds is None or data.setups is None:
        return 0
    total = data.total_with_initial + int(data.setups.costs.sum())
    return data.speeds.value(total, sum(data.speeds.whole()))


class _Exchanges:
    """One kernel, which offers its solutions to the state.

    Attributes:
        makespan: That of its best solution.
    """

    def __init__(
        self, data: ProblemData, state: SearchState, start: Indices, keeps_whole: bool, seed: int
    ) -> None:
        _SUPPORT.require(data)
        self._data = data
        self._state = state
        speeds, self._mean_speed = _float_speeds(data)
        self._kernel = CyclicExchange(data.kernel_data(), speeds, start, keeps_whole, seed)
        self._least_mean = _least_mean(data)
        self.makespan = INFINITY
        self.spent = 0

    def step(self) -> int:
        """Take one slice, and return its work."""
        data = self._data
        length = min(Slices.LONGEST, max(Slices.FIRST, self.spent // 4))
        before = self._kernel.spent()
        outcome = self._kernel.run(self._bound(), length)
        work = self._kernel.spent() - before + Slices.CALL
        if outcome is Outcome.FOUND:
            machine_of = data.blank()
            self._kernel.write(machine_of)
            solution = data.solution(machine_of)
            self._state.offer(solution)
            self.makespan = min(self.makespan, solution.makespan)
            work += Slices.COPY_JOB * data.jobs
        self.spent += work
        return work

    def prospect(self) -> float:
        """A guess at the makespan that this search will reach, by which starts are compared."""
        return self._kernel.prospect()

    def while_it_pays(self, work_limit: float) -> Steps:
        """Search until the gap is narrow, the run has stalled, or it has spent this much in all."""
        state = self._state
        patience = work_limit / Cycles.PATIENCE_ONE_IN
        last_progress = self.spent
        mark = self.makespan
        while _is_gap_wide(state, self._least_mean):
            bound = max(state.lower, self._least_mean)
            for_the_gap = Cycles.WIDE_GAP * (state.upper - bound) / state.upper
            if self.spent >= min(1, for_the_gap) * work_limit:
                return
            may_give_up = Cycles.GRAVE_GAP * (state.upper - bound) < state.upper
            has_stalled = mark != INFINITY and self.spent > 2 * last_progress + patience
            if may_give_up and has_stalled:
                return
            yield self.step()
            if self.makespan == mark:
                continue
            if mark == INFINITY or Cycles.PROGRESS_ONE_IN * (mark - self.makespan) > mark - bound:
                mark = self.makespan
                last_progress = self.spent

    def _bound(self) -> float:
        """The largest makespan that would close the search, as a load at the mean speed."""
        enough = max(self._state.enough, self._least_mean)
        if self._data.speeds is None:
            return float(enough)
        return float(self._data.speeds.least_time(enough) * self._mean_speed)


def _float_speeds(data: ProblemData) -> tuple[Floats, Fraction]:
    """Each machine's speed over the largest, and the mean of the speeds as they are given."""
    if data.speeds is None:
        return np.ones(data.machines), Fraction(1)
    fastest = max(data.speeds.distinct)
    ratios = np.array([float(speed / fastest) for speed in data.speeds.distinct])
    speeds = ratios.clip(Cycles.LEAST_SPEED)[data.speeds.type_of]
    return speeds, fastest * Fraction(math.fsum(speeds.tolist()) / data.machines)


def _search_on(context: Context) -> Steps:
    """Search without end, from the incumbent, or from an empty plan while there is none."""
    data = context.data
    incumbent = context.state.incumbent
    start = data.unplaced() if incumbent is None else incumbent.machine_of
    run = _Exchanges(data, context.state, start, False, context.driver.params.seed ^ 1)
    while True:
        yield run.step()


def _find_any(context: Context) -> Steps:
    """Search until there is a feasible plan.

    Setups forbid nothing, but they may show which jobs belong together. So a search with them takes
    turns with one without.
    """
    data = context.data
    seed = context.driver.params.seed
    found = SearchState()
    found.raise_bound(context.state.lower)
    runs = [_Exchanges(data, found, data.unplaced(), data.setups is not None, seed)]
    if data.setups is not None:
        runs.append(_Exchanges(data.replace(setups=None), found, data.unplaced(), False, seed))
    while found.incumbent is None:
        run = min(runs, key=lambda run: run.spent)
        yield run.step()
    context.state.offer(data.solution(found.incumbent.machine_of))
    yield 0


def improving_by_cycles(data: ProblemData) -> Subsolver:
    """The subsolver for a search by the clock. A deterministic call has `improve_by_cycles`."""
    share = Cycles.MANY_JOBS_SHARE if data.jobs >= Cycles.MANY_JOBS else Cycles.SHARE
    return Subsolver(_search_on, _SUPPORT, share, Cycles.DELAY, deterministic=False)


def feasible_by_cycles(data: ProblemData) -> Subsolver:
    """The search for any plan. On a large problem the other searches seldom find one."""
    share = Cycles.LARGE_FEASIBLE_SHARE if data.jobs >= Cycles.LARGE_JOBS else Cycles.FEASIBLE_SHARE
    return Subsolver(_find_any, _SUPPORT, share=share, delay=Cycles.DELAY)
