"""`setups`: costs that a machine pays once for a group of jobs."""

import math
from datetime import timedelta

import numpy as np
import pytest

from makespan import InputError, fewest_machines, solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}


def test_setups_may_be_timedeltas():
    plan = solve([timedelta(minutes=1)] * 2, 1, setups=[(timedelta(seconds=30), [0, 1])])
    assert plan.makespan == 150


def test_jobs_that_need_several_setups_are_kept_with_their_like():
    """Each machine can take one pair of the eight dear setups, and need pay for no others."""
    rng = np.random.default_rng(0)
    first, second = rng.integers(4, size=(2, 8000))
    setups = [(4000 + k, np.flatnonzero(first == k)) for k in range(4)]
    setups += [(3000 + k, np.flatnonzero(second == k)) for k in range(4)]
    by_pairs = 7006 + np.bincount(4 * first + second).max()
    assert solve([1] * 8000, 16, setups=setups).makespan <= by_pairs


@pytest.mark.parametrize("costs", [[0.3], [0.15, 0.15]])
def test_setups_that_fill_the_deadline_still_fit_when_they_are_rounded_up(costs):
    # The first plan is a rounding late, and so many jobs make a tick coarser than a float's step.
    durations, setups = [0, 2 / 7, *[0.1, 0.2] * 500], [(cost, [0]) for cost in costs]
    packing = fewest_machines(durations, 0.3, setups=setups)
    assert packing.schedule.makespan == 0.3
    assert packing.schedule.parts[packing.schedule.assignment[0]] == (0,)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"setups": [(1, "ab")]}, "the jobs of a setup in setups must be a list"),
        ({"setups": [(-1, ["a"])]}, "the cost of setup 0"),
        ({"setups": [1]}, r"setups must be a list of \(cost, jobs\) pairs"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(JOBS, 2, **options)


def test_a_load_of_floats_is_rounded_only_once():
    jobs = [10 * math.pi, 7 * math.pi, 11 * math.pi]
    deadline = math.fsum([jobs[0], jobs[1], math.pi])
    assert jobs[0] + jobs[1] + math.pi > deadline
    packing = fewest_machines(jobs, deadline, setups=[(math.pi, [1])])
    assert (packing.machines, packing.schedule.makespan) == (2, deadline)
    assert solve(jobs[:2], 1, initial_loads=[math.pi]).makespan == deadline
