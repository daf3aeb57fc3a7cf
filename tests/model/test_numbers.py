"""Integers and short decimals stay exact; all else keeps a valid bound."""

import json
import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from makespan import lower_bound, solve
from oracles.brute_force import loads_of, optimum
from oracles.published_heuristics import REFERENCES

every_method = pytest.mark.parametrize("method", ["auto", *REFERENCES])


@every_method
@pytest.mark.parametrize(
    ("durations", "machines", "expected"),
    [([1, 1, 10], 3, 10), ([10, 1, 1], 2, 10), ([0], 4, 0), ([0, 0, 0], 3, 0), ([], 3, 0)],
)
def test_trivial_instances(method, durations, machines, expected):
    plan = solve(durations, machines, method=method)
    assert (plan.makespan, plan.lower_bound, plan.gap) == (expected, expected, 0)
    assert plan.optimal is True
    assert len(plan.parts) == len(plan.loads) == machines
    assert sorted(job for part in plan.parts for job in part) == list(range(len(durations)))


def test_a_long_job_runs_alone():
    assert sorted(solve([1, 1, 10], 2).parts) == [(0, 1), (2,)]


@pytest.mark.parametrize("durations", [[0, 0, 0], [1, 1, 0], [0.0, -0.0, 0.0], [1e-30, 0, 1 / 3]])
def test_auto_gives_each_machine_a_job(durations):
    assert sorted(solve(durations, 3).parts) == [(0,), (1,), (2,)]


@every_method
def test_an_int32_total_may_pass_its_type(method):
    plan = solve(np.full(6, 2**31 - 1, np.int32), 2, method=method)
    assert plan.loads.tolist() == [3 * (2**31 - 1)] * 2
    assert (plan.loads.dtype, type(plan.makespan), type(plan.lower_bound)) == (np.int64, int, int)


@pytest.mark.parametrize("container", [list, np.array, lambda p: np.array(p, np.uint64)])
def test_integers_past_2_to_the_53_stay_apart(container):
    big = 2**53
    plan = solve(container([big, big + 1, 1]), 2, method="lpt")
    assert (plan.parts, plan.makespan, plan.optimal) == (((1,), (0, 2)), big + 1, True)


@pytest.mark.parametrize("unit", [2**55, float(2**50)])
def test_one_above_a_huge_bound_is_not_optimal(unit):
    plan = solve([1, unit, unit, 1, 1, 2, 1, 2], 2, method="list")
    assert (plan.makespan, plan.lower_bound, plan.optimal) == (unit + 5, unit + 4, False)
    assert plan.gap > 0


@pytest.mark.parametrize("number", [float, np.float64, Decimal, Fraction])
def test_a_tenth_and_two_tie_with_three(number):
    plan = solve([number(text) for text in ("0.1", "0.2", "0.3")], 2, method="lpt")
    assert plan.loads.tolist() == [0.3, 0.3]
    assert (plan.makespan, plan.lower_bound, plan.gap, plan.optimal) == (0.3, 0.3, 0, True)
    assert (plan.loads.dtype, type(plan.makespan)) == (np.float64, float)


@pytest.mark.parametrize("method", REFERENCES)
@pytest.mark.parametrize("places", [1, 2, 6, 12, 20])
def test_decimals_get_the_plan_of_their_digits(method, places):
    draw = random.Random(places)
    digits = [5] + [5 * draw.randint(0, 99) * 10 ** draw.randint(0, 3) for _ in range(14)]
    whole = solve(digits, 3, method=method)
    decimals = [Decimal(value).scaleb(-places) for value in digits]
    floats = [float(value) for value in decimals]
    for durations in decimals, floats, decimals[:7] + floats[7:]:
        plan = solve(durations, 3, method=method)
        assert (plan.parts, plan.optimal) == (whole.parts, whole.optimal)
        assert plan.loads.tolist() == [load / 10**places for load in whole.loads.tolist()]


@pytest.mark.parametrize(
    "durations",
    [
        [Fraction(1, 3), Fraction(1, 6), Decimal("0.5")],
        [2**53 + 1, 2**53, 0.5, 0.5],
        [1e14, 0.001, 99999999999999.9, 0.101],
        [Decimal("3e-200"), Decimal("1e-200"), Decimal("2e-200")],
    ],
)
def test_mixed_types_and_sizes_tie_exactly(durations):
    plan = solve(durations, 2, method="lpt")
    assert plan.loads[0] == plan.loads[1] == plan.lower_bound


@pytest.mark.parametrize("narrow", [np.float16, np.float32])
def test_narrow_floats_count_at_their_exact_value(narrow):
    durations = np.array([0.1, 0.2, 0.3, 0.7], narrow)
    assert solve(durations, 2, method="lpt") == solve(durations.tolist(), 2, method="lpt")


UNSCALABLE = {
    "measured": lambda draw: draw.random() * 1e-3,
    "thirds": lambda draw: draw.randint(1, 9) / 3,
    "nearly tied": lambda draw: draw.randint(2, 3) + draw.random() * 10 ** draw.randint(-15, -7),
    "all magnitudes": lambda draw: draw.random() * 10.0 ** draw.randint(-320, 300),
    "huge": lambda draw: draw.random() * 2e307,
    "tiny": lambda draw: draw.random() * 1e-305,
    "denormal": lambda draw: draw.randint(0, 9) * 5e-324,
    "long decimals": lambda draw: Decimal(draw.randrange(10**25)).scaleb(-24),
    "fractions": lambda draw: Fraction(draw.randint(1, 10**9), draw.randint(10**8, 10**9)),
}


@pytest.mark.parametrize("kind", UNSCALABLE)
def test_rounding_never_falsifies_a_bound_or_a_proof(kind):
    draw = random.Random(kind)
    for _ in range(60):
        durations = [UNSCALABLE[kind](draw) for _ in range(draw.randint(1, 7))]
        m, exact = draw.randint(1, 3), [Fraction(duration) for duration in durations]
        best = optimum(exact, m)
        # A short decimal stands for itself, not for the float nearest to it.
        assert lower_bound(durations, m) <= math.nextafter(best, math.inf)
        for method in "list", "lpt", "multifit", "ldm":
            plan = solve(durations, m, method=method)
            loads = loads_of(exact, plan.assignment, m)
            assert plan.loads.tolist() == pytest.approx(loads, rel=1e-15, abs=0)
            assert plan.lower_bound <= plan.makespan == plan.loads.max()
            assert not plan.optimal or max(loads) <= best * Fraction("1.000000001"), durations


@pytest.mark.parametrize("duration", [5e-324, 1e-310, 1 / 3, 1e23, 1.7e308])
def test_a_single_float_comes_back_unchanged(duration):
    plan = solve([duration], 2)
    assert (plan.makespan, plan.lower_bound, plan.optimal) == (duration, duration, True)


def test_an_even_split_on_the_grid_is_optimal():
    plan = solve([1 / 3] * 3000, 3, method="lpt")
    assert plan.optimal
    assert plan.lower_bound <= 1000 * Fraction(1 / 3)


@pytest.mark.parametrize("number", [float, Decimal])
@pytest.mark.parametrize("suite", ["hypha", "sbi"])
def test_real_timings(shared, suite, number):
    timings = json.loads((shared / "durations" / f"{suite}.json").read_text(), parse_float=number)
    total, longest = sum(map(Fraction, timings.values())), max(timings.values())
    for machines in 4, 64:
        plan = solve(timings, machines, method="slack")
        assert sorted(name for part in plan.parts for name in part) == sorted(timings)
        loads = [math.fsum(timings[name] for name in part) for part in plan.parts]
        assert plan.loads.tolist() == pytest.approx(loads, rel=1e-14)
        assert max(total / machines * (1 - 1e-12), float(longest)) <= plan.lower_bound
        assert plan.lower_bound <= plan.makespan
