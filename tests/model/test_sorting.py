"""The core's sort gives NumPy's stable order, whatever the count and spread of the values."""

import numpy as np
import pytest

from makespan.model.problem_data import longest_first

LARGEST = 2**63 - 1
SHAPES = {
    "uniform": lambda rng, n, bits: rng.integers(0, LARGEST, n) >> (63 - bits),
    "near the largest": lambda rng, n, bits: LARGEST - (rng.integers(0, LARGEST, n) >> (63 - bits)),
    "every scale": lambda rng, n, bits: rng.integers(0, LARGEST, n) >> rng.integers(0, bits + 1, n),
    "few values": lambda rng, n, bits: rng.choice(rng.integers(0, LARGEST, 5) >> (63 - bits), n),
    "clusters": lambda rng, n, bits: (rng.integers(0, 2, (n, 4)) << [0, bits // 3, 40, 62]).sum(1),
}


def assert_sorted(values):
    ordered, order = longest_first(values)
    assert np.array_equal(order, np.argsort(-values, kind="stable"))
    assert np.array_equal(ordered, values[order])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [0, 1, 2, 24, 25, 31, 32, 100, 1023, 1024, 5000])
def test_every_width(shape, n):
    rng = np.random.default_rng(n)
    for bits in range(64):
        assert_sorted(SHAPES[shape](rng, n, bits))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("bits", [22, 23, 32, 33, 63])
def test_enough_values_for_three_passes(shape, bits):
    assert_sorted(SHAPES[shape](np.random.default_rng(bits), 2**18, bits))
