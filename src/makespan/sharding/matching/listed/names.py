"""Makes the planner's input from a list of names and the reports of any test runner.

The list says what exists, and the reports only how long it took.
"""

import sys
from bisect import bisect_left
from functools import cache

import numpy as np

from makespan.model.errors import InputError
from makespan.sharding.matching.listed.addresses import common_folder, is_absolute, split_test
from makespan.sharding.matching.listed.row_totals import UNTIMED
from makespan.sharding.matching.listed.weighing import measured_weights
from makespan.sharding.problem import WeighedTests, number_names
from makespan.sharding.timings.reports import TimingReport, normalised
from makespan.sharding.weights import (
    PER_SECOND,
    ROUNDED_TO_ZERO_SECONDS,
    Integers,
    microseconds,
    where_true,
)


def weigh_listed(listed: list[str], reports: list[TimingReport]) -> WeighedTests:
    """Weigh at least one name. Spellings of one name count as one test."""
    in_bytes = [report.in_bytes for report in reports]
    if any(in_bytes) and not all(in_bytes):
        raise InputError("some of the timings are sizes and some are times; give only one kind")
    spellings = _portable(listed)
    order = sorted(range(len(spellings)), key=spellings.__getitem__)
    names, numbers, _ = number_names(spellings, order)
    measured = measured_weights(names, reports)
    return WeighedTests(
        names=names,
        numbers=numbers,
        weights=_with_estimates(names, measured.weights),
        is_timed=measured.weights != UNTIMED,
        setups=measured.setups,
        in_bytes=any(in_bytes),
    )


def _portable(names: list[str]) -> list[str]:
    """The names as every shard spells them, whatever its system and wherever its checkout is."""
    spellings = normalised(names)
    root = common_folder(spellings)
    if is_absolute(root):
        return [name.removeprefix(root) for name in spellings]
    return spellings


def _with_estimates(names: list[str], measured: Integers) -> Integers:
    """A name with no timing gets the mean of those in its file, else its folder, else of all."""
    is_timed = measured != UNTIMED
    weights = measured.clip(0)
    weights[measured == 0] = microseconds(ROUNDED_TO_ZERO_SECONDS)
    if not is_timed.any():
        return np.full(len(names), PER_SECOND)  # a split by count
    weight_before = np.append(0, weights.cumsum())
    timed_before = np.append(0, is_timed.cumsum())

    @cache
    def mean(prefix: str) -> int:
        """Of the timed names that start so, or 0. They are neighbours, as the names are sorted."""
        first = bisect_left(names, prefix)
        stop = bisect_left(names, prefix + chr(sys.maxunicode))
        total = weight_before[stop] - weight_before[first]
        timed = timed_before[stop] - timed_before[first]
        return int(total // max(timed, 1))

    for number in where_true(~is_timed):
        weights[number] = PER_SECOND
        for prefix in _prefixes_of_siblings(names[number]):
            if mean(prefix) > 0:
                weights[number] = mean(prefix)
                break
    return weights


def _prefixes_of_siblings(name: str) -> list[str]:
    """How the names in the same file start, those in the same folder, and all names."""
    place, test = split_test(name)
    folder = place[: place.rfind("/") + 1]
    if not test:
        return [folder, ""]
    place_with_separator = name[: len(place) + 1]
    return [place_with_separator, folder, ""]
