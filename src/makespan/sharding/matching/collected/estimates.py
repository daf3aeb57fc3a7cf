"""How long each test is expected to take, in whole microseconds."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import islice, repeat

import numpy as np

from makespan.sharding.matching.collected.suite import Suite, function_of, group_suffix
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import PER_SECOND, Integers, microseconds, totals

_MOST_DOTS = 8  # in a --junit-prefix; each costs a pass over the tests, and real ones have few
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")


def estimate(suite: Suite, sources: Sequence[Timings]) -> tuple[Integers, Integers]:
    """A positive weight for each test, and the number of the source of its timing or else -1."""
    seconds, origins = np.zeros(len(suite.ids)), np.full(len(suite.ids), -1)
    for number, source in enumerate(sources):
        found = np.array(_look_up(suite, source), dtype=np.float64)
        seconds, origins = np.where(found, found, seconds), np.where(found, number, origins)
    weights = microseconds(seconds).clip(1)
    untimed = np.flatnonzero(seconds == 0)
    if len(untimed) == len(weights):
        weights[:] = PER_SECOND
    elif len(untimed):
        weights[untimed] = 0
        weights[untimed] = _from_siblings(suite, weights, untimed)
    return weights, origins


def _look_up(suite: Suite, source: Timings) -> list[float]:
    known, names = source.seconds, suite.ids
    if source.junit:
        names = list(map(junit_name, names))
        known = without_prefix(known, names)
    found = list(map(known.get, names, repeat(0.0)))
    for test, groups in suite.groups.items():
        found[test] = found[test] or known.get(names[test] + group_suffix(groups), 0)
    return found


def without_prefix(known: dict[str, float], names: list[str]) -> dict[str, float]:
    """Undo --junit-prefix, which may hold dots itself."""
    if known.keys().isdisjoint(names):
        first = min(known, default="")
        for dot in islice(re.finditer(r"\.", first), _MOST_DOTS):
            prefix = first[: dot.end()]
            if any(prefix + name in known for name in names):
                return {name.removeprefix(prefix): seconds for name, seconds in known.items()}
    return known


def junit_name(test: str) -> str:
    """``a/b.py::C::d[e]`` is ``a.b.C::d[e]`` in a report; the way back would be ambiguous."""
    file, _, rest = test.partition("::")
    names, bracket, parameters = rest.partition("[")
    parts = [file.removesuffix(".py").replace("/", "."), *filter(None, names.split("::"))]
    name = parts.pop() + bracket + parameters
    if not name.isprintable():
        name = _NOT_IN_XML.sub(lambda match: f"#x{ord(match[0]):02X}", name)
    classname = ".".join(parts)
    return f"{classname}::{name}" if classname else name


def _from_siblings(suite: Suite, weights: Integers, untimed: Integers) -> Integers:
    """The mean of the timed tests of the same function, else file, else suite."""
    timed = np.sign(weights)

    @cache
    def function_mean(function: str) -> int:
        # Ids are sorted, so a function's cases lie from "[" up to the next character.
        cases = slice(*(bisect_left(suite.ids, function + sign) for sign in "[\\"))
        return int(weights[cases].sum() // (timed[cases].sum() or 1))

    ids = map(suite.ids.__getitem__, untimed.tolist())
    means = np.array([function_mean(function_of(test)) if "[" in test else 0 for test in ids])
    file_means = totals(suite.files, weights) // totals(suite.files, timed).clip(1)
    means = np.where(means, means, file_means[suite.files[untimed]])
    return np.where(means, means, weights.sum() // timed.sum())
