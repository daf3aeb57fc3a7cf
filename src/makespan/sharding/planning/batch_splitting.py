"""Balances the shards while splitting as few batches as it can.

The solver first assigns whole batches. Only if that is uneven does `fragmentation` cut some, and
its result is then compared with the best contiguous split.
"""

from bisect import bisect_left

import numpy as np

from makespan.sharding.planning.empty_shards import fill_empty_shards
from makespan.sharding.planning.fragmentation import BatchPacker, CutCost, Solution, tolerated
from makespan.sharding.planning.sequence import Fragment, JobSequence
from makespan.sharding.planning.setup_packing import SetupPacker, contiguous_stops
from makespan.sharding.weights import Integers, balance, makespan_bound, merge_jobs

# Bisection stops within 0.2% of the capacity, which is well inside the tolerance.
_PRECISION_DIVISOR = 500
# With setups a light batch may bring a heavy setup, so up to this many light ones are packed too.
_MOST_LIGHT_BATCHES = 100


def split_in_order(jobs: JobSequence, shards: int) -> Integers:
    """The shard of each job, in the optimal split into consecutive runs."""
    if not jobs.setups:
        return balance(jobs.array, shards, contiguous=True)
    return np.repeat(np.arange(shards), np.diff([0, *contiguous_stops(jobs, shards)]))


def split_batches(jobs: JobSequence, shards: int) -> Integers:
    """The shard of each job. No shard is empty, and none has two fragments of one batch."""
    bound = makespan_bound(jobs.array, shards, jobs.setups)
    assignment = _assigned(jobs, jobs.batch_starts, shards)
    shard_of = np.repeat(assignment, np.diff(jobs.batch_starts))
    makespan = jobs.makespan(shard_of)
    # The usual outcome, and the only one for very many batches: so it takes no object for each.
    if makespan <= tolerated(bound) and np.bincount(assignment, minlength=shards).all():
        return shard_of
    uncut = Solution(CutCost(0, 0, 0), makespan, _placed(jobs.batch_starts, assignment))
    return jobs.assignment(_cut(jobs, uncut, bound, shards))


def _cut(jobs: JobSequence, uncut: Solution, bound: int, shards: int) -> list[Fragment]:
    """Fragments that cover all jobs, where `uncut` is uneven or leaves a shard empty."""
    fragments, limit = uncut.fragments, tolerated(bound)
    if uncut.makespan <= limit:
        return fill_empty_shards(jobs, fragments, shards)
    # The least loaded shard always has room for this much, so small batches can wait until the end.
    slack = limit - (bound if jobs.setups else jobs.sums[-1] // shards)
    batches = sorted(jobs.batches(), key=jobs.weight, reverse=True)
    count = sum(jobs.weight(batch) > slack for batch in batches)
    if jobs.setups:
        packer: BatchPacker = SetupPacker(jobs, batches[: count + _MOST_LIGHT_BATCHES], shards)
    else:
        packer = BatchPacker(jobs, batches[:count], shards)
    best = _cheapest_cuts(packer, uncut, bound)
    if best is not uncut:
        fragments = _completed(jobs, best.fragments, shards)
    packed = _evaluated(jobs, fill_empty_shards(jobs, fragments, shards))
    # The search is a heuristic. The best contiguous split is exact, and now and then better.
    candidates = [_evaluated(jobs, _contiguous(jobs, shards)), packed]
    if best is not uncut and jobs.setups:  # the light batches' setups may have undone the gain
        candidates.append(_evaluated(jobs, fill_empty_shards(jobs, uncut.fragments, shards)))
    if packed.makespan > limit:
        limit = tolerated(min(candidate.makespan for candidate in candidates))
    even = [candidate for candidate in candidates if candidate.makespan <= limit]
    return min(even, key=lambda solution: (solution.cost, solution.makespan)).fragments


def _cheapest_cuts(packer: BatchPacker, uncut: Solution, bound: int) -> Solution:
    limit = tolerated(bound)
    found = list(packer.solutions(limit))
    if not found:  # The bound is out of reach, so the best that can be reached takes its place.
        quickest = _bisect(packer, uncut, limit, None)
        limit = tolerated(quickest.makespan)
        if uncut.makespan <= limit:
            return uncut
        found = [quickest, *packer.solutions(limit)]
    best = min(found)
    return _bisect(packer, best, bound, best.cost)


def _bisect(packer: BatchPacker, best: Solution, low: int, most: CutCost | None) -> Solution:
    """Bisect the capacity between `low` and the best makespan, with cuts that cost `most` or less.

    Where the cost is settled, less than 1% is left to gain, which is worth only a brief search.
    """
    while best.makespan - low > low // _PRECISION_DIVISOR + 1:
        capacity = (low + best.makespan) // 2
        for solution in packer.solutions(capacity, brief=most is not None):
            if most is None or solution.cost <= most:
                best = solution
                break
        else:
            low = capacity
    return best


def _completed(jobs: JobSequence, packed: list[Fragment], shards: int) -> list[Fragment]:
    """Have the solver add the other batches to `packed`, or assign all anew if that is no worse."""
    starts = sorted({*jobs.batch_starts, *(fragment.start for fragment in packed)})
    pinned = {bisect_left(starts, fragment.start): fragment.shard for fragment in packed}
    kept, anew = (_assigned(jobs, starts, shards, pins) for pins in (pinned, None))
    places = {(jobs.batch_of(starts[index]), anew[index]) for index in pinned}
    old, new = (jobs.makespan(np.repeat(choice, np.diff(starts))) for choice in (kept, anew))
    return _placed(starts, anew if len(places) == len(pinned) and new <= old else kept)


def _assigned(
    jobs: JobSequence, starts: list[int], shards: int, pinned: dict[int, int] | None = None
) -> Integers:
    """The solver's shard for each stretch between two of these positions."""
    owners = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    weights, setups = merge_jobs(owners, jobs.array, jobs.setups)
    return balance(weights, shards, setups, pinned=pinned)


def _placed(starts: list[int], assignment: Integers) -> list[Fragment]:
    return list(map(Fragment, starts, starts[1:], assignment.tolist()))


def _contiguous(jobs: JobSequence, shards: int) -> list[Fragment]:
    shard_of = split_in_order(jobs, shards)
    starts = sorted({*jobs.batch_starts, *shard_of.searchsorted(range(shards)).tolist()})
    return _placed(starts, shard_of[starts[:-1]])


def _evaluated(jobs: JobSequence, fragments: list[Fragment]) -> Solution:
    cuts = {fragment.start for fragment in fragments}.difference(jobs.batch_starts)
    in_classes = cuts.difference(jobs.class_starts)
    cost = CutCost(len(set(map(jobs.batch_of, cuts))), len(in_classes), len(cuts))
    return Solution(cost, jobs.makespan(jobs.assignment(fragments)), fragments)
