"""`pinned`: jobs whose machine is given."""

import re

import pytest

from makespan import InfeasibleError, InputError, solve


def test_infeasibility_has_its_reason():
    options = {"pinned": dict.fromkeys(range(7), 1), "max_jobs": 6}
    message = "7 jobs are confined"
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
        ({"method": "ptas", "gap": 0.5, "pinned": {"a": 0}}, "cannot honour pinned"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        solve([1, 2, 3, 4], 2, names=["a", "b", "b", "c"], **options)
    assert not isinstance(caught.value, InfeasibleError)
