"""The plan that every shard works out for itself, and that all of them must agree on."""

import hashlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from makespan.formats.timings import Timings
from pytest_makespan.planning.cutting import assign, split
from pytest_makespan.planning.estimates import PER_SECOND, estimate
from pytest_makespan.planning.layout import Layout
from pytest_makespan.planning.suite import Test, lay_out


class Plan(NamedTuple):
    shard_of: dict[str, int]  # by test id, from 0
    seconds: list[float]  # of each shard that has tests; any empty shards come after these
    untimed: int
    fingerprint: str


def make_plan(tests: Iterable[Test], timings: Sequence[Timings], shards: int, keep: str) -> Plan:
    """Depends on the set of tests, of which there must be one at least, and not on their order."""
    by_id = {test.id: test for test in sorted(tests)}
    ordered = list(by_id.values())
    weights, untimed = estimate(ordered, timings)
    layout, jobs = lay_out(ordered, weights, shards, keep)
    assignment = np.array(_assignment(layout, min(shards, len(layout.weights)), keep))[jobs]
    digest = hashlib.sha256("\0".join([str(shards), *by_id]).encode(errors="surrogatepass"))
    digest.update(assignment.astype("<u4").tobytes())
    return Plan(
        dict(zip(by_id, assignment.tolist(), strict=True)),
        (np.bincount(assignment, weights) / PER_SECOND).tolist(),
        untimed,
        digest.hexdigest()[:8],
    )


def _assignment(layout: Layout, shards: int, keep: str) -> list[int]:
    if keep in ("none", "order"):
        return assign(layout.weights, shards, contiguous=keep == "order")
    runs = sorted(split(layout, shards))
    return [shard for start, stop, shard in runs for _ in range(start, stop)]
