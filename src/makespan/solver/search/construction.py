"""The construction heuristics that give a search its first solutions. They prove nothing.

Under primitives, a heuristic places some of the jobs, and list scheduling places the others where
they are admitted. Its kernel says whether the result is feasible, and only then is it offered.
"""

import math
from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

import makespan._core as _core
from makespan.model.arrays import MAX_TIME, Indices
from makespan.model.params import SearchParams
from makespan.model.primitives import Cardinality, Setups
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.heuristics.combine import combine
from makespan.solver.heuristics.ldm import ldm
from makespan.solver.heuristics.lpt import lpt
from makespan.solver.heuristics.lpt_rev import lpt_rev
from makespan.solver.heuristics.multifit import multifit
from makespan.solver.heuristics.slack import slack
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Construction, Slices

_CONSTRUCTION = Support(
    "the construction heuristics",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)
# These two ignore speeds, which do not decide whether an assignment is feasible.
_KEEPING_HOMES = Support(
    "keeping the previous plan",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)
_COMPLETION = Support(
    "completing an assignment",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)
_PLAIN_LIST_SCHEDULING = Support("plain list scheduling", {"initial"})
# Under these, the kernels do not see the jobs of no length.
_HIDING_ZEROS = Support("leaving out jobs of no length", {"initial", "speeds"})
_BALANCED_DIFFERENCING = Support("balanced differencing", {"cardinality"})


def construct(
    data: ProblemData, state: SearchState, params: SearchParams, start: Indices | None = None
) -> Generator[int, None, Indices | None]:
    """Offer first solutions, from the partial assignment `start` if there is one.

    Under primitives none may be feasible. The last attempt is returned, for a local search.
    """
    if not data.primitives:
        yield from _construct_plain(data, state, params)
        return None
    _CONSTRUCTION.require(data)
    attempts = _partial_assignments(data, state) if start is None else [start]
    for machine_of in attempts:
        solution = completed(data, machine_of)
        if solution is not None:
            state.offer(solution)
        yield Slices.CONSTRUCT_JOB * data.jobs
    return machine_of


def baselines(
    data: ProblemData, state: SearchState, params: SearchParams
) -> list[Callable[[ProblemData], Solution]]:
    """The published heuristics that the result must be at least as good as."""
    if not data.primitives:
        if params.effort == 0:
            return [lpt]
        if data.jobs > Construction.MOST_JOBS_FOR_ALL_BASELINES:
            return [lpt_rev, slack]
        return [lpt_rev, slack, ldm, combine, partial(_multifit_below_incumbent, state)]
    if _BALANCED_DIFFERENCING.covers(data) and _is_uniform(data.cardinality):
        return [_balanced_differencing]
    return []


def at_home(data: ProblemData, capacity: int = MAX_TIME) -> Indices:
    """The previous plan, less the cheapest jobs that take a machine past the capacity."""
    _KEEPING_HOMES.require(data)
    machine_of = data.blank()
    _core.keep_homes(data.kernel_data(), capacity, machine_of)
    return machine_of


def completed(data: ProblemData, machine_of: Indices) -> Solution | None:
    """List scheduling of the jobs that have -1, or a machine that does not admit them.

    `machine_of` is completed in place. If it is feasible, it is returned with its largest load.
    """
    _COMPLETION.require(data)
    if _PLAIN_LIST_SCHEDULING.covers(data) and machine_of.max(initial=-1) < 0:
        loads = data.initial_loads()
        _core.list_schedule(data.durations, loads, machine_of)
        return Solution(int(loads.max()), machine_of)
    makespan = _core.constrained_list_schedule(data.kernel_data(), machine_of)
    if _HIDING_ZEROS.covers(data):
        machine_of.clip(0, out=machine_of)
    if makespan is None:
        return None
    return Solution(makespan, machine_of)


def _construct_plain(data: ProblemData, state: SearchState, params: SearchParams) -> Steps:
    if params.time_limit < math.inf:
        # The clock may end the search after one solution, so that one has the best guarantee.
        if data.jobs > Construction.MOST_JOBS_FOR_ALL_BASELINES:
            state.offer(lpt(data))
            yield 0
        state.offer(lpt_rev(data))
    elif data.jobs >= Construction.LPT_JOBS_PER_MACHINE * data.machines:
        state.offer(lpt(data))
    else:
        state.offer(slack(data))
    yield Slices.CONSTRUCT_JOB * data.jobs


def _partial_assignments(data: ProblemData, state: SearchState) -> Iterator[Indices]:
    if data.moves is not None:
        yield at_home(data, state.enough)
    elif data.setups is not None:
        yield from _batched_assignments(data, data.setups, state)
    else:
        yield data.unplaced()


def _batched_assignments(
    data: ProblemData, setups: Setups, state: SearchState
) -> Iterator[Indices]:
    """Keep the jobs of a setup together as a batch, and cut batches only at a capacity.

    This bisects for the best capacity, so each assignment must be offered before the next is made.
    """
    some_job_has_several = np.bincount(setups.jobs).max() > 1
    if some_job_has_several:
        machine_of = data.blank()
        _core.cut_by_setups(data.kernel_data(), state.enough, machine_of)
        yield machine_of

    low = state.enough
    capacity = low
    rounds = 1
    if state.deadline is None:
        # The first guess leaves room for a mean setup, as most machines end up with a part of a
        # batch that another pays too.
        mean_setup = int(setups.costs.sum()) // len(setups.costs)
        capacity = min(max(low, state.lower + mean_setup), data.horizon)
        affordable_rounds = max(1, Construction.BATCHED_JOBS // data.jobs)
        rounds = min(Construction.BATCH_ROUNDS, affordable_rounds)
    for _ in range(rounds):
        machine_of = data.blank()
        _core.place_batches(data.kernel_data(), capacity, machine_of)
        yield machine_of
        if state.closed or state.incumbent is None:
            return
        if capacity < state.upper:
            low = capacity
        capacity = (low + state.upper) // 2


def _multifit_below_incumbent(state: SearchState, data: ProblemData) -> Solution:
    return multifit(data, to_beat=state.upper)


def _is_uniform(limits: Cardinality | None) -> bool:
    """Whether every job counts as one, and all machines have the same limits."""
    if limits is None or np.count_nonzero(limits.counts != 1):
        return False
    differs = (limits.min_jobs != limits.min_jobs[0]) | (limits.max_jobs != limits.max_jobs[0])
    return not np.count_nonzero(differs)


def _balanced_differencing(data: ProblemData) -> Solution:
    """A solution by differencing in which the machines' numbers of jobs differ by at most one.

    So it keeps any uniform limits on those numbers that can be kept.
    """
    machine_of = data.blank()
    makespan = _core.balanced_differencing(data.durations, data.machines, machine_of)
    return Solution(makespan, machine_of)
