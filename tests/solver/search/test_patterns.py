"""The listing of patterns, against sums of all subsets that NumPy works out."""

from itertools import product

import numpy as np
import pytest

import makespan
from makespan import _core
from makespan._core import Outcome
from makespan.model.problem_data import ProblemData

PLENTY = 10**12


def subset_sums(durations):
    """The sum and the size of each distinct multiset."""
    sums, sizes = np.zeros(1, np.int64), np.zeros(1, np.int64)
    for length, copies in zip(*np.unique(durations, return_counts=True), strict=True):
        taken = np.arange(copies + 1)[:, None]
        sums, sizes = (sums + taken * length).ravel(), (sizes + taken).ravel()
    return sums, sizes


def sets_within(durations, least, most, most_jobs):
    """How many sets of one to `most_jobs` jobs have a sum from `least` to `most`."""
    is_first = np.isin(durations, np.unique(durations)[::2])
    (sums, sizes), (others, other_sizes) = map(
        subset_sums, (durations[is_first], durations[~is_first])
    )
    count = -(least <= 0)
    for size in np.unique(sizes):
        own, fitting = sums[sizes == size], np.sort(others[other_sizes <= most_jobs - size])
        count += np.sum(
            fitting.searchsorted(most - own, "right") - fitting.searchsorted(least - own)
        )
    return count


SHAPES = {
    "wide": lambda rng, jobs: rng.integers(1, 2**48, jobs),
    "near the limit": lambda rng, jobs: rng.integers(1, 2**61 // jobs, jobs),
    "clustered": lambda rng, jobs: 2**45 + rng.integers(0, 2**28, jobs),
    "with equal jobs": lambda rng, jobs: rng.choice(rng.integers(1, 2**40, jobs), jobs),
    "round": lambda rng, jobs: rng.integers(1, 2**24, jobs) << 26,
    "of all magnitudes": lambda rng, jobs: (
        rng.integers(1, 2**50, jobs) >> rng.integers(0, 25, jobs)
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_pattern_of_a_capacity_is_listed_once(shape):
    """From 20 jobs on there are outer quarters, and from about 30 several bands."""
    rng, compared = np.random.default_rng(list(SHAPES).index(shape)), 0
    for jobs, wanted in product((3, 8, 14, 21, 26, 30, 33), (5, 3000)):
        machines, idle_factor = int(rng.integers(2, 7)), int(rng.choice([0, 0, 3]))
        data = ProblemData(SHAPES[shape](rng, jobs) + 1, machines).sorted()
        most_jobs = int(rng.choice([128, jobs // machines + 2]))
        least = -(-data.total // machines)
        most = least + least // int(rng.choice([3, 10, 10**4]))
        halves = _core.MeetInTheMiddle(data.kernel_data(), most, most_jobs)
        assert halves.run(PLENTY) is Outcome.FOUND
        patterns = _core.Patterns(halves, least, most, idle_factor, wanted)
        while (outcome := patterns.run(1000)) is Outcome.RUNNING:
            pass
        assert outcome is Outcome.FOUND
        for capacity in (patterns.capacity(), (least + patterns.capacity()) // 2):
            idle = machines * capacity - data.total
            idle = min(idle, idle_factor * -(-idle // machines)) if idle_factor else idle
            expected = sets_within(data.durations, capacity - idle, capacity, most_jobs)
            assert patterns.count_within(capacity) == expected, (jobs, machines)
            compared += expected
    assert compared > 50


def test_too_many_patterns_are_given_up():
    data = ProblemData(np.arange(1000, 1050), 2).sorted()
    halves = _core.MeetInTheMiddle(data.kernel_data(), data.total, 128)
    assert halves.run(PLENTY) is Outcome.FOUND
    patterns = _core.Patterns(halves, data.total // 2 + 1, data.total, 0, 1000)
    assert patterns.run(10**9) is Outcome.TOO_LARGE


def test_a_wide_window_is_listed_in_short_slices_and_loses_nothing():
    """With many runs a band may hold millions of subsets, and in this window all have partners."""
    data = ProblemData(np.random.default_rng(1).integers(1, 2**48, 72), 10).sorted()
    least = -(-data.total // 10)
    halves = _core.MeetInTheMiddle(data.kernel_data(), 2 * least, 8)
    assert halves.run(PLENTY) is Outcome.FOUND
    wide, outcome = _core.Patterns(halves, least, least + least // 1000, 0, 1000), Outcome.RUNNING
    while outcome is Outcome.RUNNING:
        before, outcome = wide.spent(), wide.run(10**6)
        assert wide.spent() - before < 10**8
    narrow = _core.Patterns(halves, wide.capacity(), wide.capacity(), 0, 1000)
    assert outcome is narrow.run(PLENTY) is Outcome.FOUND
    assert wide.count_within(wide.capacity()) == narrow.count_within(wide.capacity()) > 500


def test_a_hidden_perfect_plan_of_46_wide_jobs_is_found():
    rng, load = np.random.default_rng(0), 2**52
    cuts = [np.sort(rng.integers(1, load, jobs - 1)) for jobs in (15, 15, 16)]
    durations = np.concatenate([np.diff(own, prepend=0, append=load) for own in cuts])
    plan = makespan.solve(durations, 3, method="exact")
    assert (plan.makespan, plan.optimal) == (load, True)
