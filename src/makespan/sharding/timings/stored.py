"""The test timings that shards plan from: pytest-split's JSON file, or a JUnit XML report."""

import json
import os
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from pathlib import Path
from typing import NamedTuple

from makespan.model.errors import InputError, shown
from makespan.plans.atomic import replacing
from makespan.readers.syntax.fixture_entries import Entries, Payment, flatten, overlay, parse
from makespan.readers.syntax.junit import read_cases, seconds_in

# Reports give whole milliseconds, so their 0.000 is a measurement: of less than half of one.
_ROUNDED_TO_ZERO = 0.00025
# What is left of a test that did nothing but pay for fixtures, since 0 would mean no timing.
_LEAST_SECONDS = 1e-6
_LARGEST = sys.float_info.max
_BLANKS = b" \t\r\n\0\xef\xbb\xbf\xff\xfe"  # with byte-order marks, and UTF-16's padding


class Timings(NamedTuple):
    """Seconds by test id; or from a JUnit report, which has no ids, by ``classname::name``.

    What a test paid for fixtures is not in its seconds, but in `payments`.
    """

    seconds: dict[str, float]
    junit: bool
    payments: Sequence[Payment] = ()
    users: Mapping[str, Set[str]] = {}


def read_timings(path: Path) -> Timings:
    (seconds, payments, users), junit = _read(path)
    paid: dict[str, float] = defaultdict(float)
    for payment in payments:
        paid[payment.test] += payment.seconds
    for test, part in paid.items():
        # Another tool may since have stored a run in which this test paid nothing.
        if seconds.get(test, -1) >= part:
            seconds[test] = max(seconds[test] - part, _LEAST_SECONDS)
    return Timings(seconds, junit, payments, users)


def read_entries(path: Path) -> Entries:
    """As they are stored, to be merged."""
    entries, junit = _read(path)
    if junit:
        raise InputError(f"{path}: JUnit XML has no test ids, so timings cannot be merged with it")
    return entries


def rounded(seconds: float) -> float:
    """To the microseconds that plans work in. Further digits would only slow the reading."""
    return seconds and max(round(seconds, 6), _LEAST_SECONDS)


def write_timings(path: Path, entries: Entries) -> None:
    """Replace the file, in the very form that pytest-split writes."""
    with replacing(path) as file:
        file.write(json.dumps(flatten(entries), sort_keys=True, indent=4).encode())


def update_timings(path: Path, fresh: Entries) -> None:
    """Lay `fresh` over the file's entries. A file that cannot be read is left as it is."""
    write_timings(path, overlay([read_entries(path), fresh]) if os.path.exists(path) else fresh)


def _read(path: Path) -> tuple[Entries, bool]:
    """The entries, and whether they are from a JUnit report."""
    try:
        data = path.read_bytes()
        start = data.lstrip(_BLANKS)[:1]
        if not start:
            raise InputError("the file is empty")
        if start == b"<":
            return Entries(_from_junit(data), [], {}), True
        return parse(_from_json(data)), False
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _from_json(data: bytes) -> dict[str, float]:
    try:
        entries = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    if isinstance(entries, list) and all(map(_is_pair, entries)):
        entries = dict(entries)
    if not isinstance(entries, dict):
        raise InputError("expected a JSON mapping of test ids to seconds, or a list of such pairs")
    times = entries.values()
    if set(map(type, times)) == {float} and min(times) >= 0 and sum(times) <= _LARGEST:
        return entries  # the usual case, without a loop. A NaN makes the sum fail the test
    for test, seconds in entries.items():
        if type(seconds) not in (float, int) or not 0 <= seconds <= _LARGEST:
            raise InputError(f"{shown(test)} has {shown(seconds)}, not a number of seconds")
    return entries


def _is_pair(entry: object) -> bool:
    return isinstance(entry, list) and len(entry) == 2 and isinstance(entry[0], str)


def _from_junit(data: bytes) -> dict[str, float]:
    """A test that is listed twice, as after an error in its teardown, gets the sum."""
    totals: dict[str, float] = {}
    for case in read_cases(data):
        if case.time:
            if (seconds := seconds_in(case.time)) is None:
                raise InputError(f"line {case.line}: {shown(case.time)} is not a number of seconds")
            totals[case.name] = totals.get(case.name, 0) + (seconds or _ROUNDED_TO_ZERO)
    return totals
