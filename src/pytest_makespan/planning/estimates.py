"""How long each test is expected to take, in whole microseconds."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from makespan.formats.timings import Timings
from pytest_makespan.planning.suite import Integers, Test

PER_SECOND = 10**6
_MOST_SECONDS = 10**6  # keeps the total of millions of tests within 64 bits
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")


def estimate(tests: list[Test], sources: Sequence[Timings]) -> tuple[Integers, int]:
    """A positive weight for each test, and the number of tests that had no timing."""
    seconds: list[float] = [0] * len(tests)
    for source in sources:
        found = _look_up(tests, source)
        seconds = [later or earlier for earlier, later in zip(seconds, found, strict=True)]
    if max(seconds) > _MOST_SECONDS:
        seconds = [min(time, _MOST_SECONDS) for time in seconds]
    weights = np.ceil(np.array(seconds, dtype=np.float64) * PER_SECOND).astype(np.int64)
    untimed = int(np.count_nonzero(weights == 0))
    if untimed == len(tests):
        weights[:] = PER_SECOND
    elif untimed:
        _fill_in(tests, weights)
    return weights, untimed


def _look_up(tests: list[Test], source: Timings) -> list[float]:
    known = source.seconds
    names = [_junit_name(test.id) if source.junit else test.id for test in tests]
    if source.junit and known.keys().isdisjoint(names):  # written with --junit-prefix?
        known = {name.partition(".")[2]: seconds for name, seconds in known.items()}
    found = [known.get(name, 0) for name in names]
    for index, test in enumerate(tests):
        if test.groups and not found[index]:  # pytest-xdist before 3.9 adds "@group" to ids
            found[index] = known.get(f"{names[index]}@{'_'.join(test.groups)}", 0)
    return found


def _junit_name(test: str) -> str:
    """``a/b.py::C::d[e]`` is ``a.b.C::d[e]`` in a report; the way back would be ambiguous."""
    file, _, rest = test.partition("::")
    names, bracket, parameters = rest.partition("[")
    parts = [file.removesuffix(".py").replace("/", "."), *filter(None, names.split("::"))]
    name = parts.pop() + bracket + parameters
    if not name.isprintable():
        name = _NOT_IN_XML.sub(lambda match: f"#x{ord(match[0]):02X}", name)
    classname = ".".join(parts)
    return f"{classname}::{name}" if classname else name


def _fill_in(tests: list[Test], weights: Integers) -> None:
    """Replace each 0 by the mean of the timed tests of its function, else file, else suite."""
    untimed = np.flatnonzero(weights == 0).tolist()
    files = {tests[index].file for index in untimed}
    by_file, by_function = defaultdict(list), defaultdict(list)
    for test, weight in zip(tests, weights.tolist(), strict=True):
        if weight and test.file in files:
            by_file[test.file].append(weight)
            if function := _function(test):
                by_function[function].append(weight)
    file_means, function_means = (
        {key: sum(timed) // len(timed) for key, timed in siblings.items()}
        for siblings in (by_file, by_function)
    )
    mean = int(weights.sum()) // (len(tests) - len(untimed))
    weights[untimed] = [
        function_means.get(_function(test)) or file_means.get(test.file, mean)
        for test in map(tests.__getitem__, untimed)
    ]


def _function(test: Test) -> str:
    """The id without its parameters; empty if there are none, as then it has no such siblings."""
    return test.id[: max(test.id.find("[", len(test.file)), 0)]
