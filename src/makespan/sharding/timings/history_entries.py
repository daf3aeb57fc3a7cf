"""The entries of a timings file that tell of earlier runs, and of tests that failed or are gone.

    "~fixture:: v1 history": 5
    "~fixture:: v1 runs of test_a.py::test_x: 0.11 1.0 0.12": 0.12
    "~fixture:: v1 costs of db set up: 1.5 1.7": 0
    "~fixture:: v1 no pass of test_a.py::test_y": 0.001
    "~fixture:: v1 skips of test_a.py::test_w: 2": 0.8
    "~fixture:: v1 deleted test_a.py::test_z": 0

A test's *plain entry* is the usual one, with its id as the key and its seconds as the value. The
keys above have the prefix of fixture entries, so that earlier releases do not take them for tests.
Entries of another version than `v1` are passed over: the plain entries are right without them.

pytest-split keeps these entries when it stores new times. So one that speaks of a test repeats the
test's plain entry as its value, and is void once the two differ.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from makespan.model.errors import InputError, shown
from makespan.readers.syntax.fixture_entries import PREFIX, TimingEntries, flatten
from makespan.readers.syntax.junit import seconds_in

_VERSIONED = f"{PREFIX} v1 "
_LENGTH = f"{_VERSIONED}history"
_RUNS = f"{_VERSIONED}runs of "
_COSTS = f"{_VERSIONED}costs of "
_NO_PASS = f"{_VERSIONED}no pass of "
_SKIPS = f"{_VERSIONED}skips of "
_DELETED = f"{_VERSIONED}deleted "


@dataclass
class TimingsFile:
    """All that a timings file holds, or that one run has to store.

    Attributes:
        entries: The times that plans are made from.
        history: How many runs are kept for each test, if that was ever set.
        runs: The times of each test's last passing runs, oldest first and without what it paid for
            fixtures. A test that has passed once is left out, as its plain entry says it all.
        fixture_runs: The same for each step of a fixture, such as "db set up".
        not_passed: The tests that failed or were skipped, and for which no pass is on record here.
        skips: In how many of the last runs in a row each test was skipped, if in any.
        deleted: Ids that the run found to be gone from their files.
    """

    entries: TimingEntries
    history: int | None = None
    runs: dict[str, list[float]] = field(default_factory=dict)
    fixture_runs: dict[str, list[float]] = field(default_factory=dict)
    not_passed: set[str] = field(default_factory=set)
    skips: dict[str, int] = field(default_factory=dict)
    deleted: set[str] = field(default_factory=set)


def without_most_runs(data: bytes) -> bytes:
    """A file's text with only the last entry for a test's runs, if it is laid out as we write it.

    Plans do not need those entries, which take longer to parse than all the rest.
    """
    line_start = f'\n    "{_RUNS}'.encode()
    first = data.find(line_start)
    if first < 0:
        return data
    last = data.rfind(line_start)
    are_neighbours = data.count(b"\n", first, last) == data.count(line_start, first, last)
    if not are_neighbours:
        return data
    return data[:first] + data[last:]


def parse_history(entries: TimingEntries) -> TimingsFile:
    """Read the entries that `fixture_entries.parse` left over."""
    file = TimingsFile(entries)
    for key, value in entries.others.items():
        if key.startswith(_RUNS):
            test, times = _name_and_times(key.removeprefix(_RUNS))
            if entries.seconds.get(test) == value:
                file.runs[test] = times
        elif key.startswith(_COSTS):
            step, times = _name_and_times(key.removeprefix(_COSTS))
            file.fixture_runs[step] = times
        elif key.startswith(_NO_PASS):
            test = key.removeprefix(_NO_PASS)
            if entries.seconds.get(test) == value:
                file.not_passed.add(test)
        elif key.startswith(_SKIPS):
            test, counts = _name_and_times(key.removeprefix(_SKIPS))
            if entries.seconds.get(test) == value:
                file.skips[test] = int(counts[0])
        elif key.startswith(_DELETED):
            file.deleted.add(key.removeprefix(_DELETED))
        elif key == _LENGTH:
            if value < 1 or value != int(value):
                raise InputError(f"{shown(key)} has {shown(value)}, not a number of runs")
            file.history = int(value)
    return file


def flatten_history(file: TimingsFile) -> dict[str, float]:
    """The mapping to store."""
    flat = flatten(file.entries)
    seconds = file.entries.seconds
    if file.history is not None:
        flat[_LENGTH] = file.history
    for test, times in _with_several(file.runs):
        flat[f"{_RUNS}{test}: {times}"] = seconds[test]
    for step, times in _with_several(file.fixture_runs):
        flat[f"{_COSTS}{step}: {times}"] = 0
    for test in file.not_passed:
        flat[_NO_PASS + test] = seconds[test]
    for test, count in file.skips.items():
        flat[f"{_SKIPS}{test}: {count}"] = seconds[test]
    for test in file.deleted:
        flat[_DELETED + test] = 0
    return flat


def _with_several(runs: Mapping[str, list[float]]) -> Iterable[tuple[str, str]]:
    """Each name that has more than one time, with those times as text."""
    for name, times in runs.items():
        if len(times) > 1:
            yield name, " ".join(map(repr, times))


def _name_and_times(text: str) -> tuple[str, list[float]]:
    name, _, words = text.rpartition(": ")
    times = []
    for word in words.split(" "):
        seconds = seconds_in(word)
        if seconds is None:
            raise InputError(f"the history {shown(text)} does not end in numbers")
        times.append(seconds)
    return name, times
