"""The plan that every shard works out for itself, and that all of them must agree on."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from makespan.formats.timings import Timings
from pytest_makespan.planning.cutting import assign, split
from pytest_makespan.planning.estimates import PER_SECOND, estimate
from pytest_makespan.planning.jobs import lay_out
from pytest_makespan.planning.layout import Layout
from pytest_makespan.planning.suite import Integers, Suite, Tests, totals


class Plan(NamedTuple):
    shards: list[int]  # of each test as given, from 0
    seconds: list[float]  # of each shard that has tests; any empty shards come after these
    timed: bool
    estimated: int
    fingerprint: str


def make_plan(tests: Tests, timings: Sequence[Timings], shards: int, keep: str) -> Plan:
    """Depends on the set of tests, of which there must be one at least, and not on their order."""
    suite = Suite(tests)
    weights, untimed = estimate(suite, timings)
    layout, jobs = lay_out(suite, weights, shards, keep)
    assignment = _assignment(layout, min(shards, len(layout.weights)), keep)[jobs]
    digest = hashlib.sha256("\0".join([str(shards), *suite.ids]).encode(errors="surrogatepass"))
    digest.update(assignment.astype("<u4").tobytes())
    return Plan(
        shards=assignment[suite.numbers].tolist(),
        seconds=(totals(assignment, weights) / PER_SECOND).tolist(),
        timed=untimed < len(weights),
        estimated=untimed,
        fingerprint=digest.hexdigest()[:8],
    )


def _assignment(layout: Layout, shards: int, keep: str) -> Integers:
    if keep in ("none", "order"):
        return np.array(assign(layout.weights, shards, contiguous=keep == "order"))
    return split(layout, shards)
