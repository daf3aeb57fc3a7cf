"""Evens out a plan in which consecutive fragments cannot be balanced.

The jobs of each cut batch are dealt afresh among the shards that have a fragment of it. So no batch
reaches a further shard, but a shard's part of it may no longer be consecutive.
"""

from collections import defaultdict

import numpy as np

from makespan.sharding.planning.balance import balance
from makespan.sharding.planning.sequence import Fragment, JobSequence
from makespan.sharding.weights import Integers, distinct, merge_jobs

# Neighbours often share work that no timing shows, so parting them has to gain more than 3%.
_LEAST_GAIN_PERCENT = 3


def deal_cut_batches(jobs: JobSequence, fragments: list[Fragment], bound: int) -> Integers:
    """The shard of each job: as in `fragments`, unless dealing gains enough.

    Whole classes are dealt first, and single jobs only if that gains enough again.
    """
    best = jobs.assignment(fragments)
    shards_of_batch = defaultdict(list)
    for fragment in sorted(fragments):
        shards_of_batch[jobs.batch_of(fragment.start)].append(fragment.shard)
    cut_batches = {batch: shards for batch, shards in shards_of_batch.items() if len(shards) > 1}

    for starts in (jobs.class_starts, list(range(len(jobs)))):
        if not cut_batches or not _is_worth_it(jobs.makespan(best), bound):
            break
        dealt = _deal(jobs, fragments, cut_batches, starts)
        uses_every_shard = len(distinct(dealt)) == len(distinct(best))
        if uses_every_shard and _is_worth_it(jobs.makespan(best), jobs.makespan(dealt)):
            best = dealt
    return best


def _is_worth_it(before: int, after: int) -> bool:
    return 100 * before > (100 + _LEAST_GAIN_PERCENT) * after


def _deal(
    jobs: JobSequence,
    fragments: list[Fragment],
    cut_batches: dict[int, list[int]],
    starts: list[int],
) -> Integers:
    """The solver's assignment, where a cut batch may also be parted at each of `starts`."""
    boundaries = {fragment.start for fragment in fragments}
    boundaries.update(start for start in starts if jobs.batch_of(start) in cut_batches)
    unit_starts = sorted(boundaries)
    lengths = np.diff([*unit_starts, len(jobs)])
    unit_of = np.repeat(np.arange(len(unit_starts)), lengths)

    shard_of = jobs.assignment(fragments).tolist()
    eligible = {}
    for unit, start in enumerate(unit_starts):
        eligible[unit] = cut_batches.get(jobs.batch_of(start), [shard_of[start]])
    weights, setups = merge_jobs(unit_of, jobs.weight_array, jobs.setups)
    return balance(weights, max(shard_of) + 1, setups, eligible=eligible)[unit_of]
