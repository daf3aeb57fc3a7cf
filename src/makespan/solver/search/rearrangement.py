"""A plan for many machines with few jobs each, at the cost of some sorts.

Jobs longer than half the capacity each need a machine, and few jobs fit beside them, so a packing
heuristic completes their machines first. The other machines are then balanced by rearrangement,
which is explained in `cpp/search/rearrangement.hpp`. Balancing all machines at once would give the
long jobs partners that are too long, and no descent takes those away again.
"""

from collections.abc import Callable, Generator
from functools import partial

import numpy as np

from makespan._core import Outcome, Rearrangement, first_fit_decreasing
from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds.dual_feasible import dual_feasible_bound
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.heuristics.minimum_slack import minimum_slack
from makespan.solver.heuristics.slack import slack
from makespan.solver.search.context import Context
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Allowance, Slices
from makespan.solver.search.tuning import Rearranging as Tuning

# Fills the machines of the data up to a capacity, and leaves -1 for the other jobs.
Packer = Callable[[ProblemData, int], Indices]


def has_few_jobs_each(data: ProblemData) -> bool:
    """Whether `rearrangement` supports the data, and suits it."""
    most_jobs = Tuning.MOST_JOBS_PER_MACHINE * data.machines
    return not data.primitives and data.machines >= Tuning.LEAST_MACHINES and data.jobs <= most_jobs


def rearrangement(context: Context) -> Steps:
    """Raise the bound. Then try one packing heuristic after another, while a gap is left."""
    data, state, deadline = context.data, context.state, context.state.deadline
    low, high = (state.lower, state.upper) if deadline is None else (deadline, deadline + 1)
    if (bound := dual_feasible_bound(data, low, high)) > low:
        state.raise_bound(bound)
    yield Tuning.BOUND
    packers: list[tuple[Packer, int]] = [(_first_fit, Tuning.FIRST_FIT_JOB)]
    packers += [(partial(_least_slack, part), Tuning.SLACK_JOB) for part in Tuning.SLACK_PARTS]
    for pack, job_work in packers:
        if state.closed:
            return
        capacity = yield from _least_promising(context, pack, job_work * data.jobs + Tuning.TRIAL)
        if capacity is not None:
            machine_of, rest = _packed_first(data, pack, capacity)
            yield job_work * data.jobs + Tuning.TRIAL
            yield from _balance(context, machine_of, rest, capacity)
            if rest.machines == data.machines:  # the heuristic had no part in it
                return
        is_near = state.upper - state.lower <= state.lower // Allowance.NOTICEABLE_GAP
        if is_near or data.jobs > Tuning.MOST_JOBS_FOR_SLACK:
            return


def _first_fit(data: ProblemData, capacity: int) -> Indices:
    first_fit_decreasing(data.durations, data.machines, capacity, machine_of := data.unplaced())
    return machine_of


def _least_slack(part: int, data: ProblemData, capacity: int) -> Indices:
    return minimum_slack(data, capacity, part).machine_of


def _packed_first(data: ProblemData, pack: Packer, capacity: int) -> tuple[Indices, ProblemData]:
    """The machines of the long jobs, which come first, and the problem that those leave."""
    filled = min(int(np.count_nonzero(data.durations > capacity // 2)), data.machines - 1)
    machine_of = pack(data.replace(machines=filled), capacity) if filled else data.unplaced()
    return machine_of, ProblemData(data.durations[machine_of < 0], data.machines - filled)


def _least_promising(context: Context, pack: Packer, work: int) -> Generator[int, None, int | None]:
    """About the least capacity whose bound admits the jobs that the long jobs' machines leave."""
    state, found = context.state, None
    low = capacity = state.enough
    high = state.upper if state.deadline is None else low + 1
    stride = precision = low // Tuning.PRECISION
    while capacity < high:
        is_promising = simple_bound(_packed_first(context.data, pack, capacity)[1]) <= capacity
        yield work
        if is_promising:
            found = high = capacity
        else:
            low, stride = capacity + 1, 3 * stride + 1
        if high - low <= precision:
            break
        capacity = min(low + stride, (low + high) // 2)
    return found


def _balance(context: Context, machine_of: Indices, rest: ProblemData, capacity: int) -> Steps:
    """Place the jobs that have -1, which are those of `rest`, on the last machines."""
    data, state, open_jobs = context.data, context.state, np.flatnonzero(machine_of < 0)
    placed = slack(rest).machine_of if rest.jobs else rest.blank()
    kernel = Rearrangement(rest.kernel_data(), placed, context.driver.params.seed)
    yield Slices.CONSTRUCT_JOB * rest.jobs // 2
    outcome = Outcome.RUNNING
    while outcome is Outcome.RUNNING:
        before = kernel.spent()
        outcome = kernel.run(capacity, Slices.LONGEST)
        if kernel.makespan() < state.upper:
            kernel.write(placed)
            machine_of[open_jobs] = placed + (data.machines - rest.machines)
            state.offer(data.solution(machine_of.copy()))
        yield kernel.spent() - before + Slices.CALL + Tuning.OFFER_JOB * data.jobs
