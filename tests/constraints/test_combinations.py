"""Every supported combination of constraints, against every plan there is."""

import numpy as np
import pytest

import makespan
from oracles import constrained_force
from oracles.cases import constrained_instances


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(("contiguous", "combinations"), [(False, 32), (True, 8)])
def test_brute_force_agrees(method, contiguous, combinations):
    seen, infeasible = set(), 0
    for case in constrained_instances(1000, contiguous, seed=30):
        durations, machines, options = case
        optimum = constrained_force.optimum(*case)
        if optimum is None:
            infeasible += 1
            with pytest.raises(makespan.InfeasibleError):
                makespan.solve(durations, machines, method=method, **options)
            continue
        plan = makespan.solve(durations, machines, method=method, **options)
        constrained_force.assert_valid(plan, *case)
        assert (plan.makespan, plan.lower_bound, plan.optimal) == (optimum, optimum, True), case
        seen.add(frozenset(options))
    assert len(seen) == combinations
    assert infeasible > 20


def test_contiguous_prefers_no_empty_machine_and_then_a_large_least_load():
    for case in constrained_instances(600, contiguous=True, seed=32):
        durations, machines, options = case
        plans = constrained_force.feasible_plans(len(durations), machines, options)
        if len(plans):

            def ranks(plans, case=case):
                loads = constrained_force.loads(plans, *case)
                empty = [len(set(plan)) < case[1] for plan in plans.tolist()]
                return zip(loads.max(axis=1), empty, -loads.min(axis=1), strict=True)

            plan = makespan.solve(durations, machines, **options)
            assert next(ranks(plan.assignment[np.newaxis])) == min(ranks(plans)), case


def test_no_machine_is_empty_unless_the_optimum_demands_it():
    checked = 0
    for case in constrained_instances(900, seed=33):
        durations, machines, options = case
        plans = constrained_force.feasible_plans(len(durations), machines, options)
        makespans = constrained_force.loads(plans, *case).max(axis=1)
        best = plans[makespans == makespans.min()].tolist() if len(plans) else []
        if any(len(set(plan)) == machines for plan in best):
            checked += 1
            assert all(makespan.solve(durations, machines, **options).parts), case
    assert checked > 300


@pytest.mark.parametrize("method", ["list", "lpt"])
def test_list_scheduling_honours_loads_and_limits(method):
    for durations, machines, options in constrained_instances(400, seed=34):
        options = {key: options[key] for key in options.keys() - {"pinned", "together"}}
        optimum = constrained_force.optimum(durations, machines, options)
        if optimum is not None:
            plan = makespan.solve(durations, machines, method=method, **options)
            constrained_force.assert_valid(plan, durations, machines, options)
            assert plan.lower_bound <= optimum


def test_larger_instances_keep_every_constraint_at_any_time_limit():
    rng = np.random.default_rng(35)
    for limit in [None, 0, 0.02] * 8:
        machines = int(rng.integers(3, 30))
        durations = rng.integers(0, 10**4, machines * int(rng.integers(4, 12)) + 1).tolist()
        jobs = rng.permutation(len(durations)).tolist()
        options = {
            "equal_counts": True,
            "initial_loads": rng.integers(0, 10**4, machines).tolist(),
            "pinned": {jobs.pop(): machine for machine in range(0, machines, 3)},
            "together": [[jobs.pop(), jobs.pop()] for _ in range(machines)],
        }
        plan = makespan.solve(durations, machines, time_limit=limit, **options)
        constrained_force.assert_valid(plan, durations, machines, options)
