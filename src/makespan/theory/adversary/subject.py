"""The heuristic under study, as a function from durations to its makespan."""

import operator
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeAlias

import numpy as np

from makespan.model.errors import InputError, shown
from makespan.model.problem_data import ProblemData
from makespan.solver.heuristics import HEURISTICS

# A user's heuristic takes the durations and the number of machines, and gives each job's machine.
Heuristic: TypeAlias = Callable[[list[int], int], Iterable[int]]
MakespanFunction: TypeAlias = Callable[[list[int]], int]


def makespan_function(method: str | Heuristic, machines: int) -> MakespanFunction:
    """The function that runs `method`, a user's or one of ours by name, on so many machines."""
    if callable(method):
        return partial(_users_makespan, method, machines)
    if not isinstance(method, str) or method not in HEURISTICS:
        raise InputError(
            f"method must be a function or one of {', '.join(HEURISTICS)}, not {shown(method)}"
        )
    heuristic = HEURISTICS[method]

    def our_makespan(jobs: list[int]) -> int:
        data = ProblemData(np.array(jobs, np.int64), machines)
        return heuristic(data.sorted()).makespan

    return our_makespan


def depends_on_order(method: str | Heuristic) -> bool:
    """Whether the order of the jobs may matter. Of ours, all but list scheduling sort them."""
    return callable(method) or method == "list"


def _users_makespan(heuristic: Heuristic, machines: int, jobs: list[int]) -> int:
    """The loads are added up here, so that a heuristic cannot look good by losing a job."""
    given = jobs.copy()
    try:
        answer = heuristic(given, machines)
    except Exception as error:
        error.add_note(f"The heuristic was given the jobs {jobs} and {machines} machines.")
        raise

    assignment = _as_integers(answer)
    places_every_job = len(assignment) == len(jobs)
    if not places_every_job or min(assignment) < 0 or max(assignment) >= machines:
        raise InputError(
            f"the heuristic must return a machine from 0 to {machines - 1} for each job, "
            f"in order; for {jobs} it returned {shown(answer)}"
        )
    if given != jobs and sorted(given) == sorted(jobs):
        raise InputError(
            f"the heuristic reordered its list, from {jobs} to {given}, so its answer could refer "
            "to either; sort the indices, and return the machines in the order given"
        )

    loads = [0] * machines
    for duration, machine in zip(jobs, assignment, strict=True):
        loads[machine] += duration
    return max(loads)


def _as_integers(answer: Iterable[int]) -> list[int]:
    """The answer as a list, or an empty one if it is not integers in an order."""
    if isinstance(answer, dict | set):
        return []
    try:
        return [operator.index(machine) for machine in answer]
    except TypeError:
        return []
