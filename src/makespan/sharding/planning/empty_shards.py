"""Finds work for shards that have none. No load grows by it."""

from collections import Counter

from makespan.sharding.planning.sequence import Fragment, JobSequence


def fill_empty_shards(jobs: JobSequence, fragments: list[Fragment], shards: int) -> list[Fragment]:
    """Give each empty shard a fragment that had to share a shard, or failing that half of one.

    There must be as many jobs as shards.
    """
    held = Counter(fragment.shard for fragment in fragments)
    empty = [shard for shard in range(shards) if shard not in held]
    if not empty:
        return fragments
    fragments = sorted(fragments, key=jobs.weight, reverse=True)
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
    """Prefer a batch that is cut already, and then one that yields most of the wanted fragments."""
    counts = Counter(jobs.batch_of(fragment.start) for fragment in fragments)

    def priority(part: Fragment) -> tuple[int, ...]:
        clean_cuts, weight = len(jobs.class_starts_in(part)), jobs.weight(part)
        if counts[jobs.batch_of(part.start)] > 1:
            return 1, clean_cuts > 0, weight
        return 0, min(part.stop - part.start - 1, wanted), min(clean_cuts, wanted), weight

    return max((part for part in fragments if part.stop - part.start > 1), key=priority)


def _middle(jobs: JobSequence, part: Fragment) -> int:
    """The position that comes nearest to halving the weight, between classes if there is one."""
    positions = jobs.class_starts_in(part) or range(part.start + 1, part.stop)
    return min(positions, key=lambda at: abs(2 * jobs.weight((part.start, at)) - jobs.weight(part)))
