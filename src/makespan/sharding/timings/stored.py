"""The plugin's timings: pytest-split's JSON file, or for reading only, a JUnit XML report."""

import json
import os
import sys
from collections.abc import Mapping, Sequence, Set
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from makespan.model.errors import InputError, shown
from makespan.plans.atomic import replacing
from makespan.readers.syntax.fixture_entries import Payment, TimingEntries, parse
from makespan.readers.syntax.junit import JUnitCases, read_report, seconds_in
from makespan.sharding.timings.history_entries import (
    TimingsFile,
    flatten_history,
    parse_history,
    without_most_runs,
)
from makespan.sharding.timings.merging import deleted_tests, merge_runs, own_seconds
from makespan.sharding.timings.outcomes import RunOutcome, outcomes_of
from makespan.sharding.weights import ROUNDED_TO_ZERO_SECONDS, where_true

_LARGEST = sys.float_info.max
_BLANKS = b" \t\r\n\0\xef\xbb\xbf\xff\xfe"  # with byte-order marks, and UTF-16's padding


class Timings(NamedTuple):
    """One file's timings, as they are planned from.

    Attributes:
        seconds: Each test's own time, without what it paid for fixtures.
        is_junit: Whether the file is a JUnit report. That has no ids, so the keys of `seconds` are
            then ``classname::name``.
        payments: What tests paid for fixtures.
        users: For each fixture, the tests, functions, classes or files that need it.
        not_passed: The tests whose times are known to come from a failure or a skip.
    """

    seconds: dict[str, float]
    is_junit: bool
    payments: Sequence[Payment] = ()
    users: Mapping[str, Set[str]] = {}
    not_passed: Set[str] = frozenset()


def read_timings(path: Path) -> Timings:
    """Read a file of either kind, and take the costs of fixtures out of its tests' times."""
    contents = _read(path, needs_runs=False)
    if isinstance(contents, Timings):
        return contents
    file = _with_history(path, contents)
    seconds = own_seconds(contents)
    # A skip that may differ between runners counts once it has lasted for the whole history.
    # A test that has never passed needs no such care: its entry is the time of its last skip.
    if file.history is not None and file.history > 1:
        lasting = {test for test, count in file.skips.items() if count >= file.history}
        lasting -= file.not_passed
        if lasting:
            seconds = seconds | dict.fromkeys(lasting, ROUNDED_TO_ZERO_SECONDS)
    return Timings(seconds, False, contents.payments, contents.users, file.not_passed)


def read_entries(path: Path) -> TimingEntries:
    """Read a JSON file's entries as they are stored, to be merged."""
    entries = _read(path)
    if isinstance(entries, Timings):
        raise InputError(f"{path}: JUnit XML has no test ids, so timings cannot be merged with it")
    return entries


def read_timings_file(path: Path) -> TimingsFile:
    """Read a JSON file with its history."""
    return _with_history(path, read_entries(path))


def _with_history(path: Path, entries: TimingEntries) -> TimingsFile:
    try:
        return parse_history(entries)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def write_timings(path: Path, timings: TimingsFile) -> None:
    """Replace the file, in the very form that pytest-split writes."""
    with replacing(path) as file:
        text = json.dumps(flatten_history(timings), sort_keys=True, indent=4)
        file.write(text.encode())


def update_timings(path: Path, fresh: Sequence[TimingsFile], history: int | None = None) -> int:
    """Merge `fresh` into the file, and return how many stale ids that dropped.

    A file that cannot be read is left as it is.
    """
    stored = TimingsFile(TimingEntries({}, [], {}))
    if os.path.exists(path):
        stored = read_timings_file(path)
    write_timings(path, merge_runs(stored, fresh, history))
    return len(deleted_tests(fresh) & stored.entries.seconds.keys())


def _read(path: Path, *, needs_runs: bool = True) -> TimingEntries | Timings:
    """The entries of a JSON file, or the timings in a JUnit report."""
    try:
        data = path.read_bytes()
        first_character = data.lstrip(_BLANKS)[:1]
        if not first_character:
            raise InputError("the file is empty")
        if first_character == b"<":
            return _from_junit(read_report(data).cases)
        if not needs_runs:
            with suppress(InputError):  # an error is to give its place in the whole file
                return parse(_from_json(without_most_runs(data)))
        return parse(_from_json(data))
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
    if not _are_plainly_valid(entries):
        for test, seconds in entries.items():
            is_number = type(seconds) in (float, int)
            if not is_number or not 0 <= seconds <= _LARGEST:
                raise InputError(f"{shown(test)} has {shown(seconds)}, not a number of seconds")
    return entries


def _is_pair(entry: object) -> bool:
    return isinstance(entry, list) and len(entry) == 2 and isinstance(entry[0], str)


def _are_plainly_valid(entries: dict[str, float]) -> bool:
    """A quick test that the usual file passes, without a loop in Python."""
    times = entries.values()
    if set(map(type, times)) != {float}:
        return False
    return min(times) >= 0 and sum(times) <= _LARGEST  # a NaN makes the sum fail this


def _from_junit(cases: JUnitCases) -> Timings:
    """A test that is listed twice, as after an error in its teardown, gets the sum."""
    totals: dict[str, float] = {}
    for name, time, line in zip(cases.names, cases.times, cases.lines, strict=True):
        if not time:
            continue
        seconds = seconds_in(time)
        if seconds is None:
            raise InputError(f"line {line}: {shown(time)} is not a number of seconds")
        if seconds == 0:
            seconds = ROUNDED_TO_ZERO_SECONDS
        totals[name] = totals.get(name, 0) + seconds
    has_failed = outcomes_of(cases.statuses) != RunOutcome.PASSED
    not_passed = {cases.names[row] for row in where_true(has_failed)}
    return Timings(totals, is_junit=True, not_passed=not_passed)
