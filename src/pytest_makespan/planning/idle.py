"""Finds work for shards that have none. No load grows by it."""

from collections import Counter

from pytest_makespan.planning.layout import Layout, Run


def occupy(layout: Layout, runs: list[Run], shards: int) -> list[Run]:
    """Give each idle shard a run that had to share a shard, or failing that half of one.

    The layout must have as many jobs as there are shards.
    """
    held = Counter(run.shard for run in runs)
    idle = [shard for shard in range(shards) if shard not in held]
    if not idle:
        return runs
    runs = sorted(runs, key=layout.weight, reverse=True)
    for index, run in enumerate(runs):
        if idle and held[run.shard] > 1:
            held[run.shard] -= 1
            runs[index] = run._replace(shard=idle.pop())
    while idle:
        run = _next_to_cut(layout, runs, len(idle))
        middle = _middle(layout, run)
        runs[runs.index(run)] = run._replace(stop=middle)
        runs.append(Run(middle, run.stop, idle.pop()))
    return runs


def _next_to_cut(layout: Layout, runs: list[Run], wanted: int) -> Run:
    """A run of a unit that is cut already, else of one that yields most of the wanted pieces."""
    pieces = Counter(layout.unit_of(run.start) for run in runs)

    def merit(run: Run) -> tuple[int, ...]:
        seams = len(layout.seams_in(run))
        if pieces[layout.unit_of(run.start)] > 1:
            return 1, seams > 0, layout.weight(run)
        return 0, min(run.stop - run.start - 1, wanted), min(seams, wanted), layout.weight(run)

    return max((run for run in runs if run.stop - run.start > 1), key=merit)


def _middle(layout: Layout, run: Run) -> int:
    places = layout.seams_in(run) or range(run.start + 1, run.stop)
    return min(places, key=lambda at: abs(2 * layout.weight((run.start, at)) - layout.weight(run)))
