"""Every rule, alone and in random mixtures, against every plan there is."""

import math
import random
import signal

import numpy as np
import pytest

from makespan import InfeasibleError, Interrupted, NoPlanError, solve
from oracles import all_rules, basic_rules
from oracles.all_rules import RULES, WITH_CONTIGUOUS, all_outcomes, checked, mixtures
from oracles.cases import constrained_instances


def assert_best(case, **search):
    """Returns whether the case has a plan."""
    durations, machines, options = case
    possible = all_outcomes(*case)
    if not possible:
        with pytest.raises(InfeasibleError):
            solve(durations, machines, **options, **search)
        return False
    plan, depth = solve(durations, machines, **options, **search), 2 + ("level" in options)
    assert checked(plan, *case)[:depth] == min(possible)[:depth], case
    assert (plan.lower_bound, plan.optimal) == (plan.makespan, True), case
    return True


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone(rule):
    cases = mixtures(100, seed=rule, rules=(), always=[rule])
    assert sum(assert_best(case, method="exact") for case in cases) > 50


@pytest.mark.parametrize("search", [{}, {"method": "exact"}, {"method": "exact", "threads": 3}])
def test_mixtures(search):
    count = 100 if "threads" in search else 500
    feasible = sum(assert_best(case, **search) for case in mixtures(count, seed=str(search)))
    assert 0.5 * count < feasible < 0.95 * count


@pytest.mark.parametrize("search", [{}, {"method": "exact"}])
def test_mixtures_with_contiguous(search):
    cases = mixtures(250, seed=str(search), rules=WITH_CONTIGUOUS, always=["contiguous"])
    assert sum(assert_best(case, **search) for case in cases) > 150


def test_any_time_limit_gives_a_valid_plan_and_a_true_bound():
    planned = 0
    for case in mixtures(200, seed=5):
        possible = all_outcomes(*case)
        try:
            plan = solve(*case[:2], time_limit=0, **case[2])
        except InfeasibleError:
            assert not possible, case
        except NoPlanError:
            pass
        else:
            planned += 1
            assert checked(plan, *case)[0] == min(possible)[0] or not plan.optimal, case
            assert float(plan.lower_bound) <= float(min(possible)[0]), case
    assert planned > 100


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(("contiguous", "combinations"), [(False, 32), (True, 8)])
def test_every_combination_of_counts_starts_pins_and_groups(method, contiguous, combinations):
    seen, infeasible = set(), 0
    for case in constrained_instances(1000, contiguous, seed=30):
        durations, machines, options = case
        optimum = basic_rules.optimum(*case)
        if optimum is None:
            infeasible += 1
            with pytest.raises(InfeasibleError):
                solve(durations, machines, method=method, **options)
            continue
        plan = solve(durations, machines, method=method, **options)
        basic_rules.assert_valid(plan, *case)
        assert (plan.makespan, plan.lower_bound, plan.optimal) == (optimum, optimum, True), case
        seen.add(frozenset(options))
    assert len(seen) == combinations
    assert infeasible > 20


def test_no_machine_is_empty_unless_the_optimum_demands_it():
    checked = 0
    for case in constrained_instances(900, seed=33):
        durations, machines, options = case
        plans = basic_rules.feasible_plans(len(durations), machines, options)
        makespans = basic_rules.loads(plans, *case).max(axis=1)
        best = plans[makespans == makespans.min()].tolist() if len(plans) else []
        if any(len(set(plan)) == machines for plan in best):
            checked += 1
            assert all(solve(durations, machines, **options).parts), case
    assert checked > 300


@pytest.mark.parametrize("method", ["list", "lpt"])
def test_list_scheduling_honours_loads_and_limits(method):
    for durations, machines, options in constrained_instances(400, seed=34):
        options = {key: options[key] for key in options.keys() - {"pinned", "together"}}
        optimum = basic_rules.optimum(durations, machines, options)
        if optimum is not None:
            plan = solve(durations, machines, method=method, **options)
            basic_rules.assert_valid(plan, durations, machines, options)
            assert plan.lower_bound <= optimum


def test_larger_instances_keep_every_rule_at_any_time_limit():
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
        plan = solve(durations, machines, time_limit=limit, **options)
        basic_rules.assert_valid(plan, durations, machines, options)


def test_measured_floats_keep_every_rule_and_get_a_true_bound():
    rng = random.Random(3)
    for durations, machines, options in mixtures(120, seed=8):
        if max(durations) > 100 or not (possible := all_outcomes(durations, machines, options)):
            continue
        unit, scaled = rng.random() * math.pi, dict(options)
        if "initial_loads" in options:
            scaled["initial_loads"] = [load * unit for load in options["initial_loads"]]
        scaled["setups"] = [(cost * unit, jobs) for cost, jobs in options.get("setups", ())]
        plan = solve([duration * unit for duration in durations], machines, **scaled)
        assert (
            all_rules.outcome(plan.assignment, durations, machines, options)[0] == min(possible)[0]
        )
        assert plan.lower_bound <= plan.makespan == pytest.approx(min(possible)[0] * unit)
        assert plan.optimal


def open_problem(rule):
    """Arguments with which `exact` runs for far longer than any test."""
    rng = random.Random(1)
    durations, uses = ([rng.randint(2**46, 2**48) for _ in range(90)] for _ in range(2))
    options = {
        "speeds": {"speeds": [1 + machine / 7 for machine in range(20)]},
        "resources": {"resources": {"gb": (uses, sum(uses) // 18)}},
        "previous": {"previous": [job % 20 for job in range(90)], "max_moves": 40},
        "level": {"level": True, "apart": [[0, 1, 2]]},
    }
    return durations, 20, options[rule]


@pytest.mark.parametrize("rule", ["speeds", "resources", "previous", "level"])
def test_a_time_limit_and_ctrl_c_end_the_search_with_a_valid_plan(rule):
    durations, machines, options = case = open_problem(rule)
    plans = [solve(durations, machines, method="exact", time_limit=0.1, threads=2, **options)]
    with pytest.raises(Interrupted) as caught:
        solve(
            durations,
            machines,
            method="exact",
            progress=lambda _: signal.raise_signal(signal.SIGINT),
            **options,
        )
    for plan in (*plans, caught.value.schedule):
        assert float(all_rules.outcome(plan.assignment, *case)[0]) == pytest.approx(plan.makespan)
        assert not plan.optimal
