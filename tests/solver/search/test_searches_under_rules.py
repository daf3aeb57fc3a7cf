"""Each search with no help from the others, under mixtures of rules, against every plan."""

from itertools import islice

import numpy as np
import pytest

from makespan import _core
from makespan._core import Outcome
from makespan.model.params import SearchParams
from makespan.solver.bounds.load_step import load_step
from makespan.solver.search.context import Context
from makespan.solver.search.driver import Driver
from makespan.solver.search.portfolio import portfolio
from makespan.solver.search.relaxation import LONG_JOBS, RELAXATION
from makespan.solver.search.repartition import REPARTITION
from makespan.solver.search.state import SearchState
from makespan.solver.search.weighted_search import weighted_search
from solver.presolved_cases import cases, feasible_cases, makespan_of


def decided(data, capacity, work):
    capacities = np.full(data.machines, capacity, np.int64)
    kernel = _core.BranchAndBound(data.kernel_data(), capacities, np.zeros(1, np.int32))
    while (outcome := kernel.run(work)) is Outcome.RUNNING:
        pass
    machine_of = np.zeros(data.jobs, np.int32)
    if outcome is Outcome.FOUND:
        kernel.write(machine_of)
        return machine_of
    return None


@pytest.mark.parametrize("work", [1, 10**12], ids=["in slices", "at once"])
def test_branch_and_bound_finds_the_optimum_and_refutes_one_less(work):
    for presolved, case, possible in cases():
        if not possible:
            assert decided(presolved.data, presolved.data.horizon, work) is None, case
        elif optimum := int(min(possible)[0]):
            machine_of = decided(presolved.data, optimum, work)
            assert makespan_of(machine_of, presolved, case) == optimum, case
            assert decided(presolved.data, optimum - 1, work) is None, case


# Each with the least numbers of cases in which it must raise the bound, and improve the plan.
@pytest.mark.parametrize(
    ("subsolver", "raising", "improving"),
    [(weighted_search(0), 0, 50), (REPARTITION, 0, 30), (RELAXATION, 50, 10), (LONG_JOBS, 20, 0)],
    ids=["weighted search", "repartition", "loads and counts only", "long jobs"],
)
def test_subsolver_keeps_the_state_true(subsolver, raising, improving):
    raised = improved = 0
    for presolved, case, optimum, _ in feasible_cases():
        data, state = presolved.data, SearchState()
        state.step = load_step(data)
        state.offer(start := data.solution(decided(data, data.horizon, 10**12)))
        if not state.closed and data.jobs:
            steps = subsolver.run(Context(data, state, Driver(SearchParams()), portfolio))
            for _ in islice(steps, 8):
                pass
            steps.close()
        assert state.lower <= optimum, case
        assert makespan_of(state.best.machine_of, presolved, case) == state.upper, case
        raised += state.lower > 0
        improved += state.upper < start.makespan
    assert raised >= raising
    assert improved >= improving
    assert raising > 0 or raised == 0, "this search may prove nothing"
