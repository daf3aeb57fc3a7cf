"""Runs a published heuristic that the caller has named, in place of the search."""

import numpy as np

from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.bounds.root import root_bound
from makespan.solver.heuristics import HEURISTICS
from makespan.solver.heuristics.listfit import listfit_steps
from makespan.solver.heuristics.ptas import ptas_steps
from makespan.solver.search.construction import completed
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState

_LIST_SCHEDULING = Support("the methods 'list' and 'lpt'", {"initial", "cardinality"})


def named_method(method: str, data: ProblemData, state: SearchState, gap: float) -> Steps:
    """Put the method's plan and a bound in the state. Only the two slow methods ever yield."""
    state.raise_bound(root_bound(data))
    if method == "ptas":
        for solution, bound in ptas_steps(data, gap):
            state.raise_bound(bound)
            state.offer(solution)
            yield 0
    elif method == "listfit":
        for solution in listfit_steps(data):
            state.offer(solution)
            yield 0
    elif data.primitives and method in ("list", "lpt"):
        state.offer(_list_schedule(data, in_input_order=method == "list"))
    else:
        state.offer(HEURISTICS[method](data))


def _list_schedule(data: ProblemData, in_input_order: bool) -> Solution:
    """Give each job in turn to the least loaded machine that the limits on the count allow."""
    _LIST_SCHEDULING.require(data)
    order = np.argsort(data.order) if in_input_order else np.arange(data.jobs)
    # Without groups every job counts as one, so only the durations need the new order.
    reordered = data.replace(durations=data.durations[order])
    listed = completed(reordered, data.unplaced())
    assert listed is not None, "single jobs always find a place"
    return Solution(listed.makespan, listed.machine_of[np.argsort(order)])
