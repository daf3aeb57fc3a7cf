"""The plan for many machines with few jobs each."""

import numpy as np
import pytest

import makespan
from makespan import _core
from makespan._core import Outcome
from makespan.model.problem_data import ProblemData
from oracles.cases import small_instances


def sorted_data(durations, machines):
    return ProblemData(np.array(durations, np.int64), machines).sorted()


def test_rearrangement_never_raises_the_makespan():
    rng, improved = np.random.default_rng(4), 0
    for durations, machines in small_instances(200, seed=5):
        data = sorted_data(durations, machines)
        machine_of = rng.integers(0, machines, data.jobs).astype(np.int32)
        first = before = data.solution(machine_of).makespan
        kernel = _core.Rearrangement(data.kernel_data(), machine_of, 0)
        outcome = Outcome.RUNNING
        while outcome is Outcome.RUNNING:
            outcome = kernel.run(0, 1)
            assert kernel.write(machine_of) == data.solution(machine_of).makespan <= before
            before = kernel.makespan()
        improved += before < first
    assert improved > 50


@pytest.mark.parametrize("machines", [1000, 1200, 1500])
@pytest.mark.parametrize("spread", [0.1, 0.25])
def test_default_plan_is_near_its_bound(spread, machines):
    durations = np.random.default_rng(6).normal(0, spread, 3000).clip(-0.7, 0.7)
    assert makespan.solve(np.exp(durations), machines).gap < 0.003
