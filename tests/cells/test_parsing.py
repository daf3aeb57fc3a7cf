"""Taking one written duration apart."""

from decimal import Decimal

import pytest

from makespan.cells.parsing import exact_value, is_duration, number_value, parse


@pytest.mark.parametrize(
    ("cell", "terms"),
    [
        (" +1,234.5 ", [("1,234.5", "")]),
        ("\uff11\uff12", [("12", "")]),
        ("1:30", [("1", ":"), ("30", ":")]),
        ("1:02:03,5", [("0", "d"), ("1", "h"), ("02", "m"), ("03.5", "s")]),
        ("2 days, 1:00:00", [("2", "d"), ("1", "h"), ("00", "m"), ("00", "s")]),
        ("2 hours and 5 min.", [("2", "hours"), ("5", "min")]),
        ("1h30", [("1", "h"), ("30", "m")]),
        ("P1DT2H", [("1", "d"), ("2", "h")]),
        ("1.5 GiB", [("1.5", "gib")]),
    ],
)
def test_a_duration_is_split_into_numbers_and_units(cell, terms):
    written = parse(cell)
    assert list(written.terms) == terms
    assert written.is_clock == (":" in cell)


@pytest.mark.parametrize(
    "cell", ["", "nan", "1_000", "1:75", "30m 1h", "1h 1h", "1G 5M", "5 apples", "1h x", "9" * 201]
)
def test_what_is_no_duration(cell):
    assert parse(cell) is None
    assert not is_duration(cell)


def test_a_negative_duration_has_the_form_of_one_but_is_not_parsed():
    assert is_duration("-5s")
    assert parse("-5s") is None


@pytest.mark.parametrize(
    ("number", "with_point", "with_comma"),
    [
        ("12", 12, 12),
        ("1,234", 1234, Decimal("1.234")),
        ("1.234", Decimal("1.234"), 1234),
        ("0,5", None, Decimal("0.5")),
        ("1 234.5", Decimal("1234.5"), None),
        ("12,34,567", 1234567, None),
        ("1,5e3", None, 1500),
    ],
)
def test_a_number_is_read_with_each_mark_that_fits_it(number, with_point, with_comma):
    assert number_value(number, "point") == with_point
    assert number_value(number, "comma") == with_comma


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("-0.1", Decimal("-0.1")),
        ("0,5", Decimal("0.5")),
        ("1:00:01.5", Decimal("3601.5")),
        ("1h 5s", 3605),
        ("1:30", None),
        ("4G", None),
        ("soon", None),
    ],
)
def test_only_a_cell_that_explains_itself_has_an_exact_value(cell, value):
    assert exact_value(cell) == value
