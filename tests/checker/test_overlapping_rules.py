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

SEEDS = [range(120), pytest.param(range(120, 1500), marks=pytest.mark.long)]


def random_groups(rng, jobs):
    return [rng.choices(range(jobs), k=rng.randint(0, 3)) for _ in range(rng.randint(0, 3))]


def random_case(seed):
    rng = random.Random(seed)
    jobs, machines = rng.randint(1, 5), rng.randint(1, 3)
    denominators = rng.choice([[1], [1, 3, 7]])

    def numbers(count, least=0):
        drawn = [Fraction(rng.randint(least, 9), rng.choice(denominators)) for _ in range(count)]
        return [int(number) if number.denominator == 1 else number for number in drawn]

    rules = {
        "together": random_groups(rng, jobs),
        "apart": random_groups(rng, jobs),
        "setups": [(numbers(1)[0], group) for group in random_groups(rng, jobs)],
    }
    rules = {key: rule for key, rule in rules.items() if rng.random() < 0.7}
    others = [
        {"initial_loads": numbers(machines)},
        {"speeds": numbers(machines, least=1)},
        {"resources": {"memory": (numbers(jobs), sum(numbers(3)))}},
        {"pinned": {rng.randrange(jobs): rng.randrange(machines)}},
        {
            "previous": {job: rng.randrange(machines) for job in range(jobs)},
            "move_costs": numbers(jobs),
            "max_moves": numbers(1)[0],
        },
    ]
    for rule in others:
        if rng.random() < 0.25:
            rules |= rule
    return numbers(jobs), machines, rules


def keeps_rules(plan, rules):
    kept = [plan[job] == pin for job, pin in rules.get("pinned", {}).items()]
    for group in rules.get("together", ()):
        kept += [plan[a] == plan[b] for a, b in combinations(group, 2)]
    for group in rules.get("apart", ()):
        kept += [plan[a] != plan[b] for a, b in combinations(set(group), 2)]
    for uses, capacity in rules.get("resources", {}).values():
        for machine in set(plan):
            kept.append(sum(uses[job] for job in jobs_on(plan, machine)) <= capacity)
    if "previous" in rules:
        moved = [job for job, home in rules["previous"].items() if plan[job] != home]
        kept.append(sum(rules["move_costs"][job] for job in moved) <= rules["max_moves"])
    return all(kept)


def jobs_on(plan, machine):
    return {job for job, own in enumerate(plan) if own == machine}


def makespan_of(plan, durations, machines, rules):
    times = []
    for machine in range(machines):
        jobs = jobs_on(plan, machine)
        work = Fraction(rules.get("initial_loads", [0] * machines)[machine])
        work += sum(durations[job] for job in jobs)
        work += sum(cost for cost, group in rules.get("setups", ()) if jobs & set(group))
        times.append(work / rules.get("speeds", [1] * machines)[machine])
    return max(times)


def valid_plans(durations, machines, rules):
    """The makespan of each."""
    plans = product(range(machines), repeat=len(durations))
    valid = [plan for plan in plans if keeps_rules(plan, rules)]
    return {plan: makespan_of(plan, durations, machines, rules) for plan in valid}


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
