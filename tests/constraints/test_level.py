"""`level`: the loads below the makespan are minimised too."""

import pytest

from makespan import InputError, solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}


def test_level_evens_out_the_other_machines():
    assert sorted(solve([100, 3, 3, 2, 2, 2], 3, level=True).loads) == [6, 6, 100]


def test_bad_input_is_named():
    options = {"level": "yes"}
    message = "level must be True or False"
    with pytest.raises(InputError, match=message):
        solve(JOBS, 2, **options)
