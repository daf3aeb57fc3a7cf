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
from collections.abc import Iterable, Iterator
from typing import NamedTuple

PREFIX = "~fixture::"  # sorts after the tests
SET_UP, TORN_DOWN, _USED = "set up", "torn down", "used"
_ENTRY = re.compile(rf"{PREFIX}(\S+) ({SET_UP}|{TORN_DOWN}|{_USED}) by (.*)", re.DOTALL)


class Payment(NamedTuple):
    """The part of a test's time in which a fixture was set up or torn down."""

    fixture: str
    step: str
    test: str
    seconds: float


class Entries(NamedTuple):
    """A file's contents: seconds by test, the payments within those, and each fixture's users."""

    seconds: dict[str, float]
    payments: list[Payment]
    users: dict[str, set[str]]


def parse(flat: dict[str, float]) -> Entries:
    """Takes the fixtures' entries out of `flat`."""
    entries = Entries(flat, [], defaultdict(set))
    for key in [key for key in flat if key >= PREFIX and key.startswith(PREFIX)]:
        seconds = entries.seconds.pop(key)
        if (match := _ENTRY.fullmatch(key)) and match[2] == _USED:
            entries.users[match[1]].add(match[3])
        elif match:
            entries.payments.append(Payment(match[1], match[2], match[3], seconds))
    return entries


def flatten(entries: Entries) -> dict[str, float]:
    """The mapping to store. Users must be single tests, and count only for fixtures with a cost."""
    flat = dict(entries.seconds)
    for fixture, step, test, seconds in entries.payments:
        flat[f"{PREFIX}{fixture} {step} by {test}"] = seconds
    if entries.payments:
        sizes = Counter(scope for test in entries.seconds for scope in _scopes(test))
        for fixture in {payment.fixture for payment in entries.payments}:
            for user in _widest(entries.users.get(fixture, set()), sizes):
                flat[f"{PREFIX}{fixture} {_USED} by {user}"] = 0
    return flat


def overlay(layers: Iterable[Entries]) -> Entries:
    """Each test with all that the last layer which has it says of it. Users become single tests."""
    merged = Entries({}, [], defaultdict(set))
    for layer in reversed(list(layers)):
        merged.payments.extend(p for p in layer.payments if p.test not in merged.seconds)
        tests = sorted(layer.seconds.keys() - merged.seconds.keys())
        for fixture, users in layer.users.items():
            spans = (span for user in users for span in spans_within(user, tests))
            merged.users[fixture].update(tests[index] for span in spans for index in span)
        merged.seconds.update((test, layer.seconds[test]) for test in tests)
    return merged


def spans_within(scope: str, tests: list[str]) -> Iterator[range]:
    """Where the sorted `tests` have this test, or those of this function, class or file.

    >>> [list(span) for span in spans_within("a::f", ["a::f", "a::f2", "a::f[1]", "a::f[2]"])]
    [[0], [2, 3]]
    """
    start = bisect_left(tests, scope)
    if tests[start : start + 1] == [scope]:
        yield range(start, start := start + 1)
    if start < len(tests) and tests[start].startswith(scope):
        for first, after in (("::", ":;"), ("[", "\\")):
            if span := range(bisect_left(tests, scope + first), bisect_left(tests, scope + after)):
                yield span


def _widest(users: set[str], sizes: Counter[str]) -> set[str]:
    """For each user, the widest scope around it that holds only users."""
    counts = Counter(scope for test in users for scope in _scopes(test))
    return {next((s for s in _scopes(test) if counts[s] == sizes[s]), test) for test in users}


def _scopes(test: str) -> Iterator[str]:
    """The file, classes and function around a test, the outermost first."""
    scope, _, rest = test.partition("::")
    yield scope
    for part in filter(None, rest.partition("[")[0].split("::")):
        scope = f"{scope}::{part}"
        yield scope
