"""`resources`: capacities for memory and the like."""

from decimal import Decimal

import pytest

from makespan import InfeasibleError, InputError, fewest_machines, solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}
# With a number of 28 digits among them, Decimals are rounded to floats, and 0.1 + 0.2 passes 0.3.
TENTHS = [Decimal("0.1"), Decimal("0.2"), Decimal(2) / 7]


def test_decimal_uses_meet_a_decimal_capacity_exactly():
    assert solve([1, 1, 1], 1, resources={"gb": ([0.1, 0.1, 0.1], 0.3)}).makespan == 3


def test_a_capacity_for_each_machine_needs_a_number_of_machines():
    with pytest.raises(InputError, match="must be one number"):
        fewest_machines(JOBS, 6, resources={"gb": ([1] * 5, [2, 3])})


def test_rounding_does_not_take_an_exact_fit_for_infeasible():
    plan = solve([1, 1, 1], 2, resources={"memory": (TENTHS, Decimal("0.3"))})
    assert sorted(plan.parts) == [(0, 1), (2,)]


@pytest.mark.parametrize("small", [0, 1.5])
def test_a_capacity_that_rounding_would_let_jobs_pass_is_refused(small):
    with pytest.raises(InputError, match="capacity of resource 'memory' is too small"):
        solve([1, 1, 1], 2, resources={"memory": ([1e30, 1, 1], [2e30, small])})


def test_a_machine_may_have_none_of_a_resource_that_is_rounded():
    plan = solve([1, 1, 1], 2, resources={"memory": ([1 / 3, 1 / 7, 0], [1, 0])})
    assert plan.parts == ((0, 1), (2,))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"resources": [1, 2]}, "resources must map each name"),
        ({"resources": {"gb": [1] * 5}}, "resources must map each name"),
        ({"resources": {"gb": ([1] * 4, 3)}}, "resource 'gb' has 4 entries for 5 jobs"),
        ({"resources": {"gb": ({"a": 1}, 3)}}, "resource 'gb' by job 'b' is not given"),
        ({"resources": {"gb": ([1] * 5, [3])}}, "capacity of resource 'gb' has 1 entry"),
        ({"resources": {"gb": ([1, 1, -1, 1, 1], 3)}}, "resource 'gb' for job 'c'"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(JOBS, 2, **options)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"resources": {"gb": ([9, 1, 1, 1, 1], 8)}}, "job 'a' uses more of resource 'gb'"),
        ({"resources": {"gb": ([1] * 5, 2)}}, "resource 'gb'"),
    ],
)
def test_infeasibility_has_its_reason(options, reason):
    with pytest.raises(InfeasibleError, match=reason):
        solve(JOBS, 2, **options)


def test_among_many_resources_the_one_that_confines_its_jobs_is_named():
    resources = {name: ([1, 1, 1, 1], [3, 4, 5]) for name in range(20)}
    resources["gpu"] = ([6, 6, 0, 0], [10, 2, 2])
    with pytest.raises(InfeasibleError, match=r"only 1 of the machines .* 'gpu'"):
        solve([1, 2, 3, 4], 3, resources=resources)
