"""Filling empty machines, from any plan, and spreading jobs of no length."""

import random

import numpy as np
import pytest

import makespan
from makespan.model.problem_data import ProblemData
from makespan.solver.search.idle_machines import fill_idle_machines
from oracles import basic_rules


def test_as_many_machines_get_a_job_as_any_plan_of_that_makespan_has():
    rng = random.Random(51)
    for _ in range(400):
        machines = rng.randint(2, 4)
        data = ProblemData(np.array(rng.choices(range(9), k=rng.randint(1, 6))), machines).sorted()
        options = {"initial_loads": rng.choices((0, 0, 3, 7, 9, 12), k=machines)}
        data = data.replace(initial=np.array(options["initial_loads"]))
        plans = basic_rules.feasible_plans(data.jobs, machines, options)
        makespans = basic_rules.loads(plans, data.durations, machines, options).max(1)
        start = data.solution(rng.choice(plans[makespans <= makespans.min() + 1]).astype(np.int32))
        most = max(len(set(plan)) for plan in plans[makespans <= start.makespan].tolist())
        plan = fill_idle_machines(data, start)
        assert plan.makespan <= start.makespan
        assert len(set(plan.machine_of)) == most


@pytest.mark.parametrize("options", [{}, {"method": "exact"}, {"max_jobs": 40}, {"pinned": {0: 3}}])
@pytest.mark.parametrize("measured", [[], [5, 5, 5, 5], [9, 8, 7, 6, 5, 4, 3, 2]])
def test_jobs_of_no_length_are_spread_evenly(measured, options):
    plan = makespan.solve(measured + [0] * 40, 4, **options)
    zeros = np.bincount(plan.assignment[len(measured) :], minlength=4)
    assert np.ptp(zeros) <= 1
    assert plan.optimal


def test_jobs_of_no_length_avoid_a_machine_that_is_far_behind():
    plan = makespan.solve([1000] + [1] * 99 + [0] * 30, 4)
    assert plan.parts[plan.assignment[0]] == (0,)
