"""The heuristic under study, as a function from durations to its makespan."""

import operator
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeAlias

import numpy as np

from makespan.model.errors import InputError, shown
from makespan.model.problem_data import ProblemData
from makespan.solver.heuristics import HEURISTICS

Heuristic: TypeAlias = Callable[[list[int], int], Iterable[int]]


def makespan_function(method: str | Heuristic, machines: int) -> Callable[[list[int]], int]:
    if callable(method):
        return partial(_makespan_of_own, method, machines)
    if not isinstance(method, str) or method not in HEURISTICS:
        raise InputError(
            f"method must be a function or one of {', '.join(HEURISTICS)}, not {shown(method)}"
        )
    heuristic = HEURISTICS[method]
    return lambda jobs: heuristic(ProblemData(np.array(jobs, np.int64), machines).sorted()).makespan


def _makespan_of_own(heuristic: Heuristic, machines: int, jobs: list[int]) -> int:
    """Adds the loads up itself, so that a heuristic cannot look good by losing a job."""
    given = jobs.copy()
    try:
        answer = heuristic(given, machines)
    except Exception as error:
        error.add_note(f"The heuristic was given the jobs {jobs} and {machines} machines.")
        raise
    try:
        assignment = [] if isinstance(answer, dict | set) else list(map(operator.index, answer))
    except TypeError:
        assignment = []
    if len(assignment) != len(jobs) or min(assignment) < 0 or max(assignment) >= machines:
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
