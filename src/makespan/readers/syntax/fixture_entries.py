"""The entries of a timings file that say what pytest's wider-scoped fixtures cost.

The file stays a flat mapping of names to seconds, and a test's entry stays its whole time, as
pytest-split expects. Further entries, which match no test and which it therefore ignores, say how
much of that time went to a fixture, and which tests need the fixture:

    "~fixture::db set up by test_a.py::test_x": 1.5
    "~fixture::db torn down by test_c.py::test_z": 0.25
    "~fixture::db used by test_a.py": 0

A user is a test, or else a function, class or file all of whose tests are users. Each entry thus
belongs to tests, and is replaced when those are stored again.
"""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

PREFIX = "~fixture::"  # sorts after the tests
SET_UP = "set up"
TORN_DOWN = "torn down"
_USED = "used"
_ENTRY = re.compile(rf"{PREFIX}(\S+) ({SET_UP}|{TORN_DOWN}|{_USED}) by (.*)", re.DOTALL)
# What may follow a scope in the ids of its tests, each with the next text in sorted order.
_CONTINUATIONS = (("::", ":;"), ("[", "\\"))


class Payment(NamedTuple):
    """The part of a test's time in which a fixture was set up or torn down."""

    fixture: str
    step: str  # SET_UP or TORN_DOWN
    test: str
    seconds: float


class TimingEntries(NamedTuple):
    """A file's contents: seconds by test, the payments within those, and each fixture's users.

    `others` has the entries that start with `PREFIX` and are of none of those kinds.
    """

    seconds: dict[str, float]
    payments: list[Payment]
    users: dict[str, set[str]]
    others: Mapping[str, float] = {}


def parse(flat: dict[str, float]) -> TimingEntries:
    """Take the fixtures' entries out of `flat`, which then serves as the seconds by test."""
    others: dict[str, float] = {}
    entries = TimingEntries(flat, [], defaultdict(set), others)
    # The comparison is quicker than the call, and rules out nearly every test.
    fixture_keys = [key for key in flat if key >= PREFIX and key.startswith(PREFIX)]
    for key in fixture_keys:
        seconds = flat.pop(key)
        match = _ENTRY.fullmatch(key)
        if match is None:
            others[key] = seconds
            continue
        fixture, step, test = match.groups()
        if step == _USED:
            entries.users[fixture].add(test)
        else:
            entries.payments.append(Payment(fixture, step, test, seconds))
    return entries


def flatten(entries: TimingEntries) -> dict[str, float]:
    """The mapping to store. Users must be single tests, and count only for fixtures with a cost."""
    flat = dict(entries.seconds)
    if not entries.payments:
        return flat
    for fixture, step, test, seconds in entries.payments:
        flat[f"{PREFIX}{fixture} {step} by {test}"] = seconds
    tests_in_scope = _count_by_scope(entries.seconds)
    for fixture in {payment.fixture for payment in entries.payments}:
        users = entries.users.get(fixture, set())
        for scope in _widest_scopes(users, tests_in_scope):
            flat[f"{PREFIX}{fixture} {_USED} by {scope}"] = 0
    return flat


def overlay(layers: Iterable[TimingEntries]) -> TimingEntries:
    """Each test with all that the last layer which has it says of it. Users become single tests."""
    merged = TimingEntries({}, [], defaultdict(set))
    for layer in reversed(list(layers)):
        for payment in layer.payments:
            if payment.test not in merged.seconds:
                merged.payments.append(payment)
        new_tests = sorted(layer.seconds.keys() - merged.seconds.keys())
        for fixture, scopes in layer.users.items():
            for scope in scopes:
                for span in spans_within(scope, new_tests):
                    merged.users[fixture].update(new_tests[span.start : span.stop])
        for test in new_tests:
            merged.seconds[test] = layer.seconds[test]
    return merged


def spans_within(scope: str, tests: list[str]) -> Iterator[range]:
    """Where the sorted `tests` have this test, or those of this function, class or file.

    >>> [list(span) for span in spans_within("a::f", ["a::f", "a::f2", "a::f[1]", "a::f[2]"])]
    [[0], [2, 3]]
    """
    position = bisect_left(tests, scope)
    if position < len(tests) and tests[position] == scope:
        yield range(position, position + 1)
        position += 1
    if position == len(tests) or not tests[position].startswith(scope):
        return
    for continuation, next_text in _CONTINUATIONS:
        first = bisect_left(tests, scope + continuation)
        stop = bisect_left(tests, scope + next_text)
        if first < stop:
            yield range(first, stop)


def _widest_scopes(users: set[str], tests_in_scope: Counter[str]) -> set[str]:
    """For each user, the widest scope around it that holds only users, or else the user itself."""
    users_in_scope = _count_by_scope(users)
    widest = set()
    for test in users:
        for scope in _scopes(test):
            if users_in_scope[scope] == tests_in_scope[scope]:
                widest.add(scope)
                break
        else:
            widest.add(test)
    return widest


def _count_by_scope(tests: Iterable[str]) -> Counter[str]:
    return Counter(scope for test in tests for scope in _scopes(test))


def _scopes(test: str) -> Iterator[str]:
    """The file, classes and function around a test, the outermost first."""
    scope, _, rest = test.partition("::")
    yield scope
    without_parameters, _, _ = rest.partition("[")
    for part in without_parameters.split("::"):
        if part:
            scope = f"{scope}::{part}"
            yield scope
