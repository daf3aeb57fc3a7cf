"""Finds subset-row cuts that a solution of the configuration LP violates (Jepsen et al., 2008).

If three kinds have an odd number of jobs together, some machine has an odd number of those. The
cut says just that, and is violated where such patterns are used less than once in all. A cut on any
three kinds is valid, so the floats here decide only which are worth adding.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from makespan.model.arrays import Floats, Times
from makespan.solver.bounds.configuration import UsedPattern
from makespan.solver.bounds.pattern_matrix import PatternMatrix

_LEAST_VIOLATION = 0.05  # a weaker cut slows the LP and the pricing by more than it gains
# The cuts of one round, in all and on one kind, since cuts on the same kinds do much the same.
_MOST_CUTS = 20
_MOST_PER_KIND = 2
# One round looks at this many pairs times kinds, and triples, which takes a few milliseconds.
_MOST_SCORES = 500_000
_MOST_TRIPLES = 2_000
_MOST_PAIRS = 30_000  # in all patterns used; more would take longer than a slice


def violated_cuts(usage: list[UsedPattern], demand: Times) -> Times:
    """A column for each cut, with a 1 in the row of each of its kinds."""
    kinds = len(demand)
    if sum(len(used.pattern) ** 2 for used in usage) > _MOST_PAIRS:
        return np.zeros((kinds, 0), np.int64)
    triples = _likely_triples(usage, demand)
    violations = _violations(triples, usage, demand)

    chosen: list[Times] = []
    cuts_on_kind = np.zeros(kinds, np.int64)
    for index in np.argsort(-violations).tolist():
        if violations[index] < _LEAST_VIOLATION or len(chosen) == _MOST_CUTS:
            break
        triple = triples[index]
        if cuts_on_kind[triple].max() < _MOST_PER_KIND:
            cuts_on_kind[triple] += 1
            chosen.append(triple)

    members = np.zeros((kinds, len(chosen)), np.int64)
    for cut, triple in enumerate(chosen):
        members[triple, cut] = 1
    return members


def _likely_triples(usage: list[UsedPattern], demand: Times) -> Times:
    """A row for each three kinds that have an odd number of jobs, but are seldom odd in use."""
    both = _odd_together(usage, len(demand))
    alone = both.diagonal().copy()
    np.fill_diagonal(both, -np.inf)  # so that no triple has a kind twice

    first, second = np.nonzero(np.triu(both > _LEAST_VIOLATION))
    strongest = np.argsort(-both[first, second])[: _MOST_SCORES // len(demand)]
    first = first[strongest]
    second = second[strongest]

    # A row for each of those pairs, and a column for each third kind. The score leaves out the
    # patterns in which all three are odd, and so is at most the use of odd patterns.
    pair_is_odd = alone[first] + alone[second] - 2 * both[first, second]
    scores = pair_is_odd[:, np.newaxis] + alone
    scores -= 2 * (both[first] + both[second])
    pair, third = np.nonzero(scores < 1 - 2 * _LEAST_VIOLATION)

    triples = np.column_stack((first[pair], second[pair], third))
    triples.sort(axis=1)
    has_odd_demand = demand[triples].sum(axis=1) % 2 == 1
    return np.unique(triples[has_odd_demand], axis=0)[:_MOST_TRIPLES]


def _odd_together(usage: list[UsedPattern], kinds: int) -> NDArray[np.float32]:
    """For each two kinds, the use of patterns that have an odd number of jobs of each."""
    cells = []
    amounts = []
    for amount, pattern in usage:
        odd_kinds = [kind for kind, jobs in pattern if jobs % 2 == 1]
        for first, second in product(odd_kinds, repeat=2):
            cells.append(first * kinds + second)
            amounts.append(amount)
    totals = np.bincount(np.array(cells, np.intp), amounts, kinds**2)
    return totals.reshape(kinds, kinds).astype(np.float32)


def _violations(triples: Times, usage: list[UsedPattern], demand: Times) -> Floats:
    """How many more pairs of each triple's jobs the solution uses than there are."""
    amounts = np.array([used.amount for used in usage])
    matrix = PatternMatrix.of([used.pattern for used in usage])
    jobs_held = np.zeros((len(demand), len(usage)), np.int32)
    jobs_held[matrix.kind, matrix.pattern] = matrix.jobs
    pairs_held = jobs_held[triples].sum(axis=1) // 2
    pairs_used = (pairs_held * amounts).sum(axis=1)
    violations: Floats = pairs_used - demand[triples].sum(axis=1) // 2
    return violations
