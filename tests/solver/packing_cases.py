"""Random packings under rules as the search gets them, with their optima."""

from functools import cache

from makespan.model.workload import Workload
from makespan.solver.objectives.request import Request
from oracles.packings import packing_cases


def presolved_for(case):
    return Request(Workload(case.durations), None, "auto", case.rules).presolved(1)


@cache
def solved_cases():
    """The case, its presolved problem, and its optimum. Each has a primitive."""
    found = []
    for case in packing_cases(700, seed=24):
        presolved = presolved_for(case)
        if presolved.data.primitives:
            found.append((case, presolved, case.optimum()))
    return found
