"""A plan for many machines with few jobs each, at the cost of some sorts.

Jobs longer than half the capacity each need a machine, and few jobs fit beside them, so a packing
heuristic completes their machines first. The other machines are then balanced by rearrangement,
which is explained in `cpp/search/rearrangement.hpp`. Balancing all machines at once would give the
long jobs partners that are too long, and no descent takes those away again.
"""

from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from makespan._core import Outcome, Rearrangement, first_fit_decreasing
from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.model.support import PLAIN_ONLY
from makespan.solver.bounds.dual_feasible import dual_feasible_bound
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.heuristics.minimum_slack import minimum_slack
from makespan.solver.heuristics.slack import slack
from makespan.solver.search.context import Context
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Allowance, Slices
from makespan.solver.search.tuning import Rearranging as Tuning

# Fills the machines of the data up to a capacity, and leaves -1 for the other jobs.
Packer: TypeAlias = Callable[[ProblemData, int], Indices]


class _PartlyPacked(NamedTuple):
    """The first machines hold the long jobs. The jobs that have -1 are those of `rest`."""

    machine_of: Indices
    rest: ProblemData


def has_few_jobs_each(data: ProblemData) -> bool:
    """Whether `rearrangement` supports the data, and suits it."""
    if not PLAIN_ONLY.covers(data) or data.machines < Tuning.LEAST_MACHINES:
        return False
    return data.jobs <= Tuning.MOST_JOBS_PER_MACHINE * data.machines


def rearrangement(context: Context) -> Steps:
    """Raise the bound. Then try one packing heuristic after another, while a gap is left."""
    data = context.data
    state = context.state
    PLAIN_ONLY.require(data)
    _raise_bound(context)
    yield Tuning.BOUND

    packers: list[tuple[Packer, int]] = [(_first_fit, Tuning.FIRST_FIT_JOB)]
    for part in Tuning.SLACK_PARTS:
        packers.append((partial(_least_slack, part), Tuning.SLACK_JOB))
    for pack, job_work in packers:
        if state.closed:
            return
        trial_work = job_work * data.jobs + Tuning.TRIAL
        capacity = yield from _least_promising(context, pack, trial_work)
        if capacity is not None:
            packed = _pack_long_jobs(data, pack, capacity)
            yield trial_work
            yield from _balance(context, packed, capacity)
            if packed.rest.machines == data.machines:  # no job is long, so all packers are alike
                return
        is_near = state.upper - state.lower <= state.lower // Allowance.NOTICEABLE_GAP
        if is_near or data.jobs > Tuning.MOST_JOBS_FOR_SLACK:
            return


def _raise_bound(context: Context) -> None:
    state = context.state
    if state.deadline is None:
        low, high = state.lower, state.upper
    else:
        low, high = state.deadline, state.deadline + 1
    bound = dual_feasible_bound(context.data, low, high)
    if bound > low:  # a deadline that comes back unchanged is no bound
        state.raise_bound(bound)


def _first_fit(data: ProblemData, capacity: int) -> Indices:
    machine_of = data.unplaced()
    first_fit_decreasing(data.durations, data.machines, capacity, machine_of)
    return machine_of


def _least_slack(part: int, data: ProblemData, capacity: int) -> Indices:
    return minimum_slack(data, capacity, part).machine_of


def _pack_long_jobs(data: ProblemData, pack: Packer, capacity: int) -> _PartlyPacked:
    """Fill a machine for each long job, but leave at least one machine for the rest."""
    long_jobs = int(np.count_nonzero(data.durations > capacity // 2))
    filled = min(long_jobs, data.machines - 1)
    machine_of = pack(data.replace(machines=filled), capacity) if filled else data.unplaced()
    rest = ProblemData(data.durations[machine_of < 0], data.machines - filled)
    return _PartlyPacked(machine_of, rest)


def _least_promising(
    context: Context, pack: Packer, trial_work: int
) -> Generator[int, None, int | None]:
    """Gallop up to about the least capacity at which the simple bound admits the rest."""
    state = context.state
    low = state.enough
    high = state.upper if state.deadline is None else low + 1
    precision = low // Tuning.PRECISION
    stride = precision
    capacity = low
    found = None
    while capacity < high:
        rest = _pack_long_jobs(context.data, pack, capacity).rest
        is_promising = simple_bound(rest) <= capacity
        yield trial_work
        if is_promising:
            found = capacity
            high = capacity
        else:
            low = capacity + 1
            stride = 3 * stride + 1
        if high - low <= precision:
            break
        capacity = min(low + stride, (low + high) // 2)
    return found


def _balance(context: Context, packed: _PartlyPacked, capacity: int) -> Steps:
    """Spread the rest over the last machines, and offer each plan that may be better."""
    data = context.data
    machine_of, rest = packed
    rest_jobs = np.flatnonzero(machine_of < 0)
    first_machine = data.machines - rest.machines
    placed = slack(rest).machine_of if rest.jobs else rest.blank()
    kernel = Rearrangement(rest.kernel_data(), placed, context.driver.params.seed)
    yield Slices.CONSTRUCT_JOB * rest.jobs // 2
    outcome = Outcome.RUNNING
    while outcome is Outcome.RUNNING:
        before = kernel.spent()
        outcome = kernel.run(capacity, Slices.LONGEST)
        if kernel.makespan() < context.state.upper:
            kernel.write(placed)
            machine_of[rest_jobs] = first_machine + placed
            context.state.offer(data.solution(machine_of.copy()))
        yield kernel.spent() - before + Slices.CALL + Tuning.OFFER_JOB * data.jobs
