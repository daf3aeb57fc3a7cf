"""Spreads jobs where that costs nothing: those of no length, and then one to each empty machine."""

import numpy as np

from makespan._core import count_range, fill_empty_machines
from makespan.model.arrays import MAX_TIME, Indices
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.search.construction import completed


def spread_zeros(data: ProblemData, solution: Solution) -> Solution:
    """A zero is usually a job that was not measured, so place each as if it were of mean length.

    One that has a setup or a home stays where it is, as moving it could cost something.
    """
    if data.contiguous or not data.jobs or data.durations.item(-1) > 0:
        return solution
    positive, loose = int(np.count_nonzero(data.durations)), data.durations == 0
    for relation in (data.setups, data.moves):
        if relation is not None:
            loose[relation.jobs] = False
    guess = min(data.total // max(1, positive) or 1, (MAX_TIME - data.horizon) // data.jobs)
    if not guess or not loose.any():
        return solution
    guessed = data.replace(durations=np.where(loose, guess, data.durations))
    placed = completed(guessed, np.where(loose, np.int32(-1), solution.machine_of))
    return solution if placed is None else Solution(solution.makespan, placed.machine_of)


def fill_idle_machines(
    data: ProblemData, solution: Solution, fixed_counts: Indices | None = None
) -> Solution:
    """Give a job to as many machines as can have one. `fixed_counts` has the pinned jobs."""
    if data.contiguous or not data.jobs or count_range(solution.machine_of, data.machines)[0]:
        return solution
    held = np.bincount(solution.machine_of, minlength=data.machines).astype(np.int64)
    if fixed_counts is not None:
        held += fixed_counts
    fitted, capacity = data.within(solution.makespan)
    fill_empty_machines(
        fitted.kernel_data(), capacity, held, machine_of := solution.machine_of.copy()
    )
    return data.solution(machine_of)
