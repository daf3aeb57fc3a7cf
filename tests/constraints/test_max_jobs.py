"""`max_jobs`: a limit on the jobs of a machine."""

import re

import pytest

from makespan import InfeasibleError, InputError, solve


def test_infeasibility_has_its_reason():
    options = {"max_jobs": 5}
    message = "12 jobs do not fit on 2 machines with max_jobs=5"
    with pytest.raises(InfeasibleError, match=re.escape(message)):
        solve([1] * 12, 2, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_jobs": 0}, "max_jobs must be at least 1"),
        ({"method": "slack", "max_jobs": 2}, "method 'slack' cannot honour max_jobs"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        solve([1, 2, 3, 4], 2, names=["a", "b", "b", "c"], **options)
    assert not isinstance(caught.value, InfeasibleError)
