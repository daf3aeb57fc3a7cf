"""Branch, cut and price: decides a bin packing by a tree of configuration LPs.

A node is split on two kinds of job (Ryan and Foster's rule, as da Silva and Schouery extend it to
equal jobs): either some machine has one of each, or none has. A node is closed only by a `Leaf`
that the pricing has checked in integers, so a closed tree is a `Refutation`.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Generator
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

from makespan.solver.bounds.bin_packing import Leaf, Pattern, PatternPacking, Refutation, Split
from makespan.solver.bounds.configuration import TOLERANCE, Master, MasterSnapshot, UsedPattern
from makespan.solver.bounds.subset_rows import violated_cuts
from makespan.solver.search.tuning import Branching

KindPair: TypeAlias = tuple[int, int]


@dataclass(slots=True)
class _OpenSplit:
    """A split on the path to the current node. The case `together` is searched first.

    Attributes:
        sizes: Those of the two kinds, the shorter first.
        before: The master before the split, or None once the search is in the case `apart`.
        together: The refutation of that first case, unless it was too large to keep.
    """

    first: int
    second: int
    sizes: tuple[int, int]
    before: MasterSnapshot | None
    together: Refutation | None = None


class Tree:
    """A depth-first search from the master's problem.

    Attributes:
        capacity: It may be lowered at any time, since what is refuted stays so.
        nodes: How many have been solved.
        refuted: Whether the tree is closed.
        failed: Whether the LP has broken down or the tree is too deep, which ends the search.
        refutation: The closed tree, unless it was too large to keep.
    """

    def __init__(self, master: Master) -> None:
        self.master = master
        self.capacity = master.problem.capacity
        self.nodes = 0
        self.refuted = False
        self.failed = False
        self.refutation: Refutation | None = None
        self._path: list[_OpenSplit] = []
        self._root_kinds = len(master.problem.sizes)
        self._weights_kept = 0
        self._times_closed: Counter[tuple[int, int]] = Counter()  # splits, by their jobs' sizes

    def step(self) -> Generator[int, None, PatternPacking | None]:
        """Solve one node. Returns a packing, in the root's kinds, if the node's LP gives one."""
        master = self.master
        self.nodes += 1
        if master.problem.capacity != self.capacity:
            master.change(master.problem._replace(capacity=self.capacity))
        cut_rounds = Branching.NODE_ROUNDS if self._path else Branching.ROOT_ROUNDS
        while True:
            leaf = yield from master.refute()
            if leaf is not None:
                self._close(leaf)
                return None
            if master.has_failed or len(master.problem.sizes) > Branching.MOST_KINDS:
                self.failed = True
                return None
            usage = master.usage()
            pair = self._choose(usage)
            if pair is None:
                return self._packing(usage)
            yield 0
            if cut_rounds == 0 or not self._add_cuts(usage):
                self._split(pair)
                return None
            cut_rounds -= 1

    def _add_cuts(self, usage: list[UsedPattern]) -> bool:
        """Returns whether any were added."""
        if self.master.cut_count >= Branching.MOST_CUTS:
            return False
        cuts = violated_cuts(usage, self.master.problem.demand)
        if cuts.size == 0:
            return False
        self.master.add_cuts(cuts)
        return True

    def _choose(self, usage: list[UsedPattern]) -> KindPair | None:
        """Two kinds that share a pattern which is not used a whole number of times.

        A split that was closed before is likely to be again. Otherwise the best is on two long
        jobs that the LP puts together half of the time.
        """
        sizes = self.master.problem.sizes.tolist()
        shared: defaultdict[KindPair, float] = defaultdict(float)
        for amount, pattern in usage:
            fraction = amount % 1
            if TOLERANCE < fraction < 1 - TOLERANCE:
                for pair in _long_pairs(pattern, sizes):
                    shared[pair] += fraction

        def merit(pair: KindPair) -> tuple[bool, int, float]:
            first, second = pair
            shorter, longer = sorted((sizes[first], sizes[second]))
            doubt = abs(shared[pair] - round(shared[pair]))
            return doubt > TOLERANCE, self._times_closed[shorter, longer], doubt * shorter

        return max(shared, key=merit, default=None)

    def _split(self, pair: KindPair) -> None:
        """Go down into the case that the two kinds are together."""
        first, second = pair
        sizes = self.master.problem.sizes
        shorter, longer = sorted((sizes.item(first), sizes.item(second)))
        self._path.append(_OpenSplit(first, second, (shorter, longer), self.master.save()))
        self.master.merge(first, second)

    def _close(self, leaf: Leaf) -> None:
        """Go back to the last split whose case `apart` is still open, and down into that."""
        self._weights_kept += len(leaf.weights)
        evidence: Refutation | None = leaf
        if self._weights_kept > Branching.MOST_EVIDENCE:
            evidence = None
        while self._path:
            split = self._path[-1]
            if split.before is not None:
                self.master.restore(split.before)
                self.master.change(self.master.problem.apart(split.first, split.second))
                split.before = None
                split.together = evidence
                return
            self._path.pop()
            self._times_closed[split.sizes] += 1
            if evidence is not None and split.together is not None:
                evidence = Split(split.first, split.second, split.together, evidence)
        self.refuted = True
        self.refutation = evidence

    def _packing(self, usage: list[UsedPattern]) -> PatternPacking | None:
        """The LP's whole solution with the merges undone, or None if it has too many machines."""
        # For each kind, the jobs of the root's kinds that one of its jobs consists of.
        parts = [Counter({kind: 1}) for kind in range(self._root_kinds)]
        for split in self._path:
            if split.before is not None:
                parts.append(parts[split.first] + parts[split.second])

        packing = []
        for amount, pattern in usage:
            root_jobs: Counter[int] = Counter()
            for kind, jobs in pattern:
                for root_kind, number in parts[kind].items():
                    root_jobs[root_kind] += jobs * number
            times = math.ceil(amount - TOLERANCE)
            packing.append((times, tuple(sorted(root_jobs.items()))))
        machines = sum(times for times, _ in packing)
        if machines > self.master.problem.machines:
            self.failed = True
            return None
        return packing


def _long_pairs(pattern: Pattern, sizes: list[int]) -> set[KindPair]:
    """The pairs of kinds among the pattern's longest jobs. A kind may be paired with itself."""
    kinds = []
    for kind, jobs in pattern:
        kinds += [kind] * min(jobs, 2)
    kinds.sort(key=lambda kind: sizes[kind])
    longest = sorted(kinds[-Branching.LONGEST_KINDS :])
    return set(combinations(longest, 2))
