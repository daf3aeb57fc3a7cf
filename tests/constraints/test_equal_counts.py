"""`equal_counts`: job counts that differ by at most one."""

import re

import numpy as np
import pytest

from makespan import InfeasibleError, InputError, solve


def counts(plan):
    return sorted(map(len, plan.parts), reverse=True)


def test_equal_counts_spreads_the_remainder():
    durations = np.random.default_rng(0).lognormal(size=206)
    assert counts(solve(durations, 4, equal_counts=True)) == [52, 52, 51, 51]


def test_bad_input_is_named():
    options = {"equal_counts": 1}
    message = "equal_counts must be True or False"
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        solve([1, 2, 3, 4], 2, names=["a", "b", "b", "c"], **options)
    assert not isinstance(caught.value, InfeasibleError)
