"""Finds subset-row cuts that a solution of the configuration LP violates (Jepsen et al., 2008).

If three kinds have an odd number of jobs together, some machine has an odd number of those. The
cut says just that, and is violated where such patterns are used less than once in all.
"""

from itertools import product

import numpy as np

from makespan.model.arrays import Times
from makespan.solver.bounds.bin_packing import Pattern
from makespan.solver.bounds.configuration import Entries

_LEAST_VIOLATION = 0.05  # a weaker cut slows the LP and the pricing by more than it gains
_MOST_CUTS, _MOST_PER_KIND = 20, 2  # in one round; cuts on the same kinds do much the same
# The pairs times kinds, and the triples, that one round looks at, which is a few milliseconds.
_MOST_SCORES, _MOST_TRIPLES = 500_000, 2_000
_MOST_PAIRS = 30_000  # in all patterns used; more would take longer than a slice


def violated_cuts(usage: list[tuple[float, Pattern]], demand: Times) -> Times:
    """A column for each cut, with a 1 for each of its kinds."""
    if sum(len(pattern) ** 2 for _, pattern in usage) > _MOST_PAIRS:
        return np.zeros((len(demand), 0), np.int64)
    amounts, entries = np.array([x for x, _ in usage]), Entries.of([one for _, one in usage])
    held = np.zeros((len(demand), len(usage)), np.int32)
    held[entries.kind, entries.column] = entries.jobs
    # How often each kind, and each two together, have an odd number of jobs in a pattern.
    kinds = len(demand)
    pairs = [
        (first * kinds + second, amount)
        for amount, pattern in usage
        for first, second in product([kind for kind, jobs in pattern if jobs % 2], repeat=2)
    ]
    cells, uses = np.array(pairs).reshape(-1, 2).T
    both = np.bincount(cells.astype(int), uses, kinds**2).reshape(kinds, kinds).astype(np.float32)
    alone = both.diagonal().copy()
    np.fill_diagonal(both, -np.inf)
    first, second = np.nonzero(np.triu(both > _LEAST_VIOLATION))
    strongest = np.argsort(-both[first, second])[: _MOST_SCORES // len(demand)]
    first, second = first[strongest], second[strongest]
    # This leaves out the patterns with all three kinds, and so is at most the use of odd patterns.
    scores = (alone[first] + alone[second] - 2 * both[first, second])[:, None] + alone
    scores -= 2 * (both[first] + both[second])
    pair, third = np.nonzero(scores < 1 - 2 * _LEAST_VIOLATION)
    triples = np.sort(np.column_stack((first[pair], second[pair], third)), axis=1)
    odd = demand[triples].sum(axis=1) % 2 == 1
    triples = np.unique(triples[odd], axis=0)[:_MOST_TRIPLES]
    violations = (held[triples].sum(axis=1) // 2 * amounts).sum(axis=1)
    violations -= demand[triples].sum(axis=1) // 2
    cuts: list[Times] = []
    cuts_with = np.zeros(kinds, np.int64)
    for at in np.argsort(-violations).tolist():
        if violations[at] < _LEAST_VIOLATION or len(cuts) == _MOST_CUTS:
            break
        if cuts_with[triples[at]].max() < _MOST_PER_KIND:
            cuts_with[triples[at]] += 1
            cuts.append(triples[at])
    members = np.zeros((len(demand), len(cuts)), np.int64)
    for cut, triple in enumerate(cuts):
        members[triple, cut] = 1
    return members
