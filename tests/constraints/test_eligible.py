"""`eligible`: jobs that run only on some machines."""

import numpy as np
import pytest

from makespan import InfeasibleError, InputError, solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}


@pytest.mark.parametrize(
    "rules",
    [
        {"previous": {"a": 0}, "max_moves": 0},
        {"max_jobs": 3},
        {"resources": {"gb": ([1] * 5, 3)}},
    ],
)
def test_eligibility_is_not_called_a_pin(rules):
    with pytest.raises(InfeasibleError) as caught:
        solve(JOBS, 2, eligible={job: [1] for job in "abcd"}, **rules)
    assert "pinned" not in str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"eligible": {"a": 1}}, "eligible must map each job to a list of machines"),
        ({"eligible": {"a": [2]}}, "job 'a' is eligible for must be at most 1"),
        ({"eligible": {"a": np.array([-1])}}, "job 'a' is eligible for must be at least 0"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(JOBS, 2, **options)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"eligible": {"a": []}}, "job 'a' is eligible for no machine"),
        (
            {"eligible": {"a": [0]}, "pinned": {"a": 1}},
            "job 'a' is pinned to a machine that it is not",
        ),
    ],
)
def test_infeasibility_has_its_reason(options, reason):
    with pytest.raises(InfeasibleError, match=reason):
        solve(JOBS, 2, **options)
