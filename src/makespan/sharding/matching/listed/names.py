"""The plan of `makespan shard`. The list says what exists, the timings only how long it took."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from makespan.model.errors import InputError
from makespan.sharding.matching.listed.addresses import (
    common_folder,
    is_absolute,
    normalised,
    split_test,
)
from makespan.sharding.matching.listed.weighing import UNTIMED, weigh
from makespan.sharding.summary import Summary, fingerprint
from makespan.sharding.timings.reports import Report
from makespan.sharding.weights import PER_SECOND, Integers, balance, fill_empty, loads, merge_jobs

# Reports give whole milliseconds, so their 0.000 is less than half of one. It must weigh something,
# or one shard could get all such tests.
_ROUNDED_TO_ZERO = PER_SECOND // 4000


class ListedShard(NamedTuple):
    """One shard's names, in the order of the list, and all names that had no timing, sorted."""

    names: list[str]
    untimed: list[str]
    summary: Summary


def shard_names(
    names: list[str],
    reports: list[Report],
    number: int,
    shards: int,
    speeds: Sequence[Any] | None = None,
) -> ListedShard:
    """Shard `number` (from 1) of `names`, without repeats. Spellings of one name are one job."""
    if len({report.in_bytes for report in reports}) > 1:
        raise InputError("some of the timings are sizes and some are times; give only one kind")
    spellings = _portable(names)
    order = sorted(range(len(names)), key=spellings.__getitem__)
    ordered = np.array(spellings, object)[order]
    is_new = np.append(True, ordered[1:] != ordered[:-1])
    if not is_new.all() and len(distinct := dict.fromkeys(names)) < len(names):
        return shard_names(list(distinct), reports, number, shards, speeds)
    jobs: list[str] = ordered[is_new].tolist()
    job_of = np.empty(len(names), np.int64)
    job_of[order] = is_new.cumsum() - 1

    measured, setups = weigh(jobs, reports)
    weights, setups = merge_jobs(np.arange(len(jobs)), _estimated(jobs, measured), setups)
    if speeds is None:
        used: Sequence[int] = range(min(shards, len(jobs)))
        shard_of = balance(weights, len(used), setups)
    else:
        used = sorted(range(shards), key=speeds.__getitem__, reverse=True)
        shard_of = balance(weights, shards, setups, speeds=speeds)
    fill_empty(shard_of, weights, used)

    predicted = slowest = None
    if (measured != UNTIMED).any() and not reports[0].in_bytes:
        seconds = loads(shard_of, weights, setups, len(used)) / PER_SECOND
        seconds /= np.array(speeds or 1, np.float64)
        predicted, slowest = seconds[number - 1 : number].sum(), seconds.max()
    mine = [names[i] for i in np.flatnonzero(shard_of[job_of] == number - 1).tolist()]
    untimed = sorted(names[i] for i in np.flatnonzero(measured[job_of] == UNTIMED).tolist())
    digest = fingerprint(jobs, shard_of, shards)
    summary = Summary(number, shards, digest, len(mine), len(names), predicted, slowest)
    return ListedShard(mine, untimed, summary)


def _portable(names: list[str]) -> list[str]:
    """As every worker spells them, whatever its system and wherever its checkout is."""
    spellings = normalised(names)
    if is_absolute(root := common_folder(spellings)):
        return [name[len(root) :] for name in spellings]
    return spellings


def _estimated(names: list[str], measured: Integers) -> Integers:
    """A name with no timing gets the mean of those in its file, else its folder, else of all."""
    is_timed = measured != UNTIMED
    if not is_timed.any():
        return np.full(len(names), PER_SECOND)
    weights = np.where(measured == 0, _ROUNDED_TO_ZERO, measured.clip(0))
    sums, counts = np.append(0, weights.cumsum()), np.append(0, is_timed.cumsum())

    @cache
    def mean(start: str) -> int:
        """Of the timed names that start so. They are neighbours, as the names are sorted."""
        first, stop = bisect_left(names, start), bisect_left(names, start + "\U0010ffff")
        if timed := counts[stop] - counts[first]:
            return int((sums[stop] - sums[first]) // timed)
        return 0

    for job in np.flatnonzero(~is_timed).tolist():
        place, test = split_test(names[job])
        siblings = mean(names[job][: len(place) + 1]) if test else 0
        weights[job] = siblings or mean(place[: place.rfind("/") + 1]) or mean("") or PER_SECOND
    return weights
