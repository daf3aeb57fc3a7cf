"""Each bound alone: never above the optimum, and sometimes above the cheaper ones."""

import random

import numpy as np

import makespan
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds.load_step import load_step
from makespan.solver.bounds.residues import residue_bound
from makespan.solver.bounds.root import root_bound
from makespan.solver.bounds.simple import simple_bound
from oracles import basic_rules, brute_force
from oracles.cases import reduced_instances, small_instances


def test_root_bound_is_valid_and_sees_the_rules():
    raised = 0
    for data, _, optimum, case in reduced_instances(600, seed=1):
        bound = root_bound(data)
        assert bound <= optimum, case
        assert optimum % load_step(data) == 0, case
        assert residue_bound(data, bound) <= optimum, case
        raised += bound > simple_bound(data)
    assert raised > 100


def test_long_job_must_take_short_ones_under_equal_counts():
    durations, options = [100, 4, 3, 2, 1, 1], {"equal_counts": True}
    plan = makespan.solve(durations, 2, method="lpt", **options)
    assert plan.lower_bound == basic_rules.optimum(durations, 2, options) == 102


def test_residue_bound_on_jobs_that_nearly_share_a_divisor():
    rng, raised = random.Random(2), 0
    for _ in range(400):
        divisor, machines = rng.choice((2, 5, 10, 2**50)), rng.randint(2, 4)
        durations = [divisor * rng.randint(1, 6) for _ in range(rng.randint(3, 8))]
        durations += [rng.randint(1, 3 * divisor) for _ in range(rng.randint(0, 2))]
        data = ProblemData(np.array(durations), machines).sorted()
        mean = -(-sum(durations) // machines)
        assert residue_bound(data, mean) <= brute_force.optimum(durations, machines), durations
        raised += residue_bound(data, simple_bound(data)) > simple_bound(data)
    assert raised > 10


def test_residue_bound_on_any_jobs():
    for durations, machines in small_instances(400, 8, seed=3):
        bound = residue_bound(ProblemData(np.array(durations, np.int64), machines).sorted(), 0)
        assert bound <= brute_force.optimum(durations, machines), (durations, machines)
