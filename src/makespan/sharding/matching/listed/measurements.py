"""Sums and medians of many tests' times at once."""

from typing import NamedTuple

import numpy as np

from makespan.sharding.weights import Integers, distinct, totals


class Measurements(NamedTuple):
    """Times in columns, each with the number of what was timed and with its `RunOutcome`."""

    subjects: Integers
    weights: Integers
    outcomes: Integers


def from_lists(subjects: list[int], weights: list[int], outcomes: list[int]) -> Measurements:
    """The measurements with these columns."""
    return Measurements(
        np.array(subjects, np.int64), np.array(weights, np.int64), np.array(outcomes, np.int64)
    )


def joined(parts: list[Measurements]) -> Measurements:
    """The measurements of all parts, one after another. There must be at least one part."""
    return Measurements(
        subjects=np.concatenate([part.subjects for part in parts]),
        weights=np.concatenate([part.weights for part in parts]),
        outcomes=np.concatenate([part.outcomes for part in parts]),
    )


def summed(run: Measurements) -> Measurements:
    """One time for each subject: the sum of its times, with the worst of their outcomes."""
    subjects = distinct(run.subjects)
    positions = np.searchsorted(subjects, run.subjects)
    outcomes = np.zeros(len(subjects), np.int64)
    np.maximum.at(outcomes, positions, run.outcomes)
    return Measurements(subjects, totals(positions, run.weights), outcomes)


def best_medians(runs: Measurements) -> Measurements:
    """One time for each subject: the median of its times that have its best outcome."""
    order = np.lexsort((runs.weights, runs.outcomes, runs.subjects))  # the last key counts most
    subjects = runs.subjects[order]
    weights = runs.weights[order]
    outcomes = runs.outcomes[order]
    # The times that count now come first for each subject, in rising order.
    is_first = np.diff(subjects, prepend=-1) != 0
    starts = np.flatnonzero(is_first)
    position_of_subject = is_first.cumsum() - 1
    has_best_outcome = outcomes == outcomes[starts][position_of_subject]
    counts = np.bincount(position_of_subject[has_best_outcome])
    lower = weights[starts + (counts - 1) // 2]
    upper = weights[starts + counts // 2]
    return Measurements(subjects[starts], (lower + upper) // 2, outcomes[starts])
