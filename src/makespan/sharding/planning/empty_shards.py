"""Finds work for shards that have none.

Work moves only from a shard that keeps some to one that had none. So where the shards are equally
fast, the makespan does not grow.
"""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from makespan.sharding.planning.sequence import Fragment, JobSequence
from makespan.sharding.planning.shard_times import ShardTimes
from makespan.sharding.weights import Integers


def fill_empty_shards(shard_of: Integers, times: ShardTimes) -> None:
    """Move jobs to the empty shards, in place. The faster ones come first, as some may get none."""
    fastest_first = np.argsort(-times.speeds, kind="stable").tolist()
    move_jobs_to_empty_shards(shard_of, times.jobs.weight_array, fastest_first)


def move_jobs_to_empty_shards(shard_of: Integers, weights: Integers, shards: Iterable[int]) -> None:
    """Give each empty one of `shards`, in their order, the lightest job that shares a shard."""
    sizes = np.bincount(shard_of).tolist()
    # This is lazy, since there may be far more shards than jobs.
    empty = (shard for shard in shards if shard >= len(sizes) or sizes[shard] == 0)
    target = next(empty, None)
    if target is None:
        return
    for job in np.argsort(weights, kind="stable").tolist():
        source = shard_of[job]
        if sizes[source] > 1:
            sizes[source] -= 1
            shard_of[job] = target
            target = next(empty, None)
            if target is None:
                return


def with_no_empty_shard(
    jobs: JobSequence, fragments: list[Fragment], shards: int
) -> list[Fragment]:
    """Give each empty shard a fragment that had to share a shard, or failing that half of one.

    There must be as many jobs as shards.
    """
    held = Counter(fragment.shard for fragment in fragments)
    empty = [shard for shard in range(shards) if shard not in held]
    if not empty:
        return fragments

    def weight(fragment: Fragment) -> int:
        return jobs.weight(fragment.start, fragment.stop)

    fragments = sorted(fragments, key=weight, reverse=True)
    for index, fragment in enumerate(fragments):
        if empty and held[fragment.shard] > 1:
            held[fragment.shard] -= 1
            fragments[index] = fragment._replace(shard=empty.pop())
    while empty:
        fragment = _next_to_cut(jobs, fragments, len(empty))
        middle = _middle(jobs, fragment)
        fragments[fragments.index(fragment)] = fragment._replace(stop=middle)
        fragments.append(Fragment(middle, fragment.stop, empty.pop()))
    return fragments


def _next_to_cut(jobs: JobSequence, fragments: list[Fragment], wanted: int) -> Fragment:
    """Prefer a batch that is cut already, and then one that allows most of the `wanted` cuts.

    Among those, prefer cuts between classes, and then the heavier fragment.
    """
    pieces = Counter(jobs.batch_of(fragment.start) for fragment in fragments)

    def priority(fragment: Fragment) -> tuple[int, ...]:
        start, stop, _ = fragment
        is_cut = pieces[jobs.batch_of(start)] > 1
        cuts = stop - start - 1
        clean_cuts = len(jobs.class_starts_between(start, stop))
        weight = jobs.weight(start, stop)
        if is_cut:
            return is_cut, clean_cuts > 0, weight
        return is_cut, min(cuts, wanted), min(clean_cuts, wanted), weight

    divisible = [fragment for fragment in fragments if fragment.stop - fragment.start > 1]
    return max(divisible, key=priority)


def _middle(jobs: JobSequence, fragment: Fragment) -> int:
    """The position that comes nearest to halving the weight, between classes if there is one."""
    start, stop, _ = fragment

    def imbalance(position: int) -> int:
        return abs(jobs.weight(start, position) - jobs.weight(position, stop))

    between_classes = jobs.class_starts_between(start, stop)
    if between_classes:
        return min(between_classes, key=imbalance)
    return min(range(start + 1, stop), key=imbalance)
