"""How long each collected test is expected to take."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from makespan.sharding.matching.collected.ids import (
    function_of,
    group_suffix,
    junit_name,
    without_junit_prefix,
)
from makespan.sharding.matching.collected.suite import NumberedSuite
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import PER_SECOND, Integers, microseconds, totals

NO_SOURCE = -1
Seconds = NDArray[np.float64]


def look_up(suite: NumberedSuite, sources: Sequence[Timings]) -> tuple[Seconds, Integers]:
    """Each test's seconds in the last source that times it, and that source's number.

    A test that none of them times has 0 and `NO_SOURCE`. A stored 0 is no timing. The time of
    a failure or a skip counts only where no earlier source has the test.
    """
    seconds = np.zeros(len(suite.ids))
    source_of = np.full(len(suite.ids), NO_SOURCE)
    for number, source in enumerate(sources):
        found = np.array(_seconds_in(source, suite), np.float64)
        is_found = found != 0
        if number > 0 and source.not_passed:
            failures = source._replace(seconds=dict.fromkeys(source.not_passed, 1.0))
            has_passed = np.array(_seconds_in(failures, suite)) == 0
            is_found &= has_passed | (source_of == NO_SOURCE)
        seconds[is_found] = found[is_found]
        source_of[is_found] = number
    return seconds, source_of


def _seconds_in(source: Timings, suite: NumberedSuite) -> list[float]:
    stored = source.seconds
    names = suite.ids
    if source.is_junit:
        names = [junit_name(test) for test in names]
        stored = without_junit_prefix(stored, names)
    found = list(map(stored.get, names, repeat(0.0)))  # quicker than a comprehension
    for test, groups in suite.groups.items():
        if not found[test]:
            found[test] = stored.get(names[test] + group_suffix(groups), 0)
    return found


def with_estimates(suite: NumberedSuite, seconds: Seconds) -> Integers:
    """A positive weight for each test. Those with 0 seconds get an estimate."""
    untimed = np.flatnonzero(seconds == 0)
    if len(untimed) == len(seconds):
        return np.full(len(seconds), PER_SECOND, np.int64)  # a split by count
    weights = microseconds(seconds).clip(1)
    if len(untimed):
        weights[untimed] = 0
        weights[untimed] = _means_of_siblings(suite, weights, untimed)
    return weights


def _means_of_siblings(suite: NumberedSuite, weights: Integers, untimed: Integers) -> Integers:
    """For each untimed test, the mean of the timed ones of its function, else file, else suite.

    Untimed tests have a weight of 0 here, and a mean of no tests is 0 too.
    """
    one_if_timed = np.sign(weights)

    @cache
    def function_mean(function: str) -> int:
        # Ids are sorted, so a function's cases lie from "[" up to the next character, "\".
        first = bisect_left(suite.ids, function + "[")
        stop = bisect_left(suite.ids, function + "\\")
        timed_cases = one_if_timed[first:stop].sum()
        return int(weights[first:stop].sum() // max(timed_cases, 1))

    by_function = np.zeros(len(untimed), np.int64)
    for index, number in enumerate(untimed.tolist()):
        test = suite.ids[number]
        if "[" in test:
            by_function[index] = function_mean(function_of(test))

    files = suite.layout.files
    file_means = totals(files, weights) // totals(files, one_if_timed).clip(1)
    by_file = file_means[files[untimed]]
    suite_mean = weights.sum() // one_if_timed.sum()

    means = np.where(by_function > 0, by_function, by_file)
    return np.where(means > 0, means, suite_mean)
