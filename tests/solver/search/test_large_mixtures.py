"""Mixtures of rules that are too large for a complete search still get a good plan."""

import random

import numpy as np
import pytest

import makespan
from oracles.mixtures import RULES, broken_rules, finishing_times, mixture


def solved(arguments, **options):
    plan = makespan.solve(**arguments, **options)
    assert not broken_rules(arguments, plan.assignment)
    assert plan.makespan == float(max(finishing_times(arguments, plan.assignment)))
    return plan


def drawn_rules(seed, among=RULES, most=5):
    rng = random.Random(seed)
    return "+".join(rng.sample(among, rng.randint(2, most)))


@pytest.mark.long
@pytest.mark.parametrize("seed", range(12))
def test_a_mixture_comes_near_the_known_plan(seed):
    arguments, known = mixture(drawn_rules(seed), 1000, 25, seed)
    plan = solved(arguments)
    assert plan.lower_bound <= known
    assert plan.makespan <= 1.05 * known


@pytest.mark.parametrize(
    "rules",
    ["apart+eligible+equal_counts", "resources+equal_counts", "eligible+speeds+max_jobs"],
)
def test_tight_rules_leave_a_balanced_plan(rules):
    arguments, known = mixture(rules, 2000, 40, seed=0)
    assert solved(arguments).makespan <= 1.01 * known


def test_a_matching_is_found_for_each_set():
    rng = np.random.default_rng(0)
    machines = 50
    homes = np.concatenate([rng.permutation(machines) for _ in range(40)])
    arguments = {
        "jobs": rng.integers(1, 1000, len(homes)),
        "machines": machines,
        "apart": np.arange(len(homes)).reshape(-1, machines).tolist(),
        "eligible": {
            job: sorted({home, *rng.integers(0, machines, 2).tolist()})
            for job, home in enumerate(homes.tolist())
        },
    }
    plan = solved(arguments)
    assert plan.makespan <= 1.02 * plan.lower_bound


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_forced_plan_is_found_and_proven(method):
    arguments = {
        "jobs": np.random.default_rng(0).integers(1, 1000, 4000),
        "machines": 2,
        "apart": [[job, job + 1] for job in range(0, 4000, 2)],
        "pinned": {2 * pair: pair % 2 for pair in range(2000)},
    }
    assert solved(arguments, method=method).optimal


def test_a_long_chain_of_conflicts_gets_its_two_colours():
    rng = np.random.default_rng(0)
    chain = rng.permutation(3000).tolist()
    apart = [chain[link : link + 2] for link in range(2999)]
    solved({"jobs": rng.integers(1, 1000, 3000), "machines": 2, "apart": apart})


def test_copies_of_shards_are_spread_under_a_limit_for_each_index():
    indices = 130
    index_of = np.arange(10 * indices) // 10
    arguments = {
        "jobs": np.random.default_rng(0).integers(1, 1000, 5 * indices).repeat(2),
        "machines": 5,
        "apart": [[job, job + 1] for job in range(0, 10 * indices, 2)],
        "resources": {index: ((index_of == index).astype(int), 2) for index in range(indices)},
    }
    plan = solved(arguments)
    assert plan.makespan <= 1.01 * plan.lower_bound


def test_the_plan_is_the_same_each_time():
    arguments, _ = mixture("apart+eligible+resources", 600, 20, seed=1)
    first = solved(arguments, effort=0.1)
    second = solved(arguments, effort=0.1)
    assert first.assignment.tolist() == second.assignment.tolist()


@pytest.mark.long
@pytest.mark.parametrize("seed", range(12))
def test_limits_that_the_plan_keeps_make_it_no_worse(seed):
    others = [rule for rule in RULES if rule not in ("max_jobs", "resources")]
    jobs = (100, 400, 1000)[seed % 3]
    arguments, _ = mixture(drawn_rules(seed, others, most=3), jobs, jobs // 20, seed)
    free = solved(arguments, effort=0.3)
    uses = np.random.default_rng(seed).integers(0, 100, jobs)
    limits = {
        "max_jobs": int(np.bincount(free.assignment).max()),
        "resources": {"memory": (uses, int(np.bincount(free.assignment, uses).max()))},
    }
    for names in (["max_jobs"], ["resources"], ["max_jobs", "resources"]):
        limited = arguments | {name: limits[name] for name in names}
        assert solved(limited, effort=0.3).makespan <= free.makespan


@pytest.mark.long
@pytest.mark.parametrize("seed", range(12))
def test_setups_never_lose_the_plan(seed):
    others = [rule for rule in RULES if rule != "setups"]
    arguments, _ = mixture(drawn_rules(seed, others, most=4), 600, 20, seed)
    solved(arguments, effort=0.1)
    families = np.random.default_rng(seed).permutation(600).reshape(-1, 15).tolist()
    solved(arguments | {"setups": [(20_000, jobs) for jobs in families]}, effort=0.1)
