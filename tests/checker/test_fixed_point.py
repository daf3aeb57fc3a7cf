"""Numbers of every type become integers without rounding."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from makespan.checker.fixed_point import as_array, exact, to_integers


@pytest.mark.parametrize("values", [[1 / 3, 5e-324, 1e300, 0.0], [2**62, 2**62], [0.5, 1e18]])
def test_numbers_of_any_size_become_integers_exactly(values):
    (integers,), scale = to_integers(np.array(values))
    assert [Fraction(n, scale) for n in integers.tolist()] == list(map(Fraction, values))
    assert Fraction(int(integers.sum()), scale) == sum(map(Fraction, values))


def test_numbers_of_mixed_types_count_as_they_are_written():
    numbers = [Fraction(1, 3), 0.1, Decimal("0.1234567890123456789012"), 7]
    written = [Fraction(1, 3), Fraction(1, 10), Fraction(1234567890123456789012, 10**22), 7]
    (integers,), scale = to_integers(as_array(numbers))
    assert [Fraction(integer, scale) for integer in integers] == written
    assert list(map(exact, numbers)) == written
