"""`auto` and `exact`, as callers see them."""

import random

import numpy as np
import pytest

import makespan
import shared_data
from oracles import brute_force
from oracles.cases import small_instances

RIVALS = ("lpt-rev", "slack", "multifit", "combine", "ldm")


@pytest.mark.parametrize("options", [{}, {"method": "exact"}, {"method": "exact", "threads": 2}])
def test_small_instances_are_solved_and_proven(options):
    for durations, machines in small_instances(400, 9, seed=21):
        plan = makespan.solve(durations, machines, **options)
        loads = brute_force.loads_of(durations, plan.assignment, machines)
        optimum = brute_force.optimum(durations, machines)
        assert plan.loads.tolist() == loads
        assert (max(loads), plan.lower_bound, plan.optimal) == (optimum, optimum, True), durations
        assert len(set(plan.assignment)) == min(machines, len(durations))


@pytest.mark.parametrize("gap", [0.001, 0.05, 0.3, 1e300])
def test_gap_is_kept_with_a_true_bound(gap):
    for durations, machines in small_instances(150, seed=22):
        plan = makespan.solve(durations, machines, method="exact", gap=gap)
        assert plan.lower_bound <= brute_force.optimum(durations, machines)
        assert plan.gap <= gap * (1 + 1e-12)


def test_gap_ends_a_search_that_would_not():
    durations = np.random.default_rng(0).integers(1, 2**55, 100)
    plan = makespan.solve(durations, 20, method="exact", gap=0.001)
    assert 0 < plan.gap <= 0.001
    assert not plan.optimal


def test_floats_on_a_grid_are_proven_within_the_tolerance():
    rng = random.Random(23)
    for _ in range(100):
        durations, machines = [rng.random() for _ in range(rng.randint(1, 9))], rng.randint(1, 4)
        plan = makespan.solve(durations, machines, method="exact")
        optimum = brute_force.optimum(durations, machines)
        assert plan.optimal
        assert plan.lower_bound <= optimum * (1 + 1e-15)
        assert plan.makespan == pytest.approx(optimum, rel=1e-9)


@pytest.mark.parametrize("options", [{}, {"gap": 0.2}])
def test_default_call_is_never_behind_a_heuristic(options):
    rng = np.random.default_rng(24)
    for _ in range(25):
        jobs = int(rng.integers(41, 3000))
        machines = max(2, jobs // int(rng.choice([2, 3, 5, 40])))
        durations = rng.integers(2**38 * int(rng.integers(3)), 2**40, jobs)
        best = min(makespan.solve(durations, machines, method=name).makespan for name in RIVALS)
        assert makespan.solve(durations, machines, **options).makespan <= best


def test_no_time_at_all_still_gives_lpt_revs_guarantee():
    durations = [7, 7, 6, 6, 5, 5, 4, 4, 4]
    plan = makespan.solve(durations, 4, time_limit=0)
    assert plan.makespan <= makespan.solve(durations, 4, method="lpt-rev").makespan


@pytest.mark.parametrize(("jobs", "machines"), [(24, 6), (36, 12), (60, 20), (200, 8)])
def test_a_planted_perfect_plan_is_found(jobs, machines):
    rng, load = np.random.default_rng(jobs), 1000
    cuts = np.sort(rng.integers(0, load, (machines, jobs // machines - 1)))
    durations = rng.permutation(np.diff(cuts, prepend=0, append=load).ravel())
    plan = makespan.solve(durations, machines, method="exact")
    assert (plan.makespan, plan.optimal) == (load, True)


def test_many_jobs_of_few_sizes():
    # Within 20, no machine takes three 7s, so each takes two and then one 5: a 5 is left over.
    durations = [7] * 2000 + [5] * 1001
    plan = makespan.solve(durations, 1000, method="exact")
    assert (plan.makespan, plan.optimal) == (21, True)


def test_known_optima_of_public_instances(shared):
    for entry in [entry for entry in shared_data.entries() if entry.optimum][::40]:
        durations = entry.durations()
        plan = makespan.solve(durations, entry.machines, method="exact", time_limit=0.3)
        loads = brute_force.loads_of(durations, plan.assignment, entry.machines)
        assert plan.lower_bound <= entry.optimum <= max(loads) == plan.makespan, entry


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("U_3_0050_10_1.txt", 26233), ("U_3_0050_10_3.txt", 27764), ("U_3_0100_25_4.txt", 20568)],
)
def test_plans_that_beat_a_listed_optimum_add_up(shared, name, optimum):
    (entry,) = (entry for entry in shared_data.entries("frangioni") if entry.name == name)
    plan = makespan.solve(entry.durations(), entry.machines, method="exact")
    assert max(brute_force.loads_of(entry.durations(), plan.assignment, entry.machines)) == optimum
