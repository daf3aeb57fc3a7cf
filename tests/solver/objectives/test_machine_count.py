"""The search for the fewest machines, on a large problem."""

import numpy as np

import makespan
from makespan.model.problem_data import ProblemData
from makespan.solver.heuristics.multifit import first_fit_decreasing


def sorted_data(durations, machines):
    return ProblemData(np.array(durations, np.int64), machines).sorted()


def test_large_packing_beats_first_fit_decreasing():
    lengths = np.random.default_rng(7).lognormal(6.5, 0.4, 50_000).clip(1, 4096).astype(np.int64)
    packing = makespan.fewest_machines(lengths, 4096)
    first_fit = first_fit_decreasing(sorted_data(lengths, len(lengths)), 4096).machine_of.max() + 1
    assert packing.lower_bound <= packing.machines <= 1.001 * packing.lower_bound < first_fit
    parts = packing.schedule.parts
    assert sorted(job for part in parts for job in part) == list(range(len(lengths)))
    assert max(lengths[list(part)].sum() for part in parts) <= 4096
