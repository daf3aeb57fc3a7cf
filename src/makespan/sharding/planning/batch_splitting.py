"""Balances the shards while cutting as few batches as it can.

The solver first assigns whole batches, which is usually even. If it is not:

1. `fragmentation` packs the heavy batches, and cuts some of them.
2. The solver adds the light batches around those.
3. The result is compared with the best contiguous split. That one is exact, so the plan is never
   more than the tolerance behind it.
4. If the plan is still far from even, `dealing` gives up on consecutive fragments.
"""

from bisect import bisect_left

import numpy as np

from makespan.sharding.planning.balance import balance, makespan_bound
from makespan.sharding.planning.contiguous import split_in_order
from makespan.sharding.planning.dealing import deal_cut_batches
from makespan.sharding.planning.empty_shards import with_no_empty_shard
from makespan.sharding.planning.fragmentation import BatchPacker, CutCost, CutPlan, tolerated
from makespan.sharding.planning.sequence import Fragment, JobSequence
from makespan.sharding.planning.setup_packing import SetupPacker
from makespan.sharding.weights import Integers, merge_jobs

# Bisection stops within 0.2% of the capacity, which is well inside the tolerance.
_PRECISION_DIVISOR = 500
# With setups a light batch may bring a heavy setup, so up to this many light ones are packed too.
_MOST_LIGHT_BATCHES = 100


def split_batches(jobs: JobSequence, shards: int) -> Integers:
    """The shard of each job. No shard is empty, and there are fewer extra pieces than shards."""
    bound = makespan_bound(jobs.weight_array, shards, jobs.setups)
    shard_of_batch = _assign_stretches(jobs, jobs.batch_starts, shards)
    shard_of_job = _shard_of_jobs(jobs.batch_starts, shard_of_batch)
    makespan = jobs.makespan(shard_of_job)
    is_even = makespan <= tolerated(bound)
    uses_every_shard = np.bincount(shard_of_batch, minlength=shards).all()
    if is_even and uses_every_shard:
        return shard_of_job  # before any fragment is made, as there may be very many batches

    whole_batches = _fragments(jobs.batch_starts, shard_of_batch)
    if is_even:
        return jobs.assignment(with_no_empty_shard(jobs, whole_batches, shards))
    uncut = CutPlan(CutCost(0, 0, 0), makespan, whole_batches)
    cut = _even_out(jobs, uncut, bound, shards)
    return deal_cut_batches(jobs, cut.fragments, bound)


def _even_out(jobs: JobSequence, uncut: CutPlan, bound: int, shards: int) -> CutPlan:
    """A plan for all jobs, where `uncut` is too far above the bound."""
    packer = _packer_of_heavy_batches(jobs, bound, shards)
    heavy = _cheapest_cuts(packer, uncut, bound)
    if heavy is uncut:
        packed = _finished(jobs, uncut.fragments, shards)
    else:
        fragments = _with_light_batches(jobs, heavy.fragments, shards)
        packed = _finished(jobs, fragments, shards)

    # The packing is a heuristic, and the best contiguous split is now and then better.
    candidates = [_contiguous_plan(jobs, shards), packed]
    if heavy is not uncut and jobs.setups:  # the light batches' setups may have undone the gain
        candidates.append(_finished(jobs, uncut.fragments, shards))

    limit = tolerated(bound)
    if packed.makespan > limit:
        limit = tolerated(min(plan.makespan for plan in candidates))
    even = [plan for plan in candidates if plan.makespan <= limit]
    return min(even, key=lambda plan: (plan.cost, plan.makespan))


def _packer_of_heavy_batches(jobs: JobSequence, bound: int, shards: int) -> BatchPacker:
    """The least loaded shard is at most at the mean, so it always has room for a light batch."""
    mean_load = jobs.sums[-1] // shards
    if jobs.setups:  # the total then depends on the plan, so the bound stands in for the mean
        mean_load = bound
    sure_room = tolerated(bound) - mean_load
    batches = sorted(jobs.batches(), key=lambda batch: jobs.weight(*batch), reverse=True)
    heavy_count = sum(jobs.weight(start, stop) > sure_room for start, stop in batches)
    if jobs.setups:
        return SetupPacker(jobs, batches[: heavy_count + _MOST_LIGHT_BATCHES], shards)
    return BatchPacker(jobs, batches[:heavy_count], shards)


def _cheapest_cuts(packer: BatchPacker, uncut: CutPlan, bound: int) -> CutPlan:
    """The even packing with the cheapest cuts, or `uncut` itself if cuts gain too little."""
    even = list(packer.packings(tolerated(bound)))
    if not even:  # The bound is out of reach, so the best that can be reached takes its place.
        quickest = _bisect(packer, uncut, tolerated(bound), most_cost=None)
        limit = tolerated(quickest.makespan)
        if uncut.makespan <= limit:
            return uncut
        even = [quickest, *packer.packings(limit)]
    cheapest = min(even)
    return _bisect(packer, cheapest, bound, most_cost=cheapest.cost)


def _bisect(packer: BatchPacker, best: CutPlan, low: int, most_cost: CutCost | None) -> CutPlan:
    """Bisect the capacity between `low` and the best makespan, with cuts of at most this cost.

    Where the cost is settled, less than 1% is left to gain, which is worth only a brief search.
    """
    while best.makespan - low > low // _PRECISION_DIVISOR + 1:
        capacity = (low + best.makespan) // 2
        for packing in packer.packings(capacity, brief=most_cost is not None):
            if most_cost is None or packing.cost <= most_cost:
                best = packing
                break
        else:
            low = capacity
    return best


def _with_light_batches(jobs: JobSequence, packed: list[Fragment], shards: int) -> list[Fragment]:
    """Have the solver add the other batches to `packed`, or assign all anew if that is no worse."""
    cuts = {fragment.start for fragment in packed}
    starts = sorted(cuts.union(jobs.batch_starts))
    pinned = {bisect_left(starts, fragment.start): fragment.shard for fragment in packed}
    around_packed = _assign_stretches(jobs, starts, shards, pinned)
    anew = _assign_stretches(jobs, starts, shards)

    # Without pins, the solver may put two fragments of one batch on one shard.
    batches_on_shards = {(jobs.batch_of(starts[index]), anew[index]) for index in pinned}
    keeps_fragments_apart = len(batches_on_shards) == len(pinned)
    old_makespan = jobs.makespan(_shard_of_jobs(starts, around_packed))
    new_makespan = jobs.makespan(_shard_of_jobs(starts, anew))
    if keeps_fragments_apart and new_makespan <= old_makespan:
        return _fragments(starts, anew)
    return _fragments(starts, around_packed)


def _contiguous_plan(jobs: JobSequence, shards: int) -> CutPlan:
    shard_of_job = split_in_order(jobs, shards)
    run_starts = shard_of_job.searchsorted(range(shards)).tolist()
    starts = sorted({*jobs.batch_starts, *run_starts})
    fragments = _fragments(starts, shard_of_job[starts[:-1]])
    return _evaluated(jobs, fragments)


def _finished(jobs: JobSequence, fragments: list[Fragment], shards: int) -> CutPlan:
    return _evaluated(jobs, with_no_empty_shard(jobs, fragments, shards))


def _evaluated(jobs: JobSequence, fragments: list[Fragment]) -> CutPlan:
    """Fragments that cover all jobs, with the cost of their cuts and their makespan."""
    cuts = {fragment.start for fragment in fragments}.difference(jobs.batch_starts)
    batches_cut = {jobs.batch_of(cut) for cut in cuts}
    cuts_in_classes = cuts.difference(jobs.class_starts)
    cost = CutCost(len(batches_cut), len(cuts_in_classes), len(cuts))
    makespan = jobs.makespan(jobs.assignment(fragments))
    return CutPlan(cost, makespan, fragments)


def _assign_stretches(
    jobs: JobSequence, starts: list[int], shards: int, pinned: dict[int, int] | None = None
) -> Integers:
    """The solver's shard for each stretch between two neighbours in `starts`."""
    lengths = np.diff(starts)
    stretch_of_job = np.repeat(np.arange(len(lengths)), lengths)
    weights, setups = merge_jobs(stretch_of_job, jobs.weight_array, jobs.setups)
    return balance(weights, shards, setups, pinned=pinned)


def _shard_of_jobs(starts: list[int], shard_of_stretch: Integers) -> Integers:
    return np.repeat(shard_of_stretch, np.diff(starts))


def _fragments(starts: list[int], shard_of_stretch: Integers) -> list[Fragment]:
    stops = starts[1:]
    return list(map(Fragment, starts, stops, shard_of_stretch.tolist()))
