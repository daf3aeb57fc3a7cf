"""The construction heuristics that give a search its first solutions, and the named methods."""

import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from makespan._core import (
    balanced_differencing,
    constrained_list_schedule,
    cut_by_setups,
    keep_homes,
    list_schedule,
    place_batches,
)
from makespan.model.arrays import MAX_TIME, Indices
from makespan.model.params import SearchParams
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.bounds.root import root_bound
from makespan.solver.heuristics import HEURISTICS
from makespan.solver.heuristics.combine import combine
from makespan.solver.heuristics.ldm import ldm
from makespan.solver.heuristics.listfit import listfit_steps
from makespan.solver.heuristics.lpt import lpt
from makespan.solver.heuristics.lpt_rev import lpt_rev
from makespan.solver.heuristics.multifit import multifit
from makespan.solver.heuristics.ptas import ptas_steps
from makespan.solver.heuristics.slack import slack
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Construction, Slices


def construct(
    data: ProblemData, state: SearchState, params: SearchParams, start: Indices | None = None
) -> Generator[int, None, Indices | None]:
    """Offer first solutions, from the partial assignment `start` if there is one.

    Under constraints none may be feasible. The last attempt is returned, for a local search.
    """
    if data.primitives:
        for machine_of in _partial_assignments(data, state) if start is None else [start]:
            if (solution := completed(data, machine_of)) is not None:
                state.offer(solution)
            yield Slices.CONSTRUCT_JOB * data.jobs
        return machine_of
    if params.time_limit == math.inf:
        many = data.jobs >= Construction.LPT_JOBS_PER_MACHINE * data.machines
        state.offer(lpt(data) if many else slack(data))
    else:
        # The clock may end the search after one solution, so that one has the best guarantee.
        if data.jobs > Construction.MOST_JOBS_FOR_ALL_BASELINES:
            state.offer(lpt(data))
            yield 0
        state.offer(lpt_rev(data))
    yield Slices.CONSTRUCT_JOB * data.jobs
    return None


def _partial_assignments(data: ProblemData, state: SearchState) -> Iterator[Indices]:
    if data.moves is not None:
        yield at_home(data, state.enough)
    elif data.setups is not None:
        if np.bincount(data.setups.jobs).max() > 1:
            cut_by_setups(data.kernel_data(), state.enough, machine_of := data.blank())
            yield machine_of
        # Bisect for the capacity at which the batches are cut best. The first guess leaves room
        # for a mean setup, as most machines end up with a part of a batch that another pays too.
        low = capacity = state.enough
        if state.deadline is None:
            costs = data.setups.costs
            capacity = min(max(low, state.lower + int(costs.sum()) // len(costs)), data.horizon)
        rounds = min(Construction.BATCH_ROUNDS, Construction.BATCHED_JOBS // data.jobs)
        for _ in range(1 if state.deadline is not None else max(1, rounds)):
            place_batches(data.kernel_data(), capacity, machine_of := data.blank())
            yield machine_of
            if state.closed or state.incumbent is None:
                return
            low = capacity if capacity < state.upper else low
            capacity = (low + state.upper) // 2
    else:
        yield data.unplaced()


def at_home(data: ProblemData, capacity: int = MAX_TIME) -> Indices:
    """The previous plan, less the cheapest jobs that take a machine past the capacity."""
    keep_homes(data.kernel_data(), capacity, machine_of := data.blank())
    return machine_of


def baselines(data: ProblemData, state: SearchState) -> list[Callable[[ProblemData], Solution]]:
    """The published heuristics that the result must be at least as good as."""
    if not data.primitives and data.jobs > Construction.MOST_JOBS_FOR_ALL_BASELINES:
        return [lpt_rev, slack]
    if not data.primitives:
        return [lpt_rev, slack, ldm, combine, lambda same: multifit(same, state.upper)]
    if data.cardinality is None or len(data.primitives) > 1:
        return []
    counts, least, most, _ = data.cardinality
    uniform = (counts == 1).all() and (least == least[0]).all() and (most == most[0]).all()
    return [_balanced_differencing] if uniform else []


def completed(data: ProblemData, machine_of: Indices) -> Solution | None:
    """List scheduling of the jobs that have -1, or a machine that does not admit them.

    `machine_of` is completed in place, and is returned as a solution if that is feasible.
    """
    if data.primitives <= {"initial"} and machine_of.max(initial=-1) < 0:
        list_schedule(data.durations, loads := data.initial_loads(), machine_of)
        return Solution(int(loads.max()), machine_of)
    makespan = constrained_list_schedule(data.kernel_data(), machine_of)
    if not data.has_side_constraints and data.cardinality is None:
        machine_of.clip(0, out=machine_of)  # the jobs of no length, which the kernel does not see
    return None if makespan is None else Solution(makespan, machine_of)


def named_method(method: str, data: ProblemData, state: SearchState, gap: float) -> Steps:
    """Run a published heuristic in place of the search."""
    state.raise_bound(root_bound(data))
    if method in ("ptas", "listfit"):
        lists = ((solution, 0) for solution in listfit_steps(data))
        for solution, bound in ptas_steps(data, gap) if method == "ptas" else lists:
            state.raise_bound(bound)
            state.offer(solution)
            yield 0
    elif not data.primitives:
        state.offer(HEURISTICS[method](data))
    else:
        order = np.argsort(data.order) if method == "list" else np.arange(data.jobs)
        listed = completed(data.replace(durations=data.durations[order]), data.unplaced())
        assert listed is not None, "these methods take no groups"
        state.offer(Solution(listed.makespan, listed.machine_of[np.argsort(order)]))


def _balanced_differencing(data: ProblemData) -> Solution:
    machine_of = data.blank()
    return Solution(balanced_differencing(data.durations, data.machines, machine_of), machine_of)
