"""`certificate.py` as a program, on plans of version 3 and on what any version may hold."""

import json
import random
from fractions import Fraction

import pytest

from makespan.certify.claims import MakespanClaim
from makespan.checker import certificate
from oracles.overlapping_rules import random_case, valid_plans


@pytest.fixture
def status(tmp_path):
    def of_plan(plan):
        path = tmp_path / "plan.json"
        path.write_text(plan if isinstance(plan, str) else json.dumps(plan, default=str))
        return certificate.main(str(path))

    return of_plan


def plan_with(jobs, machines, bound, proof=(), **rules):
    return {
        "format_version": 3,
        "named": False,
        "machines": machines,
        "loads": [0] * machines,
        "lower_bound": bound,
        "constraints": rules,
        "jobs": [{"name": index} | job for index, job in enumerate(jobs)],
        "certificate": {"version": 1, "lower_bound": str(bound), "proof": list(proof)},
    }


def as_plan(durations, machines, rules, bound, proof, rng):
    """With a job's labels in any order, and a single one with or without its list."""
    jobs = [{"duration": duration} for duration in durations]
    shared = {key: rules[key] for key in rules.keys() & {"initial_loads", "speeds", "max_moves"}}
    setups = rules.get("setups", [])
    shared["setups"] = {f"g{index}": cost for index, (cost, _) in enumerate(setups)}
    groups_by_key = {
        "group": rules.get("together", []),
        "apart": rules.get("apart", []),
        "setup": [members for _, members in setups],
    }
    for index, job in enumerate(jobs):
        for key, groups in groups_by_key.items():
            labels = [f"g{k}" for k, group in enumerate(groups) for own in group if own == index]
            rng.shuffle(labels)
            job[key] = labels[0] if len(labels) == 1 and rng.random() < 0.5 else labels
        if index in rules.get("pinned", {}):
            job["pin"] = rules["pinned"][index] + 1
        if "previous" in rules:
            job["previous"] = rules["previous"][index] + 1
            job["move_cost"] = rules["move_costs"][index]
        job["uses"] = [uses[index] for uses, _ in rules.get("resources", {}).values()]
    capacities = [capacity for _, capacity in rules.get("resources", {}).values()]
    shared["resources"] = [{"capacity": capacity} for capacity in capacities]
    return plan_with(jobs, machines, bound, proof, **shared)


@pytest.mark.parametrize(
    "seeds", [range(100), pytest.param(range(100, 1500), marks=pytest.mark.long)]
)
def test_the_optimum_under_overlapping_rules_is_proven_and_nothing_higher(status, seeds):
    with_steps = 0
    for seed in seeds:
        case = random_case(seed)
        best = min(valid_plans(*case).values(), default=0)
        if best == 0:
            continue
        bound, proof = MakespanClaim(*case).best_bound(best, lambda: 1)
        assert bound == best, case
        rng = random.Random(seed)
        assert status(as_plan(*case, best, proof, rng)) == 0, case
        assert status(as_plan(*case, best + Fraction(1, 10**6), proof, rng)) == 1, case
        with_steps += len(proof) > 0
    assert with_steps > len(seeds) / 10


@pytest.mark.parametrize(
    "job",
    [
        {"duration": "4/1"},
        {"duration": "4.0"},
        {"duration": "4E+0"},
        {"duration": 4, "group": ["a", "b"]},
    ],
)
def test_numbers_as_text_and_lists_of_labels_need_version_3(status, job):
    plan = plan_with([job], 1, 4)
    assert status(plan) == 0
    assert status(plan | {"format_version": 2}) == 1
    assert status(plan | {"format_version": 4}) == 1


@pytest.mark.parametrize(
    "text", ["-4", "4/0", " 4", "4_0", "NaN", "inf", "4/1/1", "4e9999", "9" * 2000, "\u0664"]
)
def test_text_that_is_no_plain_number_is_refused(status, text):
    assert status(plan_with([{"duration": 4}, {"duration": text}], 1, 4)) == 1


@pytest.mark.parametrize("labels", [[1], [""], [" a"], [["a"]], [None]])
def test_a_label_in_a_list_must_be_trimmed_text(status, labels):
    assert status(plan_with([{"duration": 4, "apart": labels}], 1, 4)) == 1


def test_the_digits_of_a_text_are_no_list_of_uses(status):
    jobs = [{"duration": 4, "uses": "12"}]
    assert status(plan_with(jobs, 1, 4, resources=[{"capacity": 9}, {"capacity": 9}])) == 1


def test_a_deadline_may_be_a_fraction(status):
    plan = plan_with([{"duration": "1/3"}] * 2, 2, 0, deadline="1/2")
    plan["certificate"] |= {"machines_lower_bound": 2, "machines_proof": []}
    assert status(plan) == 0
    assert status(plan | {"constraints": {"deadline": "2/3"}}) == 1


@pytest.mark.parametrize("version", [1, 2, 3])
def test_every_digit_of_a_decimal_counts_at_any_version(status, version):
    digits = "1." + "0" * 40 + "1"
    plan = plan_with([{"duration": "@"}], 1, Fraction(digits))
    text = json.dumps(plan | {"format_version": version, "lower_bound": "@"}, default=str)
    assert status(text.replace('"@"', digits)) == 0
    assert status(text.replace('"@"', "1.0")) == 1
