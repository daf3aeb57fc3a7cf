"""Dates, times of day and Unix timestamps."""

from datetime import UTC, datetime, timedelta

import pytest

from makespan.cells.moments import is_daytime, is_moment, parse_date, time_of_day, timestamp_scale


@pytest.mark.parametrize(
    ("cell", "hours"), [("0:30", 0.5), ("12:30 am", 0.5), ("12:30 P.M.", 12.5), ("23:15:00", 23.25)]
)
def test_a_time_of_day(cell, hours):
    assert time_of_day(cell) == timedelta(hours=hours)


@pytest.mark.parametrize("day_first", [True, False])
@pytest.mark.parametrize(
    "cell",
    [
        "2024-02-01T13:30:00",
        "2024/2/1 1:30 PM",
        "01.02.24 13:30",
        "Thu, 1 Feb 2024 13:30",
        "February 1, 2024, 13:30",
    ],
)
def test_a_date_that_has_one_meaning(cell, day_first):
    assert parse_date(cell, day_first) == datetime(2024, 2, 1, 13, 30)


def test_a_date_with_slashes_has_two_meanings():
    assert parse_date("01/02/2024", day_first=True) == datetime(2024, 2, 1)
    assert parse_date("01/02/2024", day_first=False) == datetime(2024, 1, 2)
    assert parse_date("31/01/2024", day_first=False) is None


@pytest.mark.parametrize(
    "cell", ["2024-02-01T13:30Z", "2024-02-01 14:30 +0100", "1 Feb 2024 13:30 GMT"]
)
def test_a_time_zone_is_kept(cell):
    assert parse_date(cell, day_first=True) == datetime(2024, 2, 1, 13, 30, tzinfo=UTC)


@pytest.mark.parametrize("cell", ["", "90", "24:00", "2023-02-29", "2024-02-01 noon", "March"])
def test_what_is_no_moment(cell):
    assert not is_moment(cell)


def test_daytime_starts_in_the_morning():
    assert is_daytime(["6:00", "23:59"])
    assert not is_daytime(["9:00", "0:45"])
    assert not is_daytime([])


@pytest.mark.parametrize(
    ("numbers", "scale"),
    [([1.7e9, 1.71e9], 1), ([1.7e12], 1000), ([1.1e9, 2e9], None), ([90], None), ([], None)],
)
def test_timestamps_are_recent_and_close_together(numbers, scale):
    assert timestamp_scale(numbers) == scale
