"""The bound for machines with few jobs each."""

import numpy as np
import pytest

from makespan import _core
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds.dual_feasible import dual_feasible_bound
from makespan.solver.bounds.simple import simple_bound
from oracles import brute_force
from oracles.cases import small_instances


def sorted_data(durations, machines):
    return ProblemData(np.array(durations, np.int64), machines).sorted()


def test_dual_feasible_bound_never_passes_the_optimum():
    rng, raised = np.random.default_rng(1), 0
    drawn = [(rng.integers(5, 40, 7).tolist(), int(rng.integers(3, 5))) for _ in range(150)]
    for durations, machines in [*small_instances(100, seed=2), *drawn]:
        data = sorted_data(durations, machines)
        if data.total:
            optimum, simple = brute_force.optimum(durations, machines), simple_bound(data)
            assert _core.DualFeasibleBound(data.durations).machines(optimum) <= machines, durations
            bound = dual_feasible_bound(data, simple, min(2 * optimum, 2**63 - 1))
            assert simple <= bound <= optimum, durations
            raised += bound > simple
    assert raised > 10


@pytest.mark.parametrize("capacity", [12, 100, 1001, 2**55])
def test_dual_feasible_bound_admits_machines_that_are_exactly_full(capacity):
    rng = np.random.default_rng(capacity)
    for _ in range(200):
        machines = int(rng.integers(1, 60))
        cuts = [np.sort(rng.integers(0, capacity, rng.integers(1, 4))) for _ in range(machines)]
        jobs = np.concatenate([np.diff(own, prepend=0, append=capacity) for own in cuts])
        assert (
            _core.DualFeasibleBound(sorted_data(jobs, 1).durations).machines(capacity) == machines
        )
