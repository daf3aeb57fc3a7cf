"""`together`: groups of jobs that share a machine."""

import re

import numpy as np
import pytest

from makespan import InfeasibleError, InputError, NoPlanError, solve


def counts(plan):
    return sorted(map(len, plan.parts), reverse=True)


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
    with pytest.raises(NoPlanError, match="allow more time"):
        solve([1] * sum(sizes), 12, time_limit=0, **options)
    assert max(counts(solve([1] * sum(sizes), 12, method="exact", **options))) == 7


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"together": [[0, 1], [1, 2]], "pinned": {0: 0, 2: 1}},
            "job 0 and job 2 must stay together, but are pinned to different machines",
        ),
        ({"together": [range(7)], "equal_counts": True}, "job 0 is in a group of 7 jobs"),
        (
            {"together": [range(4), range(4, 8), range(8, 12)], "max_jobs": 7},
            "cannot be shared out among 2 machines with max_jobs=7",
        ),
    ],
)
def test_infeasibility_has_its_reason(options, message):
    with pytest.raises(InfeasibleError, match=re.escape(message)):
        solve([1] * 12, 2, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"together": [["a", "z"]]}, "together refers to an unknown job, 'z'"),
        ({"together": ["a", "c"]}, "each group in together must be a list"),
        ({"together": [[["a"]]]}, "unknown job"),
        ({"together": 3}, "together must be a list of groups"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        solve([1, 2, 3, 4], 2, names=["a", "b", "b", "c"], **options)
    assert not isinstance(caught.value, InfeasibleError)


@pytest.mark.parametrize("seed", range(5))
def test_long_chains_of_overlapping_groups_are_joined_and_no_others(seed):
    rng = np.random.default_rng(seed)
    chains = rng.permutation(600).reshape(6, 100).tolist()
    links = [chain[place : place + 2] for chain in chains for place in range(99)]
    plan = solve([1] * 600, 6, together=rng.permutation(links))
    assert sorted(plan.parts) == sorted(tuple(sorted(chain)) for chain in chains)
