"""Small cases on which a pruning rule can go wrong, and which random instances seldom hit."""

import numpy as np
import pytest

from makespan._core import Knapsack, Outcome


def exact_fills(sizes, weights, capacity, threshold, cells):
    """The pricing's sets that fill the capacity exactly and are worth more than the threshold."""
    knapsack, ones = Knapsack(), np.ones(len(sizes), np.int64)
    knapsack.pose(np.array(sizes), 0 * ones, ones, capacity, capacity, 0, 0)
    knapsack.start(np.array(weights), threshold, cells)
    assert knapsack.run(10**9) is not Outcome.RUNNING
    return [[sizes[kind] for kind, _ in pattern] for pattern in knapsack.patterns()]


@pytest.mark.parametrize("cells", [20, 100, 200, 20_000])
def test_pricing_tries_a_job_whose_rounded_bound_exceeds_that_of_the_row_before(cells):
    sizes = [96, 86, 74, 71, 71, 52, 51, 50, 49, 42, 15]
    weights = [2, -3, 3, 7, 3, 9, 4, 5, 1, 6, -3]
    assert exact_fills(sizes, weights, 131, 5, cells) == [[74, 42, 15]]


def test_pricing_table_stays_small_where_its_unit_would_pass_64_bits():
    sizes = [2**62, *range(9, 0, -1)]
    assert exact_fills(sizes, [1] * 10, 2**62 + 1, 1, 2) == [[2**62, 1]]
