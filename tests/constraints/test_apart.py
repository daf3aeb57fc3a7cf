"""`apart`: groups of jobs that must not share a machine."""

import numpy as np
import pytest

from makespan import InfeasibleError, InputError, solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"apart": ["a", "b"]}, "each group in apart must be a list of jobs"),
        ({"apart": [["a", "z"]]}, "apart refers to an unknown job, 'z'"),
        ({"apart": np.array([[0, 1]])}, "apart refers to an unknown job, 0"),
        ({"apart": [["a", "b"]], "contiguous": True}, "contiguous cannot be combined with apart"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(JOBS, 2, **options)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"apart": [["a", "b", "c"]]}, "apart"),
        ({"apart": [["a", "b"]], "together": [["a", "b"]]}, "apart"),
        ({"apart": [["a", "b"], ["b", "c"], ["a", "c"]]}, "apart: a complete search"),
    ],
)
def test_infeasibility_has_its_reason(options, reason):
    with pytest.raises(InfeasibleError, match=reason):
        solve(JOBS, 2, **options)
