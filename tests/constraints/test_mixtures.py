"""Every rule, alone and in random mixtures, against every plan there is."""

import random
from fractions import Fraction

import pytest

import makespan
from oracles import all_rules
from oracles.all_rules import RULES, WITH_CONTIGUOUS, all_outcomes, checked, mixtures


def assert_best(case, **search):
    """Returns whether the case has a plan."""
    durations, machines, options = case
    possible = all_outcomes(*case)
    if not possible:
        with pytest.raises(makespan.InfeasibleError):
            makespan.solve(durations, machines, **options, **search)
        return False
    plan, depth = makespan.solve(durations, machines, **options, **search), 2 + ("level" in options)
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


@pytest.mark.parametrize("gap", [0.125, 0.5])
def test_with_a_gap_the_moves_are_the_fewest_within_it(gap):
    traded = 0
    for case in mixtures(200, seed=gap, always=["previous"]):
        durations, machines, options = case
        if max(durations) < 2**50 and (possible := all_outcomes(*case)):
            plan = makespan.solve(durations, machines, gap=gap, **options)
            latest, moves, _ = checked(plan, *case)
            allowed = Fraction(plan.lower_bound) * (1 + Fraction(gap))
            assert plan.lower_bound <= float(min(possible)[0]), case
            assert latest <= allowed * (1 + Fraction(1, 10**12)), case
            surely = allowed * (1 - Fraction(1, 10**12) * ("speeds" in options))
            assert moves <= min(each[1] for each in possible if each[0] <= max(latest, surely)), (
                case
            )
            traded += moves < min(possible)[1]
    assert traded >= 3


def test_any_time_limit_gives_a_valid_plan_and_a_true_bound():
    planned = 0
    for case in mixtures(200, seed=5):
        possible = all_outcomes(*case)
        try:
            plan = makespan.solve(*case[:2], time_limit=0, **case[2])
        except makespan.InfeasibleError:
            assert not possible, case
        except makespan.NoPlanError:
            pass
        else:
            planned += 1
            assert checked(plan, *case)[0] == min(possible)[0] or not plan.optimal, case
            assert float(plan.lower_bound) <= float(min(possible)[0]), case
    assert planned > 100


@pytest.mark.parametrize("rules", [("together", "apart", "setups"), ("contiguous",)])
def test_fewest_machines(rules):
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
            with pytest.raises(makespan.InfeasibleError):
                makespan.fewest_machines(durations, deadline, **options)
            continue
        packing, packed = makespan.fewest_machines(durations, deadline, **options), packed + 1
        assert (packing.machines, packing.optimal) == (needed, True), (durations, deadline, options)
        found = all_rules.checked(packing.schedule, durations, needed, options)
        assert found == min(possible) if "level" in options else found[0] <= deadline
        assert packing.schedule.lower_bound <= min(possible)[0]
    assert packed > 80
