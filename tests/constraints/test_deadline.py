"""`fewest_machines`: how few machines meet a deadline."""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import count

import numpy as np
import pytest

from makespan import InfeasibleError, InputError, fewest_machines, solve
from oracles import basic_rules, brute_force
from oracles.all_rules import all_outcomes, checked, mixtures
from oracles.cases import constrained_instances, small_instances


def least_machines(durations, deadline):
    return next(m for m in count(1) if brute_force.optimum(durations, m) <= deadline)


@pytest.mark.parametrize("time_limit", [None, 600])
def test_brute_force_agrees(time_limit):
    rng = random.Random(41)
    for durations, machines in small_instances(300, most_jobs=9, seed=41):
        if durations:
            optimum = brute_force.optimum(durations, machines)
            deadline = max(*durations, optimum - rng.randint(0, 1))
            packing = fewest_machines(durations, deadline, time_limit=time_limit)
            least = least_machines(durations, deadline)
            assert (packing.machines, packing.lower_bound, packing.optimal) == (least, least, True)
            plan = packing.schedule
            assert max(brute_force.loads_of(durations, plan.assignment, least)) <= deadline
            assert plan.lower_bound <= brute_force.optimum(durations, least)
            assert all(plan.parts)


def test_floats_on_a_grid_meet_the_deadline_as_floats():
    rng = random.Random(42)
    for _ in range(150):
        durations = [rng.random() for _ in range(rng.randint(1, 8))]
        deadline = max(*durations, rng.choice((1.0, sum(durations[:3]))))
        packing = fewest_machines(durations, deadline)
        assert packing.schedule.makespan <= deadline
        assert packing.lower_bound <= least_machines(durations, deadline)
        assert packing.machines <= least_machines(durations, deadline * (1 + 1e-12)) + 1


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: float(f"{rng.uniform(0, 10 ** rng.randint(0, 2)):.15g}"),
        lambda rng: Fraction(rng.randint(1, 99), 3),
        lambda rng: rng.randint(1, 9) * 0.1,
        lambda rng: rng.random(),
    ],
)
def test_a_makespan_that_solve_reports_can_be_met(draw):
    rng = random.Random(44)
    for _ in range(100):
        durations, machines = [draw(rng) for _ in range(rng.randint(2, 8))], rng.randint(1, 3)
        deadline = solve(durations, machines).makespan
        packing = fewest_machines(durations, deadline)
        assert packing.machines <= machines
        assert packing.schedule.makespan <= deadline


def test_loads_a_rounding_from_the_deadline_cost_no_more_than_first_fit():
    rng = random.Random(45)
    for _ in range(30):
        durations, parts = [rng.randint(1, 9) * 0.1 for _ in range(60)], []
        for duration in sorted(durations, reverse=True):
            fitting = (part for part in parts if math.fsum([*part, duration]) <= 1)
            if (part := next(fitting, None)) is None:
                parts.append(part := [])
            part.append(duration)
        packing = fewest_machines(durations, 1.0, time_limit=0)
        assert packing.machines <= len(parts)
        assert packing.schedule.makespan <= 1


def test_a_few_dozen_jobs_are_proven_by_default():
    rng = np.random.default_rng(43)
    assert all(fewest_machines(rng.integers(200, 500, 36), 1000).optimal for _ in range(20))


def test_no_time_gives_first_fit_decreasing_and_no_false_claim():
    packing = fewest_machines([3, 3, 2, 2, 2, 2], 7, time_limit=0)
    assert (packing.machines, packing.lower_bound, packing.optimal) == (3, 2, False)


def test_the_total_is_not_the_whole_story():
    packing = fewest_machines([7] * 8, 8)
    assert (packing.machines, packing.optimal) == (8, True)


@pytest.mark.parametrize(
    ("jobs", "deadline", "machines"),
    [
        ([8, 8], 8, 2),
        ([0.1, 0.2], 0.3, 1),
        ([0.1, 0.2], 0.29999, 2),
        ([0.3, 0.1, 0.2], Decimal("0.3"), 2),
        ([Fraction(1, 3)] * 3, 1, 1),
        ([2, 2], 3.9, 2),
        ([1 / 3, 1 / 7], 1 / 3, 2),
        ([2**60, 1], 2**60, 2),
        ([2.0**60, Decimal(1000)], 2.0**60, 2),
        ([0.5] * 100 + [0.1 + 0.2, 0.7000000000000002], 1.0, 52),
        ([1, 2], 10**30, 1),
        ([0.5, 1 / 3], 1.7976931348623157e308, 1),
        ([0, 0], 0, 1),
        ([], 5, 0),
    ],
)
def test_the_deadline_itself_is_met(jobs, deadline, machines):
    packing = fewest_machines(jobs, deadline)
    assert packing.machines == machines
    assert packing.optimal or len(jobs) > 100
    assert len(packing.schedule.parts) == machines
    assert pickle.loads(pickle.dumps(packing)) == packing


@pytest.mark.parametrize("length", [9, 8.5, 8 + 1 / 3])
def test_a_job_longer_than_the_deadline_is_named(length):
    with pytest.raises(InfeasibleError, match="job 'b' is longer than the deadline, 8"):
        fewest_machines({"a": 1, "b": length}, 8)


@pytest.mark.parametrize("deadline", [-1, float("nan"), float("inf"), "8", True, None, [8]])
def test_bad_deadline(deadline):
    with pytest.raises(InputError, match="deadline"):
        fewest_machines([1], deadline)


@pytest.mark.parametrize("contiguous", [False, True])
def test_brute_force_agrees_under_rules(contiguous):
    rng, infeasible = random.Random(46), 0
    for durations, machines, options in constrained_instances(300, contiguous, seed=46):
        options = {
            key: options[key] for key in options.keys() & {"max_jobs", "together", "contiguous"}
        }
        if not 0 < len(durations) <= 6:
            continue
        deadline = max(*durations, brute_force.optimum(durations, machines) - rng.randint(0, 1))
        optima = (basic_rules.optimum(durations, m, options) for m in range(1, len(durations) + 1))
        meets = [optimum is not None and optimum <= deadline for optimum in optima]
        if not any(meets):
            infeasible += 1
            with pytest.raises(InfeasibleError):
                fewest_machines(durations, deadline, **options)
            continue
        packing = fewest_machines(durations, deadline, threads=rng.choice((1, 1, 3)), **options)
        assert packing.machines == packing.lower_bound == meets.index(True) + 1
        basic_rules.assert_valid(packing.schedule, durations, packing.machines, options)
        assert packing.schedule.makespan <= deadline
    assert contiguous or infeasible > 5


def test_a_long_contiguous_split_is_that_of_next_fit():
    durations, load, runs = np.random.default_rng(47).integers(1, 100, 50_000), 0, 1
    for duration in durations.tolist():
        runs, load = (runs + 1, duration) if load + duration > 150 else (runs, load + duration)
    packing = fewest_machines(durations, 150, contiguous=True)
    assert (packing.machines, packing.optimal) == (runs, True)
    assert packing.schedule.lower_bound == -(-durations.sum() // runs)


def test_progress_is_told_the_machines_and_their_bound():
    reports = []
    packing = fewest_machines([3, 3, 2, 2, 2, 2], 7, progress=reports.append)
    assert [report[1:] for report in reports] == [(3, 2), (packing.machines, 2)]


@pytest.mark.parametrize("rules", [("together", "apart", "setups"), ("contiguous",)])
def test_brute_force_agrees_under_mixtures_of_rules(rules):
    rng, packed = random.Random(6), 0
    for durations, machines, options in mixtures(
        150, 6, (*rules, "max_jobs", "resources", "level"), most_jobs=5
    ):
        for name, (uses, capacity) in options.get("resources", {}).items():
            options["resources"][name] = (
                uses,
                max(capacity) if isinstance(capacity, list) else capacity,
            )
        deadline = max(*durations, sum(durations) // machines + rng.randint(0, 5))
        for needed in range(1, len(durations) + 1):
            if possible := [
                o for o in all_outcomes(durations, needed, options) if o[0] <= deadline
            ]:
                break
        else:
            with pytest.raises(InfeasibleError):
                fewest_machines(durations, deadline, **options)
            continue
        packing, packed = fewest_machines(durations, deadline, **options), packed + 1
        assert (packing.machines, packing.optimal) == (needed, True), (durations, deadline, options)
        found = checked(packing.schedule, durations, needed, options)
        assert found == min(possible) if "level" in options else found[0] <= deadline
        assert packing.schedule.lower_bound <= min(possible)[0]
    assert packed > 80


@pytest.mark.parametrize("rule", ["max_jobs", "resources", "apart", "setups"])
def test_a_large_packing_is_near_its_bound_before_any_search(rule):
    rng = np.random.default_rng(0)
    lengths = rng.lognormal(6, 1, 3000).clip(0, 4000).astype(int).tolist()
    groups = rng.permutation(3000).reshape(-1, 20).tolist()
    options = {
        "max_jobs": 8,
        "resources": {"gb": (rng.integers(0, 100, 3000).tolist(), 350)},
        "apart": groups,
        "setups": [(50, group) for group in groups],
    }
    options = {rule: options[rule]}
    packing = fewest_machines(lengths, 4096, time_limit=0, **options)
    assert checked(packing.schedule, lengths, packing.machines, options)[0] <= 4096
    assert packing.machines <= 1.07 * packing.lower_bound
