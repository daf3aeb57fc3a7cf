"""Spreads jobs where that costs nothing: those of no length, and then one to each empty machine.

Neither step breaks a primitive or raises the makespan, so a plan stays as good as it was.
"""

import numpy as np

from makespan._core import count_range, fill_empty_machines
from makespan.model.arrays import MAX_TIME, Indices
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.search.construction import completed

_SUPPORT = Support(
    "spreading jobs",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)


def spread_zeros(data: ProblemData, solution: Solution) -> Solution:
    """A zero is usually a job that was not measured, so place each as if it were of mean length.

    One that has a setup or a home stays where it is, as moving it could cost something.
    """
    ends_with_zero = data.jobs > 0 and data.durations.item(-1) == 0  # the jobs are sorted
    if not ends_with_zero or not _SUPPORT.covers(data):
        return solution
    is_movable = data.durations == 0
    for relation in (data.setups, data.moves):
        if relation is not None:
            is_movable[relation.jobs] = False
    guess = _guessed_duration(data)
    if guess == 0 or not is_movable.any():
        return solution
    guessed = data.replace(durations=np.where(is_movable, guess, data.durations))
    others_in_place = np.where(is_movable, np.int32(-1), solution.machine_of)
    spread = completed(guessed, others_in_place)
    if spread is None:
        return solution
    return Solution(solution.makespan, spread.machine_of)


def fill_idle_machines(
    data: ProblemData, solution: Solution, fixed_counts: Indices | None = None
) -> Solution:
    """Give a job to as many machines as can have one. `fixed_counts` has the pinned jobs."""
    fewest_jobs, _ = count_range(solution.machine_of, data.machines)
    if fewest_jobs > 0 or data.jobs == 0 or not _SUPPORT.covers(data):
        return solution
    jobs_held = np.bincount(solution.machine_of, minlength=data.machines).astype(np.int64)
    if fixed_counts is not None:
        jobs_held += fixed_counts
    fitted, capacity = data.within(solution.makespan)
    machine_of = solution.machine_of.copy()
    fill_empty_machines(fitted.kernel_data(), capacity, jobs_held, machine_of)
    return data.solution(machine_of)


def _guessed_duration(data: ProblemData) -> int:
    """The mean of the measured jobs, or as much of it as keeps the total within 64 bits."""
    measured = int(np.count_nonzero(data.durations))
    mean = data.total // measured if measured else 1
    return min(mean, (MAX_TIME - data.horizon) // data.jobs)
