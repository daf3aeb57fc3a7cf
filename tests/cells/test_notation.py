"""Writing an amount in the way that a file wrote its durations."""

import random
from decimal import Decimal

import pytest

from makespan.cells.notation import Notation
from makespan.cells.parsing import exact_value


@pytest.mark.parametrize("notation", [Notation.PLAIN, Notation.WORDS, Notation.CLOCK])
def test_exact_text_reads_back_as_the_same_value(notation):
    generator = random.Random(0)
    for _ in range(200):
        whole = generator.randrange(10 ** generator.randint(1, 9))
        decimal = Decimal(whole).scaleb(-generator.randint(0, 9))
        for value in (whole, 60 * whole, decimal, float(decimal)):
            assert exact_value(notation.exact(value)) == Decimal(str(value))


@pytest.mark.parametrize(
    ("notation", "value", "text"),
    [
        (Notation.PLAIN, 0.1 + 0.2, "0.3"),
        (Notation.PLAIN, 2**60, str(2**60)),
        (Notation.PLAIN, 1234567890123.25, "1234567890123.25"),
        (Notation.PLAIN, 1e-7, "1e-07"),
        (Notation.WORDS, 0, "0s"),
        (Notation.WORDS, 7200, "2h"),
        (Notation.WORDS, 61.23456, "1m 1.235s"),
        (Notation.WORDS, 0.00012345, "0.000123s"),
        (Notation.CLOCK, 360_005, "100:00:05"),
        (Notation.BINARY, 0, "0B"),
        (Notation.BINARY, 3 * 2**29, "1.5G"),
        (Notation.METRIC, 999, "999 B"),
        (Notation.METRIC, 10**15, "1 PB"),
        (Notation.METRIC, 10**21, "1000 EB"),
    ],
)
def test_text_for_a_person_is_rounded(notation, value, text):
    assert notation.show(value) == text
