"""Bad input gets an InputError that names the job or the argument."""

from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import numpy as np
import pandas as pd
import pytest

from makespan import InputError, lower_bound, solve
from oracles.published_heuristics import REFERENCES

both_functions = pytest.mark.parametrize("function", [solve, lower_bound])

BAD_VALUES = {
    "negative": [-1, -0.5, -5e-324, -(2**63), -(2**200), Decimal("-1e-999"), Fraction(-1, 3)],
    "finite": [nan, inf, -inf, np.float32("nan"), Decimal("sNaN"), Decimal("Infinity")],
    "a number": [
        *(True, np.True_, "3", b"3", None, 1j, [1], np.ones(1), pd.NA, np.ma.masked),
        *(np.timedelta64(1, "s"), np.array(1, "m8[ns]"), np.array(True)),
    ],
}


@both_functions
@pytest.mark.parametrize("neighbour", [1, 0.5, Decimal(1)])
@pytest.mark.parametrize("cause", BAD_VALUES)
def test_a_bad_duration_is_named(function, neighbour, cause):
    for value in BAD_VALUES[cause]:
        with pytest.raises(InputError, match=f"job 1 must.* {cause}"):
            function([neighbour, value, neighbour], 2)
        with pytest.raises(InputError, match=f"job 'b' must.* {cause}"):
            function({"a": neighbour, "b": value}, 2)


@both_functions
@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        (np.array([1, -2], np.int8), "job 1 must not be negative, but is -2"),
        (np.array([1, 2, nan], np.float32), "job 2 must be finite"),
        (np.array([1, inf]), "job 1 must be finite"),
        (np.array([1, -1e-300]), "job 1 must not be negative"),
        (np.array([True]), "job 0 must be a number"),
        (np.array(["1"]), "job 0 must be a number"),
        (np.array([1j]), "job 0 must be a number"),
        (np.array([1], "M8[s]"), "job 0 must be a number"),
        (np.array([1, "2"], object), "job 1 must be a number"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked value at index 1"),
        (pd.Series([1, None], ["a", "b"], "Int64"), "job 'b' must be"),
        (np.ones((2, 2)), r"jobs must be one-dimensional, not of shape \(2, 2\)"),
        (np.array(3), "jobs must be one-dimensional"),
        (pd.DataFrame({"a": [1]}), "jobs must be one-dimensional"),
        ([[1, 2], [3, 4]], "job 0 must be a number"),
        ({1, 2}, "jobs cannot be a set"),
        ("123", "jobs must be a sequence"),
        (b"123", "jobs must be a sequence"),
        (None, "jobs must be a sequence"),
        (5, "jobs must be a sequence"),
        (range(10**30), "jobs is too long"),
        (np.broadcast_to(1, 2**31), "jobs is too long"),
        ([2**62, 2**62, 1], "too large for 64 bits: the duration of job 1"),
        (np.full(8, 2**62), "too large for 64 bits: the duration of job 1"),
        ([1, 2**63], "too large for 64 bits: the duration of job 1"),
        ([1, 10**5000], "too large for 64 bits: the duration of job 1"),
        (np.array([1, 2**64 - 1], np.uint64), "too large for 64 bits: the duration of job 1"),
        ([1e308, 1e308], "too large for a float"),
        ([10**400, 0.5], "too large for a float"),
        ([Decimal("1e999999")], "too large for a float"),
        ([Decimal("1e-999999")], "too small for a float"),
        ([Fraction(3, 10**324)] * 3, "too small for a float"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_jobs(function, jobs, message):
    with pytest.raises(InputError, match=message):
        function(jobs, 2)


@both_functions
@pytest.mark.parametrize(
    "machines", [0, -1, 2.5, nan, inf, True, "2", None, [2], 10**7 + 1, 2**64, 1e300]
)
def test_bad_machines(function, machines):
    with pytest.raises(InputError, match="machines must be"):
        function([1, 2], machines)


@pytest.mark.parametrize("machines", [2.0, np.int8(2), np.uint64(2)])
def test_any_whole_number_of_machines(machines):
    assert len(solve([1, 2], machines).loads) == 2


@pytest.mark.parametrize("method", REFERENCES)
def test_the_most_machines(method):
    plan = solve([1, 2], 10**7, method=method)
    assert (plan.makespan, len(plan.loads)) == (2, 10**7)


@pytest.mark.parametrize("method", ["LPT", "", None, ["lpt"]])
def test_an_unknown_method_lists_the_known_ones(method):
    with pytest.raises(InputError, match="unknown method") as error:
        solve([1], 1, method=method)
    assert all(known in str(error.value) for known in ["auto", *REFERENCES])


@pytest.mark.parametrize(
    ("jobs", "names", "message"),
    [
        ([1, 2], ["a"], "names has 1 entry for 2 jobs"),
        ([1, 2], "ab", "names must be a sequence"),
        ([1, 2], 2, "names must be a sequence"),
        ([1, 2], {"a", "b"}, "names cannot be a set"),
        ({"a": 1}, ["b"], "names cannot be given with a mapping"),
    ],
)
def test_bad_names(jobs, names, message):
    with pytest.raises(InputError, match=message):
        solve(jobs, 2, names=names)


def test_listfit_stops_at_its_limit():
    assert solve([1] * 2000, 2, method="listfit").makespan == 1000
    with pytest.raises(InputError, match="at most 2,000 jobs"):
        solve([1] * 2001, 2, method="listfit")


def test_an_input_error_is_a_short_printable_value_error():
    with pytest.raises(ValueError, match="must be a number") as error:
        solve({"\x1b[2J\n" * 10_000: "x" * 10_000}, 2)
    assert len(str(error.value)) < 500
    assert str(error.value).isprintable()
