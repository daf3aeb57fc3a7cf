"""The ways to write a duration."""

import random
from decimal import Decimal

import pytest

import makespan
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.durations import read_durations, read_mixed


@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        ("1:30:00|0:00:01.5|100:00:00", [5400, 1.5, 360000], "seconds"),
        ("1:02:03|4:05", [3723, 245], "seconds"),
        ("1:02.5|4:05", [62.5, 245], "seconds"),
        ("2-01:00:00|1 day, 0:00:05", [176400, 86405], "seconds"),
        ("90s|1H 30M|1m30.5s|250 ms", [90, 5400, 90.5, 0.25], "seconds"),
        ("2 hours|0|PT1M", [7200, 0, 60], "seconds"),
        ("1h30|2m05|P1DT2H", [5400, 125, 93600], "seconds"),
        ("90m|5m", [5400, 300], "seconds"),
        ("1,5 h|2 min", [5400, 120], "seconds"),
        ("1.5G|4.0K|512|20M", [3 * 2**29, 4096, 512, 20 * 2**20], "bytes"),
        ("90M|5M", [90 * 2**20, 5 * 2**20], "bytes"),
        ("1.5 GB|2 KiB|7 B", [1_500_000_000, 2048, 7], "bytes"),
        ("1,234|1,234,567", [1234, 1234567], None),
        ("1,234|0,5", [1.234, 0.5], None),
        ("1,234|2.5", [1234, 2.5], None),
        ("1'234|12,34,567|1e3|+4|.5", [1234, 1234567, 1000, 4, 0.5], None),
        (f"{2**53}|{2**53 + 1}", [2**53, 2**53 + 1], None),
    ],
)  # fmt: skip
def test_a_column_of_durations(save, cells, values, unit):
    rows = "".join(f"job\t{cell}\n" for cell in cells.split("|"))
    problem = makespan.read(save("name\tamount\n" + rows))
    assert (problem.durations.tolist(), problem.unit) == (values, unit)
    assert (problem.durations.dtype.kind == "i") == all(type(value) is int for value in values)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("time (mm:ss)\n1:30\n", [90]),
        ("time (h:mm)\n1:30\n", [5400]),
        ("minutes\n2\n1h\n", [120, 3600]),
        ("duration\n90M\n", [5400]),
        ("name,duration,unit\na,90,s\nb,2,min\n", [90, 120]),
    ],
)
def test_headings_settle_what_cells_leave_open(read, text, values):
    assert read(text)[1] == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\t1h\nb\t2G\n", "'2G' is a size, but '1h' in the same column is a time"),
        ("a\t1h\nb\t30\n", "line 2.*'30' has no unit"),
        ("a\t1.5\nb\t2,5\n", "line 2.*'2,5' is not a number with a decimal point"),
        ("a\t1\nb\t1:75:00\n", "line 2.*not a duration"),
        ("a\t1\nb\t30m 1h\n", "line 2.*not a duration"),
    ],
)
def test_a_column_that_contradicts_itself(read, text, message):
    with pytest.raises(makespan.InputError, match=message):
        read(text)


def test_decimals_keep_the_digits_that_a_float_would_lose(read, plan_of):
    text = "1000000000000000.01\n1000000000000000.02\n0.01\n"
    assert read(text)[1] == list(map(Decimal, text.split()))
    first, second, small = (job["machine"] for job in plan_of(text)["jobs"])
    assert small == first != second


def test_decimal_sums_are_exact(plan_of):
    plan = plan_of("0.1\n0.2\n0.3\n")
    assert (plan["loads"], plan["optimal"]) == ([0.3, 0.3], True)
    assert [job["end"] for job in plan["jobs"]] == [0.1, 0.3, 0.3]


@pytest.mark.parametrize(
    "form", ["{}:{:02}:{:02}", "{}.{}s", "{}s", "{},{:02}", "{},{:03}", "{},0"]
)
@pytest.mark.parametrize("decimal", [None, "point", "comma"])
def test_the_quick_reader_agrees_with_the_general_one(form, decimal):
    generator = random.Random(form)
    for _ in range(50):
        numbers = [generator.randrange(10 ** generator.randint(1, 17)) for _ in range(3)]
        cells = [form.format(number, number % 60, number % 7) for number in numbers]
        table = Table([cells], str, point_may_group=generator.random() < 0.5)
        outcomes = []
        for reader in (read_durations, read_mixed):
            try:
                values, notation, *_ = reader(table, 0, Options(decimal=decimal))
                outcomes.append((values.tolist(), values.dtype, notation))
            except makespan.InputError as error:
                outcomes.append(str(error))
        assert outcomes[0] == outcomes[1]
