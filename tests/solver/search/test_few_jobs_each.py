"""The heuristics and the bound for machines with few jobs each."""

import numpy as np
import pytest

import makespan
from makespan import _core
from makespan._core import Outcome
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds.dual_feasible import dual_feasible_bound
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.heuristics.minimum_slack import minimum_slack
from makespan.solver.heuristics.multifit import first_fit_decreasing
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


def test_minimum_slack_places_each_job_within_the_capacity():
    rng = np.random.default_rng(3)
    for _ in range(400):
        capacity = int(rng.choice([1, 10, 100, 10**4, 2**50]))
        low, high = sorted(rng.integers(0, capacity + 1, 2) // rng.choice([1, 3, 20], 2))
        jobs = rng.integers(low, high + 1, rng.integers(1, 200))
        data = sorted_data(jobs, len(jobs))
        largest, machine_of = minimum_slack(data, capacity)
        assert data.loads(machine_of).max() == largest <= capacity
        assert np.bincount(machine_of).all()
        some = minimum_slack(data.on(3), capacity).machine_of
        assert np.array_equal(some, np.where(machine_of < 3, machine_of, -1))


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


def test_large_packing_beats_first_fit_decreasing():
    lengths = np.random.default_rng(7).lognormal(6.5, 0.4, 50_000).clip(1, 4096).astype(np.int64)
    packing = makespan.fewest_machines(lengths, 4096)
    first_fit = first_fit_decreasing(sorted_data(lengths, len(lengths)), 4096).machine_of.max() + 1
    assert packing.lower_bound <= packing.machines <= 1.001 * packing.lower_bound < first_fit
    parts = packing.schedule.parts
    assert sorted(job for part in parts for job in part) == list(range(len(lengths)))
    assert max(lengths[list(part)].sum() for part in parts) <= 4096
