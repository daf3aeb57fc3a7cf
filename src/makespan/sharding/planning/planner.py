"""The assignment of tests to shards, which every shard works out alone and all must agree on."""

from collections.abc import Sequence
from typing import NamedTuple

from makespan.sharding.matching.collected.estimates import estimate
from makespan.sharding.matching.collected.fixtures import Requests, fixture_setups
from makespan.sharding.matching.collected.suite import Suite, Tests
from makespan.sharding.planning.batch_splitting import split_batches, split_in_order
from makespan.sharding.planning.jobs import to_jobs
from makespan.sharding.planning.sequence import JobSequence
from makespan.sharding.summary import fingerprint
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import PER_SECOND, Integers, balance, fill_empty, loads


class Assignment(NamedTuple):
    """Which shard runs each test, and what the summary at the end of a run says about that."""

    shards: list[int]  # of each test as given, from 0
    seconds: list[float]  # of each shard that has tests; any empty shards come after these
    timed: bool  # whether any test had a timing
    estimated: int  # how many had none
    fingerprint: str  # a hash of the ids and their shards


def assign_shards(
    tests: Tests,
    timings: Sequence[Timings],
    shards: int,
    keep: str,
    requests: Requests | None = None,
    families: dict[str, float] | None = None,
) -> Assignment:
    """Depends on the set of tests, of which there must be one at least, and not on their order.

    `families` has the seconds of each id that stands for several tests, which no file lists.
    """
    suite = Suite(tests)
    weights, origins = estimate(
        suite, [*timings, Timings(families, False)] if families else timings
    )
    untimed = int((origins < 0).sum())
    origins[origins == len(timings)] = -1
    setups = fixture_setups(suite, timings, origins, requests) if untimed < len(weights) else []
    jobs, job_of = to_jobs(suite, weights, setups, shards, keep)
    shard_of = _shards_of_jobs(jobs, min(shards, len(jobs.weights)), keep)[job_of]
    return Assignment(
        shards=shard_of[suite.numbers].tolist(),
        seconds=(loads(shard_of, weights, setups, 0) / PER_SECOND).tolist(),
        timed=untimed < len(weights),
        estimated=untimed,
        fingerprint=fingerprint(suite.ids, shard_of, shards),
    )


def _shards_of_jobs(jobs: JobSequence, shards: int, keep: str) -> Integers:
    if keep == "order":
        return split_in_order(jobs, shards)
    if keep != "none":
        return split_batches(jobs, shards)
    shard_of = balance(jobs.array, shards, jobs.setups)
    fill_empty(shard_of, jobs.array, range(shards))
    if jobs.setups:  # A file's tests share setups, which a brief search over many tests may miss.
        return min(shard_of, split_batches(jobs, shards), key=jobs.makespan)
    return shard_of
