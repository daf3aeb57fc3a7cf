"""Rules as Python may give them, against brute force: groups that overlap, repeat a job or are
empty, and fractions as any number."""

import random
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

from makespan.checker.arithmetic import fit_by_arithmetic
from makespan.checker.bounds import judge_machine_bound, judge_makespan_bound
from makespan.checker.building import instance_of
from makespan.checker.claims import claim_faults, time_faults
from makespan.checker.fixed_point import as_array
from makespan.checker.instance import Allocation
from makespan.checker.jobs import JobList, job_faults
from makespan.checker.packing import Answer
from makespan.checker.rules import violations
from oracles.overlapping_rules import (
    keeps_rules,
    makespan_of,
    random_case,
    random_groups,
    valid_plans,
)

SEEDS = [range(120), pytest.param(range(120, 1500), marks=pytest.mark.long)]


@pytest.mark.parametrize("seeds", SEEDS)
def test_plans_and_bounds_are_judged_as_brute_force_judges_them(seeds):
    decided = 0
    for seed in seeds:
        durations, machines, rules = case = random_case(seed)
        instance = instance_of(as_array(durations), machines, rules, str)
        valid = valid_plans(*case)
        rng = random.Random(seed)
        for _ in range(6):
            plan = tuple(rng.choices(range(machines), k=len(durations)))
            solution = Allocation(instance, np.array(plan))
            assert any(violations(solution)) == (plan not in valid), (case, plan)
            assert solution.makespan == makespan_of(plan, *case), (case, plan)
            if plan in valid:
                assert fit_by_arithmetic(instance, solution.loads) is not Answer.INFEASIBLE, case
        if valid:
            best = min(valid.values())
            assert judge_makespan_bound(instance, best, []) == (True, None), case
            false = judge_makespan_bound(instance, best + Fraction(1, 10**6), [])
            assert valid[tuple(false.counterexample.assignment)] == best, case
            decided += 1
    assert decided > len(seeds) / 2


@pytest.mark.parametrize("seeds", SEEDS)
def test_a_bound_on_machines_is_confirmed_just_when_it_is_true(seeds):
    for seed in seeds:
        durations, machines, rules = random_case(seed)
        rules = {key: rules[key] for key in rules.keys() & {"together", "apart", "setups"}}
        deadline = Fraction(2, 3) * sum(durations) + 3
        if not valid_plans(durations, machines, rules):
            continue
        instance = instance_of(as_array(durations), machines, rules | {"deadline": deadline}, str)
        for bound in range(2, machines + 1):
            makespans = valid_plans(durations, bound - 1, rules).values()
            is_true = all(makespan > deadline for makespan in makespans)
            verdict = judge_machine_bound(instance, bound, [])
            assert verdict.confirmed == is_true, seed
            assert (verdict.counterexample is None) == is_true, seed


def related_pairs(keyword, groups, jobs):
    pairs = {pair for group in groups for pair in combinations(sorted(set(group)), 2)}
    if keyword == "together":
        plans = [p for p in product(range(2), repeat=jobs) if keeps_rules(p, {keyword: groups})]
        every_pair = combinations(range(jobs), 2)
        return {(a, b) for a, b in every_pair if all(plan[a] == plan[b] for plan in plans)}
    return pairs


@pytest.mark.parametrize("keyword", ["together", "apart"])
def test_two_files_agree_just_when_they_relate_the_same_jobs(keyword):
    rng, durations, agreed = random.Random(1), np.array([1, 2, 3, 4]), 0
    for _ in range(300):
        here, there = random_groups(rng, 4), random_groups(rng, 4)
        reversed_groups = [[3 - job for job in group] for group in there]
        planned = instance_of(durations, 4, {keyword: here}, str)
        listed = instance_of(durations[::-1], 4, {keyword: reversed_groups}, str)
        faults = job_faults(
            np.zeros(4, int) if keyword == "together" else np.arange(4),
            JobList("plan", [0, 1, 2, 3], durations, planned),
            JobList("jobs", [3, 2, 1, 0], durations[::-1], listed),
            [keyword],
        )
        is_same = related_pairs(keyword, here, 4) == related_pairs(keyword, there, 4)
        assert any(faults) != is_same, (here, there)
        agreed += is_same
    assert agreed > 30


def test_a_message_names_the_group_that_is_split():
    class Labelled(list):
        labels = ("left", "right")

    instance = instance_of(np.ones(3, int), 2, {"together": Labelled([[0, 1], [1, 2]])}, str)
    faults = list(violations(Allocation(instance, np.array([0, 0, 1]))))
    assert faults == ["group 'right' is split over machines 1 and 2"]


def test_a_plan_may_state_its_numbers_as_fractions():
    third = Fraction(1, 3)
    instance = instance_of(as_array([third, third]), 1, {"setups": [(third, [0]), (1, [0])]}, str)
    solution = Allocation(instance, np.zeros(2, int))
    claims = {"loads": [2 * Fraction(1)], "makespan": Fraction(2), "lower_bound": 5 * third}
    assert list(claim_faults(solution, claims)) == []
    assert any(claim_faults(solution, claims | {"makespan": 5 * third}))
    assert not any(time_faults(solution, as_array([4 * third, 5 * third]), None))
    assert any(time_faults(solution, as_array([third, 2 * third]), None))
