"""Problems that are solved again and again, and the short loops that people write for them."""

import heapq
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import makespan
import shared_data

GPUS = 32
SLOTS = 288
GAP = 0.01
_DENSE_LAYERS = 3  # the model's first layers have no experts


class Layer(NamedTuple):
    """The copies of a layer's experts: their new loads, and the plan that was made for the old."""

    loads: np.ndarray
    copies: list[list[int]]  # the jobs of each expert that has several
    previous: makespan.Schedule

    def replan(self, **options: Any) -> makespan.Schedule:
        rules = {"equal_counts": True, "apart": self.copies, "previous": self.previous}
        return makespan.solve(self.loads, GPUS, gap=GAP, **rules, **options)


def _tokens(name: str) -> np.ndarray:
    record = json.loads((shared_data.SHARED / "ml" / "experts" / f"{name}.json").read_text())
    return np.array(record["logical_count"], np.int64)[_DENSE_LAYERS:]


def layers(before: str, after: str) -> Iterator[Layer]:
    """Each spare slot gets a copy of the expert whose copies were the busiest."""
    for old, new in zip(_tokens(before), _tokens(after), strict=True):
        counts = np.ones(len(old), np.int64)
        for _ in range(SLOTS - len(old)):
            counts[np.argmax(old / counts)] += 1
        expert_of = np.arange(len(old)).repeat(counts)
        copied = np.flatnonzero(counts > 1)
        copies = [np.flatnonzero(expert_of == expert).tolist() for expert in copied]
        previous = makespan.solve((old // counts)[expert_of], GPUS, equal_counts=True, apart=copies)
        yield Layer((new // counts)[expert_of], copies, previous)


def swap_loop(loads: np.ndarray, previous: np.ndarray) -> np.ndarray:
    """Make the best swap off the busiest GPU until it is within the gap. Copies may meet."""
    gpu_of = previous.copy()
    totals = np.bincount(gpu_of, loads, GPUS)
    goal = (1 + GAP) * totals.mean()
    while totals.max() > goal:
        busiest = totals.argmax()
        own = np.flatnonzero(gpu_of == busiest)
        shift = loads[own, None] - loads
        peak = np.maximum(totals[busiest] - shift, totals[gpu_of] + shift)
        row, other = divmod(peak.argmin(), len(loads))
        if peak[row, other] >= totals[busiest]:
            break
        totals[busiest] -= shift[row, other]
        totals[gpu_of[other]] += shift[row, other]
        gpu_of[own[row]], gpu_of[other] = gpu_of[other], busiest
    return gpu_of


def batches(size: int) -> list[list[int]]:
    """Real sequence lengths, a batch at a time."""
    lengths = json.loads((shared_data.SHARED / "ml" / "openchat.json").read_text())
    return [lengths[first : first + size] for first in range(0, len(lengths) - size + 1, size)]


def greedy_with_equal_counts(lengths: list[int], ranks: int) -> list[list[int]]:
    """Longest first, each to the least loaded rank that still has a place."""
    parts: list[list[int]] = [[] for _ in range(ranks)]
    open_ranks = [(0, rank) for rank in range(ranks)]
    for job in sorted(range(len(lengths)), key=lengths.__getitem__, reverse=True):
        load, rank = heapq.heappop(open_ranks)
        parts[rank].append(job)
        if len(parts[rank]) * ranks < len(lengths):
            heapq.heappush(open_ranks, (load + lengths[job], rank))
    return parts


def grown_fleet(seed: int, hosts: int, gap: float) -> dict[str, Any]:
    """The arguments for 2,000 replicas with two resources, once 5% more hosts have come."""
    replicas = 2000
    rng = np.random.default_rng(seed)
    loads = rng.lognormal(6, 0.8, replicas).astype(int) + 1
    resources = {}
    for name in ("memory", "disk"):
        uses = rng.lognormal(4, 0.6, replicas).astype(int) + 1
        resources[name] = (uses, int(uses.sum() / hosts / 0.9))
    previous = makespan.solve(loads, hosts, resources=resources)
    return {
        "jobs": loads,
        "machines": hosts + hosts // 20,
        "resources": resources,
        "previous": previous,
        "gap": gap,
    }
