"""Branch, cut and price: decides a bin packing by a tree of configuration LPs.

A node is split on two kinds of job (Ryan and Foster's rule, as da Silva and Schouery extend it to
equal jobs): either some machine has one of each, or none has. A node is closed only by a `Leaf`
that the pricing has checked in integers, so a closed tree is a `Refutation`.
"""

import math
from collections import Counter
from collections.abc import Generator
from dataclasses import dataclass
from itertools import combinations

from makespan.solver.bounds.bin_packing import Leaf, Packing, Pattern, Refutation, Split
from makespan.solver.bounds.configuration import TOLERANCE, Master, Saved
from makespan.solver.bounds.subset_rows import violated_cuts
from makespan.solver.search.tuning import Branching


@dataclass(slots=True)
class _Branching:
    """A split on the path to the current node. `saved` is None once `together` is refuted."""

    first: int
    second: int
    sizes: tuple[int, int]
    saved: Saved | None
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
        self.master, self.capacity = master, master.problem.capacity
        self.nodes, self.refuted, self.failed = 0, False, False
        self.refutation: Refutation | None = None
        self._path: list[_Branching] = []
        self._kinds = len(master.problem.sizes)
        self._room = Branching.MOST_EVIDENCE
        self._closed: Counter[tuple[int, int]] = Counter()  # splits, by their jobs' sizes

    def step(self) -> Generator[int, None, Packing | None]:
        """Solve one node. Returns a packing, in the root's kinds, if the node's LP gives one."""
        master = self.master
        self.nodes += 1
        if master.problem.capacity != self.capacity:
            master.change(master.problem._replace(capacity=self.capacity))
        rounds = Branching.NODE_ROUNDS if self._path else Branching.ROOT_ROUNDS
        while True:
            if (leaf := (yield from master.refute())) is not None:
                self._close(leaf)
                return None
            if master.has_failed or len(master.problem.sizes) > Branching.MOST_KINDS:
                self.failed = True
                return None
            usage = master.usage()
            if (pair := self._choose(usage)) is None:
                return self._packing(usage)
            yield 0
            if not rounds or master.members.shape[1] >= Branching.MOST_CUTS:
                break
            if not (cuts := violated_cuts(usage, master.problem.demand)).size:
                break
            master.add_cuts(cuts)
            rounds -= 1
        shorter, longer = sorted(map(master.problem.sizes.item, pair))
        self._path.append(_Branching(*pair, (shorter, longer), master.save()))
        master.merge(*pair)
        return None

    def _choose(self, usage: list[tuple[float, Pattern]]) -> tuple[int, int] | None:
        """Two kinds that share a pattern which is not used a whole number of times.

        A split that was closed before is likely to be again. Otherwise the best is on two long
        jobs that the LP puts together half of the time.
        """
        sizes = self.master.problem.sizes.tolist()
        shared: dict[tuple[int, int], float] = {}
        for amount, pattern in usage:
            if TOLERANCE < amount % 1 < 1 - TOLERANCE:
                kinds = [kind for kind, jobs in pattern for _ in range(min(jobs, 2))]
                longest = sorted(kinds, key=sizes.__getitem__)[-Branching.LONGEST_KINDS :]
                for pair in set(combinations(sorted(longest), 2)):
                    shared[pair] = shared.get(pair, 0) + amount % 1

        def merit(pair: tuple[int, int]) -> tuple[bool, int, float]:
            shorter, longer = sorted((sizes[pair[0]], sizes[pair[1]]))
            doubt = abs(shared[pair] - round(shared[pair]))
            return doubt > TOLERANCE, self._closed[shorter, longer], doubt * shorter

        return max(shared, key=merit, default=None)

    def _close(self, leaf: Leaf) -> None:
        """Go back to the last split whose second case is still open."""
        self._room -= len(leaf.weights)
        closed: Refutation | None = leaf if self._room >= 0 else None
        while self._path and self._path[-1].saved is None:
            last = self._path.pop()
            self._closed[last.sizes] += 1
            if closed is not None and last.together is not None:
                closed = Split(last.first, last.second, last.together, closed)
        if not self._path:
            self.refuted, self.refutation = True, closed
            return
        last = self._path[-1]
        assert last.saved is not None
        self.master.restore(last.saved)
        self.master.change(self.master.problem.apart(last.first, last.second))
        last.saved, last.together = None, closed

    def _packing(self, usage: list[tuple[float, Pattern]]) -> Packing | None:
        """Undo the merges."""
        parts = [Counter({kind: 1}) for kind in range(self._kinds)]
        for one in self._path:
            if one.saved is not None:
                parts.append(parts[one.first] + parts[one.second])
        packing = []
        for amount, pattern in usage:
            jobs: Counter[int] = Counter()
            for kind, times in pattern:
                jobs.update({part: times * number for part, number in parts[kind].items()})
            packing.append((math.ceil(amount - TOLERANCE), tuple(sorted(jobs.items()))))
        self.failed = sum(times for times, _ in packing) > self.master.problem.machines
        return None if self.failed else packing
