"""Presolve must keep the solutions of a problem: no more, no fewer, and each with its makespan."""

from itertools import product

import numpy as np
import pytest

from makespan.model.primitives import Pairs
from makespan.model.problem_data import ProblemData
from makespan.solver.presolve import Presolved
from oracles import all_rules
from solver.presolved_cases import cases, makespan_of

MOST_PLANS = 300


def pairs(jobs, others):
    return Pairs(np.array(jobs, np.int32), np.array(others, np.int32))


@pytest.mark.long
def test_the_solutions_correspond_one_to_one():
    reduced = 0
    for presolved, case, _ in cases():
        durations, machines, options = case
        data = presolved.data
        is_reduced = data.jobs < len(durations)
        if not is_reduced or machines ** len(durations) > MOST_PLANS:
            continue
        restored = []
        for plan in product(range(data.machines), repeat=data.jobs):
            solution = data.feasible(np.array(plan, np.int32))
            if solution is not None:
                assert makespan_of(solution.machine_of, presolved, case) == solution.makespan, case
                restored.append(presolved.restored(solution.machine_of).tolist())
        plans = np.array(list(product(range(machines), repeat=len(durations))))
        assert sorted(restored) == plans[all_rules.keeps(plans, machines, options)].tolist(), case
        reduced += 1
    assert reduced > 100


def test_a_job_is_named_through_every_reduction():
    data = ProblemData(np.array([1, 2, 9, 3, 7]), 2)
    data = data.replace(together=pairs([1, 3], [0, 0]), eligible=pairs([2], [1]))
    presolved = Presolved(data, "abcde".__getitem__)
    assert presolved.data.durations.tolist() == [7, 5, 1]
    assert presolved.data.initial.tolist() == [0, 9]
    assert [presolved.describe(job) for job in range(3)] == ["e", "b", "a"]


def test_reduced_undoes_restored():
    data = ProblemData(np.array([1, 2, 9, 3]), 3).replace(together=pairs([1, 3], [0, 0]))
    presolved = Presolved(data, str)
    machine_of = np.array([2, 0, 1], np.int32)
    assignment = presolved.restored(machine_of)
    assert assignment.tolist() == [1, 0, 2, 0]
    assert presolved.reduced(assignment).tolist() == machine_of.tolist()
