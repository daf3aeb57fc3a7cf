"""Propagating pins keeps just the solutions that there were."""

from itertools import product

import numpy as np

from makespan.model.primitives import Pairs
from makespan.model.problem_data import ProblemData
from makespan.solver.presolve.propagation import propagate_pins

JOBS = 5
MACHINES = 3


def pairs(listed):
    jobs, others = zip(*listed, strict=True)
    return Pairs(np.array(jobs, np.int32), np.array(others, np.int32))


def drawn_data(rng):
    eligible = [
        (job, machine)
        for job in range(3)
        for machine in rng.choice(MACHINES, rng.integers(1, 3), replace=False)
    ]
    conflicts = [
        (job, group)
        for group in range(3)
        for job in rng.choice(JOBS, rng.integers(2, 4), replace=False)
    ]
    data = ProblemData(np.arange(JOBS, 0, -1), MACHINES)
    return data.replace(eligible=pairs(eligible), conflicts=pairs(conflicts))


def solutions(data):
    plans = product(range(MACHINES), repeat=JOBS)
    return [plan for plan in plans if data.feasible(np.array(plan, np.int32)) is not None]


def test_the_solutions_stay_the_same():
    rng = np.random.default_rng(0)
    changed = 0
    for _ in range(150):
        data = drawn_data(rng)
        narrowed = propagate_pins(data)
        assert solutions(narrowed) == solutions(data)
        changed += narrowed is not data
    assert changed > 50
