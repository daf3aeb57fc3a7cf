"""`initial_loads`: machines that start with some work."""

import re

import numpy as np
import pytest

from makespan import InfeasibleError, InputError, solve


@pytest.mark.parametrize("contiguous", [False, True])
def test_a_starting_load_above_all_else_is_the_optimum(contiguous):
    plan = solve([1, 1], 2, initial_loads=[100, 0], contiguous=contiguous)
    assert (plan.makespan, plan.optimal, plan.loads.tolist()) == (100, True, [100, 2])


def test_starting_loads_share_the_jobs_exact_decimals():
    plan = solve([0.1, 0.2], 2, initial_loads=[0.3, 0])
    assert (plan.loads.tolist(), plan.optimal) == ([0.3, 0.3], True)
    assert solve([1, 2], 2, initial_loads=[0.5, 0]).makespan == 2.0


def test_machines_that_all_start_differently_are_proven_by_default():
    rng = np.random.default_rng(15)
    for _ in range(5):
        durations, loads = rng.integers(5000, 10_000, 20), rng.integers(5000, 10_000, 14)
        plan = solve(durations, 14, initial_loads=loads)
        as_long_jobs = solve([*durations, *loads + 10**5], 14, method="exact")
        assert (plan.makespan, plan.optimal) == (as_long_jobs.makespan - 10**5, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"initial_loads": [1]}, "initial_loads has 1 entry for 2 machines"),
        ({"initial_loads": [1, -1]}, "initial_loads[1]"),
        ({"initial_loads": [2**63 - 1, 0]}, "too large"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        solve([1, 2, 3, 4], 2, names=["a", "b", "b", "c"], **options)
    assert not isinstance(caught.value, InfeasibleError)
