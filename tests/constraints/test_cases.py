"""Cases that home-made balancers get wrong, and what the errors say."""

import re

import numpy as np
import pytest

import makespan
from makespan import InfeasibleError, InputError, solve


def counts(plan):
    return sorted(map(len, plan.parts), reverse=True)


def test_contiguous_leaves_no_machine_empty():
    assert counts(solve([1] * 5, 4, contiguous=True)) == [2, 1, 1, 1]


def test_equal_counts_spreads_the_remainder():
    durations = np.random.default_rng(0).lognormal(size=206)
    assert counts(solve(durations, 4, equal_counts=True)) == [52, 52, 51, 51]


@pytest.mark.parametrize("contiguous", [False, True])
def test_a_starting_load_above_all_else_is_the_optimum(contiguous):
    plan = solve([1, 1], 2, initial_loads=[100, 0], contiguous=contiguous)
    assert (plan.makespan, plan.optimal, plan.loads.tolist()) == (100, True, [100, 2])


def test_starting_loads_share_the_jobs_exact_decimals():
    plan = solve([0.1, 0.2], 2, initial_loads=[0.3, 0])
    assert (plan.loads.tolist(), plan.optimal) == ([0.3, 0.3], True)
    assert solve([1, 2], 2, initial_loads=[0.5, 0]).makespan == 2.0


def test_jobs_are_referred_to_by_name_and_overlapping_groups_merge():
    jobs = {"a": 1, "b": 1, "c": 1, "d": 1, 0: 1}
    plan = solve(jobs, 3, together=[("a", "b"), ("c", "b")], pinned={"c": 2, 0: 0})
    assert plan.parts == ((0,), ("d",), ("a", "b", "c"))


def test_groups_that_list_scheduling_cannot_place():
    sizes = [3, 3, 2, 2, 2]
    groups = np.split(np.arange(12), np.cumsum(sizes)[:-1])
    assert counts(solve([1] * 12, 2, together=groups, max_jobs=6)) == [6, 6]


def test_no_plan_and_no_proof_is_not_called_infeasible():
    sizes = [5, 2] * 3 + [4, 3] * 3 + [3, 2, 2] * 6
    groups = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    options = {"together": groups, "max_jobs": 7}
    with pytest.raises(makespan.NoPlanError, match="allow more time"):
        solve([1] * sum(sizes), 12, time_limit=0, **options)
    assert max(counts(solve([1] * sum(sizes), 12, method="exact", **options))) == 7


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_jobs": 5}, "12 jobs do not fit on 2 machines with max_jobs=5"),
        (
            {"together": [[0, 1], [1, 2]], "pinned": {0: 0, 2: 1}},
            "job 0 and job 2 must stay together, but are pinned to different machines",
        ),
        ({"together": [range(7)], "equal_counts": True}, "job 0 is in a group of 7 jobs"),
        ({"pinned": dict.fromkeys(range(7), 1), "max_jobs": 6}, "7 jobs are confined"),
        (
            {"together": [range(4), range(4, 8), range(8, 12)], "max_jobs": 7},
            "cannot be shared out among 2 machines with max_jobs=7",
        ),
    ],
)
def test_infeasible_says_why(options, message):
    with pytest.raises(InfeasibleError, match=re.escape(message)):
        solve([1] * 12, 2, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pinned": {"z": 0}}, "pinned refers to an unknown job, 'z'"),
        ({"pinned": {0: 0}}, "unknown job, 0"),
        ({"pinned": {"a": 2}}, "job 'a' is pinned to must be at most 1"),
        ({"pinned": {"a": -1}}, "must be at least 0"),
        ({"pinned": {"a": True}}, "must be a whole number"),
        ({"pinned": ["a"]}, "pinned must be a mapping"),
        ({"pinned": {"b": 0}}, "'b', which names more than one job"),
        ({"together": [["a", "z"]]}, "together refers to an unknown job, 'z'"),
        ({"together": ["a", "c"]}, "each group in together must be a list"),
        ({"together": [[["a"]]]}, "unknown job"),
        ({"together": 3}, "together must be a list of groups"),
        ({"max_jobs": 0}, "max_jobs must be at least 1"),
        ({"equal_counts": 1}, "equal_counts must be True or False"),
        ({"contiguous": "no"}, "contiguous must be True or False"),
        ({"initial_loads": [1]}, "initial_loads has 1 entry for 2 machines"),
        ({"initial_loads": [1, -1]}, "initial_loads[1]"),
        ({"initial_loads": [2**63 - 1, 0]}, "too large"),
        ({"contiguous": True, "pinned": {"a": 0}}, "contiguous cannot be combined with pinned"),
        ({"contiguous": True, "together": [["a", "c"]]}, "cannot be combined with together"),
        ({"method": "slack", "max_jobs": 2}, "method 'slack' cannot honour max_jobs"),
        ({"method": "lpt", "contiguous": True}, "method 'lpt' cannot honour contiguous"),
        ({"method": "ptas", "gap": 0.5, "pinned": {"a": 0}}, "cannot honour pinned"),
    ],
)
def test_bad_constraint_is_named(options, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        solve([1, 2, 3, 4], 2, names=["a", "b", "b", "c"], **options)
    assert not isinstance(caught.value, InfeasibleError)


def test_machines_that_all_start_differently_are_proven_by_default():
    rng = np.random.default_rng(15)
    for _ in range(5):
        durations, loads = rng.integers(5000, 10_000, 20), rng.integers(5000, 10_000, 14)
        plan = solve(durations, 14, initial_loads=loads)
        as_long_jobs = solve([*durations, *loads + 10**5], 14, method="exact")
        assert (plan.makespan, plan.optimal) == (as_long_jobs.makespan - 10**5, True)
