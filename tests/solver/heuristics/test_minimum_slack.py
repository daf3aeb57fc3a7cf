"""Packing with little room left on each machine."""

import numpy as np

from makespan.model.problem_data import ProblemData
from makespan.solver.heuristics.minimum_slack import minimum_slack


def sorted_data(durations, machines):
    return ProblemData(np.array(durations, np.int64), machines).sorted()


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
